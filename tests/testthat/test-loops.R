# The loop equations, against the determinant at alpha = 1 and the recurrence on ties elsewhere.

by_loops <- function(...) pfq(..., log = TRUE, method = "loops")
exact_method <- function(alpha) if (alpha == 1) "determinant" else "recurrence"

expect_exact <- function(a, b, x, alpha, tolerance = 1e-11) {
  expected <- pfq(a, b, x, alpha = alpha, log = TRUE, method = exact_method(alpha))
  found <- expect_no_warning(by_loops(a, b, x, alpha = alpha))
  expect_close(found, expected, tolerance, label = paste(toString(c(a, b, range(x), alpha))))
}

# The error that the warning states, or infinity for a refusal, and the true one.
errors_of <- function(a, b, x, alpha) {
  found <- tryCatch(
    with_stated_error(by_loops(a, b, x, alpha = alpha), unwarned = 1e-8),
    matpfq_too_large = function(e) list(value = NA)
  )
  expected <- pfq(a, b, x, alpha = alpha, log = TRUE, method = exact_method(alpha))
  stated <- if (is.na(found$value)) Inf else found$stated
  c(stated = stated, true = abs(found$value - expected) / max(1, abs(expected) / 100))
}

expect_covered <- function(...) {
  errors <- errors_of(...)
  expect_true(errors[["stated"]] == Inf || errors[["true"]] <= errors[["stated"]])
}

test_that("each function has its exact value, for either sign and any alpha", {
  skip_on_cran()
  for (alpha in c(1, 2, 3, 0.6)) {
    u <- if (alpha == 1) 1:16 / 16 else rep(c(0.15, 0.5, 1), c(7, 5, 4))
    a <- 16 / alpha + 22.3
    expect_exact(NULL, a, 3e3 * u, alpha)
    expect_exact(NULL, a, -50 * u, alpha)
    expect_exact(a, 2 * a + 3, 400 * u, alpha)
    expect_exact(a, 2 * a + 3, -400 * u, alpha)
    expect_exact(a, 2 * a + 3, 200 * u - 70, alpha)
    expect_exact(3 * a, a, 90 * u, alpha)
    expect_exact(-a, a, -90 * u, alpha)
    expect_exact(c(a, a + 9), 3 * a, 0.9 * u, alpha)
    expect_exact(c(a, 4 * a), 2 * a, -6 * u, alpha)
    expect_exact(c(a, a + 9), 3 * a, 2.5 * u - 1.8, alpha)
    expect_exact(c(3 * a, 2 * a), a, 0.8 * u, alpha)
  }
})

test_that("an argument may be enormous, or tiny, or have an outlier", {
  u <- rep(c(0.01, 1), c(12, 3))
  expect_exact(NULL, 30, 1e8 * u, 2)
  expect_exact(30, 65, 1e8 * u, 2)
  expect_exact(30, 65, -1e8 * u, 2)
  expect_exact(c(30, 60), 45, 1 - 1e-7 / u, 2)
  expect_exact(30, 65, c(5e4, rep(2, 20)), 2)
  expect_exact(30, 65, 1e-9 * u, 2, 1e-9)
  expect_no_warning(pfq_gradient(40, 85, 40 * (1:50) - 1000))
})

test_that("the gradient is exact in the eigenvalues and in each parameter", {
  u <- rep(c(0, 0.2, 1), c(2, 8, 6))
  cases <- list(
    list(NULL, 31, 4e3 * u), list(29, 70, 500 * u - 100), list(80, 33, 40 * u),
    list(c(30, 41), 95, 0.85 * u), list(NULL, 8, 3e3 * (1 + u))
  )
  for (case in cases) {
    gradient <- function(method) {
      do.call(pfq_gradient, c(case, list(wrt = c("x", "a", "b"), method = method)))
    }
    found <- expect_no_warning(gradient("loops"))
    expect_close(unlist(found), unlist(gradient("recurrence")), 1e-9)
  }
})

test_that("the Langevin constant of a square frame is right on both sides of its transition", {
  skip_on_cran()
  for (alpha in c(1, 2)) {
    u <- if (alpha == 1) 1 + 1:20 / 20 else rep(c(1, 2), c(22, 18))
    for (size in c(8, 600, 1e7)) expect_exact(NULL, 20, size * u, alpha, 1e-10)
  }
  # For O(1) the expansion from infinity ends, and shows nothing of the other half of cosh.
  expect_close(by_loops(NULL, 0.5, 100), log(cosh(20)))
  for (x in c(12, 18)) expect_gt(errors_of(NULL, 0.5, x, 2)[["stated"]], exp(-4 * sqrt(x)))
})

test_that("where the expansion is poor, its warning covers the error", {
  skip_on_cran()
  cases <- list(
    list(NULL, 16, 45 + 1:16, 1), list(NULL, 20, 26 * 1e4^(0:19 / 19), 1),
    list(3.3, 20, 1:16 * 2, 1),
    list(2.7, 8, rep(c(4.5, 4.7), 8), 2), list(47.5, 23.5, c(-0.7 + 1:12 / 80, 13:24), 1),
    list(96, 49.4, rep(c(-1.48, 128), c(18, 17)), 0.8), list(NULL, 14, -30 + 1:14 / 10, 1),
    list(1.2, 73.4, rep(53.85, 87), 2), list(17.9, 41.5, rep(51.83, 71), 2),
    list(c(13.53, 17.83), 16.42, rep(-2.4, 28), 2),
    list(c(31.08, -1.987), 43.835, rep(c(0.634, 0.693), c(41, 2)), 1),
    list(3.8, 29.2, rep(37.35, 52), 2), list(11.6, 19.3, rep(c(-78.6, 157.2), c(9, 18)), 4),
    list(c(62.09081, -41.80283), 71.24673, rep(c(0.7217786, 0.8781232), c(54, 2)), 2)
  )
  for (case in cases) do.call(expect_covered, case)
  expect_warning(pfq(3.3, 40, 1:60, log = TRUE), "Many eigenvalues", class = "matpfq_accuracy")
})

