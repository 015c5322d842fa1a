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
#'   the [SSD()] of one.
#' @param ... The arguments `Sigma`, `T`, `M`, `X` and `idata` of [mauchly.test()].
#' @return An `htest`. Its field `approx.p.value` is R's p-value.
#' @family exact tests
#' @seealso [psphericity()]
#' @examples
#' fit <- lm(as.matrix(USJudgeRatings[1:14, 2:7]) ~ 1)
#' exact_mauchly(fit, X = ~1)
#' @export
exact_mauchly <- function(object, ...) {
  gross <- 0
  if (inherits(object, "mlm")) {
    if (object$rank > 0L) gross <- colSums(object$effects^2)
    squares <- list(SSD = residual_squares(object), call = object$call, df = object$df.residual)
    object <- structure(squares, class = "SSD")
  } else if (!inherits(object, "SSD")) {
    abort(
      "input", "`object` must be a linear model with several responses, or its `SSD()`, not ",
      describe_type(object), "."
    )
  }
  preface <- "The arguments do not describe a test of sphericity: "
  null <- with_input_errors(null_contrasts(object$SSD, ...), preface)
  size <- ncol(null$squares)
  gross <- if (size == ncol(object$SSD) && null$is_plain) gross else 0
  factor <- checked_factor(null$squares, object$df, "The error matrix", gross)
  shape <- checked_factor(null$shape, size, "`Sigma`")
  mean_root <- mean(relative_eigenvalues(null$squares, shape))
  log_w <- min(0, log_determinant(factor) - log_determinant(shape) - size * log(mean_root))
  theirs <- with_input_errors(stats::mauchly.test(object, ...), preface)
  p_value <- 1
  if (size > 1L) p_value <- determinant_p_value("sphericity", log_w, df = object$df, dim = size)
  new_test(
    c("Mauchly's test of sphericity, exact", theirs$method[-1L]), theirs$data.name,
    c(W = exp(log_w)), c(df = object$df, dim = size), p_value,
    approx.p.value = theirs$p.value
  )
}

# The cross product of the contrasts, and its shape under the null. Without `T`, they span what `M`
# does beyond `X`.
# nolint start: object_name_linter, T_and_F_symbol_linter.
null_contrasts <- function(squares, Sigma = diag(ncol(squares)), T = NULL, M = NULL, X = NULL,
                           idata = data.frame(index = seq_len(ncol(squares)))) {
  is_plain <- is.null(c(T, M, X))
  contrasts <- if (is.null(T)) beyond_space(M, X, idata, ncol(squares)) else t(T)
  if (ncol(contrasts) == 0L) stop("no contrast is left")
  if (is_plain) {
    dimnames(contrasts) <- list(NULL, variable_names(squares, "variable"))
  } else {
    colnames(contrasts) <- paste("contrast", seq_len(ncol(contrasts)))
  }
  list(
    squares = crossprod(contrasts, squares %*% contrasts), is_plain = is_plain,
    shape = crossprod(contrasts, Sigma %*% contrasts)
  )
}
# nolint end

beyond_space <- function(outer, inner, idata, size) {
  columns <- function(given) {
    if (inherits(given, "formula")) stats::model.matrix(given, idata) else as.matrix(given)
  }
  outer <- if (is.null(outer)) diag(size) else columns(outer)
  if (is.null(inner)) inner <- matrix(0, size, 0)
  inner <- columns(inner)
  both <- qr(cbind(inner, outer))
  basis <- qr.Q(both)[, seq_len(both$rank), drop = FALSE]
  basis[, both$pivot[seq_len(both$rank)] > ncol(inner), drop = FALSE]
}
