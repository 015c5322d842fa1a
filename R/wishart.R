wishart_arguments <- function(df, Sigma, beta, k = NULL, ncp = NULL, Omega = NULL) {
  list(
    df = df, Sigma = as_matrix_argument(Sigma, "Sigma"), beta = beta, k = k, ncp = ncp,
    Omega = as_matrix_argument(Omega, "Omega")
  )
}

#' Largest eigenvalue of a Wishart matrix
#'
#' Density, distribution function, quantiles and random draws, exact for any covariance matrix. With
#' a spherical one, `k` gives the later eigenvalues too.
#'
#' With \eqn{n} the dimension, \eqn{\theta = \beta / 2}, \eqn{a = \theta \, \mathrm{df}}{a = theta
#' df}, \eqn{r = 1 + (n - 1) \theta} and \eqn{B = \theta \Sigma^{-1}},
#' \deqn{P(\lambda_{\max} < x) = \frac{\Gamma_n(r)}{\Gamma_n(a + r)} \det(xB)^a
#'   e^{-x \, \mathrm{tr} B} \, {}_1F_1(r; a + r; xB),}{P(max < x) = Gamma_n(r) / Gamma_n(a + r)
#'   det(xB)^a exp(-x tr B) 1F1(r; a + r; xB),}
#' where [mvgamma()] and [pfq()] have `alpha = 2 / beta`. `df` is above \eqn{n - 1}, or a whole
#' number. A singular `Sigma` counts at its rank.
#'
#' @section Shifted means:
#' With `Omega` the rows of the data have any means, and with `ncp` means that lie on one line. Both
#' need a `Sigma` that is a multiple of the identity. In dimension one, `beta * x / Sigma` is then
#' chi-squared with `beta * df` degrees of freedom and the noncentrality `beta * ncp`.
#'
#' The cost triples with each distinct nonzero eigenvalue of `Omega`, and tied ones cost far less.
#' Past about ten they are pooled into a few groups, with a warning if that has not settled within a
#' twelfth of `matpfq.max_work`. At a rank of 2 or more, a `beta` other than 1, 2 and 4 has no
#' matrix model, nor has a fractional `df` below the dimension plus that rank, less 1. The draws are
#' then quantiles of uniform numbers, which takes longer.
#'
#' @section The other eigenvalues:
#' A `k` above 1 needs a `Sigma` that is a multiple of the identity, no noncentrality and, but for
#' the draws, a `beta` of 1, 2 or 4. Anything else is an error. All `k` at one point share their
#' work, which grows with the cube of the dimension, and far less for the first few at `beta` 1 and
#' 2. A tail in which many eigenvalues must move takes about 100 times as long, and may warn below
#' 1e-300.
#'
#' @section Conventions:
#' These follow base R. Numeric arguments are recycled, and the result keeps the names and
#' dimensions of the first that has its length. `NA` gives `NA`. A parameter out of range gives
#' `NaN` and one warning. Complex numbers count as real if no imaginary part is above 1e-7 of the
#' largest modulus, as when [eigen()] is given a product. The costly part is done once for each
#' parameter set in a call, so pass many points in one vector. Random draws come from a matrix model
#' and R's generator. Tools that want each parameter to be one number, as fitdistrplus does, need a
#' wrapper that fixes the rest.
#'
#' @section Accuracy and limits:
#' Both tails and the density are right to eight digits or more, however small they are, or come
#' with a warning of class `matpfq_accuracy`. "Limits" in [matpfq-package] has the sizes.
#'
#' For `beta` 1, 2 and 4, the cost is linear in the number of distinct eigenvalues of `Sigma`, at
#' any `df`. Only the inner tail may warn: the lower one of the largest eigenvalue, and the upper
#' one of the smallest. For `beta = 2` it has no end up to dimension 100 or so.
#'
#' For another `beta`, the cost is the product of (multiplicity + 1) over the distinct eigenvalues,
#' where those that agree to 11 digits count as equal. If that is too much, the eigenvalues
#' are pooled into a few groups. If that has not settled after some seconds, a warning says how far
#' to trust the value, and a larger `matpfq.max_work` buys more digits. Hundreds of eigenvalues
#' near the edge of the spectrum leave none. The laws are monotone in each eigenvalue, so rounding
#' those down and up to a few values gives bounds.
#'
#' With a `Sigma` that is not a multiple of the identity, the samplers of the extreme eigenvalues
#' need `beta` to be 1, 2 or 4.
#'
#' @param x,q A numeric vector of points.
#' @param p A numeric vector of probabilities.
#' @param n A whole number: how many draws. Of a longer vector, its length.
#' @param df A numeric vector: the degrees of freedom. As in [stats::rWishart()], the matrix has the
#'   mean `df * Sigma`.
#' @param Sigma A symmetric or Hermitian positive semi-definite matrix, in any form that [pfq()]
#'   takes, or a vector of its eigenvalues. Negative ones at the level of rounding count as zero.
#' @param beta A numeric vector: 1 for real, 2 for complex and 4 for quaternion matrices, or any
#'   positive number.
#' @param ncp A numeric vector: the one nonzero eigenvalue of the noncentrality matrix
#'   \eqn{\Sigma^{-1} M^* M}{Sigma^-1 M* M}, where the matrix is the cross product of `df` rows with
#'   the means \eqn{M}. Its values at one point share their work.
#' @param Omega `NULL`, or in place of `ncp` that matrix itself or its eigenvalues, in any form that
#'   [pwilks()] takes. It may have any rank up to `df`.
#' @param k A vector of whole numbers: 1 for the largest eigenvalue, 2 for the next, and so on to
#'   the last that is not zero.
#' @param log,log.p `TRUE` for densities or probabilities as logarithms, which go on past underflow.
#' @param lower.tail `TRUE` for \eqn{P(X \le x)}, `FALSE` for \eqn{P(X > x)}.
#' @return A numeric vector.
#' @family distributions
#' @examples
#' Sigma <- cov(iris[1:50, 1:4])
#' pwishart_max(c(10, 15, 20), df = 49, Sigma)
#' qwishart_max(0.95, df = 1e5, rep(1, 2504))
#' qwishart_max(0.95, df = 144, Harman74.cor$cov)
#' pwishart_max(30, df = 9, diag(3), lower.tail = FALSE, ncp = c(0, 10, 20))
#' pwishart_max(30, df = 9, diag(3), lower.tail = FALSE, Omega = c(10, 5))
#' pwishart_max(2000, df = 9, diag(3), lower.tail = FALSE, log.p = TRUE)
#' qwishart_max(0.95, df = 29, diag(5), k = 1:5)
#'
#' hist(rwishart_max(1000, df = 49, Sigma), freq = FALSE)
#' curve(dwishart_max(x, df = 49, Sigma), add = TRUE)
#' @name wishart_max
NULL

