#' Pillai's trace
#'
#' Density, distribution function, quantiles and random draws of
#' \eqn{V = \mathrm{tr} \, H (H + E)^{-1}}{V = tr H (H + E)^-1}, for independent Wishart matrices
#' \eqn{H} and \eqn{E} with one covariance. This is the exact distribution of R's default test in
#' MANOVA, under the null and under any shift of the means. [exact_manova()] applies it to a fitted
#' model. Large values reject.
#'
#' \eqn{V} lies between 0 and the smaller of `dim` and `df1`. In the notation of [proy()], the
#' null's generating function is \eqn{{}_1F_1(a; a + b; tI)}{1F1(a; a + b; tI)}. The density has a
#' kink at each whole number, and with very few degrees of freedom it is infinite there.
#'
#' Both tails and the density are right to eight digits or more, however small they are, or come
#' with a warning of class `matpfq_accuracy`. The null law's cost is about linear in the dimension,
#' and does not grow with the degrees of freedom. `Omega` costs, and is drawn, as [pwishart_max()]
#' says, and is slower where one eigenvalue is a hundred times `df2` and another is not. See
#' "Limits" in [matpfq-package].
#'
#' @inheritParams wilks
#' @inheritSection wishart_max Conventions
#' @return A numeric vector.
#' @family distributions
#' @examples
#' ppillai(0.55, dim = 3, df1 = 2, df2 = 28, lower.tail = FALSE)
#' ppillai(qpillai(0.95, 3, 2, 28), 3, 2, 28, lower.tail = FALSE, Omega = c(12, 4))
#' qpillai(0.95, dim = 100, df1 = 120, df2 = 5000)
#' @name pillai
NULL

#' @rdname pillai
#' @export
dpillai <- function(x, dim, df1, df2, beta = 1, log = FALSE, Omega = NULL) {
  evaluate_law("pillai", "d", x, manova_arguments(dim, df1, df2, beta, Omega), TRUE, log)
}

#' @rdname pillai
#' @export
ppillai <- function(q, dim, df1, df2, beta = 1, lower.tail = TRUE, log.p = FALSE, Omega = NULL) {
  evaluate_law("pillai", "p", q, manova_arguments(dim, df1, df2, beta, Omega), lower.tail, log.p)
}

#' @rdname pillai
#' @export
qpillai <- function(p, dim, df1, df2, beta = 1, lower.tail = TRUE, log.p = FALSE, Omega = NULL) {
  evaluate_law("pillai", "q", p, manova_arguments(dim, df1, df2, beta, Omega), lower.tail, log.p)
}

#' @rdname pillai
#' @export
rpillai <- function(n, dim, df1, df2, beta = 1, Omega = NULL) {
  sample_law("pillai", n, manova_arguments(dim, df1, df2, beta, Omega))
}
