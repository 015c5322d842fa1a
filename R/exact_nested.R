# The term between two nested fits.

# The fit is made again with the smaller model's columns first.
nested_term <- function(object, null) {
  if (!inherits(object, "mlm") || !inherits(null, "mlm")) {
    abort("input", "With `null`, it and `object` must be linear models with several responses.")
  }
  larger <- model_data(object)
  smaller <- model_data(null)
  for (part in c("rows", "responses", "weights")) {
    if (!identical(larger[[part]], smaller[[part]])) {
      abort("input", "The fits are not nested: they differ in their ", part, ".")
    }
  }
  columns <- cbind(smaller$columns, larger$columns, larger$offset - smaller$offset)
  responses <- structure(larger$responses, dimnames = dimnames(object$residuals))
  fit <- stats::lm(responses ~ 0 + columns, weights = larger$weights, offset = smaller$offset)
  if (fit$rank > object$rank) {
    abort(
      "input", "The fits are not nested: `null` has a column or an offset that `object` does not ",
      "span.", if (fit$rank == null$rank) " Exchange the two."
    )
  }
  if (fit$rank == null$rank) abort("input", "`object` adds nothing to `null`.")
  fit$assign <- as.integer(seq_len(ncol(columns)) > ncol(smaller$columns))
  labels <- lapply(list(object, null), function(one) attr(stats::terms(one), "term.labels"))
  added <- paste(setdiff(labels[[1L]], labels[[2L]]), collapse = " + ")
  if (!nzchar(added)) added <- "hypothesis"
  error <- fitted_factor(fit)
  new_term(added, fit$rank - null$rank, error, error$effects$`1`)
}

# A fit that has not kept its data finds them again, and they must not have changed.
model_frame <- function(fit) {
  frame <- with_input_errors(stats::model.frame(fit), "The fit has not kept its data: ")
  if (!is.null(fit[["model"]])) {
    return(frame)
  }
  again <- stats::lm.wfit(
    model_columns(fit, frame), stats::model.response(frame), rep_len(fit_weights(fit), nrow(frame)),
    offset = stats::model.offset(frame)
  )
  if (!isTRUE(all.equal(c(again$residuals), c(fit$residuals)))) {
    abort("input", "The fit has not kept its data, and they have changed since.")
  }
  frame
}

model_columns <- function(fit, frame) stats::model.matrix(stats::terms(fit), frame, fit$contrasts)

model_data <- function(fit) {
  frame <- model_frame(fit)
  list(
    rows = nrow(frame), responses = matrix(stats::model.response(frame, "double"), nrow(frame)),
    weights = as.double(fit_weights(fit)),
    columns = model_columns(fit, frame),
    offset = if (is.null(fit$offset)) double(nrow(frame)) else unname(fit$offset)
  )
}
