# Distinct values, ties, or ties and zeros; real of one sign or both, or complex.
random_spectrum <- function(n, kind) {
  values <- runif(n, if (kind %% 2 == 0) -0.9 else 0.1, 0.9)
  if (kind %% 5 == 0) values <- values * 1i^runif(n, 0, 4)
  if (kind %% 3 == 0) values else c(values[1], sample(c(values[1:2], 0), n - 1, TRUE))
}

test_that("the recurrence gives the terms of the partitions, for every pFq up to 4F3", {
  set.seed(25)
  for (q in 0:3) {
    for (p in 0:(q + 1)) {
      for (trial in 1:20) {
        n <- sample(2:4, 1)
        arguments <- list(
          a = runif(p, -2, 6) + if (trial %% 7 == 0) 1i else 0, b = runif(q, -1, 8),
          x = random_spectrum(n, trial), y = if (trial > 6) random_spectrum(n, sample(30, 1)),
          alpha = sample(c(1, 2, runif(1, 0.3, 3)), 1), m = 9
        )
        expected <- do.call(pfq_series, c(arguments, method = "jack"))$terms
        terms <- do.call(pfq_series, c(arguments, method = "recurrence"))$terms
        error <- max(Mod(terms - expected)) / max(Mod(expected))
        expect_lt(error, 1e-11, label = deparse1(arguments))
      }
    }
  }
})

suits_recurrence <- function(case) {
  if (case$call[[1]] != "pfq") {
    return(FALSE)
  }
  given <- lapply(as.list(match.call(pfq, case$call))[-1], eval)
  sizes <- Mod(c(1, given[["a"]], given$b, given$alpha))
  is.null(given$within) && length(given[["a"]]) <= length(given$b) + 1 && length(given$x) <= 6 &&
    all(sizes < 1e30 & sizes > 1e-30)
}

test_that("it gives the exact definition, on every instruction set", {
  cases <- Filter(suits_recurrence, read_fixture("definition"))
  expect_gt(length(cases), 30)
  for (case in cases) {
    case$call$method <- "recurrence"
    for (simd in c("portable", "avx2")) {
      value <- with_options(list(matpfq.simd = simd), eval(case$call))
      expect_close(value, case$value, 1e-11, case$label)
    }
  }
})

test_that("equal eigenvalues and zeros leave few states", {
  same_as_partitions <- function(...) {
    expect_close(pfq(..., method = "recurrence"), pfq(..., method = "jack"), 1e-11)
  }
  same_as_partitions(NULL, 3.3, 1:30 / 3, y = c(2, 1, rep(0, 28)))
  same_as_partitions(2.2, 3.3, c(9, rep(0, 499)), y = rep(c(5, 1), 250))
  same_as_partitions(NULL, NULL, rep(c(0.5, 0.1), c(25, 15)), y = rep(c(0.3, 0), 20))
  same_as_partitions(c(2.2, 40), c(41, 33.3), rep(0.1, 60), m = 30)
  # Far past any partitions, with an upper and a lower parameter that nearly cancel.
  value <- pfq_identity(c(70, 90), c(80, 90 * (1 + 1e-15)), 40, dim = 60, log = TRUE)
  expect_close(value, pfq_identity(70, 80, 40, dim = 60, log = TRUE))
})

test_that("a divisor that vanishes where the function has no pole is no obstacle", {
  # Here twice b - 1 is a negative whole number.
  for (method in c("auto", "recurrence")) {
    value <- pfq(1.3, 0.5, 1:2, alpha = 1, method = method)
    expect_close(value, determinant_pfq(1.3, 0.5, 1:2))
  }
  x <- c(2, 1, -1)
  expect_close(
    pfq(NULL, c(0.25, 3), x, y = 1:3, m = 12, method = "recurrence"),
    pfq(NULL, c(0.25, 3), x, y = 1:3, m = 12, method = "jack")
  )
})

test_that("the chooser takes the recurrence at a high degree, and partitions at a low one", {
  engine <- function(...) pfq_series(...)$method
  expect_identical(engine(NULL, 3.5, c(50, 45, 40, 30), c(50, 48, 44, 35)), "recurrence")
  expect_identical(engine(c(11, 12), c(13, 14), 1:10 / 20, m = 20), "corners")
  expect_identical(engine(NULL, NULL, 1:8, 1:8 / 99, m = 10), "corners")
  expect_identical(engine(NULL, NULL, 10 * 1:12, 1:12, alpha = 1), "determinant")
})

test_that("near a pole, and at a hidden one, the recurrence has the value of the partitions", {
  calls <- alist(
    pfq(NULL, 4 + 8e-15, c(16, 3, 18, 13, 4), alpha = 1),
    pfq(NULL, c(2.000016, 3.0000006), 0.234 + 1e-4 * 1:4, alpha = 1),
    pfq(5.5, c(1.00003731, 9.3677e-12), c(14, 34), c(0.484i, -0.0482i), alpha = 1),
    pfq(1, 3, c(0.07, -0.7i, 0.07, -0.3 + 0.3i, -0.1), alpha = 0.5),
    pfq(c(1 / 0.3 - 1, 2), c(2 / 0.3 - 1, 9), c(3, -2, 1, 0.5), alpha = 0.3)
  )
  for (call in calls) {
    call$method <- "jack"
    expected <- eval(call)
    call$method <- "recurrence"
    expect_close(eval(call), expected, 1e-11, deparse1(call))
  }
})

test_that("a parameter that ends the later rows does so exactly, in long floats too", {
  # Its rounding would bring back terms like e^300 from the second row.
  arguments <- list(c(1 / 0.3, 5), c(9, 7), c(300, 290), alpha = 0.3, log = TRUE)
  expected <- do.call(pfq, c(arguments, method = "jack"))
  expect_close(do.call(pfq, c(arguments, method = "recurrence")), expected)
})
