#' The condition number of a Wishart matrix
#'
#' Density, distribution function, quantiles and random draws of the largest eigenvalue over the
#' smallest that is not zero, where the covariance is any multiple of the identity. It is the
#' statistic of the maximum-minimum detector in spectrum sensing. The condition number of the
#' Gaussian matrix itself, as `kappa(x, exact = TRUE)` gives it, is its square root.
#'
#' Both tails and the density are right to eight digits or more, or come with a warning of class
#' `matpfq_accuracy`. The cost grows a little faster than the cube of the smaller of `dim` and `df`.
#' In the lower tail all eigenvalues must move: far into it a value takes about 100 times as long.
#'
#' @inheritParams wishart_share
#' @param beta A numeric vector: 1 for real, 2 for complex and 4 for quaternion matrices. The draws
#'   take any positive number.
#' @inheritSection wishart_max Conventions
#' @return A numeric vector.
#' @family distributions
#' @examples
#' # Eight antennas and 1,000 samples of noise: the threshold for 1% of false alarms.
#' qwishart_condition(0.01, df = 1000, dim = 8, beta = 2, lower.tail = FALSE)
#'
#' # A square Gaussian matrix of order 50 loses over four digits.
#' pwishart_condition(1e4^2, df = 50, dim = 50, lower.tail = FALSE)
#' @name wishart_condition
NULL

#' @rdname wishart_condition
#' @export
dwishart_condition <- function(x, df, dim, beta = 1, log = FALSE) {
  evaluate_law("wishart_condition", "d", x, list(df = df, dim = dim, beta = beta), TRUE, log)
}

#' @rdname wishart_condition
#' @export
pwishart_condition <- function(q, df, dim, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  arguments <- list(df = df, dim = dim, beta = beta)
  evaluate_law("wishart_condition", "p", q, arguments, lower.tail, log.p)
}

#' @rdname wishart_condition
#' @export
qwishart_condition <- function(p, df, dim, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  arguments <- list(df = df, dim = dim, beta = beta)
  evaluate_law("wishart_condition", "q", p, arguments, lower.tail, log.p)
}

#' @rdname wishart_condition
#' @export
rwishart_condition <- function(n, df, dim, beta = 1) {
  sample_law("wishart_condition", n, list(df = df, dim = dim, beta = beta))
}