#' @rdname wishart_max
#' @export
dwishart_max <- function(x, df, Sigma, beta = 1, log = FALSE, ncp = 0, Omega = NULL, k = 1) {
  evaluate_law("wishart_max", "d", x, wishart_arguments(df, Sigma, beta, k, ncp, Omega), TRUE, log)
}

#' @rdname wishart_max
#' @export
pwishart_max <- function(q, df, Sigma, beta = 1, lower.tail = TRUE, log.p = FALSE, ncp = 0,
                         Omega = NULL, k = 1) {
  arguments <- wishart_arguments(df, Sigma, beta, k, ncp, Omega)
  evaluate_law("wishart_max", "p", q, arguments, lower.tail, log.p)
}

#' @rdname wishart_max
#' @export
qwishart_max <- function(p, df, Sigma, beta = 1, lower.tail = TRUE, log.p = FALSE, ncp = 0,
                         Omega = NULL, k = 1) {
  arguments <- wishart_arguments(df, Sigma, beta, k, ncp, Omega)
  evaluate_law("wishart_max", "q", p, arguments, lower.tail, log.p)
}

#' @rdname wishart_max
#' @export
rwishart_max <- function(n, df, Sigma, beta = 1, ncp = 0, Omega = NULL, k = 1) {
  sample_law("wishart_max", n, wishart_arguments(df, Sigma, beta, k, ncp, Omega))
}

