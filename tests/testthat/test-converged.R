test_that("the value matches determinants of classical functions", {
  x <- c(9, 4, 0.5)
  expect_close(pfq(NULL, 4.2, 30 * x, alpha = 1), determinant_pfq(NULL, 4.2, 30 * x), 1e-11)
  expect_close(pfq(3.1, 5.7, 8 * x, alpha = 1), determinant_pfq(3.1, 5.7, 8 * x), 1e-11)
  expect_close(pfq(3:4, 8.5, x / 11, alpha = 1), determinant_pfq(3:4, 8.5, x / 11), 1e-11)
  expect_close(pfq(3:4, c(5.5, 6.5), x, alpha = 1), determinant_pfq(3:4, c(5.5, 6.5), x), 1e-11)
})

test_that("every engine stops at the same value", {
  set.seed(5)
  for (trial in 1:30) {
    p <- trial %% 3
    n <- sample(2:4, 1)
    x <- rep_len(runif(if (trial > 20) 1 else n, -1, 1), n) * c(30, 6, 0.5)[p + 1]
    arguments <- list(runif(p, 0.2, 6), runif(1, 2, 9), x, alpha = runif(1, 0.5, 3))
    values <- vapply(c("recurrence", "jack", if (trial > 20) "identity"), function(method) {
      do.call(pfq, c(arguments, method = method))
    }, 0)
    expect_close(values, rep(values[1], length(values)), 1e-10)
  }
})

test_that("the Kummer, Euler and Pfaff relations hold between sides summed as they stand", {
  set.seed(6)
  for (trial in 1:12) {
    x <- runif(3, -0.45, 0.3)
    alpha <- runif(1, 0.5, 3)
    a <- runif(1, 0.3, 3) + if (trial > 8) 1i else 0
    b <- runif(1, 0.3, 3)
    c <- runif(1, 4.1, 7)
    side <- function(upper, z, method) pfq(upper, c, z, alpha = alpha, m = 70, method = method)
    expect_close(side(a, 9 * x, "jack"), exp(9 * sum(x)) * side(c - a, -9 * x, "recurrence"), 1e-11)
    gauss <- side(c(a, b), x, "jack")
    expect_close(gauss, prod(1 - x)^(c - a - b) * side(c - c(a, b), x, "recurrence"), 1e-11)
    expect_close(gauss, prod(1 - x)^-b * side(c(c - a, b), x / (x - 1), "recurrence"), 1e-11)
    expect_close(pfq(c(a, b), c, x, alpha = alpha), gauss, 1e-11)
  }
})

test_that("transformations reach large negative arguments", {
  expect_close(pfq(c(1, 1), 2, -5000), log(5001) / 5000)
  expect_close(pfq(1, 2, -3000), 1 / 3000)
  expect_close(pfq(2.5, NULL, c(-40, 0.5, -3)), (41 * 0.5 * 4)^-2.5)
  expect_identical(pfq_series(2, 5, c(-300, -20))$transformation, "Kummer")
  expect_identical(pfq_series(c(2, 3), 7, c(-30, -2))$transformation, "Pfaff")
})

test_that("Bingham's constant takes mixed signs and many eigenvalues", {
  # On the circle it is a Bessel function.
  expect_close(pfq(0.5, 1, c(700, -900), log = TRUE), log(besselI(800, 0, TRUE)) + 700)
  # With eigenvalues in pairs it is a divided difference of exp().
  x <- seq(-600, 400, length.out = 20)
  weights <- vapply(seq_along(x), function(i) 1 / prod(x[i] - x[-i]), 0)
  expect_close(pfq(0.5, 20, rep(x, 2)), factorial(19) * sum(weights * exp(x)), 1e-11)
})

