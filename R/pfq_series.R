#' A hypergeometric series with its terms and its error
#'
#' Sums the same series as [pfq()], and returns how it went beside the value.
#'
#' The term of degree \eqn{k} is the sum of the series' terms over the partitions of \eqn{k}.
#' With `m` given they are those of the definition in [pfq()], whatever the engine. Without it,
#' the function may be summed in another form (`transformation`); the terms are then that form's,
#' times its factor, so that they still add up to the value. A series that would take more than
#' about a fifth of a second, or cancels too much, may give way to a continuation, a determinant or
#' an expansion, whose one term is the value. [pfq()] changes over sooner, so the two can differ
#' within `error`.
#'
#' Each term is accurate relative to the whole sum, not always to itself. Where a recurrence
#' subtracts (eigenvalues of both signs, `a` below `b`, parameters below \eqn{(n - 1) / \alpha}, or
#' the engine `"corners"`), a
#' term far below the sum can be mere rounding noise. For terms that are accurate one by one,
#' give `m` and `method = "jack"`.
#'
#' @inheritParams pfq
#' @param x A square matrix or a vector of its eigenvalues, as in [pfq()], but not a batch. For
#'   the methods, the list that `pfq_series()` returned.
#' @param y `NULL`, or a second matrix argument of the same dimension. Not used by `plot()`.
#' @return A list of class `pfq_series`:
#' \describe{
#'   \item{`value`}{the sum; infinite if it is beyond a double.}
#'   \item{`log`, `sign`}{the logarithm of its modulus, and the value divided by its modulus.}
#'   \item{`terms`, `log_terms`}{the sums of degree 0, 1, ..., and the logarithms of their moduli.
#'     They stop early if the series terminates.}
#'   \item{`m`}{`m` if that was given, or else the last degree that was summed.}
#'   \item{`error`}{the estimated relative error, from rounding and (without `m`) from stopping.
#'     It is absolute if the value is exactly zero.}
#'   \item{`converged`}{whether the sum was completed with an error that needs no warning. With
#'     `m` given, that says nothing of how near the truncation is to the function.}
#'   \item{`method`}{the engine, or `"closed form"`.}
#'   \item{`transformation`}{`"none"`, `"Kummer"`, `"Euler"`, `"Pfaff"`, `"shift"`,
#'     `"closed form"` or `"continuation"`. The last two sum no series, and have one term.}
#'   \item{`precision`}{`"double"`, `"double-double"`, or a length such as `"256 bits"`.}
#' }
#' The methods return `x` invisibly.
#' @examples
#' series <- pfq_series(2.5, 4, -30 * cov(iris[, 1:4]))
#' series
#' plot(series)
#' @export
pfq_series <- function(a, b, x, y = NULL, alpha = 2, m = NULL, within = NULL, tol = 1e-14,
                       method = "auto") {
  x <- as_one_matrix(x, "x")
  if (!is.null(y)) y <- as_one_matrix(y, "y")
  call <- as_call(as_parameters(a, "a"), as_parameters(b, "b"), x, y)
  result <- sum_pfq(call, alpha, m, within, tol, method, detailed = TRUE)
  details <- result$details
  if (is.na(result$log)) {
    details[c("terms", "log_terms", "method")] <- list(NA_complex_, NA_real_, "recurrence")
  }
  structure(
    list(
      value = result$value,
      log = result$log,
      sign = result$sign,
      terms = if (is.complex(result$value)) details$terms else Re(details$terms),
      log_terms = details$log_terms,
      m = if (is.null(m)) details$m else as_count(m, "m"),
      error = result$error,
      converged = result$finished & result$error <= allowed_error(m, tol),
      method = details$method,
      transformation = details$transformation,
      precision = precision_name(details$bits)
    ),
    class = "pfq_series", route = attr(result, "route")
  )
}

precision_name <- function(bits) {
  if (bits <= 52L) "double" else if (bits <= 104L) "double-double" else paste(bits, "bits")
}

#' @rdname pfq_series
#' @param digits A whole number: the significant digits of the value.
#' @param ... For `plot()`, arguments of [graphics::plot.default()]. Not used by `print()`.
#' @export
print.pfq_series <- function(x, digits = getOption("digits"), ...) {
  value <- format(x$value, digits = digits)
  if (is.finite(x$log) && abs(x$log) > 700) {
    value <- sprintf("%s * exp(%s)", format(x$sign, digits = digits), format(x$log, digits = 15))
  }
  form <- switch(x$transformation,
    "none" = ,
    "closed form" = "",
    "continuation" = ", by continuation",
    paste0(", after the ", x$transformation, " transformation")
  )
  cat(
    "Hypergeometric series of a matrix argument",
    paste0("  value:  ", value),
    paste0("  degree: ", x$m),
    paste0("  engine: ", x$method, ", in ", x$precision, form),
    paste0(
      "  error:  ", format(x$error, digits = 2), " (relative, estimated)",
      if (isFALSE(x$converged)) "; not converged"
    ),
    sep = "\n"
  )
  invisible(x)
}

#' @rdname pfq_series
#' @param xlab,ylab,type Strings, as in [graphics::plot.default()].
#' @param ylim Two numbers, or `NULL` to hold the terms and the value (a dashed line).
#' @export
plot.pfq_series <- function(x, y = NULL, xlab = "degree", ylab = "log10 |term|", type = NULL,
                            ylim = NULL, ...) {
  sizes <- x$log_terms / log(10)
  if (!any(is.finite(sizes))) {
    abort("input", "`x` has no terms to plot.")
  }
  if (is.null(type)) type <- if (length(sizes) > 100L) "l" else "b"
  if (is.null(ylim)) ylim <- range(sizes, x$log / log(10), finite = TRUE)
  degrees <- seq_along(sizes) - 1L
  graphics::plot(degrees, sizes, xlab = xlab, ylab = ylab, type = type, ylim = ylim, ...)
  # Terms that stand far above the value have cancelled.
  if (is.finite(x$log)) graphics::abline(h = x$log / log(10), lty = 2)
  invisible(x)
}