test_that("a cluster of eigenvalues hides no second part of the function", {
  cases <- list(
    list(2.03, 165.1, rep(c(59.7, 53.81), c(1, 81)), 0.5),
    list(41.52, 53.28, rep(c(-47.05, -29.11), c(1, 51)), 1),
    list(2.27, 35.28, rep(c(31.85, 20.51), c(2, 59)), 2)
  )
  for (case in cases) do.call(expect_covered, case)
})

test_that("a derivative in `a` sees the second part, which vanishes at that `a`", {
  x <- rep(16, 55)
  expected <- pfq_gradient(1.5, 32.85, x, wrt = "a", method = "recurrence")$a
  found <- with_stated_error(pfq_gradient(1.5, 32.85, x, wrt = "a", method = "loops")$a)
  expect_lte(abs(found$value / expected - 1), found$stated)
})

test_that("a loose tolerance is kept", {
  x <- rep(c(40, 300), c(10, 10))
  expected <- pfq(21, 45, -x, method = "recurrence", log = TRUE)
  series <- pfq_series(21, 45, -x, tol = 1e-5, method = "loops")
  expect_gt(series$error, 1e-9)
  expect_lt(abs(series$log - expected), series$error)
  expect_lt(series$error, 1e-4)
})

test_that("thousands of eigenvalues, in any order, have the value of the ties that they surround", {
  set.seed(1)
  places <- sample(rep(1:2, c(1998, 2)))
  x <- c(900, 5000)[places] * (1 + 1e-8 * seq(-1, 1, length.out = 2000))
  ties <- c(900, 5000)[places] * mean(x / c(900, 5000)[places])
  ties[places == 2] <- mean(x[places == 2])
  ties[places == 1] <- mean(x[places == 1])
  expected <- pfq_gradient(NULL, 1100, ties, method = "recurrence")
  for (route in c("direct loops", "loops")) {
    found <- with_options(list(matpfq.route = route), pfq_gradient(NULL, 1100, x))
    expect_close(c(found$log), expected$log, 1e-11)
    expect_close(found$x, expected$x, 1e-9)
  }
  batch <- pfq(NULL, 1100, list(x, NA * x, 1e-9 * x), log = TRUE)
  expect_close(batch[-2], c(expected$log, 1e-9 * sum(x) / 1100), 1e-8)
  expect_identical(batch[2], NA_real_)
})

test_that("what the equations cannot take is an error that says why", {
  refused <- function(code, pattern) expect_error(code, pattern, class = "matpfq_error")
  refused(by_loops(NULL, 4.7, 1:30), "above \\(n - 1\\)")
  refused(by_loops(NULL, 40, -100 * 1:30), "oscillates")
  refused(by_loops(30, 60, 1:30 + 1i), "real")
  refused(by_loops(c(30, 31), c(60, 61), 1:30), "0F1, 1F1 or 2F1")
  refused(by_loops(30, 60, 1:30, m = 5), "truncate")
})

test_that("the special functions reach as far", {
  x <- 1:32 / 4
  expect_close(
    mvbessel(25, -50 * x, alpha = 1, log = TRUE),
    pfq(NULL, 57, 50 * x, alpha = 1, log = TRUE, method = "determinant") -
      mvgamma(57, 32, alpha = 1, log = TRUE), 1e-10
  )
  # With these, the integrands are a power of the determinant alone.
  x <- 1:60 / 200
  r <- 30.5
  volume <- 40 * sum(log(x)) + mvbeta(40, r, 60, log = TRUE)
  expect_close(mvbeta_incomplete(40, r + 1e-9, x, log = TRUE), volume, 1e-11)
  ties <- rep(c(10, 25), each = 15)
  expect_close(
    mvgamma_incomplete(40, ties * (1 + 1e-8 * seq(-1, 1, length.out = 15)), log = TRUE),
    with_options(list(matpfq.route = "minors"), c(mvgamma_incomplete(40, ties, log = TRUE))), 1e-11
  )
  expect_warning(mvgamma_incomplete(40, 100 + 2 * 1:50, 1.9, log = TRUE), "Many eigenvalues")
})

test_that("the lower tails of the largest eigenvalue and root take any number of eigenvalues", {
  skip_on_cran()
  ties <- rep(1:3, each = 8)
  sigma <- ties * (1 + 1e-7 * seq(-1, 1, length.out = 8))
  logs <- function(Sigma) {
    c(
      pwishart_max(100, 40.5, Sigma, log.p = TRUE), dwishart_max(100, 40.5, Sigma, log = TRUE),
      proy(0.5, 24, 40, 90, Sigma = Sigma, log.p = TRUE),
      droy(0.5, 24, 40, 90, Sigma = Sigma, log = TRUE)
    )
  }
  expect_close(expect_no_warning(logs(sigma)), logs(ties), 1e-10)
  expect_warning(by_route("loops", pwishart_max(1800, 40.5, 1:30)), "not far enough")
})