test_that("two arguments give the Harish-Chandra-Itzykson-Zuber integral", {
  x <- c(-31, -40, -22)
  y <- c(1.5, 0.2, -0.6)
  vandermonde <- function(z) det(outer(z, 0:2, `^`))
  expected <- 2 * det(exp(outer(x, y))) / vandermonde(x) / vandermonde(y)
  expect_close(pfq(NULL, NULL, x, y, alpha = 1), expected, 1e-11)
})

test_that("a terminating series stops by itself", {
  x <- c(3, -7, 0.5)
  expect_close(pfq(-2, NULL, x, method = "jack"), prod(1 - x)^2)
  expect_close(pfq(c(-3, 2.5), NULL, 4), classical_pfq(c(-3, 2.5), NULL, 4, 3))
  expect_identical(pfq_series(c(-2, 1.7), NULL, x)$m, 6L)
  expect_close(pfq(c(-2, 1.5), -2, 3), classical_pfq(c(-2, 1.5), -2, 3, 2))
  expect_identical(pfq(-1, NULL, c(1, 0.3)), 0)
})

test_that("a divergent series is an error that says why", {
  expect_error(pfq(c(1.5, 2.2), NULL, 0.1), "more than one above", class = "matpfq_divergent")
  expect_error(pfq(c(1.5, 2.2), 3, c(0.5, 1.2)), "modulus 1.2", class = "matpfq_divergent")
  expect_error(pfq(c(2, 2), 4.4, diag(2)), "must exceed 0.5", class = "matpfq_divergent")
  expect_error(pfq(2, NULL, 1:2, y = c(0.6, 0.1)), "`x` and `y`", class = "matpfq_divergent")
})

test_that("one small term does not stop the sum", {
  # Every odd degree vanishes, or all but every fifth.
  expect_close(pfq(NULL, NULL, c(3, -3), y = c(1, -1)), besselI(6, 0))
  roots <- 0.8 * exp(2i * pi * (1:5) / 5)
  expect_close(pfq(1.5, NULL, roots, method = "recurrence"), (1 - 0.8^5)^-1.5 + 0i)
  # The terms fall by 1e-30 or more, and then rise again.
  expect_close(pfq(1, -200.5, 70), classical_pfq(1, -200.5, 70, 600), 1e-10)
  b <- c(100, 100)
  expect_close(pfq(c(1, 1), b, 900), classical_pfq(c(1, 1), b, 900, 2000), 1e-10)
  # Near a pole in the fifth row, degree 25 is e^12 times degree 24.
  x <- -c(0.320844, 0.153352, 0.107621, 0.538169, 0.223045)
  b <- -2.00000025
  expect_close(pfq(2.0346, b, x), pfq(2.0346, b, x, m = 45, method = "jack"), 1e-13)
  expect_close(pfq(1e-40, 1, 120), classical_pfq(1e-40, 1, 120), 1e-10)
})

test_that("the circle of convergence gives Gauss's sum, or a warning", {
  expected <- mvgamma(9, 3) * mvgamma(6, 3) / mvgamma(8, 3) / mvgamma(7, 3)
  expect_close(pfq(c(1, 2), 9, diag(3)), expected)
  expect_close(pfq(c(1, 2), 9, diag(3), method = "recurrence"), expected, 1e-11)
  warning <- expect_warning(
    value <- pfq(c(1, 1, 1), c(2, 2), 1, method = "identity"), "had not converged"
  )
  expect_lte(abs(value / (pi^2 / 6) - 1), 10 * warning$error)
})

