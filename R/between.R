#' The chance that all eigenvalues lie in an interval
#'
#' `pwishart_between` is the probability that all nonzero eigenvalues of a Wishart matrix with
#' `Sigma` the identity lie between `lower` and `upper`. For a multiple of the identity, divide both
#' by it. `proy_between` is the same for the roots of \eqn{H (H + E)^{-1}} under the null, on the
#' scale of [proy()].
#'
#' The probability and its complement are each right to eight digits or more, or come with a warning
#' of class `matpfq_accuracy`. An end outside the support is open, and an empty interval has the
#' probability 0. The cost grows with the cube of the number of eigenvalues. An interval so narrow
#' that many must move takes about 100 times as long, and may warn below 1e-300.
#'
#' @inheritParams wishart_share
#' @inheritParams roy
#' @param lower,upper Numeric vectors: the ends of the interval.
#' @param beta A numeric vector: 1 for real, 2 for complex and 4 for quaternion matrices.
#' @param outside `TRUE` for the probability that at least one lies outside, with its own digits.
#' @param log.p `TRUE` for its logarithm, which goes on past underflow.
#' @inheritSection wishart_max Conventions
#' @return A numeric vector.
#' @family distributions
#' @seealso `vignette("recipes")` has a confidence band for the eigenvalues of a covariance matrix.
#' @examples
#' pwishart_between(8, 160, df = 60, dim = 20)
#' pwishart_between(1, 330, df = 60, dim = 20, outside = TRUE)
#' proy_between(0.3, 0.7, dim = 4, df1 = 49, df2 = 49)
#' @name between
NULL

#' @rdname between
#' @export
pwishart_between <- function(lower, upper, df, dim, beta = 1, outside = FALSE, log.p = FALSE) {
  arguments <- list(upper = upper, df = df, dim = dim, beta = beta)
  evaluate_law("wishart_between", "p", lower, arguments, !as_flag(outside, "outside"), log.p)
}

#' @rdname between
#' @export
proy_between <- function(lower, upper, dim, df1, df2, beta = 1, outside = FALSE, log.p = FALSE) {
  arguments <- list(upper = upper, dim = dim, df1 = df1, df2 = df2, beta = beta)
  evaluate_law("roy_between", "p", lower, arguments, !as_flag(outside, "outside"), log.p)
}
