# Tells variables that were scaled to one variance from those that have it by nature.

refuse_scaled <- function() {
  abort(
    "input", "`x` is scaled, and the share of a correlation matrix has another law. Pass the ",
    "unscaled data, or use `exact_independence()`."
  )
}

require_equal_scales <- function(scales) {
  if (is.numeric(scales) && any(scales != scales[1L])) refuse_scaled()
}

# Data count as scaled if unscaled ones would agree as well less often than this.
least_chance <- 1e-7

# Variances that agree to this share were made equal, or are equal.
same_variance <- 1e-10

# About the chance that normal estimates all fall within `gaps` standard errors of their means.
# `roots` are the eigenvalues of their correlations: those that move together agree more easily.
chance_within <- function(gaps, roots) {
  prod(pmin(1, max(gaps, .Machine$double.eps) / sqrt(pmin(1, pmax(0, roots)))), na.rm = TRUE)
}

# Scaling takes all the values that a column has, about their mean or about zero.
require_unscaled <- function(x) {
  first_row <- by_column(complete_rows(x)[1L, ], x)
  x <- x[, colSums(x != first_row, na.rm = TRUE) > 0, drop = FALSE]
  if (ncol(x) < 2L) {
    return(invisible())
  }
  means <- colMeans(x, na.rm = TRUE)
  centred <- x - by_column(means, x)
  chance <- min(chance_of_spreads(centred, means), chance_of_spreads(x, 0 * means))
  if (chance < least_chance) refuse_scaled()
}

# The chance that the columns' mean squares agree as well as they do: with each other, or with 1
# while the `means` agree with 0.
chance_of_spreads <- function(x, means) {
  counts <- colSums(!is.na(x))
  unit <- max(abs(x), na.rm = TRUE)
  squares <- (x / unit)^2
  variances <- colSums(squares, na.rm = TRUE) / (counts - 1)
  errors <- apply(squares, 2L, stats::sd, na.rm = TRUE) / sqrt(counts)
  middle <- mean(range(variances))
  is_tie <- all(abs(variances - middle) <= same_variance * middle)
  is_natural <- if (is_tie) is_on_grid(x) else !isTRUE(all(abs(variances - middle) < errors))
  if (is_natural) {
    return(1)
  }
  filled <- replace(x, is.na(x), 0)
  roots <- svd(filled / by_column(column_norms(filled), x), 0L, 0L)$d^2
  chance_of <- function(target, roots) chance_within(abs(variances - target) / errors, roots)
  mean_gaps <- abs(means) * sqrt(counts)
  # Means that are exactly 0 show only that the data were centred.
  of_means <- if (max(mean_gaps) > least_mean) chance_within(mean_gaps, roots) else 1
  of_ones <- min(chance_of(unit^-2, roots), chance_of(unit^-2 * counts / (counts - 1), roots))
  min(chance_of(middle, roots[-1L]), of_ones * of_means)
}

# Counts, ranks and designs can have equal variances by nature. All their columns then move in
# multiples of one step, of which the widest has at most `most_steps`.
is_on_grid <- function(x, most_steps = 1e4) {
  heights <- x - by_column(apply(x, 2L, min, na.rm = TRUE), x)
  shares <- unique(heights[!is.na(heights)]) / max(heights, na.rm = TRUE)
  steps <- seq_len(most_steps)
  for (share in shares) {
    steps <- steps[abs(steps * share - round(steps * share)) < 1e-7]
    if (length(steps) == 0L) break
  }
  length(steps) > 0L
}

# For components without all their scores: `d` are their standard deviations. With all the `axes`
# each variance is known, and else only their mean. Two variances may have been typed alike.
require_unscaled_variances <- function(d, axes, rows) {
  variances <- if (ncol(axes) == length(d)) axes^2 %*% d^2 else sum(d^2) / nrow(axes)
  roots <- d[seq_along(variances)]^2 / mean(variances)
  chance_of <- function(target, roots) {
    chance_within(abs(variances / target - 1) * sqrt(rows / 2), roots)
  }
  of_ones <- vapply((1 - 1 / rows)^(-1:1), chance_of, 0, roots)
  of_others <- if (length(variances) > 2L) chance_of(mean(range(variances)), roots[-1L])
  if (min(of_ones, of_others) < least_chance) refuse_scaled()
}
