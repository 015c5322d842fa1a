#' Mauchly's test of sphericity, exactly
#'
#' Tests whether the covariance of a model's errors, or of contrasts among them, is in proportion to
#' a given matrix. It is [mauchly.test()] with the exact law in place of a series of chi-squares,
#' which fails when the variables are nearly as many as the subjects.
#'
#' Exact means exact under normality, and this test is sensitive to it: heavy tails make it reject
#' too often, at any sample size.
#'
#' @param object A fit of [lm()] or [manova()] with several responses, with or without weights, or
#'   the [SSD()] of one. The fit is the more accurate: cross products can lose digits, with a
#'   warning, and do not show those that were lost to large means.
#' @param ... The arguments `Sigma`, `T`, `M`, `X` and `idata` of [mauchly.test()].
#' @return An `htest`. Its field `approx.p.value` is R's p-value.
#' @family exact tests
#' @seealso [psphericity()]
#' @examples
#' fit <- lm(as.matrix(USJudgeRatings[1:14, 2:7]) ~ 1)
#' exact_mauchly(fit, X = ~1)
#' @export
exact_mauchly <- function(object, ...) {
  is_fit <- inherits(object, "mlm")
  if (!is_fit && !inherits(object, "SSD")) {
    if (is.matrix(object)) require_observations(object, "`object`")
    abort(
      "input", "`object` must be a linear model with several responses, or its `SSD()`, not ",
      describe_type(object), "."
    )
  }
  responses <- ncol(if (is_fit) object$residuals else object$SSD)
  preface <- "The arguments do not describe a test of sphericity: "
  null <- with_input_errors(sphericity_null(responses, ...), preface)
  factor <- if (is_fit) {
    fitted_factor(object, null$contrasts)
  } else {
    sample_factor(squares_sample(object$SSD, object$df), null$contrasts)
  }
  size <- length(checked_factor(factor, "The error matrix")$names)
  shape <- list(steps = list(), error = 0)
  if (!is.null(null$covariance)) shape <- covariance_factor(null$covariance, null$contrasts)
  relative <- relative_factor(factor, shape$steps)
  loss <- stein_loss(relative * (sqrt(size) / norm(relative, "F")), factor$error + shape$error)
  losses <- with_range(loss[["value"]], loss[["error"]])
  law <- list(df = factor$df, dim = size)
  p_value <- if (size > 1L) determinant_p_value("sphericity", losses, law, factor$cause) else 1
  new_test(
    c("Mauchly's test of sphericity, exact", null$note),
    paste("SSD matrix from", deparse(object$call), collapse = " "), c(W = exp(-losses[1L])),
    unlist(law), p_value,
    approx.p.value = approximate_sphericity(losses[1L], factor$df, size, responses)
  )
}

# The `contrasts` of the responses, their `covariance` under the null, and a `note` for the title.
# NULL stands for the responses themselves, and for a covariance that orthonormal contrasts ignore.
# nolint start: object_name_linter, T_and_F_symbol_linter.
sphericity_null <- function(size, Sigma = NULL, T = NULL, M = NULL, X = NULL,
                            idata = data.frame(index = seq_len(size))) {
  columns <- function(given) {
    if (inherits(given, "formula")) given <- stats::model.matrix(given, idata)
    if (!is.null(given)) as.matrix(given)
  }
  contrasts <- if (!is.null(T)) {
    T <- as_finite_matrix(T, "T")
    if (ncol(T) != size) stop("`T` must have ", size, " columns")
    new_contrasts(t(T))
  } else if (!is.null(c(M, X))) {
    contrasts_beyond(columns(M), columns(X), size)
  }
  if (identical(ncol(contrasts$matrix), 0L)) stop("no contrast is left")
  if (is.null(Sigma) && !is.null(c(T, M))) Sigma <- diag(size)
  covariance <- if (!is.null(Sigma)) as_covariance(Sigma, size)
  note <- c(contrast_note("Contrasts orthogonal to", X), contrast_note("Contrasts spanned by", M))
  if (!is.null(T)) note <- contrast_note("Contrast matrix", T)
  list(contrasts = contrasts, covariance = covariance, note = note)
}
# nolint end

contrast_note <- function(title, given) {
  if (inherits(given, "formula")) {
    c(paste0("\n", title), deparse(given), "")
  } else if (!is.null(given)) {
    c(paste0("\n", title), apply(format(as.matrix(given)), 1L, paste, collapse = " "))
  }
}

# Box's series of two chi-squares, as `mauchly.test()` has it: one term takes the number of the
# responses for that of the contrasts.
approximate_sphericity <- function(minus_log_w, df, size, responses) {
  scale <- df - (2 * size^2 + size + 2) / (6 * size)
  weight <- (size + 2) * (size - 1) * (size - 2) * (2 * size^3 + 6 * size^2 + 3 * responses + 2) /
    (288 * (size * scale)^2)
  tails <- chi_squared_tail(scale * minus_log_w, size * (size + 1) / 2 - 1 + c(0, 4))
  tails[1L] + weight * (tails[2L] - tails[1L])
}
