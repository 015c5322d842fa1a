# Every error and warning of the package is raised here.

new_condition <- function(kind, type, ..., data = NULL) {
  structure(
    c(list(message = paste0(...), call = NULL), data),
    class = c(paste0("matpfq_", kind), paste0("matpfq_", type), type, "condition")
  )
}

# The glue calls these two by name.
abort <- function(kind, ...) {
  stop(new_condition(kind, "error", ...))
}

warn <- function(kind, ..., data = NULL) {
  warning(new_condition(kind, "warning", ..., data = data))
}

# Turns a plain error from R's own functions into one of bad input.
with_input_errors <- function(code, preface) {
  tryCatch(code, simpleError = function(e) abort("input", preface, conditionMessage(e), "."))
}

# Raises one warning for all the results whose `error` is too large. `cause` is a function of the
# position of the worst.
warn_if_inaccurate <- function(error, cause, allowed = trusted_error()) {
  if (!any(error > allowed, na.rm = TRUE)) {
    return(invisible())
  }
  doubtful <- which(error > allowed)
  worst <- doubtful[which.max(error[doubtful])]
  warn(
    "accuracy",
    if (length(error) == 1L) {
      "The result has an estimated relative error of "
    } else {
      sprintf(
        "%d of %d results are inaccurate. Element %d has an estimated relative error of ",
        length(doubtful), length(error), worst
      )
    },
    if (error[worst] < 1) format(error[worst], digits = 2) else "1 or more (no digit is right)",
    ": ", cause(worst), ".",
    data = list(error = error)
  )
}
