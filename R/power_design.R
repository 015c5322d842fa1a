# From means, a covariance and contrasts to the noncentrality of a MANOVA.

# Eigenvalues of the noncentrality below this share of the largest are rounding. So is a contrast
# below this share of its terms, unless it is enough standard deviations to move a power.
least_noncentrality <- 1e-12
least_contrast <- 1e-13
least_effect <- 1e-9

# A list: the dimension and df1 of the test, each group's size over the first one's, and `omega`,
# the eigenvalues of the noncentrality for each row of the first group, one for each root.
manova_design <- function(means, Sigma, ratio, between, within) {
  means <- as_finite_matrix(means, "means")
  groups <- nrow(means)
  size <- ncol(means)
  shares <- group_shares(ratio, groups)
  if (is.null(between)) between <- if (groups > 1L) diff(diag(groups)) else 1
  between <- as_contrasts(between, "between", groups, "group", is_by_row = TRUE)
  Sigma <- as_covariance(Sigma, size)
  if (!is.null(within)) {
    within <- new_contrasts(as_contrasts(within, "within", size, "variable", diagonal_norms(Sigma)))
  }
  factor <- covariance_factor(Sigma, within)
  effect <- Reduce(precise_product, factor$steps, contrast_effects(means, between, within, factor))
  whitened <- backsolve(triangular_factor(between / sqrt(shares)), effect$high, transpose = TRUE)
  omega <- svd(whitened, 0L, 0L)$d^2
  omega[omega <= least_noncentrality * omega[1L]] <- 0
  list(dim = ncol(whitened), df1 = ncol(between), shares = shares, omega = omega)
}

# The same from an effect size, for the comparison of all groups.
sized_design <- function(f2, groups, dim, ratio) {
  groups <- as_count(groups, "groups", lowest = 1)
  dim <- as_count(dim, "dim", lowest = 1)
  if (max(groups, dim) > 1e6) abort("too_large", "`groups` or `dim` is above a million.")
  shares <- group_shares(ratio, groups)
  df1 <- max(1L, groups - 1L)
  roots <- min(dim, df1)
  f2 <- sort(c(as_finite_matrix(f2, "f2")), decreasing = TRUE)
  if (any(f2 < 0) || sum(f2 > 0) > roots) {
    abort(
      "input", "`f2` must not be negative, and have at most ", roots, " positive number(s): the ",
      "test has that many roots."
    )
  }
  f2 <- c(f2, rep(if (length(f2) == 1L) f2 else 0, roots))[seq_len(roots)]
  list(dim = dim, df1 = df1, shares = shares, omega = f2 * sum(shares))
}

group_shares <- function(ratio, groups) {
  ratio <- as_finite_matrix(ratio, "ratio")
  if (!length(ratio) %in% c(1L, groups) || any(ratio <= 0)) {
    abort("input", "`ratio` must have a positive number for each of the ", groups, " groups.")
  }
  rep_len(ratio / ratio[1L], groups)
}

# The contrasts of the means, as a precise matrix. `factor` is that of their covariance.
contrast_effects <- function(means, between, within, factor) {
  of_groups <- lapply(precise_contrasts(t(means), new_contrasts(between)), t)
  effects <- precise_contrasts(of_groups, within)
  terms <- crossprod(abs(between), abs(means))
  if (!is.null(within)) terms <- terms %*% abs(within$matrix)
  spreads <- outer(column_norms(between), abs(diag(factor$triangle)))
  lapply(effects, `*`, abs(effects$high) > pmin(least_contrast * terms, least_effect * spreads))
}

# A vector is a row.
as_finite_matrix <- function(x, name) {
  if (is.data.frame(x) || isS4(x)) x <- as_data_matrix(x, name)
  if (!is.numeric(x) || length(x) == 0L || length(dim(x)) > 2L || !all(is.finite(x))) {
    abort("input", "`", name, "` must hold finite numbers.")
  }
  if (is.matrix(x)) x else matrix(x, 1L)
}

# Independent columns, each with `count` entries. Their rank is judged in these `units`.
as_contrasts <- function(x, name, count, kind, units = 1, is_by_row = FALSE) {
  x <- as_finite_matrix(x, name)
  if (if (is_by_row) ncol(x) == count else nrow(x) != count) x <- t(x)
  if (nrow(x) != count) {
    abort(
      "input", "`", name, "` must have a ", if (is_by_row) "column" else "row", " for each ", kind,
      ", of which `means` has ", count, "."
    )
  }
  decomposition <- qr(x * ifelse(units > 0, units, 1))
  if (decomposition$rank == 0L) abort("input", "`", name, "` is zero, so it tests nothing.")
  x[, decomposition$pivot[seq_len(decomposition$rank)], drop = FALSE]
}
