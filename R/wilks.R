manova_arguments <- function(dim, df1, df2, beta, Omega) {
  list(dim = dim, df1 = df1, df2 = df2, beta = beta, Omega = as_matrix_argument(Omega, "Omega"))
}

#' Wilks' lambda
#'
#' Density, distribution function, quantiles and random draws of
#' \eqn{\Lambda = \det E / \det(E + H)}{Lambda = det E / det(E + H)}, for independent Wishart
#' matrices \eqn{H} and \eqn{E} with one covariance. This is the exact distribution of the
#' likelihood-ratio test in MANOVA, under the null and under any shift of the means. Small values
#' reject, so a p-value and a power are lower tails.
#'
#' In the notation of [proy()], and with \eqn{\theta = \beta / 2}, the moments are
#' \deqn{E \Lambda^s = \frac{\Gamma_n(b + s) \Gamma_n(a + b)}{\Gamma_n(b) \Gamma_n(a + b + s)}
#'   e^{-\theta \, \mathrm{tr} \Omega} \, {}_1F_1(a + b; a + b + s; \theta \Omega).}{E Lambda^s =
#'   Gamma_n(b + s) Gamma_n(a + b) / (Gamma_n(b) Gamma_n(a + b + s)) exp(-theta tr Omega)
#'   1F1(a + b; a + b + s; theta Omega).}
#'
#' @section Accuracy and limits:
#' Both tails and the density are right to eight digits or more, however small they are, or come
#' with a warning of class `matpfq_accuracy`.
#'
#' The null law's cost is linear in the smaller of `dim` and `df1`. With `Omega` it doubles with
#' each distinct nonzero eigenvalue, up to about 14. More are approximated, with a warning if that
#' leaves fewer digits. See "Limits" in [matpfq-package].
#'
#' With an `Omega` of rank 2 or more and a `beta` other than 1, 2 and 4, the draws are quantiles of
#' uniform numbers.
#'
#' @inheritParams roy
#' @inheritSection wishart_max Conventions
#' @param Omega `NULL`, or the noncentrality matrix \eqn{V^{-1} M^* M}{V^-1 M* M}, where \eqn{H} is
#'   the cross product of rows with the means \eqn{M} and the covariance \eqn{V}; or a vector of its
#'   eigenvalues, whose zeros may be left out. Its rank is at most `df1`. Eigenvalues at the level
#'   of rounding count as zero: for a matrix, those below 1e-11 of the largest. If its entries were
#'   typed to a few decimals, so do those that this could explain, where they are negative or would
#'   make the rank too high.
#' @return A numeric vector.
#' @family distributions
#' @seealso `vignette("power")`
#' @examples
#' fit <- manova(cbind(mpg, qsec, drat) ~ factor(carb), data = mtcars)
#' lambda <- summary(fit, test = "Wilks")$stats[1, "Wilks"]
#' pwilks(lambda, dim = 3, df1 = 5, df2 = 26)
#'
#' # The power at the 5% level.
#' pwilks(qwilks(0.05, 3, 5, 26), 3, 5, 26, Omega = c(15, 5, 0))
#' @name wilks
NULL

#' @rdname wilks
#' @export
dwilks <- function(x, dim, df1, df2, beta = 1, log = FALSE, Omega = NULL) {
  evaluate_law("wilks", "d", x, manova_arguments(dim, df1, df2, beta, Omega), TRUE, log)
}

#' @rdname wilks
#' @export
pwilks <- function(q, dim, df1, df2, beta = 1, lower.tail = TRUE, log.p = FALSE, Omega = NULL) {
  evaluate_law("wilks", "p", q, manova_arguments(dim, df1, df2, beta, Omega), lower.tail, log.p)
}

#' @rdname wilks
#' @export
qwilks <- function(p, dim, df1, df2, beta = 1, lower.tail = TRUE, log.p = FALSE, Omega = NULL) {
  evaluate_law("wilks", "q", p, manova_arguments(dim, df1, df2, beta, Omega), lower.tail, log.p)
}

#' @rdname wilks
#' @export
rwilks <- function(n, dim, df1, df2, beta = 1, Omega = NULL) {
  sample_law("wilks", n, manova_arguments(dim, df1, df2, beta, Omega))
}
