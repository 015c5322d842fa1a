# Bingham constants from pooled eigenvalues, against the recurrence on all of them.

test_that("pooling gives the constant and its gradient, for either sign and any alpha", {
  skip_on_cran()
  cases <- list(
    list(1, 20, 1:40), list(1, 23.3, -2 * (1:40)), list(0.5, 30, 10 * sin(1:60)),
    list(2, 36, c(300, 200, 60 / 1:34), alpha = 1), list(2 / 3, 12, 1:36 / 3, alpha = 3),
    list(19, 20, -(1:40))
  )
  for (case in cases) {
    gradient <- function(method) do.call(pfq_gradient, c(case, method = method))
    found <- expect_no_warning(gradient("pooling"))
    expected <- gradient("recurrence")
    expect_close(found$log, expected$log, 1e-10)
    expect_lt(max(abs(found$x - expected$x)), 1e-8 * max(abs(expected$x)))
  }
  in_b <- function(method) pfq_gradient(1, 23.3, 1:40, wrt = "b", method = method)$b
  expect_close(in_b("pooling"), in_b("recurrence"), 1e-9)
})

test_that("a constant beyond the recurrence keeps the identities of the Bingham law", {
  skip_on_cran()
  # It is the mean of exp(tr XP) over the projections P of rank 4. So its gradient, the mean of P,
  # has the trace 4, and a shift of X multiplies it by an exponential.
  x <- 4 * sqrt(1:80)
  found <- expect_no_warning(pfq_gradient(2, 40, x))
  expect_close(sum(found$x), 4, 1e-8)
  expect_close(pfq(2, 40, x - 50, log = TRUE), found$log - 200, 1e-10)
  # From a separate implementation of pooling, which settled to this many digits.
  expect_close(pfq(2.5, 34, 1:68, log = TRUE), 197.574967, 1e-8)
})

test_that("a largest eigenvalue of zero, given or left out, is as good as any other", {
  # For one column the constant is a density of a quadratic form.
  rates <- 1 + 4 * (0:499)
  expected <- lgamma(250) - sum(log(rates)) / 2 + 1 + dquadform(1, 1 / (2 * rates), log = TRUE)
  expect_close(pfq(0.5, 250, 1 - rates, log = TRUE), expected, 1e-11)
  expect_close(pfq(0.5, 250, 1 - rates[-1], log = TRUE), expected, 1e-11)
  skip_on_cran()
  three_columns <- expect_no_warning(pfq(1.5, 250, 1 - rates, log = TRUE))
  expect_close(three_columns, pfq(1.5, 250, 2001 - rates, log = TRUE) - 6000, 1e-10)
})

test_that("pooling needs a whole number of columns", {
  expect_error(pfq(1.3, 20, 1:40, method = "pooling"), "whole j", class = "matpfq_error")
})
