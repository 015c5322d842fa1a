log_bessel_0f1 <- function(b, x) {
  log(besselI(2 * sqrt(x), b - 1, TRUE)) + 2 * sqrt(x) + lgamma(b) - (b - 1) / 2 * log(x)
}

test_that("no intermediate value overflows", {
  for (method in c("identity", "jack", "recurrence")) {
    value <- pfq(NULL, 3.5, 1e4, m = 600, method = method)
    expect_close(value, exp(log_bessel_0f1(3.5, 1e4)))
    expect_close(pfq(NULL, 3.5, 1e8, log = TRUE, method = method), log_bessel_0f1(3.5, 1e8))
  }
})

test_that("each kernel hands over when its range runs out", {
  # Too wide a spread for the kernel that works across levels.
  x <- 3 * 10^-seq(0, 160, by = 20)
  expect_close(pfq(NULL, NULL, x, m = 30, method = "jack"), exp(sum(x)))
  # Weights beyond a double.
  x <- c(40, 25, 10)
  for (alpha in c(1e-9, 1e90)) {
    terms <- pfq_series(NULL, NULL, x, alpha = alpha, m = 60, method = "jack")$terms
    expect_close(terms, 75^(0:60) / factorial(0:60))
  }
})

test_that("the logarithm goes on where the value cannot", {
  expect_identical(pfq(NULL, NULL, c(-900, -300), log = TRUE), -1200)
  expect_close(pfq(NULL, NULL, c(1e200, 5e199), m = 3, log = TRUE), 3 * log(1.5e200) - log(6))
  expect_close(pfq(2, 4, c(1e-20, 2e-20), log = TRUE), 1.5e-20)
  expect_warning(value <- pfq(2, 3, c(900, 300)), "log = TRUE", class = "matpfq_accuracy")
  expect_identical(value, Inf)
  expect_warning(pfq(NULL, NULL, -900), "underflows", class = "matpfq_accuracy")
})

test_that("a negative value has no real logarithm, and a complex one its principal branch", {
  expect_warning(value <- pfq(NULL, 0.5, -4, log = TRUE), "negative", class = "matpfq_accuracy")
  expect_identical(value, NaN)
  expect_close(pfq(NULL, 0.5, -4 + 0i, log = TRUE), log(cos(4) + 0i))
})

test_that("many equal eigenvalues stay in range", {
  # 2F1(a, b; b; X) = det(I - X)^-a, with b moved a little so that it does not cancel.
  value <- pfq_identity(c(700, 900), 900 * (1 + 1e-13), 0.02, dim = 600, log = TRUE)
  expect_close(value, -600 * 700 * log(0.98), 1e-11)
})
