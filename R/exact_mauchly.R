#' Mauchly's test of sphericity, exactly
#'
#' Tests whether the covariance of a model's errors, or of contrasts among them, is in proportion to
#' a given matrix. It is [mauchly.test()] with the exact law in place of a series of chi-squares,
#' which fails when the variables are nearly as many as the subjects.
#'
#' Exact means exact under normality, and this test is sensitive to it: heavy tails make it reject
#' too often, at any sample size.
#'
#' @inheritParams exact_independence
#' @param object One of these:
#'   - a fit of [lm()] or [manova()] with several responses, with or without weights;
#'   - its [SSD()], or a covariance matrix with `n.obs`. These can lose digits, with a warning, and
#'     do not show those that were lost to large means;
#'   - a result for repeated measures: car's `Anova()` with `idata`, its summary, or an `afex_aov`.
#' @param ... The arguments `Sigma`, `T`, `M`, `X` and `idata` of [mauchly.test()]. Repeated
#'   measures have their own contrasts, and take none.
#' @return An `htest`. Its field `approx.p.value` is R's p-value.
#'
#' For repeated measures, a data frame of class `exact_mauchly`. It has a row for each within term,
#' and the columns `term`, `statistic`, `df`, `dim`, `p.value` and `approx.p.value`. A term with one
#' contrast is always spherical, and has the p-value 1.
#' @family exact tests
#' @seealso [psphericity()]
#' @examples
#' fit <- lm(as.matrix(USJudgeRatings[1:14, 2:7]) ~ 1)
#' exact_mauchly(fit, X = ~1)
#' exact_mauchly(estVar(fit), X = ~1, n.obs = 14)
#' @export
exact_mauchly <- function(object, ..., n.obs = NULL) {
  data_name <- deparse1(substitute(object))
  object <- as_car_result(object)
  is_fit <- inherits(object, "mlm")
  if (inherits(object, c("mlm", "SSD", "Anova.mlm"))) {
    require_no_size(n.obs)
    data_name <- paste("SSD matrix from", deparse(object$call), collapse = " ")
  }
  if (inherits(object, "Anova.mlm")) {
    return(within_sphericity(object, ...))
  }
  sample <- if (!is_fit) sphericity_sample(object, n.obs)
  responses <- ncol(if (is_fit) object$residuals else sample$values)
  preface <- "The arguments do not describe a test of sphericity: "
  null <- with_input_errors(sphericity_null(responses, ...), preface)
  contrasts <- null$contrasts
  factor <- if (is_fit) fitted_factor(object, contrasts) else sample_factor(sample, contrasts)
  found <- sphericity_test(checked_factor(factor, "The error matrix"), null, responses)
  new_test(
    c("Mauchly's test of sphericity, exact", null$note), data_name, c(W = found$statistic),
    c(df = factor$df, dim = length(factor$names)), checked_p_values(list(found)),
    approx.p.value = found$approximation
  )
}

sphericity_sample <- function(object, n.obs) {
  if (inherits(object, "SSD")) {
    return(squares_sample(object$SSD, object$df))
  }
  if (is_summarised(object, n.obs)) {
    return(summarised_sample(object, n.obs, name = "object"))
  }
  if (length(dim(object)) == 2L) require_observations(as.matrix(object), "`object`")
  abort(
    "input", "`object` must be a linear model with several responses, or its `SSD()`, not ",
    describe_type(object), "."
  )
}

# `null` is as from `sphericity_null()`.
sphericity_test <- function(factor, null, responses) {
  size <- length(factor$names)
  shape <- list(steps = list(), error = 0)
  if (!is.null(null$covariance)) shape <- covariance_factor(null$covariance, null$contrasts)
  relative <- relative_factor(factor, shape$steps)
  loss <- stein_loss(relative * (sqrt(size) / norm(relative, "F")), factor$error + shape$error)
  losses <- with_range(loss[["value"]], loss[["error"]])
  law <- list(df = factor$df, dim = size)
  found <- list(p_value = 1, error = 0)
  if (size > 1L) found <- determinant_p_value("sphericity", losses, law, factor$cause)
  approximation <- approximate_sphericity(losses[1L], factor$df, size, responses)
  c(found, statistic = exp(-losses[1L]), approximation = approximation)
}

# A within term comes before its interactions with those between subjects, which share its error.
within_sphericity <- function(object, ...) {
  require_no_more(...)
  is_own <- object$repeated & !duplicated(object$P) &
    vapply(object$P, function(contrasts) any(contrasts != contrasts[1L]), NA)
  if (!any(is_own)) abort("input", "`object` has no term within subjects. Pass the fit.")
  terms <- repeated_terms(object)
  terms <- terms[match(object$terms[is_own], vapply(terms, `[[`, "", "name"))]
  require_some_error(terms)
  results <- Map(function(term, contrasts) {
    null <- list(covariance = crossprod(contrasts))
    is_regular <- is.null(term$error$singular)
    if (is_regular) sphericity_test(term$error, null, nrow(contrasts)) else no_result
  }, terms, object$P[is_own])
  new_table(
    "exact_mauchly",
    term = object$terms[is_own], statistic = field_of(results, "statistic"),
    df = as.double(object$error.df), dim = vapply(object$P[is_own], ncol, 0),
    p.value = checked_p_values(results), approx.p.value = field_of(results, "approximation")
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
