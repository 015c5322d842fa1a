# Pillai's trace in dimension 2 by quadrature of the joint density of the roots, at any point.

# The tanh-sinh rule on (0, 1): each node's distances from both ends, and its weight.
tanh_sinh <- function(step) {
  t <- seq(-5.5, 5.5, by = step)
  from <- plogis(pi * sinh(t))
  list(from = from, to = rev(from), weight = step * pi * cosh(t) * from * rev(from))
}

# The logarithm of the density at v = 1 - gap, for v up to 1. The smaller root goes from 0 to v / 2.
log_two_roots <- function(v, gap, a, b, theta, rule) {
  small <- outer(v / 2, rule$from)
  spread <- outer(v, rule$to)
  logs <- (a - theta - 1) * (outer(log(v / 2), log(rule$from), `+`) + log(small + spread)) +
    (b - theta - 1) * (log1p(-small) + log(pmax(gap + small, 1e-300))) + 2 * theta * log(spread)
  logs <- sweep(logs, 2, log(rule$weight), `+`) + log(v / 2)
  selberg <- lbeta(a - theta, b - theta) + lgamma(a) + lgamma(b) - lgamma(a + b) +
    lgamma(a + b - 2 * theta) - lgamma(a + b - theta) + lgamma(2 * theta) - lgamma(theta)
  apply(logs, 1, log_sum) - selberg
}

log_sum <- function(logs) max(logs) + log(sum(exp(logs - max(logs))))

# The logarithms of the lower tail, the upper tail and the density.
two_roots_at <- function(x, df1, df2, beta, step) {
  if (x > 1) {
    return(two_roots_at(2 - x, df2, df1, beta, step)[c(2, 1, 3)])
  }
  rule <- tanh_sinh(step)
  mass <- function(from, to, first, second) {
    v <- from + (to - from) * rule$from
    logs <- log_two_roots(v, 1 - to + (to - from) * rule$to, first, second, beta / 2, rule)
    log_sum((logs + log((to - from) * rule$weight))[v > 1e-60 * to])
  }
  a <- beta * df1 / 2
  b <- beta * df2 / 2
  upper <- log_sum(c(if (x < 1) mass(x, 1, a, b), mass(0, 1, b, a)))
  c(mass(0, x, a, b), upper, log_two_roots(x, 1 - x, a, b, beta / 2, rule))
}
