#' Mauchly's statistic of sphericity
#'
#' Density, distribution function, quantiles and random draws of
#' \eqn{W = \det S / (\mathrm{tr} \, S / n)^n}{W = det S / (tr S / n)^n}, for a Wishart matrix
#' \eqn{S} whose covariance is a multiple of the identity. [exact_mauchly()] tests it on a fitted
#' model. Small values reject.
#'
#' If `df` is a whole number below `dim`, the statistic is zero. The functions then describe that
#' constant, with a warning that says so.
#'
#' Both tails and the density are right to eight digits or more, however small they are, or come
#' with a warning of class `matpfq_accuracy`. The cost is linear in the dimension.
#'
#' @inheritParams wishart_share
#' @inheritSection wishart_max Conventions
#' @return A numeric vector.
#' @family distributions
#' @examples
#' psphericity(0.2, df = 15, dim = 4)
#' qsphericity(0.05, df = 15, dim = 14)
#' @name sphericity
NULL

#' @rdname sphericity
#' @export
dsphericity <- function(x, df, dim, beta = 1, log = FALSE) {
  evaluate_law("sphericity", "d", x, list(df = df, dim = dim, beta = beta), TRUE, log)
}

#' @rdname sphericity
#' @export
psphericity <- function(q, df, dim, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  evaluate_law("sphericity", "p", q, list(df = df, dim = dim, beta = beta), lower.tail, log.p)
}

#' @rdname sphericity
#' @export
qsphericity <- function(p, df, dim, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  evaluate_law("sphericity", "q", p, list(df = df, dim = dim, beta = beta), lower.tail, log.p)
}

#' @rdname sphericity
#' @export
rsphericity <- function(n, df, dim, beta = 1) {
  sample_law("sphericity", n, list(df = df, dim = dim, beta = beta))
}
