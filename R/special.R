#' Generalised Pochhammer symbol
#'
#' The product over the boxes \eqn{(i, j)} of a partition,
#' \deqn{(a)_\kappa = \prod_{(i, j) \in \kappa} \left(a - \frac{i - 1}{\alpha} + j - 1\right).}{
#'   (a)_kappa = prod (a - (i - 1) / alpha + j - 1).}
#'
#' A factor that is zero up to rounding counts as zero. The empty partition gives 1. No partial
#' product overflows; a result that does comes with a warning.
#'
#' @inheritParams jack
#' @param a A numeric or complex vector.
#' @return A vector like `a`.
#' @examples
#' pochhammer(3, 4) # 3 * 4 * 5 * 6
#' pochhammer(c(0.5, 2.5), c(2, 1))
#' @export
pochhammer <- function(a, kappa, alpha = 2) {
  values <- as_numbers(a, "a")
  missing <- is.na(values)
  values[missing] <- 0
  result <- cpp_pochhammer(values, as_partition(kappa, "kappa"), as_alpha(alpha))
  shaped_like(checked_values(result, missing, !is.complex(values)), a)
}

#' Multivariate gamma function
#'
#' \deqn{\Gamma_n(a) = \pi^{n (n - 1) / (2 \alpha)} \prod_{i = 1}^n
#'   \Gamma\left(a - \frac{i - 1}{\alpha}\right).}{Gamma_n(a) = pi^(n (n - 1) / (2 alpha))
#'   prod Gamma(a - (i - 1) / alpha).}
#'
#' The product defines it for every `a` but its poles, which raise an error of class
#' `matpfq_pole`. The value comes from its logarithm, so its relative error is about 1e-16 times
#' that logarithm.
#'
#' @inheritParams pfq
#' @param a A numeric or complex vector.
#' @param dim A whole number, up to ten million: the dimension \eqn{n}.
#' @return A vector like `a`.
#' @examples
#' mvgamma(4, dim = 1) # gamma(4)
#' mvgamma(c(60, 600), dim = 100, log = TRUE)
#' @export
mvgamma <- function(a, dim, alpha = 2, log = FALSE) {
  shaped_like(final_values(gamma_result(as_numbers(a, "a"), dim, alpha), as_flag(log, "log")), a)
}

gamma_result <- function(values, dim, alpha) {
  dim <- as_count(dim, "dim", 1L)
  missing <- is.na(values)
  known <- cpp_mvgamma(values[!missing], dim, as_alpha(alpha))
  as_type(lapply(known, `[`, match(seq_along(values), which(!missing))), !is.complex(values))
}
