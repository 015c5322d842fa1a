test_that("dimension 1 gives the classical functions", {
  a <- c(0.3, 3.2, 40)
  expect_close(mvbeta(a, 2.2, 1), beta(a, 2.2))
  expect_close(mvgamma_incomplete(a, 6.6), gamma(a) * pgamma(6.6, a))
  x <- c(0.1, 0.7, 1)
  expect_close(mvbeta_incomplete(a, 1.2, as.list(x)), beta(a, 1.2) * pbeta(x, a, 1.2), 1e-10)
  expect_close(mvbessel(a, 9), besselJ(6, a) / 3^a)
  expected <- lgamma(900) + pgamma(700, 900, log.p = TRUE)
  expect_close(mvgamma_incomplete(900, 700, log = TRUE), expected)
  expect_identical(mvgamma_incomplete(2, 0), 0)
})

test_that("large parameters keep their digits, or warn", {
  expect_close(mvbeta(1e12, 2, 1), 1 / 1e12 / (1e12 + 1))
  expect_close(mvbeta(1e12, 2, 2), pi / 2 / 1e12 / (1e12 + 1) / (1e12 - 0.5) / (1e12 + 0.5))
  expect_warning(mvbeta(1e12 + 0i, 2, 1), "cancel", class = "matpfq_accuracy")
})

test_that("the incomplete integrals are chances of matrices", {
  X <- cov(iris[, 1:3])
  share <- mvgamma_incomplete(3.5, 4 * X) / mvgamma(3.5, 3)
  expect_close(share, pwishart_max(8, 7 + 1e-14, solve(X)), 1e-10)
  expect_close(mvgamma_incomplete(4, diag(1e5, 3), alpha = 1), mvgamma(4, 3, alpha = 1), 1e-10)
  share <- mvbeta_incomplete(2.5, 6, diag(0.6, 3)) / mvbeta(2.5, 6, 3)
  expect_close(share, proy(0.6, 3, 5, 12), 1e-10)
  expect_close(mvbeta_incomplete(2.5, 6, diag(3)), mvbeta(2.5, 6, 3), 1e-10)
  expect_close(mvbeta(2.5, 6, 2), sqrt(pi) * beta(2.5, 6) * gamma(2) * gamma(5.5) / gamma(8))
})

test_that("complex parameters, batches and NA work", {
  # The integral of t^(a - 1) e^-t from 0 to 2, term by term.
  a <- 1.5 + 2i
  k <- 0:40
  expect_close(mvgamma_incomplete(a, 2), sum((-1)^k * 2^(a + k) / factorial(k) / (a + k)))
  expect_named(mvbessel(1, list(u = diag(2), v = 1:2)), c("u", "v"))
  some_missing <- mvbeta_incomplete(c(2, NA, 2), 3, list(0.5, 0.5, NA))
  expect_identical(is.na(some_missing), c(FALSE, TRUE, TRUE))
  expect_identical(mvgamma_incomplete(numeric(), 1:2), numeric())
})

test_that("the Bessel function is entire in its order", {
  for (order in 1:3) {
    expected <- (-sqrt(2.5))^order * besselJ(2 * sqrt(2.5), order)
    expect_close(mvbessel(-order, 2.5), expected)
  }
  expect_identical(mvbessel(-2, 0), 0)
  # So at a pole of the gamma function it is its mean over a circle.
  circle <- 0.2 * exp(2i * pi * (1:24 - 0.5) / 24)
  for (alpha in c(2, 1, 0.5)) {
    for (x in list(c(1.5, 0.4), c(2, -1, 0.3), c(3, 0))) {
      for (nu in c(-1, -1 - 1 / alpha, -2, -3.5)) {
        around <- mvbessel(nu + circle, x, alpha)
        expect_lt(Mod(mvbessel(nu, x, alpha) - mean(around)), 1e-10 * max(Mod(around)))
      }
    }
  }
})

test_that("an integral that does not exist is an error", {
  expect_error(mvgamma_incomplete(1, diag(3)), "`a` must be above", class = "matpfq_input")
  expect_error(mvgamma_incomplete(3, c(1, -1)), "`x`", class = "matpfq_input")
  expect_error(mvbeta_incomplete(3, 3, c(0.5, 1.2)), "from 0 to 1", class = "matpfq_input")
  expect_error(mvbeta(0.5, 3, 2), class = "matpfq_pole")
})
