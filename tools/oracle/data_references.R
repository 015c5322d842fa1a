# The p-values of the tests that take data, from statistics in exact rational arithmetic. They share
# only the laws with the package. The data are matrices of gmp's `bigq`.
suppressPackageStartupMessages(library(Rmpfr))

as_long <- function(q) mpfr(numerator(q), 600) / mpfr(denominator(q), 600)
rational_trace <- function(x) sum(x[seq(1, length(x), nrow(x) + 1)])

# Gauss and Jordan's method for a positive definite `a`, which needs no pivots.
rational_solve <- function(a, b) {
  both <- cbind(a, b)
  for (j in seq_len(nrow(a))) {
    row <- both[j, ] / c(both[j, j])
    both <- both - both[, j] %*% row
    both[j, ] <- row
  }
  both[, -seq_len(nrow(a))]
}

# The elementary symmetric functions of the eigenvalues, by Faddeev and LeVerrier's recurrence.
symmetric_functions <- function(x) {
  identity <- power <- as.bigq(diag(nrow(x)))
  found <- as.bigq(integer(nrow(x)))
  for (k in seq_len(nrow(x))) {
    power <- x %*% power
    found[k] <- rational_trace(power) / k
    power <- identity * found[k] - power
  }
  found
}

long_log_det <- function(x) log(as_long(symmetric_functions(x)[nrow(x)]))

# Newton's method falls to it from the trace.
largest_eigenvalue <- function(x) {
  coefficients <- as_long(c(as.bigq(1), symmetric_functions(x))) * (-1)^(0:nrow(x))
  powers <- rev(0:nrow(x))
  root <- as_long(rational_trace(x))
  repeat {
    terms <- coefficients * root^powers
    step <- sum(terms) / sum(terms * powers)
    root <- root * (1 - step)
    if (abs(step) < 1e-60) break
  }
  root
}

residual_products <- function(y, x, weights = 1) {
  weighted <- x * as.bigq(weights)
  across <- t(weighted) %*% y
  t(y * as.bigq(weights)) %*% y - t(across) %*% rational_solve(t(weighted) %*% x, across)
}

centred_products <- function(y) residual_products(y, as.bigq(matrix(1, nrow(y))))

determinant_tail <- function(law, log_ratio, ...) {
  arguments <- list(..., beta = 1, unbounded = 1)
  matpfq:::evaluate_law(law, "p", -asNumeric(log_ratio), arguments, FALSE, FALSE)
}

# Near 1, the logarithm of the tail is a line in that of the distance, through two exact doubles.
tail_below_one <- function(law, distance, ...) {
  if (distance > 1e-6) {
    return(law(asNumeric(1 - distance), ..., lower.tail = FALSE))
  }
  points <- 1 - max(asNumeric(distance), 2^-50) * c(1, 2)
  logs <- law(points, ..., lower.tail = FALSE, log.p = TRUE)
  exp(logs[1] + diff(logs) / diff(log(1 - points)) * log(asNumeric(distance) / (1 - points[1])))
}

manova_reference <- function(hypothesis, error, df1, df2) {
  size <- nrow(error)
  ratio <- rational_solve(error, hypothesis)
  trace <- photelling(asNumeric(as_long(rational_trace(ratio))), size, df1, df2, lower.tail = FALSE)
  count <- min(size, df1)
  if (count == 1) {
    return(rep(trace, 4))
  }
  pillai <- as_long(rational_trace(rational_solve(error + hypothesis, hypothesis)))
  log_wilks <- long_log_det(error) - long_log_det(error + hypothesis)
  c(
    ppillai(asNumeric(count - pillai), count, df2 - size + count, max(size, df1)),
    determinant_tail("wilks", log_wilks, dim = size, df1 = df1, df2 = df2), trace,
    tail_below_one(proy, 1 / (1 + largest_eigenvalue(ratio)), size, df1, df2)
  )
}

mauchly_reference <- function(error, contrasts, df) {
  ratio <- rational_solve(t(contrasts) %*% contrasts, t(contrasts) %*% error %*% contrasts)
  size <- nrow(ratio)
  log_w <- long_log_det(ratio) - size * log(as_long(rational_trace(ratio) / size))
  determinant_tail("sphericity", log_w, df = df, dim = size)
}

box_m_reference <- function(y, group) {
  df <- c(table(group)) - 1
  own <- lapply(split(seq_along(group), group), function(rows) centred_products(y[rows, ]))
  logs <- Map(function(squares, f) f * long_log_det(squares / f), own, df)
  m <- sum(df) * long_log_det(Reduce(`+`, own) / sum(df)) - Reduce(`+`, logs)
  pbox_m(asNumeric(m), df, ncol(y), lower.tail = FALSE)
}

independence_reference <- function(y, blocks) {
  squares <- centred_products(y)
  own <- lapply(split(seq_along(blocks), blocks), function(j) long_log_det(squares[j, j]))
  log_w <- long_log_det(squares) - Reduce(`+`, own)
  determinant_tail("independence", log_w, df = nrow(y) - 1, blocks = c(table(blocks)))
}

pca_reference <- function(y) {
  squares <- centred_products(y)
  distance <- 1 - largest_eigenvalue(squares) / as_long(rational_trace(squares))
  tail_below_one(pwishart_share, distance, nrow(y) - 1, ncol(y))
}
