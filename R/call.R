# The arguments that `pfq()` and its relatives share.

# `x` and `y` come from `as_eigenvalues()`. Returns them with the parameters, and
#   real   whether the function is real
#   batch  whether any argument is a batch
#   names  those of the first batch that has names
as_call <- function(a, b, x, y) {
  a <- as_parameter_sets(a, "a")
  b <- as_parameter_sets(b, "b")
  counts <- c(
    x = if (x$batch) ncol(x$values), y = if (isTRUE(y$batch)) ncol(y$values),
    a = if (is.list(a)) length(a), b = if (is.list(b)) length(b)
  )
  if (any(counts != counts[1L])) {
    pair <- counts[c(1L, which.max(counts != counts[1L]))]
    abort(
      "input", "The batches `", names(pair)[1L], "` and `", names(pair)[2L], "` must have the ",
      "same length, but have ", pair[1L], " and ", pair[2L], " elements."
    )
  }
  labels <- list(x$names, y$names, names(a), names(b))
  list(
    a = a, b = b, x = x, y = y, real = all(x$real, y$real, !is.complex(unlist(c(a, b)))),
    batch = length(counts) > 0L, names = labels[[which.max(lengths(labels))]]
  )
}

as_parameter_sets <- function(value, name) {
  if (!is.list(value) || is.object(value)) {
    return(as_parameters(value, name))
  }
  for (i in seq_along(value)) value[[i]] <- as_parameters(value[[i]], paste0(name, "[[", i, "]]"))
  value
}
