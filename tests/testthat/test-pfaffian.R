# The Pfaffians are held to the recurrences, which share nothing with them. Ties keep those quick.

by_recurrence <- function(f, arguments, ...) do.call(f, c(arguments, method = "recurrence", ...))
by_pfaffian <- function(f, arguments, ...) {
  expect_no_warning(do.call(f, c(arguments, method = "pfaffian", ...)))
}
ties <- rep(c(0.05, 0.4, 1), c(9, 8, 7))

narrow_cases <- list(
  "a whole degree" = list(52, 12, 12 * ties),
  "a real degree" = list(46.3, 12.1, 12 * ties),
  "Kummer's other side" = list(-30.4, 12, -12 * ties),
  "a very high degree" = list(5015.2, 12, 0.1 * ties),
  "2F1" = list(c(46.8, 51), 13, 0.9 * ties),
  "2F1 of a high degree" = list(c(3000.3, 3000.3), 12.5, 1e-4 * ties),
  "Pfaff's other side" = list(c(-20.3, 40), 12, -3 * ties),
  "0F1 of a square frame" = list(NULL, 12, 500 * ties),
  "alpha = 1" = list(c(60.3, 64), 24.2, 0.7 * ties, alpha = 1),
  "0F1 at alpha = 1" = list(NULL, 24, 900 * ties, alpha = 1),
  "zeros beside the real degrees" = list(c(36.9, 36.9), 22.5, rep(c(0.19, 0.2), c(21, 24)))
)

test_that("the dual Pfaffian gives the recurrence's value, and a covering estimate", {
  for (name in names(narrow_cases)) {
    arguments <- narrow_cases[[name]]
    expected <- by_recurrence(pfq, arguments, log = TRUE)
    found <- by_route("Pfaffian", by_pfaffian(pfq, arguments, log = TRUE))
    expect_close(c(found), expected, 1e-11, label = name)
    stated <- by_route("Pfaffian", suppressWarnings(do.call(pfq_series, arguments)))$error
    expect_lt(abs(c(found) - expected), stated + 2e-15 * expected, label = name)
  }
})

test_that("it gives the gradient in the eigenvalues and in every parameter", {
  skip_on_cran()
  for (name in names(narrow_cases)) {
    arguments <- c(narrow_cases[[name]], wrt = list(c("x", "a", "b")))
    expected <- unlist(by_recurrence(pfq_gradient, arguments)[-1])
    found <- unlist(by_route("Pfaffian", by_pfaffian(pfq_gradient, arguments))[-1])
    expect_lt(max(abs(found - expected)) / max(abs(expected)), 1e-9, label = name)
  }
})

test_that("the classical densities need no warning at many distinct eigenvalues", {
  near_ties <- ties * (1 + 1e-8 * unlist(lapply(9:7, function(k) 1:k - (k + 1) / 2)))
  for (case in list(list(c(46.5, 46.5), 12.5, 0.7), list(13, 12.5, 20), list(NULL, 12, 400))) {
    expected <- pfq(case[[1]], case[[2]], case[[3]] * ties, log = TRUE, method = "recurrence")
    found <- expect_no_warning(pfq(case[[1]], case[[2]], case[[3]] * near_ties, log = TRUE))
    expect_close(found, expected)
  }
})

test_that("a low degree that cannot be interpolated warns of enough", {
  arguments <- list(c(18.73, 19.04), 18, rep(c(0.984, 0.99), c(11, 24)))
  found <- with_stated_error(do.call(pfq, c(arguments, method = "pfaffian", log = TRUE)))
  expected <- by_recurrence(pfq, arguments, log = TRUE)
  expect_gt(found$stated, 1e-8)
  expect_lt(abs(found$value - expected) / (expected / 100), found$stated)
})

test_that("a polynomial of few columns keeps its digits under any cancellation", {
  # From the elementary symmetric functions, in 400 digits.
  expect_close(expect_no_warning(pfq(-1, 300, 1:400)), 1.47050801109151e-145)
  # Round parameters make pivots vanish, some of them twice.
  x <- c(-0.07, -0.008, 0.08, 0.12, -0.05, 0.07, -0.13, 0.11, -0.08)
  cases <- list(
    list(c(-5, 8), 4.5, x), list(c(-7, -2.5), 5.5, x[1:6]), list(-3, 2, c(1.5, 0.5, 4)),
    list(-4, 6.5 + 1i, 30i * x), list(c(-3, 7), 9, 20 * x, alpha = 1), list(9, 6, -40 * x)
  )
  for (arguments in cases) {
    found <- by_route("long Pfaffian", by_pfaffian(pfq, arguments))
    expect_close(c(found), by_recurrence(pfq, arguments), 1e-10)
  }
  arguments <- list(c(-3, 4.2), 7.3, 9 * x, wrt = c("x", "b"))
  expect_close(
    unlist(by_route("long Pfaffian", by_pfaffian(pfq_gradient, arguments))[-1]),
    unlist(by_recurrence(pfq_gradient, arguments)[-1]), 1e-10
  )
})

test_that("the Pfaffian on the rows gives a Bingham constant of any number of columns", {
  for (columns in c(1, 2, 7, 12)) {
    arguments <- list(columns / 2, 12, 60 * ties - 9, wrt = c("x", "b"))
    expect_close(
      unlist(by_route("row Pfaffian", by_pfaffian(pfq_gradient, arguments))),
      unlist(by_recurrence(pfq_gradient, arguments)), 1e-9
    )
  }
  # A frame and its complement.
  x <- 96 * ppoints(24)
  expect_close(pfq(5, 12, x, log = TRUE), sum(x) + pfq(7, 12, -x, log = TRUE))
})

test_that("it passes the poles of its formula, even where the function is tiny", {
  x <- c(-20.4, -40.4, -7.7)
  first_column <- 1 + sum(x) / 2 + sum(combn(x, 2, prod)) / 3 + prod(x) / 3
  expect_close(c(by_route("row Pfaffian", pfq(3, 2, x))), exp(sum(x)) * first_column)
})

test_that("Wilks' law of many distinct noncentralities meets that of their ties", {
  omega <- rep(c(1, 7), each = 12)
  near_ties <- omega * (1 + 1e-7 * (1:12 - 6.5))
  expected <- by_route("inversion", pwilks(0.01, 24, 24, 144, Omega = omega))
  expect_close(expect_no_warning(pwilks(0.01, 24, 24, 144, Omega = near_ties)), c(expected), 1e-9)
})

test_that("the Pfaffians say what they need", {
  expect_bad(pfq(30.2, 12, ties, alpha = 3, method = "pfaffian"), "alpha")
  expect_bad(pfq(30.2, 12, ties, m = 5, method = "pfaffian"), "truncate")
})
