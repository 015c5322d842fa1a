#' Exact MANOVA
#'
#' Tests each term of a fitted multivariate linear model, with p-values from the exact laws of the
#' four statistics. R's own come from F approximations, which can be far off in small samples.
#'
#' Exact means exact under the model: independent rows that are normal, with one covariance.
#'
#' The terms of a fit are tested in sequence, as [summary.manova()] and [anova.mlm()] do, with its
#' weights, and without the rows and aliased terms that it left out. For tests of type II or III,
#' repeated measures or a hypothesis of your own, pass the result of car's `Anova()` or
#' `linearHypothesis()`.
#'
#' @param object A fit of [manova()], or of [lm()] with several responses; the [summary.manova()] of
#'   one; or the result of car's `Anova()` or `linearHypothesis()` for one.
#' @param test A character vector: the tests to give, by default all four.
#' @param intercept `TRUE` to test the intercept of a fit too. That of a model with no other term is
#'   always tested.
#' @return A data frame of class `exact_manova`, with one row for each term and test.
#' \describe{
#'   \item{`term`, `test`}{Their names.}
#'   \item{`statistic`}{As R prints it. Roy's is the largest eigenvalue of \eqn{H E^{-1}}.}
#'   \item{`df1`, `df2`}{The degrees of freedom of the hypothesis and of the error.}
#'   \item{`p.value`}{The exact p-value.}
#'   \item{`approx.p.value`}{R's approximation, or `NA` where it has none. Roy's is a lower bound.}
#' }
#' @family exact tests
#' @seealso [ppillai()], [pwilks()], [photelling()] and [proy()] for the laws; `vignette("power")`.
#' @examples
#' fit <- manova(cbind(mpg, hp, qsec) ~ wt + factor(gear), mtcars)
#' exact_manova(fit)
#' exact_manova(fit, "Pillai")$p.value
#' @export
exact_manova <- function(object, test = c("Pillai", "Wilks", "Hotelling-Lawley", "Roy"),
                         intercept = FALSE) {
  tests <- as_manova_tests(test)
  if (!isTRUE(intercept) && !isFALSE(intercept)) {
    abort("input", "`intercept` must be TRUE or FALSE.")
  }
  terms <- manova_terms(object, intercept)
  if (length(terms) == 0L) abort("input", "`object` has no term to test.")
  rows <- lapply(terms, function(term) {
    factor <- checked_factor(term$error, term$df2, "The error matrix", term$gross)
    size <- ncol(factor)
    roots <- relative_eigenvalues(term$hypothesis, factor)[seq_len(min(size, term$df1))]
    found <- vapply(tests, root_test, double(3L), roots, size, term$df1, term$df2)
    data.frame(
      term = term$name, test = tests, statistic = found[1L, ], df1 = term$df1, df2 = term$df2,
      p.value = found[2L, ], approx.p.value = found[3L, ], row.names = NULL
    )
  })
  structure(do.call(rbind, unname(rows)), class = c("exact_manova", "data.frame"))
}

# A list with the matrices and degrees of freedom of each term.
manova_terms <- function(object, intercept) {
  if (inherits(object, "mlm")) {
    fitted_terms(object, intercept)
  } else if (inherits(object, "summary.manova")) {
    if (is.null(object$stats)) abort("input", "The model has no degrees of freedom for its error.")
    last <- length(object$SS)
    df <- object$stats[, "Df"]
    new_terms(object$row.names[-last], object$SS[-last], df[-last], object$SS[last], df[last])
  } else if (inherits(object, "Anova.mlm")) {
    errors <- if (object$repeated) object$SSPE else list(object$SSPE)
    new_terms(object$terms, object$SSP, object$df, errors, object$error.df)
  } else if (inherits(object, "linearHypothesis.mlm")) {
    name <- c(object$title[nzchar(object$title)], "hypothesis")[1L]
    new_terms(name, list(object$SSPH), object$df, list(object$SSPE), object$df.residual)
  } else {
    abort(
      "input", "`object` must be a linear model with several responses, or its summary, not ",
      describe_type(object), ".", if (inherits(object, "aovlist")) " Pass one of its strata."
    )
  }
}

new_terms <- function(names, hypotheses, df1, errors, df2, gross = NULL) {
  terms <- Map(function(name, hypothesis, df1, error) {
    list(
      name = name, hypothesis = hypothesis, df1 = as.double(df1), error = error,
      df2 = as.double(df2), gross = if (is.null(gross)) diag(hypothesis + error) else gross
    )
  }, names, hypotheses, df1, rep_len(errors, length(names)))
  Filter(function(term) isTRUE(term$df1 > 0), terms)
}

