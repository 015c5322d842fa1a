# What counts as a covariance or a noncentrality matrix.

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
  as_semi_definite(as.vector(result$values), "Sigma")
}

as_semi_definite <- function(values, name, may_be_zero = FALSE) {
  # A negative eigenvalue shows that the small ones are rounding, as eigen() leaves it.
  if (any(values < 0) && all(is.finite(values))) values[abs(values) <= rounding_level(values)] <- 0
  if (any(values < 0) || !all(is.finite(values)) || (all(values == 0) && !may_be_zero)) {
    abort(
      "input", "`", name, "` must be positive semi-definite", if (!may_be_zero) " and not zero",
      ", but has the eigenvalue ",
      format(if (any(values < 0)) min(values) else max(values), digits = 3), "."
    )
  }
  values
}

# The eigenvalues of a noncentrality, which is often computed as solve(Sigma) %*% crossprod(M). That
# is not symmetric, and its zero eigenvalues come out as noise of either sign, or complex. Taking
# those for zero moves the noncentrality by no more than this share of its largest eigenvalue.
noncentrality_noise <- 1e-11

as_noncentrality <- function(Omega) {
  values <- as.vector(suppressWarnings(as_one_matrix(Omega, "Omega"), "matpfq_accuracy")$values)
  if (anyNA(values)) {
    return(rep(NA_real_, length(values)))
  }
  largest <- max(Mod(values))
  if (any(abs(Im(values)) > sqrt(noncentrality_noise) * largest)) {
    abort("input", "`Omega` must have real eigenvalues.")
  }
  values <- Re(values)
  is_computed <- length(dim(Omega)) == 2L || any(values < 0)
  level <- if (is_computed) noncentrality_noise * largest else rounding_level(values)
  values[abs(values) <= level & is.finite(values)] <- 0
  as_semi_definite(values, "Omega", may_be_zero = TRUE)
}

# Where a family has `dim` too, they must agree.
check_dimension <- function(eigenvalues, name, dim) {
  if (length(eigenvalues) != dim) {
    abort("input", "`", name, "` has dimension ", length(eigenvalues), ", but `dim` is ", dim, ".")
  }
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