test_that("2F1 is continued to any eigenvalues off the cut", {
  for (x in list(-1e6, -1e200, 1 - 1e-14, 3 + 0.001i, exp(1i))) {
    expect_close(pfq(c(1, 1), 2, x), -log(1 - x) / x, 1e-14)
  }
  # For alpha = 1 it is a determinant, here of 2F1(2, 2; 3; x) and 2F1(1, 1; 2; x).
  first <- function(x) 2 * (x / (1 - x) + log(1 - x)) / x
  second <- function(x) -log(1 - x) / x
  for (x in list(c(-1e9, -3), c(-40, 0.9), c(1 - 1e-9, 0.5), c(5 + 2i, -2))) {
    expected <- (first(x[1]) * second(x[2]) - first(x[2]) * second(x[1])) / (x[1] - x[2])
    expect_close(pfq(c(2, 2), 3, x, alpha = 1), expected, 1e-13)
  }
  # Euler's relation, for another alpha and a repeated eigenvalue.
  x <- c(-1e7, 0.8, 0.8, -2)
  series <- pfq_series(c(1.3, 4.1), 6.2, x, alpha = 1.7)
  expect_identical(series$transformation, "continuation")
  expect_close(series$value, prod(1 - x)^0.8 * pfq(c(4.9, 2.1), 6.2, x, alpha = 1.7), 1e-13)
})

test_that("a looser tolerance stops sooner, and is met", {
  x <- c(10, 6, 3)
  full <- pfq_series(NULL, 3.5, x, y = c(20, 9, 1))
  loose <- pfq_series(NULL, 3.5, x, y = c(20, 9, 1), tol = 1e-5)
  expect_lt(loose$m, full$m)
  expect_lte(abs(loose$value / full$value - 1), loose$error)
  expect_lt(loose$error, 1e-5)
})

test_that("a long series with one leading eigenvalue keeps to the rows that matter", {
  x <- c(0.99, 0.4, 0.1)
  expected <- determinant_pfq(c(3.5, 4.5, 3), c(6, 7), x, m = 8000)
  expect_close(pfq(c(3.5, 4.5, 3), c(6, 7), x, alpha = 1, method = "jack"), expected, 1e-11)
  # Far too many partitions to walk; an upper and a lower parameter nearly cancel.
  x <- c(80, 4^-(3:21))
  value <- pfq(c(12.3, 20), c(14.1, 20 * (1 + 1e-14)), x, log = TRUE)
  expect_close(value, pfq(12.3, 14.1, c(x[1:10], rep(mean(x[11:20]), 10)), log = TRUE), 1e-12)
})

test_that("pruning leaves the value as the full sum has it", {
  set.seed(7)
  for (n in c(2, 3, 5, 9)) {
    x <- 4 * 0.2^(0:(n - 1)) * if (n == 3) c(1, -1, 1) else 1
    for (y in list(NULL, runif(n, 0, 1.5))) {
      pruned <- pfq_series(c(1.3, 4.4), c(5.2, 6.1), x, y, method = "jack")
      full <- pfq(c(1.3, 4.4), c(5.2, 6.1), x, y, m = pruned$m + 3, method = "jack")
      expect_close(pruned$value, full, 1e-13)
    }
  }
})

test_that("terms that cancel for many degrees and then come back are not left out", {
  # For two real eigenvalues, 0F1 is a series of classical functions of the trace.
  by_trace <- function(b, x) {
    k <- 0:29
    ratios <- prod(x) / ((k + 1) * (b - 0.5 + k) * (b + 2 * k) * (b + 2 * k + 1))
    sum(cumprod(c(1, ratios)) * vapply(b + 2 * 0:30, classical_pfq, 0, a = NULL, x = sum(x)))
  }
  for (method in c("auto", "corners")) {
    # That series in 300 bits.
    found <- pfq(NULL, -7.99999999791548, c(-3.77956, -4.62782), method = method)
    expect_close(found, -82803.19155987868, 1e-10)
    x <- c(-1.3466, -1.3869)
    expect_close(pfq(NULL, -5 + 2^-32, x, method = method), by_trace(-5 + 2^-32, x), 1e-9)
    quaternion <- function(...) pfq(NULL, -1.5 + 2^-34, c(-2.9124, -2.8196), alpha = 0.5, ...)
    expect_close(quaternion(method = method), quaternion(m = 60, method = "jack"), 1e-10)
  }
})
