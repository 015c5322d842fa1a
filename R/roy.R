roy_arguments <- function(dim, df1, df2, beta, ncp, Sigma, Omega, k) {
  list(
    dim = dim, df1 = df1, df2 = df2, beta = beta, ncp = ncp, k = k,
    Sigma = as_matrix_argument(Sigma, "Sigma"), Omega = as_matrix_argument(Omega, "Omega")
  )
}

#' Roy's largest root
#'
#' @description
#' These functions take the root \eqn{\theta}, between 0 and 1: the largest eigenvalue of
#' \eqn{H (H + E)^{-1}}. [stats::summary.manova()] prints the odds \eqn{l = \theta / (1 - \theta)}
#' instead, so pass `l / (1 + l)`. [exact_manova()] does that for you.
#'
#' They are the density, distribution function, quantiles and random draws for independent Wishart
#' matrices \eqn{H} and \eqn{E}. This is the exact distribution of Roy's test in MANOVA: under the
#' null, under any shift of the means (`Omega`, or `ncp` for one direction), or under unequal
#' covariances (`Sigma`).
#'
#' @details With \eqn{a = \beta \, \mathrm{df1} / 2}{a = beta df1 / 2},
#' \eqn{b = \beta \, \mathrm{df2} / 2}{b = beta df2 / 2}, \eqn{r = 1 + (n - 1) \beta / 2} and
#' \eqn{B = \Sigma^{-1}}, the distribution function with equal means is
#' \deqn{\frac{\Gamma_n(a + b) \Gamma_n(r)}{\Gamma_n(b) \Gamma_n(a + r)} \det(lB)^a \,
#'   {}_2F_1(a, a + b; a + r; -lB).}{Gamma_n(a + b) Gamma_n(r) / (Gamma_n(b) Gamma_n(a + r))
#'   det(lB)^a 2F1(a, a + b; a + r; -lB).}
#' In dimension one the root has the beta law with \eqn{a}, \eqn{b} and the noncentrality
#' `beta * ncp`.
#'
#' @section Accuracy and limits:
#' Both tails and the density are right to eight digits or more, however small they are, or come
#' with a warning of class `matpfq_accuracy`.
#'
#' The null law's cost is at most linear in the smaller of `dim` and `df1`, and does not grow with
#' the degrees of freedom. A noncentrality and `Sigma` have the limits that [pwishart_max()] gives,
#' with `df1` for `df`, except that the lower tail at `beta = 2` ends as it does at 1. With `Sigma`,
#' the sampler needs `beta` to be 1, 2 or 4.
#'
#' @inheritParams wishart_max
#' @inheritSection wishart_max The other eigenvalues
#' @inheritSection wishart_max Conventions
#' @param dim A vector of whole numbers: the dimension \eqn{n}, or the number of responses.
#' @param df1 A numeric vector: the degrees of freedom of the hypothesis matrix \eqn{H}, above
#'   `dim - 1` or whole.
#' @param df2 A numeric vector: those of the error matrix \eqn{E}, above `dim - 1`.
#' @param ncp A numeric vector: the one nonzero eigenvalue of the noncentrality matrix
#'   \eqn{V^{-1} M^* M}{V^-1 M* M}, where \eqn{H} is the cross product of rows with the means
#'   \eqn{M} and the covariance \eqn{V}. Its values at one point share their work. A square matrix
#'   with `dim` rows is recycled like any other, with a warning: it is probably meant as `Omega`.
#' @param Sigma `NULL`, or the covariance of \eqn{H} where that of \eqn{E} is the identity: a matrix
#'   of dimension `dim`, or a vector of its eigenvalues. For two covariances, pass `solve(V2, V1)`.
#'   It cannot go with `ncp` or `Omega`.
#' @param Omega `NULL`, or in place of `ncp` the noncentrality matrix itself or its eigenvalues, in
#'   any form that [pwilks()] takes. It may have any rank up to `df1`.
#' @param k A vector of whole numbers: 1 for the largest root, 2 for the next, and so on to the
#'   smaller of `dim` and `df1`.
#' @return A numeric vector.
#' @family distributions
#' @seealso `vignette("power")`
#' @examples
#' fit <- manova(cbind(mpg, qsec, drat) ~ factor(carb), data = mtcars)
#' l <- summary(fit, test = "Roy")$stats[1, "Roy"]
#' proy(l / (1 + l), dim = 3, df1 = 5, df2 = 26, lower.tail = FALSE)
#'
#' # The power at the 5% level, against shifted means and against a larger variance.
#' critical <- qroy(0.95, dim = 3, df1 = 5, df2 = 26)
#' proy(critical, 3, 5, 26, lower.tail = FALSE, ncp = c(0, 10, 20, 40))
#' proy(critical, 3, 5, 26, lower.tail = FALSE, Omega = c(15, 5))
#' proy(critical, 3, 5, 26, lower.tail = FALSE, Sigma = c(4, 1, 1))
#' @name roy
NULL

#' @rdname roy
#' @export
droy <- function(x, dim, df1, df2, beta = 1, log = FALSE, ncp = 0, Sigma = NULL, Omega = NULL,
                 k = 1) {
  evaluate_law("roy", "d", x, roy_arguments(dim, df1, df2, beta, ncp, Sigma, Omega, k), TRUE, log)
}

#' @rdname roy
#' @export
proy <- function(q, dim, df1, df2, beta = 1, lower.tail = TRUE, log.p = FALSE, ncp = 0,
                 Sigma = NULL, Omega = NULL, k = 1) {
  arguments <- roy_arguments(dim, df1, df2, beta, ncp, Sigma, Omega, k)
  evaluate_law("roy", "p", q, arguments, lower.tail, log.p)
}

#' @rdname roy
#' @export
qroy <- function(p, dim, df1, df2, beta = 1, lower.tail = TRUE, log.p = FALSE, ncp = 0,
                 Sigma = NULL, Omega = NULL, k = 1) {
  arguments <- roy_arguments(dim, df1, df2, beta, ncp, Sigma, Omega, k)
  evaluate_law("roy", "q", p, arguments, lower.tail, log.p)
}

#' @rdname roy
#' @export
rroy <- function(n, dim, df1, df2, beta = 1, ncp = 0, Sigma = NULL, Omega = NULL, k = 1) {
  sample_law("roy", n, roy_arguments(dim, df1, df2, beta, ncp, Sigma, Omega, k))
}
