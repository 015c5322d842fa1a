#' The statistic of independence between blocks of variables
#'
#' Density, distribution function, quantiles and random draws of
#' \eqn{W = \det S / \prod_i \det S_{ii}}{W = det S / prod det S_ii}, for a Wishart matrix \eqn{S}
#' whose blocks of variables are independent. With blocks of one, \eqn{W} is the determinant of the
#' correlation matrix, and with two blocks it is Wilks' lambda. [exact_independence()] tests it on
#' data. Small values reject.
#'
#' If `df` is a whole number below the dimension, the statistic is zero. The functions then describe
#' that constant, with a warning that says so.
#'
#' Both tails and the density are right to eight digits or more, however small they are, or come
#' with a warning of class `matpfq_accuracy`. The cost is linear in the dimension.
#'
#' @inheritParams wishart_share
#' @param df A numeric vector: the degrees of freedom, above `sum(blocks) - 1` or whole. For centred
#'   data, the number of rows less 1.
#' @param blocks A vector of whole numbers: the sizes of the blocks. It describes one law, and is
#'   not recycled over the points.
#' @inheritSection wishart_max Conventions
#' @return A numeric vector.
#' @family distributions
#' @examples
#' pindependence(det(cor(attitude)), df = 29, blocks = rep(1, 7))
#' qindependence(0.05, df = 40, blocks = c(2, 3, 4))
#' @name independence
NULL

#' @rdname independence
#' @export
dindependence <- function(x, df, blocks, beta = 1, log = FALSE) {
  evaluate_law("independence", "d", x, list(df = df, blocks = blocks, beta = beta), TRUE, log)
}

#' @rdname independence
#' @export
pindependence <- function(q, df, blocks, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  arguments <- list(df = df, blocks = blocks, beta = beta)
  evaluate_law("independence", "p", q, arguments, lower.tail, log.p)
}

#' @rdname independence
#' @export
qindependence <- function(p, df, blocks, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  arguments <- list(df = df, blocks = blocks, beta = beta)
  evaluate_law("independence", "q", p, arguments, lower.tail, log.p)
}

#' @rdname independence
#' @export
rindependence <- function(n, df, blocks, beta = 1) {
  sample_law("independence", n, list(df = df, blocks = blocks, beta = beta))
}
