# From residuals to the triangular factor of their cross product, and what rounding does to it.
#
# A *sample* is a list:
#   values  residuals, or other rows with their cross product; a plain or a precise matrix
#   df      their degrees of freedom
#   names   those of the variables
#   gross   the norm of each variable, before anything was taken from it
#   noise   the norm of each column's error
#   blur    entry (i, j) of the cross product has a further error of blur[i] * blur[j]
#   cause   what a warning says of these errors
new_sample <- function(values, df, names, gross, noise, blur = 0,
                       cause = "the data vary by little more than their own rounding") {
  list(
    values = values, df = as.double(df), names = names, gross = gross, noise = noise, blur = blur,
    cause = cause
  )
}

# The second pass takes what the rounding of the means has left. Most data need no more than
# doubles, so the precise values wait in `refine()`.
centred_sample <- function(x) {
  rows <- nrow(x)
  centred <- function(x) x - by_column(colMeans(x), x)
  sample <- new_sample(
    centred(centred(x)), max(rows - 1, 0), variable_names(x), column_norms(x), data_rounding(x)
  )
  sample$refine <- function() {
    values <- precise_difference(x, by_column(colMeans(x), x))
    left <- precise_product(matrix(1 / rows, 1L, rows), values)$high
    precise_difference(values, by_column(left, x))
  }
  sample
}

# Of a sample with plain values, and a `gross` and a `blur` for each variable.
reordered <- function(sample, order) {
  sample$values <- sample$values[, order, drop = FALSE]
  sample[c("names", "gross", "blur")] <- lapply(sample[c("names", "gross", "blur")], `[`, order)
  sample
}

best_values <- function(sample) if (is.null(sample$refine)) sample$values else sample$refine()

# The noise of numbers that were rounded to doubles. A column that leaves its last three bits
# unused, as whole numbers do, is exact. Otherwise each distinct value has an independent error,
# and any one direction gets its share of them: this is about four standard deviations of that.
data_rounding <- function(x, root_weights = 1) {
  is_rounded <- colSums(x != leading_bits(x, 50)) > 0
  distinct <- vapply(seq_len(ncol(x)), function(j) max(1, length(unique(x[, j]))), 0)
  0.8 * .Machine$double.eps * is_rounded * column_norms(x * root_weights) / sqrt(distinct)
}

# What the reflections of `lm()` on this many rows do to a column, over its norm, in any one
# direction. The whole error grows as `sum_rounding()`, and its square counts as blur.
reflection_rounding <- function(rows) .Machine$double.eps * (2 + rows^(1 / 4))

# A p-value moves by up to sqrt(df) times the factor's error, and by 40 times that at the end of a
# double's range. Precise arithmetic costs tens of times the plain, so a job of seconds waits until
# the promise is at stake. Each entry costs as much as 40 products.
is_worth_refining <- function(error, df, columns) {
  is_quick <- df * (columns + 40) * columns < 3e7
  !isTRUE(error * sqrt(df) <= if (is_quick) 1e-11 else 1e-9)
}

# One factorisation in doubles. `sizes` are the norms to which the columns' rounding is relative.
factor_pass <- function(x, sizes = column_norms(x)) {
  factor <- triangular_factor(x)
  is_null <- diag(factor) == 0
  diag(factor)[is_null] <- 1
  inverse <- backsolve(factor, diag(ncol(x)))
  error <- factor_rounding(x) * norm(sizes * inverse, "F")
  list(factor = factor, inverse = inverse, is_null = is_null, error = error + any(is_null))
}

