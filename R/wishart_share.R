#' The largest eigenvalue's share of the trace
#'
#' Density, distribution function, quantiles and random draws of the largest eigenvalue of a Wishart
#' matrix over its trace, where the covariance is an unknown multiple of the identity. This is the
#' share of the variance that the first principal component of pure noise explains; [exact_pca()]
#' tests it on data. Large values reject.
#'
#' The share lies between 1 and one over the smaller of `dim` and `df`.
#'
#' Both tails and the density are right to eight digits or more, however small they are, or come
#' with a warning of class `matpfq_accuracy`.
#'
#' @inheritParams wishart_max
#' @param df A numeric vector: the degrees of freedom, above `dim - 1` or whole. For centred data,
#'   the number of rows less 1.
#' @param dim A vector of whole numbers: the dimension \eqn{n}, or the number of variables.
#' @inheritSection wishart_max Conventions
#' @return A numeric vector.
#' @family distributions
#' @examples
#' qwishart_share(0.95, df = 29, dim = 5)
#' pwishart_share(0.009, df = 9000, dim = 150, lower.tail = FALSE)
#' @name wishart_share
NULL

#' @rdname wishart_share
#' @export
dwishart_share <- function(x, df, dim, beta = 1, log = FALSE) {
  evaluate_law("wishart_share", "d", x, list(df = df, dim = dim, beta = beta), TRUE, log)
}

#' @rdname wishart_share
#' @export
pwishart_share <- function(q, df, dim, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  evaluate_law("wishart_share", "p", q, list(df = df, dim = dim, beta = beta), lower.tail, log.p)
}

#' @rdname wishart_share
#' @export
qwishart_share <- function(p, df, dim, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  evaluate_law("wishart_share", "q", p, list(df = df, dim = dim, beta = beta), lower.tail, log.p)
}

#' @rdname wishart_share
#' @export
rwishart_share <- function(n, df, dim, beta = 1) {
  sample_law("wishart_share", n, list(df = df, dim = dim, beta = beta))
}
