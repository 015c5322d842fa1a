# The one place where `x` or `y` becomes eigenvalues.

# Returns a list:
#   values     a matrix with one column of eigenvalues for each element of the argument
#   real       whether a symmetric function of them with real coefficients is real
#   hermitian  whether every matrix was Hermitian, or every vector real
#   batch      whether the argument was a list or a three-way array
#   names      a batch's names
as_eigenvalues <- function(x, name) {
  if (is_plain_vector(x)) {
    dim(x) <- c(length(x), 1L)
    return(list(values = x, real = TRUE, hermitian = TRUE, batch = FALSE))
  }
  if (is.object(x)) x <- without_class(x, name)
  if (is.list(x)) {
    return(list_eigenvalues(x, name))
  }
  shape <- dim(x)
  entries <- as_numbers(x, name)
  if (length(shape) < 2L) shape <- length(entries)
  if (length(shape) > 3L) {
    abort("input", "`", name, "` must be a vector, a matrix or an array of three dimensions.")
  }
  result <- solve_entries(entries, shape, name)
  result$batch <- length(shape) == 3L
  if (result$batch) result$names <- dimnames(x)[[3L]]
  result
}

# The usual argument inside a likelihood, which needs no further check.
is_plain_vector <- function(x) {
  is.double(x) && is.null(attributes(x)) && length(x) > 0L && all(is.finite(x))
}

is_batch_list <- function(x) is.list(x) && !is.data.frame(x)

# Data frames and the classes of the Matrix package, as base matrices.
without_class <- function(x, name) {
  if (is.data.frame(x)) {
    for (column in seq_along(x)) {
      as_numbers(x[[column]], paste0(name, "[, ", column, "]"), finite = FALSE)
    }
    return(as.matrix(x))
  }
  if (!isS4(x) || length(dim(x)) != 2L) {
    return(x)
  }
  if (16 * prod(dim(x)) > cpp_settings()$max_memory) {
    abort(
      "too_large", "The job is too large: as a dense matrix, `", name,
      "` needs more than option `matpfq.max_memory` allows. Pass its eigenvalues."
    )
  }
  as.matrix(x)
}

# `shape` is the length of one vector, or starts with the dimensions of one matrix.
solve_entries <- function(entries, shape, name) {
  size <- shape[1L]
  require_square(size, if (length(shape) > 1L) shape[2L] else size, name)
  values <- if (length(shape) > 1L) cpp_eigenvalues(entries, size, name) else entries
  dim(values) <- c(size, length(values) %/% size)
  hermitian <- !is.complex(values)
  list(values = values, real = hermitian || !is.complex(entries), hermitian = hermitian)
}

list_eigenvalues <- function(x, name) {
  shapes <- unique(lapply(x, dim))
  plain <- !any(vapply(x, is.object, NA)) && all(vapply(x, is.numeric, NA))
  if (length(x) == 0L) {
    result <- list(values = matrix(0, 1L, 0L), real = TRUE, hermitian = TRUE)
  } else if (plain && length(shapes) == 1L && length(shapes[[1L]]) %in% c(0L, 2L)) {
    # The usual batch is solved in one call.
    check_same_size(lengths(x), name)
    shape <- if (is.null(shapes[[1L]])) length(x[[1L]]) else shapes[[1L]]
    result <- solve_entries(as_numbers(unlist(x, FALSE, FALSE), name), shape, name)
  } else {
    result <- mixed_list_eigenvalues(x, name)
  }
  c(result, list(batch = TRUE, names = names(x)))
}

mixed_list_eigenvalues <- function(x, name) {
  elements <- lapply(seq_along(x), function(i) {
    label <- paste0(name, "[[", i, "]]")
    if (is_batch_list(x[[i]]) || length(dim(x[[i]])) > 2L) {
      abort("input", "`", label, "` must be one matrix or one vector: batches do not nest.")
    }
    as_eigenvalues(x[[i]], label)
  })
  columns <- lapply(elements, `[[`, "values")
  check_same_size(lengths(columns), name)
  list(
    values = matrix(unlist(columns), ncol = length(x)),
    real = all(vapply(elements, `[[`, NA, "real")),
    hermitian = all(vapply(elements, `[[`, NA, "hermitian"))
  )
}

check_same_size <- function(sizes, name) {
  odd <- which(sizes != sizes[1L])
  if (length(odd) > 0L) {
    abort(
      "input", "`", name, "` is a ragged batch: elements 1 and ", odd[1L], " have sizes ",
      sizes[1L], " and ", sizes[odd[1L]], "."
    )
  }
}

as_one_matrix <- function(x, name) {
  as_eigenvalues(as_matrix_argument(x, name), name)
}

# One matrix or vector with no class. The core finds the eigenvalues of a law's own.
as_matrix_argument <- function(x, name) {
  if (is.object(x)) x <- without_class(x, name)
  if (is.list(x) || length(dim(x)) > 2L) {
    abort("input", "`", name, "` must be one matrix or one vector of eigenvalues, not a batch.")
  }
  x
}
