# Turns the core's results into what the user sees, with the warnings that go with them.

# The core gets zeros in place of missing eigenvalues, and `mark_missing()` hides what it returns.
without_missing <- function(values) {
  if (anyNA(values)) values[, missing_columns(values)] <- 0
  values
}

missing_columns <- function(values) {
  if (anyNA(values)) colSums(is.na(values)) > 0 else FALSE
}

mark_missing <- function(result, missing) {
  if (any(missing)) {
    for (field in c("value", "sign", "log", "error")) result[[field]][missing] <- NA
  }
  result
}

# The core computes in complex numbers whenever an eigenvalue is complex.
as_type <- function(result, real) {
  if (real) {
    result$value <- Re(result$value)
    result$sign <- sign(Re(result$sign))
  }
  result
}

warn_about_error <- function(result, allowed = trusted_error()) {
  warn_if_inaccurate(result$error, allowed = allowed, cause = function(i) {
    cause_of_error(result$approximate[i], result$finished[i])
  })
}

# The values, or their logarithms. `advice` says what to do about an overflow.
final_values <- function(result, log = FALSE, advice = " Use `log = TRUE`.") {
  values <- values_or_logs(result, log, advice)
  # Option `matpfq.route` asks for these.
  for (name in c("route", "work")) attr(values, name) <- attr(result, name)
  values
}

values_or_logs <- function(result, log, advice) {
  if (!log) {
    if (any(is.infinite(result$value))) {
      warn("accuracy", "The value overflows a double.", advice)
    } else if (any(result$log < -726 & result$log > -Inf, na.rm = TRUE)) {
      # Below e^-726 a double has fewer than eight digits.
      warn("accuracy", "The value underflows a double.", advice)
    }
    return(result$value)
  }
  if (any(result$log == Inf, na.rm = TRUE)) warn("accuracy", logarithm_overflows())
  if (is.complex(result$sign)) {
    return(complex(real = result$log, imaginary = Arg(result$sign)))
  }
  negative <- which(result$sign < 0)
  if (length(negative) > 0L) {
    warn("accuracy", "The value is negative, so `log = TRUE` gives NaN.")
    result$log[negative] <- NaN
  }
  result$log
}

# All of the above, for a function that has no `log` argument.
checked_values <- function(result, missing, real) {
  result <- as_type(mark_missing(result, missing), real)
  warn_about_error(result)
  final_values(result, advice = "")
}
