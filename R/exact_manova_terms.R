# From each kind of object that `exact_manova()` takes to its terms. A term has a `name`, `df1`, the
# factored sample of its `error`, and `effects`: rows whose cross product, to within its `blur`, is
# the hypothesis matrix.

intercept_name <- "(Intercept)"

manova_terms <- function(object, intercept) {
  if (inherits(object, "mlm")) {
    return(fitted_terms(object, intercept))
  }
  object <- as_car_result(object)
  terms <- if (inherits(object, "summary.manova")) {
    if (is.null(object$stats)) abort("input", "The model has no degrees of freedom for its error.")
    last <- length(object$SS)
    df <- object$stats[, "Df"]
    squares_terms(object$row.names[-last], object$SS[-last], df[-last], object$SS[[last]], df[last])
  } else if (inherits(object, "Anova.mlm") && object$repeated) {
    repeated_terms(object)
  } else if (inherits(object, "Anova.mlm")) {
    squares_terms(
      object$terms, object$SSP, object$df, object$SSPE, object$error.df, object$type == "II"
    )
  } else if (inherits(object, "linearHypothesis.mlm")) {
    hypothesis_terms(object)
  } else {
    abort(
      "input", "`object` must be a linear model with several responses, or its summary, not ",
      describe_type(object), ".", if (inherits(object, "aovlist")) " Pass one of its strata."
    )
  }
  if (intercept && !intercept_name %in% vapply(terms, `[[`, "", "name")) {
    warn(
      "input", "`intercept = TRUE` has no effect, since `object` holds no test of the intercept. ",
      "Pass the fit, or a summary that has one."
    )
  }
  terms
}

# The `Anova()` of car that an object holds or summarises. Any other stays as it is.
as_car_result <- function(object) {
  if (inherits(object, "afex_aov")) {
    return(object$Anova)
  }
  if (!inherits(object, "summary.Anova.mlm")) {
    return(object)
  }
  tests <- object$multivariate.tests
  if (is.null(tests)) {
    abort("input", "This summary has no multivariate tests. Pass the object that it summarises.")
  }
  part <- function(name) lapply(tests, `[[`, name)
  structure(class = "Anova.mlm", list(
    terms = names(tests), SSP = part("SSPH"), df = unlist(part("df")), P = part("P"),
    SSPE = if (object$repeated) part("SSPE") else tests[[1L]]$SSPE,
    error.df = tests[[1L]]$df.residual, type = object$type, repeated = object$repeated
  ))
}

new_term <- function(name, df1, error, effects, blur = 0) {
  list(name = name, df1 = as.double(df1), error = error, effects = effects, blur = blur)
}

fitted_terms <- function(fit, intercept) {
  labels <- attr(stats::terms(fit), "term.labels")
  counts <- lengths(term_columns(fit))
  if (!intercept && length(labels) > 0L) {
    counts <- counts[names(counts) != "0"]
    if (length(counts) == 0L) {
      abort("input", "`object` has no term to test: `", labels[1L], "` is aliased.")
    }
  }
  error <- fitted_factor(fit)
  lapply(names(counts), function(number) {
    name <- c(intercept_name, labels)[as.integer(number) + 1L]
    new_term(name, counts[[number]], error, error$effects[[number]])
  })
}

sum_of_diagonals <- function(matrices) Reduce(`+`, lapply(matrices, function(x) abs(diag(x))), 0)

# Terms that share an error matrix. A hypothesis matrix of type II is a difference, from which those
# of the terms that contain its own were taken. `floors` raise the squared norms of the variables,
# and of their residuals, to those of the numbers from which they were found.
squares_terms <- function(names, hypotheses, df1, error, df2, are_differences = FALSE,
                          has_means = intercept_name %in% names, floors = list(0, 0)) {
  gross <- sqrt(pmax(sum_of_diagonals(c(hypotheses, list(error))), floors[[1L]]))
  sizes <- sqrt(pmax(abs(diag(error)), floors[[2L]]))
  factor <- sample_factor(squares_sample(error, df2, gross, has_means, sizes))
  parts <- lapply(strsplit(names, ":", fixed = TRUE), setdiff, intercept_name)
  lapply(which(df1 > 0), function(i) {
    is_taken <- are_differences & vapply(parts, function(other) all(parts[[i]] %in% other), NA)
    sizes <- sqrt(sum_of_diagonals(hypotheses[is_taken | seq_along(names) == i]))
    root <- square_root(hypotheses[[i]], sum_rounding(df2), sizes, min(df1[i], ncol(error)))
    new_term(names[i], df1[i], factor, root$rows, root$blur)
  })
}

# car takes the contrasts `P` of the residuals' cross product, so each has the rounding of all of
# that. Its trace is the sum of what the contrasts show.
repeated_terms <- function(object) {
  is_first <- !duplicated(object$P)
  lengths <- lapply(object$P, function(contrasts) colSums(contrasts^2))
  mean_square <- function(matrices, chosen) {
    shown <- Map(function(x, length) sum(abs(diag(x)) / length), matrices[chosen], lengths[chosen])
    sum(unlist(shown)) / nrow(object$P[[1L]])
  }
  residual <- mean_square(object$SSPE, is_first)
  gross <- residual + mean_square(object$SSP, TRUE)
  terms <- lapply(split(seq_along(is_first), cumsum(is_first)), function(own) {
    first <- own[1L]
    squares_terms(
      object$terms[own], object$SSP[own], object$df[own], object$SSPE[[first]], object$error.df,
      object$type == "II", TRUE, list(gross * lengths[[first]], residual * lengths[[first]])
    )
  })
  unlist(terms, recursive = FALSE)
}

# What the contrasts `P` cancelled is unknown. Where car calls them singular it is taken to be of
# size 1, as car takes it.
hypothesis_terms <- function(object) {
  name <- c(object$title[nzchar(object$title)], "hypothesis")[1L]
  cancelled <- if (isTRUE(object$singular) && !is.null(object$P)) colSums(object$P^2) else 0
  squares_terms(
    name, list(object$SSPH), object$df, object$SSPE, object$df.residual,
    floors = list(0, cancelled)
  )
}
