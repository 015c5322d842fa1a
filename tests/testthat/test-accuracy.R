test_that("a slice of the sweep is right or warns, and its estimates cover its errors", {
  for (case in read_fixture("sweep")) {
    run <- catch_warnings(eval(case$call))
    series <- run$value
    # The fixture's logarithm is itself rounded.
    error <- Mod(series$sign * exp(series$log - case$value) - 1) - 4e-16 * Mod(case$value)
    if (length(run$warnings) == 0) expect_lt(error, 1e-8, label = case$label)
    if (series$error < 1) expect_lte(error, 10 * series$error, label = case$label)
    expect_identical(length(run$warnings) == 0, series$converged)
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

test_that("cancellation beyond double-double warns with its estimate", {
  warning <- expect_warning(value <- pfq(NULL, 0.5, -900), "cancel", class = "matpfq_accuracy")
  expect_lte(abs(value / cos(60) - 1), warning$error)
  expect_warning(pfq(NULL, 0.5, -1e4), "no digit", class = "matpfq_accuracy")
  expect_warning(pfq(NULL, NULL, -60, m = 300), class = "matpfq_accuracy")
})

test_that("a batch warns once, and says which element", {
  run <- catch_warnings(pfq_identity(NULL, 0.5, c(1, -1e4, -2e4), dim = 1))
  expect_identical(run$warnings, "matpfq_accuracy")
  expect_warning(pfq_identity(NULL, 0.5, c(1, -1e4), dim = 1), "1 of 2 .* Element 2")
})
