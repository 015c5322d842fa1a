#' The Hotelling-Lawley trace
#'
#' Density, distribution function, quantiles and random draws of
#' \eqn{T = \mathrm{tr} \, H E^{-1}}{T = tr H E^-1}, for independent Wishart matrices \eqn{H} and
#' \eqn{E} with one covariance. This is the exact distribution of that test in MANOVA, under the
#' null and under any shift of the means. [exact_manova()] applies it to a fitted model. Large
#' values reject.
#'
#' With `df1 = 1`, `df2` times \eqn{T} is Hotelling's \eqn{T^2}. The upper tail is heavy: it falls
#' like \eqn{T} to the power `-beta * (df2 - dim + 1) / 2`.
#'
#' Both tails and the density are right to eight digits or more, however small they are, or come
#' with a warning of class `matpfq_accuracy`. The cost is about linear in the dimension. From
#' dimension 10 on, a far upper tail may need double-double, and take a second or so. `Omega`
#' costs, and is drawn, as [pwishart_max()] says. See "Limits" in [matpfq-package].
#'
#' @inheritParams wilks
#' @inheritSection wishart_max Conventions
#' @return A numeric vector.
#' @family distributions
#' @examples
#' photelling(1.06, dim = 3, df1 = 2, df2 = 28, lower.tail = FALSE)
#' photelling(qhotelling(0.95, 3, 2, 28), 3, 2, 28, lower.tail = FALSE, Omega = c(12, 4))
#' qhotelling(0.95, dim = 100, df1 = 120, df2 = 5000)
#' @name hotelling
NULL

#' @rdname hotelling
#' @export
dhotelling <- function(x, dim, df1, df2, beta = 1, log = FALSE, Omega = NULL) {
  evaluate_law("hotelling", "d", x, manova_arguments(dim, df1, df2, beta, Omega), TRUE, log)
}

#' @rdname hotelling
#' @export
photelling <- function(q, dim, df1, df2, beta = 1, lower.tail = TRUE, log.p = FALSE, Omega = NULL) {
  arguments <- manova_arguments(dim, df1, df2, beta, Omega)
  evaluate_law("hotelling", "p", q, arguments, lower.tail, log.p)
}

#' @rdname hotelling
#' @export
qhotelling <- function(p, dim, df1, df2, beta = 1, lower.tail = TRUE, log.p = FALSE, Omega = NULL) {
  arguments <- manova_arguments(dim, df1, df2, beta, Omega)
  evaluate_law("hotelling", "q", p, arguments, lower.tail, log.p)
}

#' @rdname hotelling
#' @export
rhotelling <- function(n, dim, df1, df2, beta = 1, Omega = NULL) {
  sample_law("hotelling", n, manova_arguments(dim, df1, df2, beta, Omega))
}
