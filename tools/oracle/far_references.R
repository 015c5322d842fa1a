# References for p = q far out on the negative axis, where no series can be summed. The part of the
# function that is exponentially small is left out. Each gives log F as an Rmpfr number, and a sign.

# The classical pFp(a; b; -z) for a vector z: the residues of its Mellin-Barnes integral.
far_classical <- function(a, b, z, terms) {
  total <- 0
  for (j in seq_along(a)) {
    tops <- a[-j] - a[j]
    bottoms <- b - a[j]
    term <- prod(gamma(b), gamma(a[j]), gamma(tops)) / prod(gamma(a), gamma(bottoms)) * z^-a[j]
    for (k in seq_len(terms)) {
      total <- total + term
      term <- -term * ((a[j] + k - 1) / k * prod(bottoms - k) / prod(tops - k)) / z
    }
  }
  total
}

# alpha = 1: a determinant of classical functions.
far_determinant <- function(arguments, bits) {
  big <- lapply(arguments[c("a", "b", "x")], Rmpfr::mpfr, bits)
  n <- length(big$x)
  classical <- function(shift, x) far_classical(big$a - shift, big$b - shift, -x, bits / 8)
  pairs <- utils::combn(n, 2)
  vandermonde <- function(x) prod(x[pairs[1, ]] - x[pairs[2, ]])
  if (is.null(arguments$y)) {
    column <- function(j, i) big$x[i]^(n - j[1]) * classical(j[1] - 1, big$x[i])
    value <- big_determinant(n, column) / vandermonde(big$x)
  } else {
    y <- Rmpfr::mpfr(arguments$y, bits)
    value <- big_determinant(n, function(i, j) classical(n - 1, big$x[i] * y[j])) /
      (vandermonde(big$x) * vandermonde(y))
    for (k in seq_len(n - 1)) value <- value * (k * prod((big$b - n + k) / (big$a - n + k)))^(n - k)
  }
  list(log = log(abs(value)), sign = sign(as.double(sign(value))))
}

# Any alpha: 1F1(a; c; -X, Y) = Gamma_n(c) / Gamma_n(c - a) det(XY)^-a 2F0(a, a - c + r; X^-1,
# Y^-1), with r = 1 + (n - 1) / alpha.
far_confluent <- function(arguments, bits) {
  big <- lapply(arguments[c("a", "b", "x", "y", "alpha")], Rmpfr::mpfr, bits)
  shifts <- (seq_along(big$x) - 1) / big$alpha
  upper <- with(arguments, c(a, a - b + 1 + (length(x) - 1) / alpha))
  series <- with(arguments, exact_pfq(upper, NULL, -1 / x, 1 / y, alpha, m = 5))
  log_gammas <- sum(lgamma(big$b - shifts) - lgamma(big$b - big$a - shifts))
  list(log = log_gammas - big$a * sum(log(-big$x * big$y)) + log(Re(series)), sign = 1)
}
