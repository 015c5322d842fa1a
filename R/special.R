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
  values <- as_numbers(a, "a")
  dim <- as_count(dim, "dim", 1L)
  if (dim > 1e7) {
    abort("too_large", "The job is too large: `dim` is above 1e7.")
  }
  shifts <- (seq_len(dim) - 1) / as_alpha(alpha)
  logs <- vapply(values, function(value) {
    if (is.na(value)) NA_complex_ else sum_log_gamma(value, shifts)
  }, 0i) + sum(shifts) * base::log(pi)
  phase <- exp(1i * Im(logs))
  if (!is.complex(values)) phase <- sign(Re(phase))
  result <- list(value = phase * exp(Re(logs)), sign = phase, log = Re(logs))
  shaped_like(final_values(result, as_flag(log, "log")), a)
}

# The sum of log Gamma(a - shifts), as a complex number.
sum_log_gamma <- function(a, shifts) {
  z <- a - shifts
  nearest <- round(Re(z))
  if (any(nearest <= 0 & Mod(z - nearest) <= 8 * .Machine$double.eps * pmax(Mod(a), shifts))) {
    abort("pole", "`a` = ", format(a), " is a pole of the multivariate gamma function.")
  }
  if (Im(a) != 0) {
    return(sum(complex_log_gamma(z)))
  }
  z <- Re(z)
  negative <- sum(floor(z[z < 0]) %% 2)
  # lgamma() warns of an overflow, and of a near pole whose distance is exact here.
  complex(real = sum(suppressWarnings(lgamma(z))), imaginary = pi * (negative %% 2))
}

# Up to a multiple of 2 pi i. R has no gamma function of a complex argument.
complex_log_gamma <- function(z) {
  left <- Re(z) < 0.5
  w <- ifelse(left, 1 - z, z)
  # Stirling's series at w + 15.
  far <- w + 15
  series <- 0
  for (term in c(-691 / 360360, 1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12)) {
    series <- series / far / far + term
  }
  result <- (far - 0.5) * log(far) - far + log(2 * pi) / 2 + series / far
  for (step in 0:14) result <- result - log(w + step)
  result[left] <- log(pi) - log_sin_pi(z[left]) - result[left]
  result
}

# log(sin(pi z)), without overflow far from the real line.
log_sin_pi <- function(z) {
  height <- pi * abs(Im(z))
  rest <- expm1(-2 * height)
  scaled <- complex(
    real = sinpi(Re(z)) * (2 + rest), imaginary = -sign(Im(z)) * cospi(Re(z)) * rest
  )
  height + log(scaled / 2)
}
