# Up to four eigenvalues have an engine of their own, and plain arguments skip R's checks.

test_that("small problems match the determinant of classical functions", {
  set.seed(43)
  for (trial in 1:40) {
    n <- sample(4, 1)
    x <- (seq_len(n) + runif(n, 0, 0.3)) * 1.5 * sample(c(-1, 1, 1), 1)
    a <- list(NULL, 1, n - 0.9, n + 5.5)[[sample(4, 1)]]
    b <- sample(c(n, n + 3.25), 1)
    expect_close(pfq(a, b, x, alpha = 1), determinant_pfq(a, b, x), 1e-9)
  }
})

test_that("they match the general recurrence at every size, in value and gradient", {
  set.seed(44)
  for (trial in 1:150) {
    n <- sample(4, 1)
    alpha <- sample(c(0.5, 2, 2), 1)
    x <- 10^runif(1, -12, 3.5) * sample(c(0, runif(3)), n, TRUE) * sample(c(-1, 1), 1)
    b <- if (trial %% 3 == 0) n / alpha else (n - 1) / alpha + 10^runif(1, -2, 3)
    half <- (b - (n - 1) / alpha) / 2
    a <- list(1 / alpha, NULL, if (any(x < 0)) half else b - half)[[trial %% 3 + 1]]
    if (is.null(a)) x <- abs(x)
    found <- pfq_gradient(a, b, x, alpha = alpha)
    general <- pfq_gradient(a, b, x, alpha = alpha, method = "recurrence")
    expect_lte(abs(found$log - general$log), 1e-12 * max(abs(general$log), abs(x)))
    expect_lte(max(abs(found$x - general$x)), 1e-9 * max(general$x))
  }
})

test_that("an element's result does not depend on its neighbours in a batch", {
  x <- c(1e-9, 4000, -3, 0, NA, 1e7, 17, -900, 0.2)
  one_by_one <- vapply(x, function(z) pfq(1.3, 2.7, z, log = TRUE), 0)
  expect_identical(pfq_identity(1.3, 2.7, x, 1, log = TRUE), one_by_one)
})

test_that("a plain call warns as any other", {
  expect_warning(pfq(1, 2, 800), "overflows", class = "matpfq_accuracy")
  expect_warning(pfq(NULL, 0.5, -4, log = TRUE), "negative", class = "matpfq_accuracy")
  expect_warning(gradient <- pfq_gradient(NULL, 0.5, -4), "negative", class = "matpfq_accuracy")
  expect_close(gradient$x, tan(4) / 2)
})