# The factor of a sample, or of its `contrasts` (see `new_contrasts()`). Adds to the sample:
#   steps       triangular matrices, which in turn make the columns of `values` orthonormal
#   directions  their product, as combinations of the sample's own variables
#   triangle    the factor, with its diagonal right to the last digits
#   arithmetic  the error that these leave in the cross product, as a share of it in any direction
#   error       the same with the sample's own errors
#   singular    NULL, or the reason why there is no factor
# If doubles lose too much, their inverse factor serves to make the columns nearly orthonormal in
# precise arithmetic, and a second pass does the rest. If not, `values` becomes the factor.
sample_factor <- function(sample, contrasts = NULL) {
  plain <- high_part(sample$values)
  sizes <- column_norms(plain)
  if (!is.null(contrasts)) {
    sample$names <- paste("contrast", seq_len(ncol(contrasts$matrix)))
    plain <- plain %*% contrasts$matrix
    sizes <- column_norms(sizes * contrasts$matrix)
  }
  if (sample$df < ncol(plain)) {
    reason <- paste("it has", sample$df, "degrees of freedom for", ncol(plain), "variables")
    return(c(sample, error = 0, singular = reason))
  }
  passes <- list(factor_pass(plain, sizes))
  found <- with_passes(sample, passes, contrasts)
  is_limit <- isTRUE(found$arithmetic < Inf && found$arithmetic > found$error / 2)
  if (!is_limit || !is_worth_refining(found$arithmetic, sample$df, ncol(plain))) {
    found$values <- passes[[1L]]$factor
    return(found)
  }
  sample$values <- precise_contrasts(best_values(sample), contrasts)
  if (!is.null(contrasts)) passes <- list(factor_pass(sample$values$high))
  passes[[2L]] <- factor_pass(precise_product(sample$values, passes[[1L]]$inverse)$high)
  with_passes(sample, passes, contrasts)
}

with_passes <- function(sample, passes, contrasts) {
  field <- function(name) lapply(passes, `[[`, name)
  sample$steps <- field("inverse")
  sample$directions <- Reduce(`%*%`, c(contrasts["matrix"], sample$steps))
  sample$triangle <- Reduce(`%*%`, rev(field("factor")))
  sample$arithmetic <- passes[[length(passes)]]$error
  sample$error <- sample$arithmetic + 2 * norm(sample$noise * sample$directions, "F") +
    norm(sample$blur * sample$directions, "F")^2
  sample$singular <- singular_reason(sample, passes, contrasts)
  sample
}

# A combination of variables is constant if its norm is below this share of its terms', which is
# a few roundings of a double or one to 15 digits; or if blur leaves its square under two digits.
least_spread <- 1e-14
most_blur <- 0.03

singular_reason <- function(sample, passes, contrasts) {
  is_constant <- function(combinations) {
    is_clear <- column_norms(sample$gross * combinations) < 1 / least_spread &
      column_norms(sample$blur * combinations)^2 < most_blur
    !(is_clear %in% TRUE)
  }
  first <- which(passes[[length(passes)]]$is_null | is_constant(sample$directions))[1L]
  if (is.na(first)) {
    return(NULL)
  }
  alone <- if (is.null(contrasts)) seq_along(sample$names) == first else contrasts$matrix[, first]
  spread <- column_norms(passes[[1L]]$factor[, first, drop = FALSE])
  is_flat <- all(passes[[1L]]$factor[-first, first] == 0) || is_constant(cbind(alone / spread))
  paste0(
    "`", sample$names[first], "` ",
    if (is_flat) "does not vary" else "is a linear combination of the variables before it"
  )
}

# `where` says which matrix it is.
checked_factor <- function(factor, where) {
  if (!is.null(factor$singular)) abort("input", where, " is singular: ", factor$singular, ".")
  factor
}

# The triangular factor of a factored sample's values after another's `steps`. Only where both are
# ill-conditioned, and so have two steps, do they cancel.
relative_factor <- function(factor, steps) {
  if (min(length(factor$steps), length(steps)) <= 1L) {
    return(Reduce(`%*%`, steps, factor$triangle))
  }
  after <- function(steps) Reduce(precise_product, steps, factor$values)$high
  relative <- crossprod(after(factor$steps), after(steps))
  diag(relative) <- Reduce(`*`, lapply(steps, diag), diag(factor$triangle))
  relative
}

# tr(S) - log det(S) - dim, where S has this triangular factor: each likelihood ratio of covariances
# is a sum of these. No term is negative, so nothing cancels where S is near the identity. `error`
# is that of S, as a share of it.
stein_loss <- function(relative, error) {
  logs <- 2 * log(abs(diag(relative)))
  distance <- max(abs(eigen(crossprod(relative), TRUE, only.values = TRUE)$values - 1))
  c(
    value = sum(relative[upper.tri(relative)]^2) + sum(expm1(logs) - logs),
    error = error * (distance + error)
  )
}
