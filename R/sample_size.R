# The least sample size at which a design reaches a power.

most_size <- 1e9
# With more distinct roots than this, the search first goes by a design with this many.
rough_roots <- 3L
# The effect of those ties at the next size is within this multiple of theirs here, or of the least.
tie_margin <- 10
least_tie_effect <- 1e-5

# Each stage starts from the size that a cheaper one has found: the chi-squared limit, a design with
# tied roots, and the true one. So the last usually needs one size or two.
sample_size <- function(design, power) {
  if (all(design$omega == 0)) {
    abort("input", "The effect satisfies the hypothesis, so the power is `sig.level` at any `n`.")
  }
  lowest <- least_size(design)
  df <- design$dim * design$df1
  critical <- stats::qchisq(design$level, df, lower.tail = FALSE)
  in_limit <- function(n) {
    stats::pchisq(critical, df, min(n * sum(design$omega), 1e5), lower.tail = FALSE)
  }
  if (in_limit(most_size) < power) {
    abort("too_large", "The effect is too small: `n` would be above 1e9.")
  }
  found <- least_reaching(in_limit, power, max(lowest, critical / sum(design$omega)), lowest)
  tied <- tied_roots(design$omega)
  roughly <- function(n) power_at(n, design, tied)
  found <- least_reaching(roughly, power, found$n, lowest)
  if (identical(tied, design$omega)) {
    return(found)
  }
  # A size next to that one is plainly too small if it falls far shorter than the ties can explain.
  reached <- power_at(found$n, design)
  below <- if (found$n > lowest) roughly(found$n - 1) else 0
  is_plain <- power - below > tie_margin * (abs(reached - found$power) + least_tie_effect)
  least_reaching(function(n) {
    if (n == found$n) reached else if (n == found$n - 1 && is_plain) below else power_at(n, design)
  }, power, found$n, lowest)
}

# The largest stays, and the others become the means of their two halves.
tied_roots <- function(omega) {
  if (length(unique(omega[omega > 0])) <= rough_roots) {
    return(omega)
  }
  rank <- sum(omega > 0)
  stats::ave(omega, findInterval(seq_along(omega), c(2, ceiling(rank / 2) + 1, rank + 1)))
}

# The normal score of a power is nearly linear in the root of n. So the secant through the last two
# sizes gives the next, within the bracket that is known.
least_reaching <- function(power_of, power, start, lowest) {
  low <- lowest - 1
  found <- list(n = Inf)
  last <- NULL
  n <- ceiling(start)
  while (found$n - low > 1) {
    reached <- power_of(n)
    if (reached >= power) found <- list(n = n, power = reached) else low <- n
    point <- c(sqrt(n), stats::qnorm(reached) - stats::qnorm(power))
    n <- if (is.null(last)) {
      n - sign(point[2L])
    } else {
      max(0, point[1L] - point[2L] * (point[1L] - last[1L]) / (point[2L] - last[2L]))^2
    }
    is_outside <- !isTRUE(n > low - 1 && n < min(found$n + 1, 4 * low + 4) && n != point[1L]^2)
    if (is_outside && !is.null(last)) n <- min((low + found$n) / 2, if (found$n == Inf) 4 * low)
    n <- min(max(ceiling(n), low + 1), found$n - 1)
    last <- point
  }
  found
}
