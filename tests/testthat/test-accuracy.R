test_that("a slice of the sweep is right without a warning, and its estimates cover it", {
  skip_on_cran()
  for (case in read_fixture("sweep")) {
    run <- catch_warnings(eval(case$call))
    series <- run$value
    # The fixture's logarithm is itself rounded.
    error <- Mod(series$sign * exp(series$log - case$value) - 1) - 4e-16 * Mod(case$value)
    expect_identical(run$warnings, character(), label = case$label)
    expect_true(series$converged, label = case$label)
    expect_lte(error, min(1e-8, 10 * series$error), label = case$label)
  }
})

test_that("a sum that cancels is done again in double-double", {
  for (method in c("identity", "jack", "recurrence")) {
    series <- pfq_series(NULL, 0.5, -225, method = method)
    expect_identical(series$precision, "double-double")
    expect_close(series$value, cos(30), 1e-13)
  }
  # The traces cancel inside the Jack functions.
  x <- c(11, -9.5, 4, -6)
  expect_close(pfq(NULL, NULL, x, m = 45, method = "jack"), exp(-0.5), 1e-13)
})

test_that("past double-double, the recurrences are continued in short steps", {
  expect_close(pfq(NULL, 0.5, -1e6), cos(2000), 1e-13)
  bessel <- function(b, x) besselJ(2 * sqrt(-x), b - 1) * gamma(b) * (-x)^((1 - b) / 2)
  x <- -c(9000, 2500, 700)
  entries <- outer(x, 0:2, function(x, j) x^(2 - j) * bessel(4.5 - j, x))
  expect_close(pfq(NULL, 4.5, x, alpha = 1), det(entries) / det(outer(x, 2:0, `^`)), 1e-11)
  # For a = 2, c = 4 and alpha = 1, the classical functions are elementary.
  first <- function(x) 6 * ((x - 2) * exp(x) + x + 2) / x^2
  second <- function(x) 2 * (exp(x) - 1 - x) / x^2
  x <- c(300, -310)
  expected <- (first(x[1]) * second(x[2]) - first(x[2]) * second(x[1])) / 610
  expect_close(pfq(2, 4, x, alpha = 1), expected, 1e-13)
})

test_that("cancellation that nothing mends warns with its estimate", {
  # Partitions stop at double-double.
  warning <- expect_warning(value <- pfq(NULL, 0.5, -900, m = 200, method = "jack"), "cancel")
  expect_lte(abs(value / cos(60) - 1), warning$error)
  expect_warning(pfq(NULL, 2:3, -1e6, within = 900), "no digit", class = "matpfq_accuracy")
})

test_that("a batch warns once, and says which element", {
  at <- function(x) pfq_identity(NULL, 2:3, x, dim = 1, method = "identity")
  expect_identical(catch_warnings(at(c(1, -1e6, -2e6)))$warnings, "matpfq_accuracy")
  expect_warning(at(c(1, -1e6)), "1 of 2 .* Element 2")
})
