# By their three-term recurrences, which are stable.
legendre <- function(n, x) {
  values <- c(1, x)
  for (k in seq_len(n - 1)) {
    values <- c(values[2], ((2 * k + 1) * x * values[2] - k * values[1]) / (k + 1))
  }
  values[2]
}

laguerre_1f1 <- function(n, b, x) {
  values <- c(1, 1 - x / b)
  for (k in seq_len(n - 1)) {
    values <- c(values[2], ((2 * k + b - x) * values[2] - k * values[1]) / (k + b))
  }
  values[2]
}

test_that("polynomials get their value, however much they cancel", {
  for (method in c("auto", "recurrence")) {
    for (n in c(100, 1000)) {
      expect_close(pfq(c(-n, n + 1), 1, 1, method = method), 1)
      expect_close(pfq(c(-n, n + 1), 1, 0.375, method = method), legendre(n, 0.25), 1e-11)
    }
    expect_close(pfq(-150, 2.5, 90, method = method), laguerre_1f1(150, 2.5, 90), 1e-11)
  }
  # Chu and Vandermonde's sum for a matrix: (c - b)_kappa / (c)_kappa, at the rectangle.
  shifts <- outer(0:59, 0:2 / 2, `-`)
  expect_close(pfq(c(-60, 3.3), 7.1, diag(3)), prod((3.8 + shifts) / (7.1 + shifts)), 1e-11)
  x <- c(3, 1.5, 0.2)
  expect_close(pfq(-80, NULL, x, m = 240), prod(1 - x)^80, 1e-11)
})

test_that("a truncated sum that cancels past double-double gets its value and its terms", {
  series <- pfq_series(NULL, 0.5, -900, m = 200)
  expect_close(series$value, cos(60))
  expect_match(series$precision, "^[0-9]+ bits$")
  expect_close(series$terms[1:3], c(1, -1800, 60^4 / 24))
  expect_close(pfq(NULL, NULL, -60, m = 300), exp(-60))
  value <- pfq(NULL, NULL, c(-40, -10), y = c(3, 2), m = 700, alpha = 1)
  expect_close(value, (exp(-110) - exp(-140)) / 30)
})

test_that("2F1 beside the cut gets its value", {
  # Euler's integral, along a path that stays clear of 1 / z.
  euler <- function(a, b, c, z) {
    at <- function(u) {
      t <- complex(real = u, imaginary = sign(Im(z)) * u * (1 - u) / 4)
      slope <- complex(real = 1, imaginary = sign(Im(z)) * (1 - 2 * u) / 4)
      t^(b - 1) * (1 - t)^(c - b - 1) * (1 - z * t)^-a * slope
    }
    part <- function(f) integrate(function(u) f(at(u)), 0, 1, rel.tol = 1e-12)$value
    complex(real = part(Re), imaginary = part(Im)) / beta(b, c - b)
  }
  for (z in c(3 + 1i, 3 - 1e-9i, 1.5 + 0.01i)) {
    expect_close(pfq(c(0.5, 1), 100, z, method = "recurrence"), euler(0.5, 1, 100, z), 1e-10)
  }
  # On both sides of the cut, no path keeps away from it.
  for (x in list(c(3 + 0.1i, 2 + 0.3i), c(3 + 0.1i, 2 - 0.3i))) {
    first <- vapply(x, function(z) z * euler(1.5, 3, 60, z), 0i)
    second <- vapply(x, function(z) euler(0.5, 2, 59, z), 0i)
    expected <- (first[1] * second[2] - first[2] * second[1]) / (x[1] - x[2])
    expect_close(pfq(c(1.5, 3), 60, x, alpha = 1, method = "recurrence"), expected, 1e-10)
  }
})
