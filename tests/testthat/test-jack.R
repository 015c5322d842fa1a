test_that("small Jack functions match their expansions", {
  x <- c(0.4, 1.3, -0.7)
  alpha <- 1.7
  p <- vapply(1:3, function(k) sum(x^k), 0)
  expect_close(jack(2, x, alpha, "J"), p[1]^2 + alpha * p[2])
  expect_close(jack(c(2, 1), x, alpha, "J"), p[1]^3 + (alpha - 1) * p[1] * p[2] - alpha * p[3])
  expect_close(jack(c(1, 1, 1, 0), x, alpha, "P"), prod(x))
  expect_close(jack(3, x, alpha) + jack(c(2, 1), x, alpha) + jack(c(1, 1, 1), x, alpha), p[1]^3)
  expect_identical(jack(integer(), x), 1)
  expect_identical(jack(rep(1, 4), x), 0)
  expect_identical(expect_no_warning(jack(1, c(1, -1))), 0)
})

test_that("alpha = 1 gives the Schur function", {
  x <- c(2, 1.1, 0.5, -0.8)
  for (kappa in list(c(9, 4, 4, 1), c(30, 2, 0, 0), c(3, 3, 3, 0))) {
    expected <- det(outer(x, kappa + 3:0, `^`)) / det(outer(x, 3:0, `^`))
    expect_close(jack(kappa, x, alpha = 1, normalization = "P"), expected)
  }
})

test_that("jack_series takes arbitrary coefficients", {
  x <- c(0.2, 0.1, 0.25)
  binomial <- function(kappa) pochhammer(1.5 + 1i, kappa, 0.8) / factorial(sum(kappa))
  expect_close(jack_series(binomial, x, m = 24, alpha = 0.8), prod(1 - x)^-(1.5 + 1i), 1e-10)
  expect_equal(jack_series(function(kappa) sum(kappa), x, m = 6), sum(0:6 * 0.55^(0:6)))
  expect_error(jack_series(function(kappa) stop("mine"), x, m = 2), "mine")
})

test_that("pochhammer is the product over the boxes", {
  expect_identical(pochhammer(c(a = 3, b = -1, c = NA), 4), c(a = 360, b = 0, c = NA))
  expect_close(pochhammer(2.2, c(2, 1), alpha = 4), 2.2 * 3.2 * 1.95)
  expect_identical(pochhammer(1i, 2), -1 + 1i)
  expect_identical(pochhammer(5, NULL), 1)
  expect_warning(pochhammer(1, 200), "overflows", class = "matpfq_accuracy")
})

test_that("mvgamma is the product of gamma functions", {
  expect_close(mvgamma(c(4, -0.7), 2), sqrt(pi) * gamma(c(4, -0.7)) * gamma(c(3.5, -1.2)))
  expect_close(mvgamma(300, 3, alpha = 1, log = TRUE), 3 * log(pi) + sum(lgamma(298:300)))
  expect_close(Mod(mvgamma(c(0.5 + 3i, 2i), 1))^2, pi / c(cosh(3 * pi), 2 * sinh(2 * pi)))
  a <- -2.3 + 0.4i
  expect_close(mvgamma(a + 2, 3) / mvgamma(a, 3), pochhammer(a, c(2, 2, 2)))
  expect_error(mvgamma(0.5, 2), "`a`", class = "matpfq_pole")
  expect_warning(mvgamma(300, 3), "log = TRUE", class = "matpfq_accuracy")
})
