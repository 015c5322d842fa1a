#' Box's M
#'
#' Density, distribution function, quantiles and random draws of
#' \eqn{M = N \log \det S - \sum_i f_i \log \det S_i}{M = N log det S - sum f_i log det S_i}, for
#' sample covariances \eqn{S_i} of groups that have one true covariance. Here \eqn{f_i} are their
#' degrees of freedom, \eqn{N} is the sum of those, and \eqn{S} is the pooled covariance. \eqn{M} is
#' not scaled. In dimension one it is Bartlett's statistic. [exact_box_m()] tests it on data. Large
#' values reject.
#'
#' Both tails and the density are right to eight digits or more, however small they are, or come
#' with a warning of class `matpfq_accuracy`. The cost is in proportion to `dim` times the number of
#' distinct `df`.
#'
#' @inheritParams wishart_share
#' @param df A numeric vector: each group's degrees of freedom, which is its size less 1, and above
#'   `dim - 1`. It describes one law, and is not recycled over the points. An `Inf` stands for
#'   a known covariance, which takes the place of \eqn{S}. With \eqn{A_i} the ratio of \eqn{S_i} to
#'   it, \eqn{M} is then the sum of
#'   \eqn{f_i (\mathrm{tr} A_i - \log \det A_i - n)}{f_i (tr A_i - log det A_i - n)}.
#' @inheritSection wishart_max Conventions
#' @return A numeric vector.
#' @family distributions
#' @examples
#' pbox_m(146.7, df = c(49, 49, 49), dim = 4, lower.tail = FALSE)
#' qbox_m(0.95, df = c(14, 7, 30), dim = 5)
#' @name box_m
NULL

#' @rdname box_m
#' @export
dbox_m <- function(x, df, dim, beta = 1, log = FALSE) {
  evaluate_law("box_m", "d", x, list(df = df, dim = dim, beta = beta), TRUE, log)
}

#' @rdname box_m
#' @export
pbox_m <- function(q, df, dim, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  evaluate_law("box_m", "p", q, list(df = df, dim = dim, beta = beta), lower.tail, log.p)
}

#' @rdname box_m
#' @export
qbox_m <- function(p, df, dim, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  evaluate_law("box_m", "q", p, list(df = df, dim = dim, beta = beta), lower.tail, log.p)
}

#' @rdname box_m
#' @export
rbox_m <- function(n, df, dim, beta = 1) {
  sample_law("box_m", n, list(df = df, dim = dim, beta = beta))
}
