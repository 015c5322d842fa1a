# What counts as a covariance matrix.

# What rounding can do to an eigenvalue, or to an entry of a computed matrix.
rounding_level <- function(values, dim = length(values)) {
  4 * dim * .Machine$double.eps * max(abs(values))
}

# The eigenvalues of `Sigma`; all `NA` if it has a missing entry.
as_covariance <- function(Sigma) {
  if (is_plain_vector(Sigma) && min(Sigma) > 0) {
    return(Sigma)
  }
  result <- as_one_matrix(Sigma, "Sigma")
  if (anyNA(result$values)) {
    return(rep(NA_real_, length(result$values)))
  }
  if (length(dim(Sigma)) == 2L && (!result$hermitian || any(result$values < 0))) {
    result <- as_one_matrix(without_noise_variables(as.matrix(Sigma)), "Sigma")
  }
  if (!result$hermitian) {
    abort("input", "`Sigma` must be a symmetric (or Hermitian) matrix, or real eigenvalues.")
  }
  as_semi_definite(as.vector(result$values))
}

as_semi_definite <- function(values) {
  # A negative eigenvalue shows that the small ones are rounding, as eigen() leaves it.
  if (any(values < 0) && all(is.finite(values))) values[abs(values) <= rounding_level(values)] <- 0
  if (any(values < 0) || !all(is.finite(values)) || all(values == 0)) {
    abort(
      "input", "`Sigma` must be positive semi-definite and not zero, but has the eigenvalue ",
      format(if (any(values < 0)) min(values) else max(values), digits = 3), "."
    )
  }
  values
}

# A constant's row, computed as a difference (of the identity and a hat matrix, say), is rounding
# noise, which need not be symmetric. Noise is of one size all along the row, whereas a variable in
# small units has a variance far below its covariances with the large ones.
without_noise_variables <- function(Sigma) {
  sizes <- pmax(Mod(Sigma), t(Mod(Sigma)))
  small <- apply(sizes, 1L, max) <= rounding_level(sizes, nrow(sizes))
  if (all(small)) {
    return(Sigma)
  }
  variances <- Re(diag(Sigma))
  ratios <- variances / apply(sizes[, !small, drop = FALSE], 1L, max)
  noise <- small & (variances <= 0 | (ratios > 1e-3 & ratios < 1e3))
  Sigma[noise, ] <- Sigma[, noise] <- 0
  Sigma
}
