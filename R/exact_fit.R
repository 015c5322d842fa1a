# From a fitted linear model to the factor of its residuals, and the effects of its terms.

# The factored sample of the residuals, with `effects`: for each term that is not aliased, by its
# number, the responses' coordinates along its columns, once those are made orthonormal in turn.
# What the fit stored is only right to the rounding of its largest numbers. Where that is too
# little and the fit has kept its data, it is made again.
fitted_factor <- function(fit, contrasts = NULL) {
  require_observations(fit$residuals + fit$fitted.values, "The response")
  stored <- sample_factor(stored_sample(fit), contrasts)
  has_data <- !is.null(fit[["model"]]) || !is.null(fit[["x"]]) && !is.null(fit[["y"]])
  columns <- fit$rank + ncol(fit$residuals)
  is_blind <- fit$rank > 0L && is.null(fit$qr)
  if (has_data && (is_blind || is_worth_refining(stored$error, stored$df, columns))) {
    return(sample_factor(refitted_sample(fit), contrasts))
  }
  stored
}

fit_weights <- function(fit) if (is.null(fit$weights)) rep(1, nrow(fit$residuals)) else fit$weights

unaliased_columns <- function(fit) which(!is.na(fit$coefficients[, 1L]))

# The positions among those columns of each term's.
term_columns <- function(fit) {
  if (fit$rank > 0L) split(seq_len(fit$rank), fit$assign[unaliased_columns(fit)]) else list()
}

# Rounding also tilts the model's columns after the first, the more as they are nearly dependent,
# and each effect is a long sum.
stored_sample <- function(fit) {
  root_weights <- sqrt(fit_weights(fit))
  residuals <- fit$residuals * root_weights
  gross <- column_norms(residuals + fit$fitted.values * root_weights)
  effects <- lapply(term_columns(fit), function(own) fit$effects[own, , drop = FALSE])
  tilted <- 0
  if (fit$rank > 0L && !is.null(fit$qr)) {
    columns <- qr.R(fit$qr)[seq_len(fit$rank), seq_len(fit$rank), drop = FALSE]
    dependence <- max(column_norms(column_norms(columns) * backsolve(columns, diag(fit$rank))))
    tilted <- dependence * column_norms(fit$effects[-1L, , drop = FALSE])
  }
  offset <- if (is.null(fit$offset)) 0 else column_norms(as.matrix(fit$offset) * root_weights)
  noise <- reflection_rounding(nrow(residuals)) * (gross + offset + tilted)
  for (own in effects[names(effects) != "0"]) {
    noise <- noise + sum_rounding(nrow(residuals)) * column_norms(own)
  }
  sample <- new_sample(
    residuals, fit$df.residual, variable_names(residuals, "variable"), gross, noise,
    blur = sum_rounding(nrow(residuals)) * (gross + offset),
    cause = paste0(
      "the fit has lost digits to rounding",
      if (is.null(fit[["model"]])) ", and has not kept its data (`model = TRUE`)"
    )
  )
  sample$effects <- effects
  sample
}

# Gram and Schmidt's method, a term at a time and in precise arithmetic. Since the `basis` spans
# exactly what the model does, no term takes anything from the others, however large they are.
refitted_sample <- function(fit) {
  weights <- fit_weights(fit)
  rows <- weights > 0
  weights <- weights[rows]
  as_responses <- function(x) {
    matrix(as.double(x), length(rows), ncol(fit$residuals))[rows, , drop = FALSE]
  }
  y <- as_responses(if (is.null(fit[["y"]])) stats::model.response(fit$model) else fit$y)
  residuals <- precise_difference(y, if (is.null(fit$offset)) 0 else as_responses(fit$offset))
  gross <- column_norms(y * sqrt(weights))
  noise <- data_rounding(y, sqrt(weights))
  effects <- terms <- term_columns(fit)
  tilt <- 0
  if (fit$rank > 0L) {
    x <- stats::model.matrix(fit)[rows, unaliased_columns(fit), drop = FALSE]
    model <- sample_factor(new_sample(precise_rows(x, sqrt(weights)), nrow(x), colnames(x), 0, 0))
    tilt <- model$arithmetic
    basis <- Reduce(precise_product, model$steps, x)
    dual <- lapply(precise_rows(basis, weights), t)
    for (term in names(terms)) {
      effects[[term]] <- precise_product(precise_part(dual, terms[[term]]), residuals)
      explained <- precise_product(precise_part(basis, TRUE, terms[[term]]), effects[[term]])
      residuals <- precise_difference(residuals, explained)
    }
    left <- precise_product(basis, precise_product(dual, residuals))
    residuals <- precise_difference(residuals, left)
  }
  sample <- new_sample(
    precise_rows(residuals, sqrt(weights)), fit$df.residual,
    variable_names(fit$residuals, "variable"), gross, noise + tilt^2 * gross
  )
  sample$effects <- effects
  sample
}
