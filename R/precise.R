# Matrices to about 30 digits, as lists of a `high` and a `low` part. Each function here also takes
# a plain matrix.

as_precise <- function(x) if (is.list(x)) x else list(high = x, low = 0 * x)

high_part <- function(x) if (is.list(x)) x$high else x

precise_part <- function(x, rows = TRUE, columns = TRUE) {
  lapply(as_precise(x), function(part) part[rows, columns, drop = FALSE])
}

# Knuth's error-free sum.
precise_sum <- function(a, b) {
  a <- as_precise(a)
  b <- as_precise(b)
  sum <- a$high + b$high
  taken <- sum - a$high
  lost <- (a$high - (sum - taken)) + (b$high - taken) + a$low + b$low
  high <- sum + lost
  list(high = high, low = lost - (high - sum))
}

precise_difference <- function(a, b) precise_sum(a, lapply(as_precise(b), `-`))

# Veltkamp's rounding to this many bits.
leading_bits <- function(x, bits) {
  lifted <- x * (2^(53 - bits) + 1)
  lifted - (lifted - x)
}

# Each row times its weight.
precise_rows <- function(x, weights) {
  x <- as_precise(x)
  head <- leading_bits(x$high, 26)
  weight_head <- leading_bits(weights, 26)
  rest <- head * (weights - weight_head) + (x$high - head + x$low) * weights
  precise_sum(head * weight_head, rest)
}

# The scheme of Ozaki, Ogita, Oishi and Rump (2012). With the rows of `a` and the columns of `b`
# scaled to absolute sums below 1, slices of 25 bits multiply without rounding in any BLAS.
precise_product <- function(a, b) {
  unit <- function(sizes) 2^ceiling(log2(ifelse(sizes > 0, sizes, 1)))
  on_grid <- function(x, step) (x + 1.5 * 2^52 * step) - 1.5 * 2^52 * step
  slices <- function(x) {
    first <- on_grid(x$high, 2^-25)
    second <- on_grid(x$high - first, 2^-50)
    list(first, second, x$high - first - second + x$low, whole = x$high)
  }
  a <- as_precise(a)
  inner_sizes <- colSums(abs(a$high))
  a <- lapply(a, `/`, by_column(unit(inner_sizes), a$high))
  b <- lapply(as_precise(b), `*`, unit(inner_sizes) * (inner_sizes > 0))
  row_units <- unit(rowSums(abs(a$high)))
  column_units <- unit(colSums(abs(b$high)))
  a <- slices(lapply(a, `/`, row_units))
  b <- slices(lapply(b, `/`, by_column(column_units, b$high)))
  exact <- precise_sum(a[[1L]] %*% b[[1L]], a[[1L]] %*% b[[2L]] + a[[2L]] %*% b[[1L]])
  rest <- a[[1L]] %*% b[[3L]] + a[[2L]] %*% (b[[2L]] + b[[3L]]) + a[[3L]] %*% b$whole
  lapply(precise_sum(exact, rest), `*`, outer(row_units, column_units))
}
