# From means, a covariance and contrasts to the noncentrality of a MANOVA.

# Eigenvalues of the noncentrality below this share of the largest are rounding. So are contrasts
# below this share of their terms.
least_noncentrality <- 1e-12
least_contrast <- 1e-13

# A list: the dimension and df1 of the test, each group's size over the first one's, and `omega`,
# the eigenvalues of the noncentrality for each row of the first group, one for each root.
manova_design <- function(means, Sigma, ratio, between, within) {
  means <- as_finite_matrix(means, "means")
  groups <- nrow(means)
  size <- ncol(means)
  ratio <- as_finite_matrix(ratio, "ratio")
  if (!length(ratio) %in% c(1L, groups) || any(ratio <= 0)) {
    abort("input", "`ratio` must have a positive number for each of the ", groups, " groups.")
  }
  shares <- rep_len(ratio / ratio[1L], groups)
  if (is.null(between)) between <- if (groups > 1L) diff(diag(groups)) else 1
  between <- as_contrasts(between, "between", groups, "group", is_by_row = TRUE)
  within <- as_contrasts(if (is.null(within)) diag(size) else within, "within", size, "variable")
  covariance <- crossprod(within, as_power_covariance(Sigma, size) %*% within)
  factor <- checked_factor(covariance, Inf, "`Sigma`")
  effect <- crossprod(between, means %*% within)
  effect[abs(effect) <= least_contrast * crossprod(abs(between), abs(means) %*% abs(within))] <- 0
  whitened <- backsolve(chol(crossprod(between / sqrt(shares))), effect, transpose = TRUE)
  omega <- svd(backsolve(factor, t(whitened), transpose = TRUE), 0L, 0L)$d^2
  omega[omega <= least_noncentrality * omega[1L]] <- 0
  list(dim = ncol(within), df1 = ncol(between), shares = shares, omega = omega)
}

# A vector is a row.
as_finite_matrix <- function(x, name) {
  if (is.data.frame(x)) x <- as_data_matrix(x, name)
  if (!is.numeric(x) || length(x) == 0L || length(dim(x)) > 2L || !all(is.finite(x))) {
    abort("input", "`", name, "` must hold finite numbers.")
  }
  if (is.matrix(x)) x else matrix(x, 1L)
}

# Independent columns, each with `count` entries.
as_contrasts <- function(x, name, count, kind, is_by_row = FALSE) {
  x <- as_finite_matrix(x, name)
  if (if (is_by_row) ncol(x) == count else nrow(x) != count) x <- t(x)
  if (nrow(x) != count) {
    abort(
      "input", "`", name, "` must have a ", if (is_by_row) "column" else "row", " for each ", kind,
      ", of which `means` has ", count, "."
    )
  }
  decomposition <- qr(x)
  if (decomposition$rank == 0L) abort("input", "`", name, "` is zero, so it tests nothing.")
  x[, decomposition$pivot[seq_len(decomposition$rank)], drop = FALSE]
}

as_power_covariance <- function(Sigma, size) {
  Sigma <- as_finite_matrix(Sigma, "Sigma")
  if (nrow(Sigma) == 1L && ncol(Sigma) %in% c(1L, size)) Sigma <- diag(c(Sigma), size)
  if (any(dim(Sigma) != size) || !isSymmetric(unname(Sigma), tol = 1e-8)) {
    abort(
      "input", "`Sigma` must be a symmetric matrix with a row for each of the ", size,
      " columns of `means`."
    )
  }
  roots <- eigen(Sigma, symmetric = TRUE, only.values = TRUE)$values
  if (roots[size] < -1e-10 * roots[1L]) abort("input", "`Sigma` has a negative eigenvalue.")
  Sigma
}
