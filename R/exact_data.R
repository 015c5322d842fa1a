# What the exact tests share: users' data as a matrix, and the factor of a cross product.

# Numeric columns with names. Missing values stay.
as_data_matrix <- function(x, name = "x") {
  if (is.data.frame(x)) {
    is_numeric <- vapply(x, function(column) is.numeric(column) || all(is.na(column)), NA)
    if (!all(is_numeric)) {
      first <- which(!is_numeric)[1L]
      abort(
        "input", "The column `", names(x)[first], "` must be numeric, not ",
        describe_type(x[[first]]), "."
      )
    }
    x <- data.matrix(as.matrix(x))
  } else if (!is.numeric(x) || length(dim(x)) > 2L) {
    abort("input", "`", name, "` must be a numeric matrix or a data frame of numbers.")
  }
  x <- as.matrix(x)
  if (ncol(x) == 0L) abort("input", "`", name, "` has no columns.")
  colnames(x) <- variable_names(x)
  infinite <- which(colSums(is.infinite(x)) > 0)
  if (length(infinite) > 0L) {
    abort("input", "The column `", colnames(x)[infinite[1L]], "` has an infinite value.")
  }
  x
}

variable_names <- function(x, kind = "column") {
  given <- colnames(x)
  if (is.null(given)) given <- character(ncol(x))
  ifelse(is.na(given) | !nzchar(given), paste(kind, seq_along(given)), given)
}

complete_rows <- function(x) x[stats::complete.cases(x), , drop = FALSE]

centred <- function(x) x - rep(colMeans(x), each = nrow(x))

# Below these shares, a sum of squares is the rounding of the data's own, and what the variables
# before leave of it is nothing.
least_spread <- 1e-26
least_unexplained <- 1e-11

# Cholesky's factor of `squares`, a cross product with `df` degrees of freedom. `gross` holds the
# sums of squares from which it is left. `where` says in an error which matrix is singular.
checked_factor <- function(squares, df, where, gross = diag(squares)) {
  size <- ncol(squares)
  singular <- function(...) abort("input", where, " is singular: ", ..., ".")
  if (df < size) singular("it has ", df, " degrees of freedom for ", size, " variables")
  if (!all(is.finite(squares))) abort("input", where, " has an entry that is not finite.")
  variables <- variable_names(squares, "variable")
  flat <- which(diag(squares) <= least_spread * gross)
  if (length(flat) > 0L) singular("`", variables[flat[1L]], "` does not vary")
  leading_factor <- function(count) {
    kept <- seq_len(count)
    factor <- tryCatch(chol(squares[kept, kept, drop = FALSE]), error = function(e) NULL)
    if (!is.null(factor) && all(diag(factor)^2 > least_unexplained * diag(squares)[kept])) factor
  }
  factor <- leading_factor(size)
  if (is.null(factor)) {
    first <- least_whole(function(count) is.null(leading_factor(count)), 1, size)
    singular("`", variables[first], "` is a linear combination of the variables before it")
  }
  factor
}

# The least whole number above `low` at which `holds` does. It does at `high`.
least_whole <- function(holds, low, high) {
  while (high - low > 1) {
    middle <- floor((low + high) / 2)
    if (holds(middle)) high <- middle else low <- middle
  }
  high
}

log_determinant <- function(factor) 2 * sum(log(diag(factor)))

# The eigenvalues of `squares` over the matrix that has this factor.
relative_eigenvalues <- function(squares, factor) {
  half <- backsolve(factor, squares, transpose = TRUE)
  whole <- backsolve(factor, t(half), transpose = TRUE)
  pmax(eigen(whole, symmetric = TRUE, only.values = TRUE)$values, 0)
}

# The lower tail of a ratio of determinants, from its logarithm: in high dimensions the ratio itself
# underflows.
determinant_p_value <- function(law, log_statistic, ...) {
  arguments <- list(..., beta = 1, minus_log = 1)
  c(evaluate_law(law, "p", -log_statistic, arguments, FALSE, FALSE))
}

new_test <- function(method, data_name, statistic, parameter, p_value, ...) {
  structure(
    list(
      statistic = statistic, parameter = parameter, p.value = p_value, method = method,
      data.name = data_name, ...
    ),
    class = "htest"
  )
}

# One of the four tests of MANOVA, or several, by the start of its name.
manova_tests <- c("Pillai", "Wilks", "Hotelling-Lawley", "Roy")
as_manova_tests <- function(test, most = Inf) {
  found <- if (is.character(test)) {
    pmatch(tolower(test), tolower(manova_tests), duplicates.ok = TRUE)
  }
  if (length(found) == 0L || length(found) > most || anyNA(found)) {
    abort(
      "input", "`test` must be ", if (most == 1) "one" else "one or more", " of ",
      toString(dQuote(manova_tests, FALSE)), "."
    )
  }
  manova_tests[unique(found)]
}
