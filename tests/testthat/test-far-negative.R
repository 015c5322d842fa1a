# p = q, where the function falls like a power and other solutions of its system do not.

test_that("with a far below b, both the steps and the determinant are right", {
  skip_on_cran()
  # Determinants of classical functions, from `far_determinant()` in tools/oracle.
  cases <- list(
    list(list(c(1.2, 1.6), c(71, 69), c(-3e6, -7e7)), -14.3364441950259),
    list(list(2.9, 20, c(-1e7, -3e9), c(0.8, 0.4)), -90.1124516351835),
    list(list(9.4, 39, c(-1e8, -6e9, -4e7), c(0.3, 0.1, 0.9)), -417.059740388291)
  )
  for (case in cases) {
    for (method in c("auto", "recurrence", "determinant")) {
      arguments <- c(case[[1]], alpha = 1, log = TRUE, method = method)
      expect_lt(abs(expect_no_warning(do.call(pfq, arguments)) - case[[2]]), 1e-9)
    }
  }
})

test_that("1F1 of two real arguments meets its limit", {
  skip_on_cran()
  # Gamma_n(c) / Gamma_n(c - a) det(XY)^-a, times the first two terms of a 2F0.
  set.seed(17)
  for (trial in 1:6) {
    n <- sample(2:3, 1)
    a <- runif(1, 1, 10)
    c <- a + runif(1, 2, 60)
    x <- 10^runif(n, 9, 11)
    y <- runif(n, 0.1, 1)
    shifts <- (1:n - 1) / 2
    second <- a * (a - c + (n + 1) / 2) * sum(1 / x) * mean(1 / y)
    expected <- sum(lgamma(c - shifts) - lgamma(c - a - shifts) - a * log(x * y)) + second
    for (method in c("auto", "recurrence")) {
      found <- expect_no_warning(pfq(a, c, -x, y, log = TRUE, method = method))
      expect_lt(abs(found - expected), 1e-9)
    }
  }
})

test_that("many eigenvalues, far out, match their determinant", {
  x <- -1e6 * 1:12
  for (y in list(NULL, sqrt(1:12))) {
    expected <- pfq(14.5, 40.2, x, y, alpha = 1, log = TRUE, method = "determinant")
    expect_close(pfq(14.5, 40.2, x, y, alpha = 1, log = TRUE, method = "asymptotic"), expected)
  }
})

test_that("lower parameters as large as the argument do not hold it up", {
  # A determinant of classical series, in 400,000 bits.
  value <- expect_no_warning(pfq(c(0.07, 0.24), c(836, 56512), -2e5 * c(1, 1.1, 1.2), alpha = 1))
  expect_close(value, 0.999767117683689, 1e-10)
})

test_that("a function that a - b makes exponentially small is right, or says that it is not", {
  # By Kummer's relation, exp(tr X) times a polynomial.
  x <- -c(60, 200)
  expect_close(pfq(3, 2, x, alpha = 1), exp(sum(x)) * (1 + sum(x) / 2 + prod(x) / 2))
  # At alpha = 1 it is a determinant of exponentials times Laguerre polynomials.
  x <- -c(900, 5000)
  y <- c(0.1, 0.9)
  entries <- function(z) 1 + 2 * z / 3 + z^2 / 12
  expected <- sum(x * rev(y)) + log(prod(entries(x * rev(y))) / abs(diff(x) * diff(y)) * 3 / 5)
  expect_close(pfq(6, 4, x, y, alpha = 1, log = TRUE), expected)
  beyond <- suppressWarnings(pfq_series(14, 1, c(-46500, -8660), y = c(0.0769, 0.899)))
  expect_false(beyond$converged)
  expect_gte(beyond$error, 1)
})
