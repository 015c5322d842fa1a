laguerre_family <- function(statistic, dim, a, beta) {
  list(
    parameters = list(dim = dim, a = a, beta = beta),
    missing = FALSE,
    rules = function(p) {
      holds <- is.finite(p$a) & 2 * p$a / p$beta > p$dim - 1
      a_rule <- rule("a", holds, "finite and above `beta * (dim - 1) / 2`")
      list(dim_rule(p$dim), beta_rule(p$beta), a_rule)
    },
    model = function(p) {
      new_model(statistic, p$beta, 2 * p$a / p$beta, p$beta, as_count(p$dim, "dim"))
    }
  )
}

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
  evaluate_distribution("d", x, laguerre_family("max", dim, a, beta), TRUE, log)
}

#' @rdname laguerre
#' @export
plaguerre_max <- function(q, dim, a, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  evaluate_distribution("p", q, laguerre_family("max", dim, a, beta), lower.tail, log.p)
}

#' @rdname laguerre
#' @export
qlaguerre_max <- function(p, dim, a, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  evaluate_distribution("q", p, laguerre_family("max", dim, a, beta), lower.tail, log.p)
}

#' @rdname laguerre
#' @export
rlaguerre_max <- function(n, dim, a, beta = 1) {
  sample_distribution(n, laguerre_family("max", dim, a, beta))
}

#' @rdname laguerre
#' @export
dlaguerre_min <- function(x, dim, a, beta = 1, log = FALSE) {
  evaluate_distribution("d", x, laguerre_family("min", dim, a, beta), TRUE, log)
}

#' @rdname laguerre
#' @export
plaguerre_min <- function(q, dim, a, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  evaluate_distribution("p", q, laguerre_family("min", dim, a, beta), lower.tail, log.p)
}

#' @rdname laguerre
#' @export
qlaguerre_min <- function(p, dim, a, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  evaluate_distribution("q", p, laguerre_family("min", dim, a, beta), lower.tail, log.p)
}

#' @rdname laguerre
#' @export
rlaguerre_min <- function(n, dim, a, beta = 1) {
  sample_distribution(n, laguerre_family("min", dim, a, beta))
}
