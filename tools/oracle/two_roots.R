# Pillai's trace in dimension 2 by quadrature of the joint density of the roots, at any point.

# The tanh-sinh rule on (0, 1): each node's distances from both ends, and its weight.
tanh_sinh <- function(step) {
  t <- seq(-5.5, 5.5, by = step)
  from <- plogis(pi * sinh(t))
  list(from = from, to = rev(from), weight = step * pi * cosh(t) * from * rev(from))
}

rising_log <- function(x, k) lgamma(x + k) - lgamma(x)

# Jack's polynomials of one row in (x, y), over their values at (1, 1), by Gegenbauer's recurrence.
row_polynomials <- function(x, y, theta, degree) {
  values <- matrix(1, length(x), degree + 1)
  values[, 2] <- (x + y) / 2
  for (m in seq_len(degree - 1)) {
    values[, m + 2] <- ((m + theta) * (x + y) * values[, m + 1] - m * x * y * values[, m]) /
      (m + 2 * theta)
  }
  values
}

# James's factor e^-tr(omega) 1F1(a + b; a; omega, y), as a function of the roots. It is a sum over
# the partitions (j + m, j).
james_factor <- function(omega, a, b, theta) {
  if (omega[1] == 0) {
    return(function(x, y) 1)
  }
  degrees <- ceiling(omega + 9 * sqrt(omega) + 30 * (omega > 0))
  m <- 0:degrees[1]
  j <- 0:degrees[2]
  rows <- outer(m, j, `+`)
  by_row <- rising_log(2 * theta, m) + log1p(m / theta) - lfactorial(m) + m * log(omega[1])
  by_column <- rising_log(a + b - theta, j) - rising_log(a - theta, j) - lfactorial(j) +
    j * log(max(prod(omega), 1e-300))
  logs <- outer(by_row, by_column, `+`) + rising_log(a + b, rows) - rising_log(a, rows) -
    rising_log(theta + 1, rows) - sum(omega)
  weights <- exp(logs) * c(row_polynomials(1, omega[2] / omega[1], theta, degrees[1]))
  function(x, y) {
    rowSums((row_polynomials(c(x), c(y), theta, degrees[1]) %*% weights) * outer(c(x * y), j, `^`))
  }
}

# The logarithm of the density at v = 1 - gap, for v up to 1. The smaller root goes from 0 to v / 2.
log_two_roots <- function(v, gap, a, b, theta, rule, factor) {
  small <- outer(v / 2, rule$from)
  spread <- outer(v, rule$to)
  logs <- (a - theta - 1) * (outer(log(v / 2), log(rule$from), `+`) + log(small + spread)) +
    (b - theta - 1) * (log1p(-small) + log(pmax(gap + small, 1e-300))) + 2 * theta * log(spread)
  logs <- sweep(logs, 2, log(rule$weight), `+`) + log(v / 2) + log(factor(small, small + spread))
  selberg <- lbeta(a - theta, b - theta) + lgamma(a) + lgamma(b) - lgamma(a + b) +
    lgamma(a + b - 2 * theta) - lgamma(a + b - theta) + lgamma(2 * theta) - lgamma(theta)
  apply(logs, 1, log_sum) - selberg
}

log_sum <- function(logs) max(logs) + log(sum(exp(logs - max(logs))))

# The logarithms of the lower tail, the upper tail and the density.
two_roots_at <- function(x, df1, df2, beta, step, Omega = c(0, 0)) {
  shapes <- beta / 2 * c(df1, df2)
  plain <- james_factor(beta / 2 * sort(Omega, TRUE), shapes[1], shapes[2], beta / 2)
  factors <- list(plain, function(x, y) plain(1 - x, 1 - y))
  rule <- tanh_sinh(step)
  # Side 2 has the roots' distances from 1.
  density <- function(side, v, gap) {
    log_two_roots(v, gap, shapes[side], shapes[3 - side], beta / 2, rule, factors[[side]])
  }
  mass <- function(side, from, to) {
    v <- from + (to - from) * rule$from
    logs <- density(side, v, 1 - to + (to - from) * rule$to)
    log_sum((logs + log((to - from) * rule$weight))[v > 1e-60 * to])
  }
  side <- 1 + (x > 1)
  v <- min(x, 2 - x)
  tails <- c(mass(side, 0, v), log_sum(c(if (v < 1) mass(side, v, 1), mass(3 - side, 0, 1))))
  c(tails[c(side, 3 - side)], density(side, v, 1 - v))
}
