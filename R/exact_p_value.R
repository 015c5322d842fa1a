# From a statistic and its error to a p-value and its error.

# `points` are the statistic and the two ends of its range. Gives the law's tails there as `values`,
# and the `error` of the first with its `cause`.
law_tails <- function(law, points, arguments, lower_tail = FALSE) {
  answer <- cpp_law(law, "p", unname(points), c(arguments, beta = 1), lower_tail, FALSE)
  if (is.double(answer)) answer <- list(value = answer, error = 0)
  list(values = c(answer$value), error = answer$error[1L], cause = answer$cause)
}

# The lower tail of a ratio of determinants, from minus its logarithm: in high dimensions the ratio
# itself underflows.
determinant_tails <- function(law, points, arguments) {
  law_tails(law, points, c(arguments, unbounded = 1))
}

# Nearer to 1 than this, the rounding of a statistic shows in its distance from 1.
near_top <- 1e-4

# The upper tail at 1 - `distances`. Near the top it goes as a `power` of the distance, which
# carries it from the nearest double to the point itself.
tails_from_top <- function(law, points, distances, power, arguments) {
  is_near <- distances < near_top
  points[is_near] <- 1 - pmax(distances[is_near], .Machine$double.eps)
  tails <- law_tails(law, points, arguments)
  carried <- exp(log(tails$values) + power * log(distances / (1 - points)))
  tails$values[is_near] <- carried[is_near]
  tails
}

with_range <- function(value, error) pmax(0, value + c(0, -error, error))

# That of a statistic beside the ends of its range: a relative error, but an absolute one below 1.
error_in_range <- function(points) max(abs(points - points[1L])) / max(1, points[1L])

# The same for a number from its logarithms, always relative.
error_in_logs <- function(logs) max(expm1(abs(logs - logs[1L])))

# The p-value, its error and the cause of most of that. The error covers the statistic's own, which
# has this `cause`. A tail that underflows adds nothing.
p_value_with_error <- function(tails, statistic_error, cause) {
  carried <- max(error_in_logs(log(pmax(tails$values, .Machine$double.xmin))), statistic_error)
  if (is.na(carried)) carried <- Inf
  list(
    p_value = tails$values[1L], error = carried + tails$error,
    cause = if (carried >= tails$error) cause else tails$cause
  )
}

field_of <- function(results, name) vapply(results, `[[`, 0, name, USE.NAMES = FALSE)

# The p-values of a list of such results, with one warning for those that need it.
checked_p_values <- function(results) {
  warn_if_inaccurate(field_of(results, "error"), function(i) results[[i]]$cause)
  field_of(results, "p_value")
}

determinant_p_value <- function(law, points, arguments, cause) {
  p_value_with_error(determinant_tails(law, points, arguments), error_in_logs(points), cause)
}

chi_squared_tail <- function(x, df) stats::pchisq(x, df, lower.tail = FALSE)
