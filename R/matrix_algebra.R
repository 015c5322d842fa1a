# Norms and decompositions that keep their digits, whatever the units and the number of rows.

# One value for each column of `x`, repeated to its shape.
by_column <- function(values, x) rep.int(values, rep.int(nrow(x), ncol(x)))

# It neither overflows nor underflows.
column_norms <- function(x) {
  norms <- sqrt(colSums(x^2))
  if (isTRUE(all(norms > 1e-140 & norms < Inf))) {
    return(norms)
  }
  sums <- pmax(colSums(abs(x)), .Machine$double.xmin)
  sums * sqrt(colSums((x / by_column(sums, x))^2))
}

# The error of a sum of this many products, over the norms of the two columns. Data with few
# distinct values round the same way again and again, so it grows in proportion.
sum_rounding <- function(count) .Machine$double.eps * (2 + count / 6)

# Long columns are taken in pieces of this many rows, which keeps the sums short.
piece_rows <- function(x) max(128L, 4L * ncol(x))

# Without pivots, so that the columns keep their order.
triangular_factor <- function(x) {
  starts <- seq(1L, nrow(x), piece_rows(x))
  ends <- c(starts[-1L] - 1L, nrow(x))
  factors <- Map(function(from, to) qr.R(qr(x[from:to, , drop = FALSE], tol = 0)), starts, ends)
  if (length(factors) == 1L) factors[[1L]] else triangular_factor(do.call(rbind, factors))
}

# What that does to the cross product of `x`, over the norms of its columns.
factor_rounding <- function(x) 2 * sum_rounding(min(nrow(x), piece_rows(x)))

# The singular values `d`, their right vectors `v`, and the `error` of each. LAPACK's are right to
# the rounding of the largest. The columns of x v are then nearly orthogonal, and the diagonal of
# their triangular factor is off by the square of that.
singular_values <- function(x) {
  v <- svd(high_part(x), 0L)$v
  d <- abs(diag(triangular_factor(precise_product(x, v)$high)))
  rounding <- 4 * .Machine$double.eps * d[1L]
  list(d = d, v = v, error = rounding * pmin(1, (rounding + d^2 / d[1L]) / d, na.rm = TRUE))
}
