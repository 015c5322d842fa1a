quadform_arguments <- function(lambda, df, ncp) list(lambda = lambda, df = df, ncp = ncp)

#' Quadratic forms in normal variables
#'
#' Density, distribution function, quantiles and random draws of
#' \deqn{Q = \sum_i \lambda_i \, \chi^2(\mathrm{df}_i, \mathrm{ncp}_i),}{Q = sum lambda_i
#'   chisq(df_i, ncp_i),}
#' with independent terms and weights of either sign: the generalised chi-squared distribution.
#'
#' For a normal vector \eqn{z} with mean zero and covariance \eqn{V}, the form \eqn{z' A z} has this
#' law with the eigenvalues of \eqn{AV} for `lambda`. They can be passed as [eigen()] leaves them,
#' complex by rounding or with noise for zeros. Every weight counts as given, so noise of the wrong
#' sign does put a little mass beyond zero.
#'
#' Both tails and the density are right to eight digits or more, however small they are, or come
#' with a warning of class `matpfq_accuracy`. The cost is linear in the number of weights, and does
#' not grow in the tails.
#'
#' @inheritParams wishart_max
#' @inheritSection wishart_max Conventions
#' @param lambda A numeric vector: the weights.
#' @param df,ncp Numeric vectors of length 1 or that of `lambda`: each term's degrees of freedom,
#'   from 2e-9 to 2e30, and its noncentrality, as in [stats::pchisq()]. With `lambda` they describe
#'   one law, and are not recycled over the points.
#' @return A numeric vector.
#' @family distributions
#' @seealso `vignette("power")`
#' @examples
#' pquadform(40, c(7, 3, -7, -3), df = c(6, 2, 1, 1), ncp = c(6, 2, 6, 2))
#' qquadform(1e-30, 1 / (1:5000), lower.tail = FALSE)
#'
#' # Durbin and Watson's statistic for a constant mean is below 1 with this probability.
#' pquadform(0, 2 - 2 * cos(pi * (1:29) / 30) - 1)
#' @name quadform
NULL

#' @rdname quadform
#' @export
dquadform <- function(x, lambda, df = 1, ncp = 0, log = FALSE) {
  evaluate_law("quadform", "d", x, quadform_arguments(lambda, df, ncp), TRUE, log)
}

#' @rdname quadform
#' @export
pquadform <- function(q, lambda, df = 1, ncp = 0, lower.tail = TRUE, log.p = FALSE) {
  evaluate_law("quadform", "p", q, quadform_arguments(lambda, df, ncp), lower.tail, log.p)
}

#' @rdname quadform
#' @export
qquadform <- function(p, lambda, df = 1, ncp = 0, lower.tail = TRUE, log.p = FALSE) {
  evaluate_law("quadform", "q", p, quadform_arguments(lambda, df, ncp), lower.tail, log.p)
}

#' @rdname quadform
#' @export
rquadform <- function(n, lambda, df = 1, ncp = 0) {
  sample_law("quadform", n, quadform_arguments(lambda, df, ncp))
}
