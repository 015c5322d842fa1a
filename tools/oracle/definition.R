# The definitions in Koev and Edelman (2006), in exact rational arithmetic. Slow, and shares nothing
# with the package: Jack functions come from hook lengths and the branching rule, box by box.
suppressPackageStartupMessages(library(gmp))

# A complex rational is a list of two bigq.
exact <- function(z) list(re = as.bigq(Re(z)), im = as.bigq(Im(z)))
add <- function(u, v) list(re = u$re + v$re, im = u$im + v$im)
times <- function(u, v) list(re = u$re * v$re - u$im * v$im, im = u$re * v$im + u$im * v$re)
scale_by <- function(u, factor) list(re = u$re * factor, im = u$im * factor)
invert <- function(u) scale_by(list(re = u$re, im = -u$im), 1 / (u$re^2 + u$im^2))
rounded <- function(u) complex(real = as.double(u$re), imaginary = as.double(u$im))

partitions_of <- function(size, rows, longest = size) {
  if (size == 0) {
    return(list(integer()))
  }
  found <- list()
  for (first in seq_len(min(size, longest) * (rows > 0))) {
    found <- c(found, lapply(partitions_of(size - first, rows - 1, first), function(x) c(first, x)))
  }
  found
}

column_lengths <- function(kappa, width) vapply(seq_len(width), function(j) sum(kappa >= j), 0)

# The upper hook length of each box where `upper(j)` holds for its column, else the lower.
hook_product <- function(kappa, alpha, upper) {
  rows <- rep(seq_along(kappa), kappa)
  columns <- sequence(kappa)
  legs <- column_lengths(kappa, max(0, kappa))[columns] - rows
  is_upper <- as.integer(upper(columns))
  prod(c(as.bigq(1), alpha * (kappa[rows] - columns + is_upper) + legs + 1 - is_upper))
}

# Returns a function that gives J_kappa(x), and remembers what it has found.
jack_j <- function(x, alpha) {
  known <- new.env()
  value_at <- function(kappa, n = length(x)) {
    if (length(kappa) == 0 || length(kappa) > n) {
      return(exact(as.double(length(kappa) == 0)))
    }
    key <- toString(c(n, kappa))
    if (is.null(known[[key]])) assign(key, branch(kappa, n), envir = known)
    known[[key]]
  }
  branch <- function(kappa, n) {
    strips <- as.matrix(expand.grid(Map(seq, c(kappa[-1], 0), kappa)))
    total <- exact(0)
    for (row in seq_len(nrow(strips))) {
      mu <- unname(strips[row, strips[row, ] > 0])
      if (length(mu) >= n) next
      same <- column_lengths(kappa, kappa[1]) == column_lengths(mu, kappa[1])
      upper <- function(j) same[j]
      weight <- hook_product(kappa, alpha, upper) / hook_product(mu, alpha, upper)
      power <- Reduce(times, rep(list(exact(x[n])), sum(kappa) - sum(mu)), exact(1))
      total <- add(total, scale_by(times(value_at(mu, n - 1), power), weight))
    }
    total
  }
  value_at
}

pochhammer_product <- function(values, kappa, alpha) {
  product <- exact(1)
  contents <- sequence(kappa) - 1 - (rep(seq_along(kappa), kappa) - 1) / alpha
  for (value in values) {
    for (box in seq_len(sum(kappa))) {
      product <- times(product, add(exact(value), list(re = contents[box], im = 0)))
    }
  }
  product
}

# The truncated series, rounded to a complex double.
exact_pfq <- function(a, b, x, y = NULL, alpha = 2, m, within = NULL) {
  alpha <- as.bigq(alpha)
  at_x <- jack_j(x, alpha)
  at_y <- jack_j(y, alpha)
  at_identity <- jack_j(rep(1, length(x)), alpha)
  total <- exact(1)
  for (kappa in unlist(lapply(seq_len(m), partitions_of, length(x)), recursive = FALSE)) {
    if (!is.null(within) && any(kappa > c(within, 0 * kappa)[seq_along(kappa)])) next
    hooks <- hook_product(kappa, alpha, function(j) j > 0) *
      hook_product(kappa, alpha, function(j) j < 0)
    ratio <- times(pochhammer_product(a, kappa, alpha), invert(pochhammer_product(b, kappa, alpha)))
    term <- scale_by(times(ratio, at_x(kappa)), alpha^sum(kappa) / hooks)
    if (!is.null(y)) term <- times(term, times(at_y(kappa), invert(at_identity(kappa))))
    total <- add(total, term)
  }
  rounded(total)
}