#' Smallest eigenvalue of a Wishart matrix
#'
#' Density, distribution function, quantiles and random draws, exact for any covariance matrix and
#' any `df` above \eqn{n - 1}, where \eqn{n} is the dimension.
#'
#' In the notation of [pwishart_max()],
#' \deqn{P(\lambda_{\min} > x) = \frac{\Gamma_n(r)}{\Gamma_n(a)} \det(xB)^{a - r}
#'   e^{-x \, \mathrm{tr} B} \, {}_2F_0(r - a, r; -(xB)^{-1})}{P(min > x) = Gamma_n(r) / Gamma_n(a)
#'   det(xB)^(a - r) exp(-x tr B) 2F0(r - a, r; -(xB)^-1)}
#' if \eqn{a - r} is a whole number, so that the series ends. These functions solve the differential
#' equations behind that formula, which hold for every \eqn{a}.
#'
#' If `df` is a whole number below \eqn{n}, or `Sigma` is singular, the smallest eigenvalue is
#' zero. The functions then describe that constant, with a warning that says so. `k` counts the
#' zeros too, so the `k`-th smallest is always the \eqn{(n + 1 - k)}-th largest.
#'
#' @inheritParams wishart_max
#' @param k A vector of whole numbers: 1 for the smallest eigenvalue, 2 for the next, and so on.
#' @inheritSection wishart_max The other eigenvalues
#' @inheritSection wishart_max Conventions
#' @inheritSection wishart_max Accuracy and limits
#' @return A numeric vector.
#' @family distributions
#' @examples
#' pwishart_min(c(0.5, 1.5), df = 10, diag(5))
#' qwishart_min(0.05, df = 49, cov(iris[1:50, 1:4]))
#' @name wishart_min
NULL

#' @rdname wishart_min
#' @export
dwishart_min <- function(x, df, Sigma, beta = 1, log = FALSE, k = 1) {
  evaluate_law("wishart_min", "d", x, wishart_arguments(df, Sigma, beta, k), TRUE, log)
}

#' @rdname wishart_min
#' @export
pwishart_min <- function(q, df, Sigma, beta = 1, lower.tail = TRUE, log.p = FALSE, k = 1) {
  evaluate_law("wishart_min", "p", q, wishart_arguments(df, Sigma, beta, k), lower.tail, log.p)
}

#' @rdname wishart_min
#' @export
qwishart_min <- function(p, df, Sigma, beta = 1, lower.tail = TRUE, log.p = FALSE, k = 1) {
  evaluate_law("wishart_min", "q", p, wishart_arguments(df, Sigma, beta, k), lower.tail, log.p)
}

#' @rdname wishart_min
#' @export
rwishart_min <- function(n, df, Sigma, beta = 1, k = 1) {
  sample_law("wishart_min", n, wishart_arguments(df, Sigma, beta, k))
}

#' Trace of a Wishart matrix
#'
#' Density, distribution function, quantiles and random draws, exact for any covariance matrix.
#'
#' With \eqn{\sigma_i} the eigenvalues of `Sigma`, the trace has the law of
#' \deqn{\sum_i \sigma_i \, \chi^2_{\beta \, \mathrm{df}} / \beta}{sum sigma_i chisq(beta df) /
#'   beta}
#' with independent terms. `df` is above \eqn{n - 1}, where \eqn{n} is the rank of `Sigma`, or a
#' whole number. [pquadform()] takes weights of either sign, and noncentralities.
#'
#' The relative error is below 1e-9 in both tails, however small. A point costs the same for any
#' `df` and any condition number, and is linear in the number of distinct eigenvalues.
#'
#' @inheritParams wishart_max
#' @inheritSection wishart_max Conventions
#' @return A numeric vector.
#' @family distributions
#' @examples
#' pwishart_trace(c(10, 15, 20), df = 49, cov(iris[1:50, 1:4]))
#' qwishart_trace(1e-30, df = 1, 1 / (1:500), lower.tail = FALSE)
#' @name wishart_trace
NULL

#' @rdname wishart_trace
#' @export
dwishart_trace <- function(x, df, Sigma, beta = 1, log = FALSE) {
  evaluate_law("wishart_trace", "d", x, wishart_arguments(df, Sigma, beta), TRUE, log)
}

#' @rdname wishart_trace
#' @export
pwishart_trace <- function(q, df, Sigma, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  evaluate_law("wishart_trace", "p", q, wishart_arguments(df, Sigma, beta), lower.tail, log.p)
}

#' @rdname wishart_trace
#' @export
qwishart_trace <- function(p, df, Sigma, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  evaluate_law("wishart_trace", "q", p, wishart_arguments(df, Sigma, beta), lower.tail, log.p)
}

#' @rdname wishart_trace
#' @export
rwishart_trace <- function(n, df, Sigma, beta = 1) {
  sample_law("wishart_trace", n, wishart_arguments(df, Sigma, beta))
}
