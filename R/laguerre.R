laguerre_arguments <- function(dim, a, beta) list(dim = dim, a = a, beta = beta)

#' Extreme eigenvalues of a beta-Laguerre matrix
#'
#' Density, distribution function, quantiles and random draws of the largest and the smallest
#' eigenvalue, exact for every `beta`.
#'
#' The eigenvalues have a joint density proportional to
#' \deqn{\prod_i \lambda_i^{a - 1 - \beta (n - 1) / 2} e^{-\lambda_i / 2}
#'   \prod_{i < j} |\lambda_i - \lambda_j|^\beta.}{prod l_i^(a - 1 - beta (n - 1) / 2)
#'   exp(-l_i / 2) prod |l_i - l_j|^beta.}
#' They are those of a Wishart matrix with `df = 2 * a / beta` and `Sigma = beta * diag(dim)`, so
#' the formulas and limits of [pwishart_max()] and [pwishart_min()] apply. The relative error is
#' below 1e-9 in both tails, however small.
#'
#' @inheritParams wishart_max
#' @inheritSection wishart_max Conventions
#' @param dim A vector of whole numbers: the dimension \eqn{n}.
#' @param a A numeric vector, above `beta * (dim - 1) / 2`.
#' @return A numeric vector.
#' @family distributions
#' @examples
#' plaguerre_max(c(10, 20, 30), dim = 4, a = 5, beta = 0.5)
#' qlaguerre_min(0.5, dim = 4, a = 7.3, beta = 4)
#' @name laguerre
NULL

#' @rdname laguerre
#' @export
dlaguerre_max <- function(x, dim, a, beta = 1, log = FALSE) {
  evaluate_law("laguerre_max", "d", x, laguerre_arguments(dim, a, beta), TRUE, log)
}

#' @rdname laguerre
#' @export
plaguerre_max <- function(q, dim, a, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  evaluate_law("laguerre_max", "p", q, laguerre_arguments(dim, a, beta), lower.tail, log.p)
}

#' @rdname laguerre
#' @export
qlaguerre_max <- function(p, dim, a, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  evaluate_law("laguerre_max", "q", p, laguerre_arguments(dim, a, beta), lower.tail, log.p)
}

#' @rdname laguerre
#' @export
rlaguerre_max <- function(n, dim, a, beta = 1) {
  sample_law("laguerre_max", n, laguerre_arguments(dim, a, beta))
}

#' @rdname laguerre
#' @export
dlaguerre_min <- function(x, dim, a, beta = 1, log = FALSE) {
  evaluate_law("laguerre_min", "d", x, laguerre_arguments(dim, a, beta), TRUE, log)
}

#' @rdname laguerre
#' @export
plaguerre_min <- function(q, dim, a, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  evaluate_law("laguerre_min", "p", q, laguerre_arguments(dim, a, beta), lower.tail, log.p)
}

#' @rdname laguerre
#' @export
qlaguerre_min <- function(p, dim, a, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  evaluate_law("laguerre_min", "q", p, laguerre_arguments(dim, a, beta), lower.tail, log.p)
}

#' @rdname laguerre
#' @export
rlaguerre_min <- function(n, dim, a, beta = 1) {
  sample_law("laguerre_min", n, laguerre_arguments(dim, a, beta))
}
