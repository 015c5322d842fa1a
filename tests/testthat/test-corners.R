# The corner recurrence, against Algorithm 4.2 and closed forms.

test_that("each term is that of Algorithm 4.2, whatever the kind of series", {
  x <- 1:30 / 40
  cases <- list(
    list(c(16.3, 17), c(18, 19.5), x), list(NULL, 17.2, x - 0.3, alpha = 1),
    list(c(3.3, 4, 5), 40.1, x / 20, alpha = 0.7), list(2.5 + 1i, 20, x * exp(1i * 1:30)),
    list(12.1, 17, x, y = sqrt(x), alpha = 3), list(12.1, 17, x, y = c(2, 1, double(28))),
    list(-2, c(20, 21), 30 * x), list(1.5, 20, 9 * x), list(20.2, 21, x, within = c(5, 3, 3, 1)),
    list(c(6.3, 7), 8, rep(c(0.1, 0.2), 5))
  )
  for (case in cases) {
    terms <- function(method) do.call(pfq_series, c(case, m = 14, method = method))$terms
    expected <- terms("jack")
    expect_lt(max(Mod(terms("corners") - expected)), 1e-13 * sum(Mod(expected)))
  }
})

test_that("thousands of eigenvalues give the closed forms", {
  x <- 1:5000 / 1e7
  expect_close(pfq(NULL, NULL, x, m = 24, method = "corners"), exp(sum(x)))
  expect_close(pfq(1.3, NULL, x, method = "corners"), prod(1 - x)^-1.3)
  # Here J(X) / J(I) falls far below the least double.
  spiked <- c(0.85, 1:9999 / 1e12)
  expect_close(pfq(0.5, NULL, spiked, m = 230, method = "corners"), prod(1 - spiked)^-0.5, 1e-11)
})

test_that("a sum that outruns its forecast goes on", {
  x <- -0.135 + 1:12 / 3000
  expect_close(
    pfq(c(6.6, 6.5), 64, x, tol = 1e-10, method = "corners"),
    pfq(c(6.6, 6.5), 64, x, method = "recurrence"), 1e-9
  )
})

test_that("where it loses digits it knows, and the result is right all the same", {
  x <- c(30, 1:11 / 60)
  for (a in list(c(15.3, 17), c(40, 41))) {
    expected <- pfq(a, c(12, 13), x, m = 26, method = "jack")
    series <- pfq_series(a, c(12, 13), x, m = 26, method = "corners")
    expect_identical(series$precision, "double-double")
    expect_lt(abs(series$value / expected - 1), 10 * series$error + 1e-14)
    expect_close(expect_no_warning(pfq(a, c(12, 13), x, m = 26)), expected, 1e-10)
  }
})

test_that("the gradient of many eigenvalues is the complex step of Algorithm 4.2", {
  x <- c(0, 1:59 / 100)
  found <- pfq_gradient(c(31, 32), c(33, 35), x, m = 10, wrt = c("x", "b"))
  step <- function(b, x) Im(pfq(c(31, 32), b, x, m = 10, log = TRUE, method = "jack")) / 1e-30
  for (i in c(1, 2, 60)) expect_close(found$x[i], step(c(33, 35), x + 1e-30i * (1:60 == i)), 1e-11)
  expect_close(found$b[2], step(c(33, 35 + 1e-30i), x), 1e-11)
})

test_that("a kept graph changes no result", {
  value <- function(x = 1:21 / 40) {
    pfq(c(16.3, 17), c(18, 19.5), x, alpha = 1.7, m = 22, method = "corners")
  }
  first <- value()
  expect_identical(value(), first)
  expect_identical(with_options(list(matpfq.max_memory = 5e6), value()), first)
  expect_close(with_options(list(matpfq.simd = "portable"), value()), first)
  # Threads share it, and may grow it together.
  batch <- function(threads) {
    with_options(list(matpfq.threads = threads), value(lapply(1:60, function(i) 1:23 / (40 + i))))
  }
  expect_identical(batch(2), batch(1))
})

test_that("degrees that cannot matter are left out, and the sum is that of them all", {
  set.seed(3)
  for (trial in 1:30) {
    n <- sample(2:12, 1)
    a <- (n - 1) / 2 + rexp(sample(0:3, 1), 0.3)
    b <- (n - 1) / 2 + rexp(sample(2:3, 1), 0.3)
    x <- runif(n) * 10^runif(1, -4, 0)
    expected <- pfq(a, b, x, m = 32, method = "jack", log = TRUE)
    expect_close(pfq(a, b, x, m = 32, log = TRUE), expected, 1e-13)
    expect_close(pfq(a, b, x, m = 32, method = "corners", log = TRUE), expected, 1e-12)
  }
  expect_close(pfq(c(31, 40), c(40, 31), 1:50 / 500, m = 5000), exp(2.55), 1e-14)
})
