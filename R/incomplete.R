#' Multivariate beta, incomplete gamma and beta, and Bessel functions
#'
#' With \eqn{n} the dimension, \eqn{r = 1 + (n - 1) / \alpha} and \eqn{\Gamma_n} as in [mvgamma()]:
#' * `mvbeta()` is \eqn{B_n(a, b) = \Gamma_n(a) \Gamma_n(b) / \Gamma_n(a + b)}.
#' * `mvgamma_incomplete()` is the integral of \eqn{e^{-\mathrm{tr} Y} \det(Y)^{a - r}}{exp(-tr Y)
#'   det(Y)^(a - r)} over \eqn{0 < Y < X}. That is
#'   \eqn{B_n(a, r) \det(X)^a \, {}_1F_1(a; a + r; -X)}{B_n(a, r) det(X)^a 1F1(a; a + r; -X)}.
#' * `mvbeta_incomplete()` is the integral of \eqn{\det(Y)^{a - r} \det(I - Y)^{b - r}} over
#'   \eqn{0 < Y < X}. That is \eqn{B_n(a, r) \det(X)^a \, {}_2F_1(a, r - b; a + r; X)}{B_n(a, r)
#'   det(X)^a 2F1(a, r - b; a + r; X)}.
#' * `mvbessel()` is Herz's \eqn{A_\nu(X) = {}_0F_1(\nu + r; -X) / \Gamma_n(\nu + r)}{A_nu(X) =
#'   0F1(nu + r; -X) / Gamma_n(nu + r)}.
#'
#' The Bessel function has a value at every `nu`, also where the series has a pole.
#' The incomplete functions are not regularised. They need a positive semi-definite `x`, for the
#' beta function with eigenvalues up to 1, and parameters whose real parts are above
#' \eqn{(n - 1) / \alpha}. Conventions, warnings and limits are those of [pfq()].
#'
#' @inheritParams pfq
#' @param a,b,nu Numeric or complex vectors, which are recycled with each other and with a batch.
#' @param x A square matrix, a vector of its eigenvalues, or a batch, as in [pfq()].
#' @param dim A whole number: the dimension \eqn{n}.
#' @return A numeric or complex vector.
#' @examples
#' mvbeta(3, 4.5, dim = 2)
#'
#' # The chance that a real Wishart matrix with 7 degrees of freedom lies below 2X.
#' X <- matrix(c(6, 1, 1, 5), 2)
#' mvgamma_incomplete(7 / 2, X) / mvgamma(7 / 2, dim = 2)
#'
#' mvbeta_incomplete(3, 4.5, X / 10)
#' mvbessel(0.5, X)
#' @export
mvbeta <- function(a, b, dim, alpha = 2, log = FALSE) {
  numbers <- recycled(list(a = a, b = b))
  result <- beta_result(numbers$a, numbers$b, dim, alpha)
  shaped_like(final_product(result, log), if (length(a) >= length(b)) a else b)
}

#' @rdname mvbeta
#' @export
mvgamma_incomplete <- function(a, x, alpha = 2, log = FALSE) {
  incomplete_integral(list(a = a), x, alpha, log)
}

#' @rdname mvbeta
#' @export
mvbeta_incomplete <- function(a, b, x, alpha = 2, log = FALSE) {
  incomplete_integral(list(a = a, b = b), x, alpha, log)
}

#' @rdname mvbeta
#' @export
mvbessel <- function(nu, x, alpha = 2, log = FALSE) {
  x <- as_eigenvalues(x, "x")
  final_product(bessel_result(recycled(list(nu = nu), x)$nu, x, as_alpha(alpha), log), log, x$names)
}

# The parameters, recycled to the longest of them and of the eigenvalues' batch.
recycled <- function(parameters, x = NULL) {
  parameters <- Map(as_numbers, parameters, names(parameters))
  sizes <- c(lengths(parameters), ncol(x$values))
  lapply(parameters, rep_len, if (all(sizes > 0L)) max(sizes) else 0L)
}

# Results are lists of `log` and `sign`, as the core gives them. A product also has `size`, the sum
# of the moduli of the logarithms that went into it.
product_of <- function(first, second, power = 1) {
  size_of <- function(result) if (is.null(result$size)) abs(result$log) else result$size
  list(
    log = first$log + power * second$log, sign = first$sign * second$sign^power,
    size = size_of(first) + size_of(second), approximate = first$approximate
  )
}