# The rows of `effects` are the responses' coordinates along the model's columns, made orthonormal.
fitted_terms <- function(fit, intercept) {
  error <- residual_squares(fit)
  if (fit$rank == 0L) {
    return(list())
  }
  if (is.null(fit$qr)) abort("input", "`object` was fitted with `qr = FALSE`.")
  kept <- seq_len(fit$rank)
  rows <- split(kept, fit$assign[fit$qr$pivot[kept]])
  if (!intercept && length(rows) > 1L) rows[["0"]] <- NULL
  labels <- c("(Intercept)", attr(stats::terms(fit), "term.labels"))[as.integer(names(rows)) + 1L]
  hypotheses <- lapply(rows, function(own) crossprod(fit$effects[own, , drop = FALSE]))
  new_terms(labels, hypotheses, lengths(rows), list(error), fit$df.residual, colSums(fit$effects^2))
}

residual_squares <- function(fit) {
  crossprod(fit$residuals * if (is.null(fit$weights)) 1 else sqrt(fit$weights))
}

# The statistic, its exact p-value and R's. `roots` are the nonzero eigenvalues of H E^-1.
root_test <- function(test, roots, size, df1, df2) {
  statistic <- switch(test,
    Pillai = sum(roots / (1 + roots)),
    Wilks = exp(-sum(log1p(roots))),
    "Hotelling-Lawley" = sum(roots),
    Roy = roots[1L]
  )
  count <- length(roots)
  exact <- if (count == 1L || test == "Hotelling-Lawley") {
    photelling(sum(roots), size, df1, df2, lower.tail = FALSE)
  } else if (test == "Wilks") {
    determinant_p_value("wilks", -sum(log1p(roots)), dim = size, df1 = df1, df2 = df2)
  } else if (test == "Roy") {
    proy(statistic / (1 + statistic), size, df1, df2, lower.tail = FALSE)
  } else if (statistic < count / 2) {
    ppillai(statistic, size, df1, df2, lower.tail = FALSE)
  } else {
    # The distance from the top keeps its digits, and has the law with H and E exchanged.
    ppillai(sum(1 / (1 + roots)), count, df2 - size + count, max(size, df1))
  }
  c(statistic, exact, approximate_p_value(test, roots, size, df1, df2))
}

# Each takes a ratio of two sums of squares for the hypothesis and the error: Pillai's (1955) for
# the traces, Rao's (1951) for Wilks' lambda, and for Roy's root that of one response.
approximate_p_value <- function(test, roots, size, df1, df2) {
  count <- length(roots)
  product <- size * df1
  room <- df2 - size + count
  order <- if (count > 1L) sqrt((product^2 - 4) / (size^2 + df1^2 - 5)) else 1
  f <- switch(test,
    Pillai = c(sum(roots / (1 + roots)) / sum(1 / (1 + roots)), product, count * room),
    Wilks = c(
      expm1(sum(log1p(roots)) / order), product,
      order * (df2 + (df1 - size - 1) / 2) + 1 - product / 2
    ),
    "Hotelling-Lawley" = c(mean(roots), product, count * (df2 - size - 1) + 2),
    Roy = c(roots[1L], max(size, df1), room)
  )
  if (f[3L] > 0) stats::pf(f[1L] * f[3L] / f[2L], f[2L], f[3L], lower.tail = FALSE) else NA_real_
}

#' @export
print.exact_manova <- function(x, digits = max(getOption("digits") - 2L, 3L), ...) {
  shown <- c("df1", "df2", "statistic", "approx.p.value", "p.value")
  if (nrow(x) == 0L || !all(c("term", "test", shown) %in% names(x))) {
    return(NextMethod())
  }
  cat("Exact multivariate tests\n")
  tests <- unique(x$test)
  for (test in tests) {
    rows <- x$test == test
    table <- as.matrix(as.data.frame(x)[rows, shown])
    dimnames(table) <- list(x$term[rows], c("Df", "Error Df", test, "Approx p", "Exact p"))
    cat("\n")
    stats::printCoefmat(
      table, digits,
      signif.legend = test == tests[length(tests)], cs.ind = NULL, tst.ind = 3L, zap.ind = 1:2,
      has.Pvalue = TRUE, P.values = TRUE, eps.Pvalue = 1e-300, ...
    )
  }
  invisible(x)
}
