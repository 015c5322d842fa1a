# Herz's Bessel function 0F1(c; -X) / Gamma_n(c), with c = nu + 1 + (n - 1) / alpha. At a pole of
# the gamma function only the terms with as many poles are left: the partitions that hold every box
# at which the Pochhammer symbol of c vanishes.

# As `product_of()` gives it, for each of `nu` and the batch `x` recycled to them.
bessel_result <- function(nu, x, alpha, log) {
  dim <- nrow(x$values)
  lower <- nu + 1 + (dim - 1) / alpha
  x$values <- x$values[, rep_len(seq_len(ncol(x$values)), length(nu)), drop = FALSE]
  least <- lapply(lower, cpp_vanishing_boxes, dim, alpha)
  is_pole <- lengths(least) > 0L
  result <- off_pole(replace(lower, is_pole, NA), x, alpha, log)
  for (i in which(is_pole & !missing_columns(x$values))) {
    one <- x
    one$values <- x$values[, i, drop = FALSE]
    found <- at_pole(Re(lower[i]), least[[i]], one, alpha, log)
    for (field in c("log", "sign", "size")) result[[field]][i] <- found[[field]]
  }
  if (x$real && !is.complex(nu)) result$sign <- sign(Re(result$sign))
  result
}

off_pole <- function(lower, x, alpha, log) {
  x$values <- -x$values
  series <- series_result(NULL, as.list(lower), x, alpha, log)
  product_of(series, gamma_result(lower, nrow(x$values), alpha), -1)
}

as_product <- function(value, log_unit = 0, size = 0) {
  list(
    log = log(Mod(value)) + log_unit, sign = if (value == 0) 0 else value / Mod(value),
    size = size + abs(log_unit)
  )
}

# `least` is the least partition that is left.
at_pole <- function(lower, least, x, alpha, log) {
  dim <- nrow(x$values)
  if (sum(x$values != 0) < length(least)) {
    return(as_product(0))
  }
  # For a whole m, A_-m(X) = det(-X)^m A_m(X).
  if (length(least) == dim) {
    m <- least[dim]
    logs <- log(Mod(x$values))
    power <- list(log = m * sum(logs), sign = prod(-x$values / Mod(x$values))^m)
    return(product_of(off_pole(lower + 2 * m, x, alpha, log), power))
  }
  around <- around_pole(lower, x, alpha, log)
  if (around$size * .Machine$double.eps < trusted_error() / 100) {
    return(around)
  }
  tryCatch(
    with_one_limit(terms_at_pole(lower, least, x, alpha)),
    matpfq_too_large = function(e) around
  )
}

# The function is entire, so it is the mean of its values on either side. Those are far larger if
# the terms that are left are small.
around_pole <- function(lower, x, alpha, log) {
  step <- 2^(ceiling(log2(max(1, abs(lower), nrow(x$values) / alpha))) - 44)
  sides <- off_pole(lower + c(-step, step), x, alpha, log)
  values <- sides$sign * exp(sides$log - max(sides$log))
  loss <- sum(Mod(values)) / Mod(sum(values))
  as_product(mean(values), max(sides$log), loss * max(sides$size, 1e3))
}

# By degrees, until they are negligible.
terms_at_pole <- function(lower, least, x, alpha) {
  shifts <- lower - (seq_len(nrow(x$values)) - 1) / alpha
  log_gammas <- function(kappa) {
    parts <- shifts + c(kappa, integer(length(shifts) - length(kappa)))
    c(sum(lgamma(parts)) + lgamma(sum(kappa) + 1), sum(ceiling(-parts[parts < 0])))
  }
  radius <- max(Mod(x$values))
  first <- log_gammas(least)[1L]
  coefficient <- function(kappa) {
    if (length(kappa) < length(least) || any(kappa[seq_along(least)] < least)) {
      return(0)
    }
    gammas <- log_gammas(kappa)
    (-1)^(gammas[2L] + sum(kappa)) * exp(first - gammas[1L] + log(radius) * sum(kappa, -least))
  }
  sum_to <- function(more) jack_series(coefficient, c(x$values) / radius, sum(least) + more, alpha)
  more <- 4
  value <- sum_to(0)
  while (Mod((further <- sum_to(more)) - value) > trusted_error() / 1e4 * Mod(further)) {
    value <- further
    more <- 2 * more
  }
  pairs <- choose(length(shifts), 2)
  as_product(further, sum(least) * log(radius) - first - pairs / alpha * log(pi))
}