final_product <- function(result, log, labels = NULL) {
  log <- as_flag(log, "log")
  error <- .Machine$double.eps * result$size / if (log) log_allowance(result$log) else 1
  error[is.infinite(result$log)] <- 0
  error[is.nan(result$log)] <- Inf
  warn_if_inaccurate(error, function(i) {
    if (isTRUE(result$approximate[i])) {
      cause_of_error(approximate = TRUE)
    } else {
      "the parameters are so large that logarithms cancel"
    }
  })
  result$value <- result$sign * exp(result$log)
  values <- final_values(result, log)
  if (length(labels) == length(values)) names(values) <- labels
  values
}

# Where all the gamma functions' arguments are positive, classical beta functions avoid their
# cancellation: with s = (i - 1) / alpha, factor i is B(a - s, b - s) B(a + b - 2s, s) / Gamma(s).
beta_result <- function(a, b, dim, alpha) {
  above <- product_of(gamma_result(a, dim, alpha), gamma_result(b, dim, alpha))
  result <- product_of(above, gamma_result(a + b, dim, alpha), -1)
  shifts <- seq_len(dim - 1) / as_alpha(alpha)
  b <- rep_len(b, length(a))
  is_real <- !is.complex(a) && !is.complex(b)
  for (i in if (is_real) which(pmin(a, b) > max(0, shifts) & result$size > 1e3 & a + b < 1e300)) {
    logs <- c(
      lbeta(a[i] - c(0, shifts), b[i] - c(0, shifts)), lbeta(a[i] + b[i] - 2 * shifts, shifts),
      shifts * log(pi), -lgamma(shifts)
    )
    result$log[i] <- sum(logs)
    result$size[i] <- sum(abs(logs))
  }
  result
}

# `b` is a list, to whose length the eigenvalues' batch is recycled.
series_result <- function(a, b, x, alpha, log) {
  x$values <- x$values[, rep_len(seq_len(ncol(x$values)), length(b)), drop = FALSE]
  x$batch <- TRUE
  call <- as_call(a, b, x, NULL)
  result <- cpp_pfq(call$a, call$b, x$values, NULL, 1L, alpha, NULL, NULL, 1e-14, "auto", FALSE)
  # An approximation's error is judged in the product, whose logarithm may be far smaller.
  carried <- ifelse(result$approximate, result$error, 0)
  result$error <- result$error - carried
  result <- checked_sum(result, call$real, NULL, 1e-14, as_flag(log, "log"))
  c(result, list(size = abs(result$log) + carried / .Machine$double.eps))
}

incomplete_integral <- function(parameters, x, alpha, log) {
  x <- as_eigenvalues(x, "x")
  dim <- nrow(x$values)
  r <- 1 + (dim - 1) / as_alpha(alpha)
  parameters <- recycled(parameters, x)
  a <- parameters$a
  is_beta <- !is.null(parameters$b)
  # The eigenvalues of a product may be complex by rounding.
  if (!x$hermitian && is_real_by_rounding(x$values)) {
    x[c("values", "real", "hermitian")] <- list(Re(x$values), TRUE, TRUE)
  }
  if (!x$hermitian || any(x$values < 0 | (is_beta & x$values > 1), na.rm = TRUE)) {
    abort(
      "input", "`x` must have real eigenvalues ",
      if (is_beta) "from 0 to 1." else "of 0 or more."
    )
  }
  for (name in names(parameters)) {
    if (any(Re(parameters[[name]]) <= r - 1, na.rm = TRUE)) {
      abort("input", "`", name, "` must be above (n - 1) / `alpha`, which is ", r - 1, ".")
    }
  }
  log_determinant <- rep_len(colSums(base::log(x$values)), length(a))
  angle <- ifelse(log_determinant > -Inf, Im(a) * log_determinant, 0)
  power <- list(log = Re(a) * log_determinant, sign = if (is.complex(a)) exp(1i * angle) else 1)
  upper <- if (is_beta) Map(c, a, r - parameters$b) else as.list(a)
  if (!is_beta) x$values <- -x$values
  series <- series_result(upper, as.list(a + r), x, alpha, log)
  final_product(product_of(product_of(series, power), beta_result(a, r, dim, alpha)), log, x$names)
}
