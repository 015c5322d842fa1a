test_that("the terms add up to the value, in any form", {
  for (x in list(c(3, 1), c(-30, -10), c(2i, 1))) {
    series <- pfq_series(2, 5, x)
    expect_length(series$terms, series$m + 1)
    expect_close(sum(series$terms), series$value)
    expect_close(series$sign * exp(series$log), series$value)
    expect_equal(series$log_terms, log(Mod(series$terms)))
    expect_true(series$converged)
  }
})

test_that("print shows the value, degree, engine and error", {
  shown <- capture.output(print(pfq_series(NULL, 0.5, 0.25, m = 12, method = "jack")))
  for (text in c("value: +1.543081", "degree: 12", "engine: jack", "error: +[0-9.]+e-16")) {
    expect_match(shown, text, all = FALSE)
  }
  expect_output(print(pfq_series(NULL, NULL, 1000)), "exp(1000)", fixed = TRUE)
})

test_that("plot draws the size of the terms by degree", {
  pdf(NULL)
  on.exit(dev.off())
  plot(pfq_series(NULL, NULL, 0.1, m = 10), xaxs = "i", yaxs = "i")
  expect_equal(par("usr"), c(0, 10, log10(0.1^10 / factorial(10)), 0.1 / log(10)))
})

test_that("a series saved by version 0.1.0 opens whole", {
  saved <- readRDS(test_path("fixtures", "pfq_series-0.1.0.rds"))
  fresh <- pfq_series(2, 5, c(3, 1), m = 10, method = "jack")
  fields <- setdiff(names(saved), "error")
  expect_equal(unclass(fresh)[fields], unclass(saved)[fields])
  expect_output(print(saved), "degree: 10")
})
