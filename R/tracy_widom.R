#' Tracy and Widom's laws
#'
#' Density, distribution function, quantiles and random draws of the limit law of a large random
#' matrix's largest eigenvalue. Both tails keep eleven digits, however small they are. For a given
#' size, [pwishart_max()] and [proy()] are exact.
#'
#' @section Scaling:
#' The means are -1.2065, -1.7711 and -2.3069 for `beta` 1, 2 and 4. So `beta = 4` has the scaling
#' of Bornemann (2010). The package RMTstat has \eqn{\sqrt 2}{sqrt(2)} times this variable, with the
#' mean -3.2624, and the laws for any `beta` have \eqn{2^{-1/6}} times it, with the mean -2.0552.
#'
#' For the largest eigenvalue `l` of a Wishart matrix with `Sigma` the identity, in the units of
#' [pwishart_max()], put `m = sqrt(df + h)` and `n = sqrt(dim + h)`. Here `h` is -1/2, 0 and 1/4 for
#' `beta` 1, 2 and 4. Then the limit law is that of
#'
#' ```
#' (l - (m + n)^2) / ((m + n) * (1 / m + 1 / n)^(1 / 3))
#' ```
#'
#' at `beta` 1 and 2 (Johnstone 2001; Ma 2012), and of \eqn{2^{1/6}} times that at `beta = 4`.
#'
#' @inheritParams wishart_max
#' @param beta A numeric vector: 1 for real, 2 for complex and 4 for quaternion matrices.
#' @return A numeric vector. The arguments recycle, with base R's manners. The draws are quantiles
#'   of uniform numbers.
#' @references
#' Tracy, C. A. and Widom, H. (1996). On orthogonal and symplectic matrix ensembles.
#' *Communications in Mathematical Physics* 177, 727-754.
#'
#' Bornemann, F. (2010). On the numerical evaluation of distributions in random matrix theory.
#' *Markov Processes and Related Fields* 16, 803-866.
#'
#' Johnstone, I. M. (2001). On the distribution of the largest eigenvalue in principal components
#' analysis. *Annals of Statistics* 29, 295-327.
#'
#' Ma, Z. (2012). Accuracy of the Tracy-Widom limits for the extreme eigenvalues in white Wishart
#' matrices. *Bernoulli* 18, 322-359.
#' @family distributions
#' @examples
#' qtracy_widom(c(0.9, 0.95, 0.99))
#'
#' # The 5% point of the largest eigenvalue, by the limit and exactly.
#' m <- sqrt(100 - 0.5)
#' n <- sqrt(20 - 0.5)
#' (m + n)^2 + (m + n) * (1 / m + 1 / n)^(1 / 3) * qtracy_widom(0.95)
#' qwishart_max(0.95, df = 100, diag(20))
#' @name tracy_widom
NULL

#' @rdname tracy_widom
#' @export
dtracy_widom <- function(x, beta = 1, log = FALSE) {
  evaluate_law("tracy_widom", "d", x, list(beta = beta), TRUE, log)
}

#' @rdname tracy_widom
#' @export
ptracy_widom <- function(q, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  evaluate_law("tracy_widom", "p", q, list(beta = beta), lower.tail, log.p)
}

#' @rdname tracy_widom
#' @export
qtracy_widom <- function(p, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  evaluate_law("tracy_widom", "q", p, list(beta = beta), lower.tail, log.p)
}

#' @rdname tracy_widom
#' @export
rtracy_widom <- function(n, beta = 1) sample_law("tracy_widom", n, list(beta = beta))
