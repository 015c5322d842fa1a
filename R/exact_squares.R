# From cross products, and from a given covariance, to samples.

diagonal_norms <- function(squares) sqrt(abs(diag(squares)))

# The `rows` whose cross product is `squares`, and the `blur` of that. Entry (i, j) is right to
# `rounding` times sizes[i] * sizes[j], unless a want of symmetry or a higher rank shows more.
square_root <- function(squares, rounding, sizes = diagonal_norms(squares), rank = ncol(squares)) {
  if (!all(is.finite(squares))) abort("input", "A cross product has an entry that is not finite.")
  units <- ifelse(sizes > 0, sizes, 1)
  # The warning would say that the rank is not full.
  factor <- suppressWarnings(chol(squares / outer(units, units), pivot = TRUE))
  factor[seq_len(nrow(factor)) > attr(factor, "rank"), ] <- 0
  rows <- factor[seq_len(rank), order(attr(factor, "pivot")), drop = FALSE]
  rows <- rows * by_column(units, rows)
  missed <- max(abs(squares - crossprod(rows)) / outer(units, units))
  list(rows = rows, blur = sizes * sqrt(rounding + missed))
}

# The residuals of a constant are about 1e-16 of it. Without its mean, nothing tells them from those
# of a variable in tiny units. A standard deviation is in doubt below the first of these, if it is
# also below the second times another variable's.
least_plain_spread <- 1e-9
least_plain_share <- 1e-6

# `gross` holds the variables' norms as far as the object shows them, which is with their means if
# `has_means`. `sizes` are the norms to which the rounding of `squares` is relative.
squares_sample <- function(squares, df, gross = diagonal_norms(squares), has_means = FALSE,
                           sizes = diagonal_norms(squares)) {
  root <- square_root(squares, sum_rounding(df), sizes)
  sample <- new_sample(
    root$rows, df, variable_names(squares, "variable"), gross, reflection_rounding(df) * gross,
    root$blur + sum_rounding(df) * gross,
    "`object` holds only cross products, which have lost digits. Pass the fit instead"
  )
  is_doubtful <- !has_means &
    gross < min(least_plain_spread * sqrt(df), least_plain_share * max(gross))
  if (any(is_doubtful)) {
    sample$noise[is_doubtful] <- gross[is_doubtful]
    sample$cause <- paste0(
      "`", sample$names[is_doubtful][1L], "` varies so little that it may be a constant, which ",
      "cross products cannot show. Pass the fit instead"
    )
  }
  sample
}

# A user's `Sigma` as a symmetric matrix. A vector stands for a diagonal one.
as_covariance <- function(Sigma, size, name = "Sigma") {
  Sigma <- as_finite_matrix(Sigma, name)
  if (nrow(Sigma) == 1L && ncol(Sigma) %in% c(1L, size)) Sigma <- diag(c(Sigma), size)
  if (any(dim(Sigma) != size)) {
    abort("input", "`", name, "` must be a matrix with a row for each of the ", size, " variables.")
  }
  require_covariance(as.double(Sigma), size, name)
  Sigma / 2 + t(Sigma) / 2
}

# The factor of a covariance, or of that of its contrasts. Its entries count as exact, so one more
# step makes up for what its square root misses.
covariance_factor <- function(Sigma, contrasts = NULL) {
  size <- ncol(Sigma)
  root <- square_root(Sigma, sum_rounding(0))
  sample <- new_sample(root$rows, size, variable_names(Sigma, "variable"), 0, 0, root$blur)
  factor <- checked_factor(sample_factor(sample, contrasts), "`Sigma`")
  if (is_worth_refining(factor$error - factor$arithmetic, size, size)) {
    missed <- precise_difference(Sigma, precise_product(t(root$rows), root$rows))$high
    whitened <- crossprod(factor$directions, missed %*% factor$directions)
    identity <- diag(ncol(whitened))
    factor$steps <- c(factor$steps, list(backsolve(chol(identity + whitened), identity)))
    factor$error <- factor$arithmetic
  }
  factor
}
