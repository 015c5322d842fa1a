# Writes tests/testthat/fixtures/definition.csv: seeded truncated sums and Jack functions, from the
# exact definition. Run from the package's root; needs gmp, and takes a few minutes.
source("tools/oracle/definition.R")
source("tools/oracle/fixtures.R")
set.seed(2006)

numbers <- function(count, low, high, complex) {
  values <- round(runif(count, low, high), 3)
  if (complex) values <- values + round(runif(count, -1, 1), 3) * 1i
  if (count > 0) values
}

random_series <- function() {
  n <- sample(c(1:6, 8:11), 1)
  x <- numbers(n, if (runif(1) < 0.5) -1 else 0, 1, runif(1) < 0.2)
  if (n > 2 && runif(1) < 0.3) x[2:3] <- c(x[1], 0)
  if (runif(1) < 0.15) x[] <- x[1]
  complex <- runif(1) < 0.2
  arguments <- list(
    a = numbers(sample(0:3, 1), -3, 6, complex), b = numbers(sample(0:2, 1), -2, 8, complex), x = x,
    alpha = sample(c(0.3, 0.5, 1, 1, 2, 2, 3.7), 1), m = sample(if (n < 5) 7:11 else 5:7, 1)
  )
  if (runif(1) < 0.3) arguments$y <- numbers(n, -0.5, 1, runif(1) < 0.2)
  if (runif(1) < 0.2) arguments$within <- sort(sample(5, 3, TRUE), TRUE)
  arguments
}

# Far outside the range of the kernels that compute in plain doubles.
extreme_series <- list(
  list(a = 1.5, b = 2.5, x = c(0.9, 0.5, 0.2), alpha = 1e-20, m = 12),
  list(a = 1.5, b = 2.5, x = c(0.9, 0.5, 0.2, 0.1, 0.4), alpha = 1e40, m = 8),
  list(a = c(1e40, 3e40), b = 7.5, x = 10^-c(80, 100, 120, 140, 160, 180, 200, 220), m = 7),
  list(a = 4.5, b = 6.1, x = c(1e200, 3e199), y = c(2e-200, 1e-200), m = 12)
)

series <- c(replicate(80, random_series(), simplify = FALSE), extreme_series)
values <- lapply(series, function(arguments) {
  value <- do.call(exact_pfq, arguments)
  if (any(vapply(arguments, is.complex, NA))) value else Re(value)
})

jacks <- replicate(12, simplify = FALSE, list(
  kappa = sort(sample(4, sample(4, 1), TRUE), TRUE), x = numbers(sample(4:8, 1), -0.5, 2, FALSE),
  alpha = sample(c(0.4, 1, 2, 3.3), 1), normalization = "J"
))
jack_values <- lapply(jacks, function(arguments) {
  Re(rounded(jack_j(arguments$x, as.bigq(arguments$alpha))(arguments$kappa)))
})

write_fixture(
  c(vapply(series, call_code, "", name = "pfq"), vapply(jacks, call_code, "", name = "jack")),
  c(values, jack_values), "definition"
)
