log_vandermonde <- function(z) sum(log(dist(z)))

test_that("a huge argument of one eigenvalue gives the classical function", {
  for (x in c(1e6, 1e9, 1e14, 1e200)) {
    expect_close(pfq(1, 2, x, log = TRUE), x - log(x), 1e-15)
    expect_close(pfq(1, 2, -x), 1 / x, 1e-10)
  }
  for (x in c(1e10, 1e14, 1e20)) {
    expect_close(pfq(NULL, 0.5, x, log = TRUE), 2 * sqrt(x) - log(2), 1e-14)
  }
  # Kummer's expansion, whose next term is 1e-18.
  expected <- gamma(19) / gamma(17.5) * 1e10^-1.5 * (1 - 1.5 * 16.5 / 1e10)
  expect_close(pfq(1.5, 19, -1e10), expected, 1e-11)
  # log 0F1(b; x) = x / b - x^2 / (2 b^3) + ...
  expect_close(pfq(NULL, 1e10, -5e11, log = TRUE), -50 - 1.25e-7, 1e-13)
})

test_that("Bingham's constant reaches any concentration", {
  for (scale in c(1e6, 1e9, 1e15)) {
    x <- -scale * c(0.4, 1, 1.7, 3)
    # Laplace's method, to the second order.
    expected <- gamma(2.5) / sqrt(pi * prod(-x)) * (1 - sum(1 / x) / 4)
    expect_close(pfq(0.5, 2.5, c(0, x)), expected, 1e-10)
  }
})

test_that("the likelihood of two eigenvalues is a Bessel function, or an integral over an angle", {
  for (condition in c(10, 1e4, 1e8, 1e13)) {
    x <- -60 * c(1, 1 / condition)
    y <- c(1.3, 0.8 * condition)
    # e^-z I_0(z), which base R gives up on.
    z <- -diff(x) * diff(-y) / 2
    far <- (1 + 1 / 8 / z + 9 / 128 / z^2) / sqrt(2 * pi * z)
    bessel <- if (z < 1e4) besselI(z, 0, TRUE) else far
    expect_close(pfq(NULL, NULL, x, y), exp(sum(x * y)) * bessel, 1e-10)
    # For alpha = 1, the integrand is a power of a linear function.
    ends <- c(prod(1 - x * y), prod(1 - x * rev(y)))
    expected <- diff(-ends^-6.5) / 6.5 / diff(ends)
    expect_close(pfq(7.5, NULL, x, y, alpha = 1, method = "recurrence"), expected, 1e-10)
  }
  x <- c(-30, 0.1)
  y <- c(4, -0.02)
  at_angle <- function(t) (cos(t)^2 * prod(1 - x * y) + sin(t)^2 * prod(1 - x * rev(y)))^-2.5
  expected <- integrate(at_angle, 0, pi / 2, rel.tol = 1e-12)$value * 2 / pi
  expect_close(pfq(2.5, NULL, x, y), expected, 1e-10)
})

test_that("the likelihoods of real covariance matrices match their determinants", {
  skip_on_cran()
  for (data in list(iris[, 1:4], quakes, swiss)) {
    y <- eigen(cov(data))$values
    n <- length(y)
    df <- nrow(data) - 1
    # The diagonal of each determinant leads, and is divided out.
    ratios <- outer(1 / y, y)
    for (a in list(NULL, df)) {
      x <- -(if (is.null(a)) df else 1) / y
      logs <- if (is.null(a)) -df * ratios else -(a - n + 1) * log1p(ratios)
      rises <- if (is.null(a)) rep(1, n - 1) else a - n + 1:(n - 1)
      halves <- cumsum(c(0, diag(logs[-n, -1]) - diag(logs[-1, -n]))) / 2
      scaled <- exp(logs - logs[1, 1] + outer(halves, halves, `-`))
      expected <- log(det(scaled)) + n * logs[1, 1] - log_vandermonde(x) - log_vandermonde(y) -
        sum((n - 1):1 * log(rises / 1:(n - 1)))
      for (method in c("recurrence", "determinant")) {
        expect_close(pfq(a, NULL, x, y, alpha = 1, log = TRUE, method = method), expected, 1e-12)
      }
    }
  }
})

test_that("the steps agree with the series of the same function", {
  set.seed(26)
  for (trial in 1:12) {
    q <- trial %% 3
    p <- max(0, q - (trial > 9))
    n <- if (q == 0) 4 else 2
    arguments <- list(
      a = runif(p, 1, 9), b = runif(q, 2, 9), x = runif(n) * 3e4^(q + 1 - p),
      y = if (q == 0 || trial %% 2 == 0) runif(n), alpha = runif(1, 0.7, 3)
    )
    series <- do.call(pfq_series, arguments)
    expect_gt(length(series$terms), 1000)
    for (simd in c("portable", "avx2")) {
      value <- with_options(list(matpfq.simd = simd), do.call(pfq, c(arguments, log = TRUE)))
      expect_lt(abs(value - series$log), 1e-9)
    }
  }
})

test_that("many equal eigenvalues keep their digits far out", {
  # The leading terms of Constantine's expansion.
  expected <- 50 * 1e12 - 50 * 40 * log(1e12) + diff(mvgamma(c(30, 70), 50, log = TRUE))
  expect_close(pfq_identity(30, 70, 1e12, 50, log = TRUE), expected, 1e-15)
  expected <- -50 * 30 * log(1e15) + diff(mvgamma(c(40, 70), 50, log = TRUE))
  expect_close(pfq_identity(30, 70, -1e15, 50, log = TRUE), expected, 1e-13)
})

test_that("beside a pole, the rounding of the steps' coefficients does not pass unseen", {
  # The value is negative and beyond a double, so that only the core's result shows it.
  x <- as_eigenvalues(c(4250.01, 4250.03), "x")
  call <- as_call(1.129, 1.18587e-8, x, as_eigenvalues(c(0.756, 0.824), "y"))
  by <- function(method) sum_pfq(call, 1, NULL, NULL, 1e-14, method)$log
  expect_lt(abs(by("recurrence") - by("determinant")), 1e-9)
})

test_that("a solution that starts far below rounding and takes over is not missed", {
  # Their leading terms at a large x; the next is given.
  for (a in c(1e-6, 1e-12, 1e-25)) {
    expected <- 2e5 + (a - 2) * log(2e5) - lgamma(a) + log1p(2 / 2e5 + 6 / 4e10)
    expect_lt(abs(pfq(a, 2, 2e5, log = TRUE) - expected), 1e-9)
  }
  x <- 1e5
  k <- 0:2e5
  logs <- k * log(x) + lgamma(k + 1) - 2 * (lgamma(k + 300) - lgamma(300))
  expected <- max(logs) + log(sum(exp(logs - max(logs))))
  expect_lt(abs(pfq(c(1, 1), c(300, 300), x, log = TRUE) - expected), 1e-8)
})

test_that("large eigenvalues that agree to 12 digits still differ", {
  expect_close(pfq(0.5, 1.5, c(0, -1e13, -1e13 - 4)), 0.5 / sqrt(1e13 * (1e13 + 4)), 1e-10)
  value <- pfq(NULL, NULL, c(1e13 + 2, 1e13 - 2), y = c(1, -1))
  expect_close(value, besselI(4, 0))
})

test_that("2F1 of two arguments has a value wherever no product is on the cut", {
  # For alpha = 1 and n = 2, with 2F1(1, 1; 2; z) = -log(1 - z) / z.
  pairs <- list(
    list(c(-40, 0.5), c(1.5, 0.3)), list(c(-1e5, -3), c(2, 0.01)), list(c(3 + 1i, -2), c(1, 0.4)),
    list(c(1 - 1e-9, 0.2), c(1, -7))
  )
  for (pair in pairs) {
    z <- outer(pair[[1]], pair[[2]])
    f <- -log(1 - z) / z
    expected <- 2 * (f[1, 1] * f[2, 2] - f[1, 2] * f[2, 1]) / diff(pair[[1]]) / diff(pair[[2]])
    for (method in c("recurrence", "determinant")) {
      value <- pfq(c(2, 2), 3, pair[[1]], pair[[2]], alpha = 1, method = method)
      expect_close(value, expected, 1e-11)
    }
  }
  expect_error(pfq(c(2, 2), 3, c(-40, 0.5), c(3, 0.3)), class = "matpfq_divergent")
})

test_that("an eigenvalue of 1 is reached from inside", {
  expect_close(pfq(c(1, 1, 1), c(2, 2), 1), pi^2 / 6)
  # Gauss's sum for the first eigenvalue; 2F1(1/2, 1; 3; z) and 2F1(-1/2, 0; 2; z) = 1 for the rest.
  gauss <- function(z) 4 / 3 * (1 + 2 * sqrt(1 - z)) / (1 + sqrt(1 - z))^2
  for (z in c(-22.65, 0.4)) {
    expected <- (gauss(1) - z * gauss(z)) / (1 - z)
    expect_close(pfq(c(0.5, 1), 3, c(1, z), alpha = 1), expected)
  }
  expect_identical(pfq(-4.23, NULL, c(1, -3)), 0)
  expect_error(pfq(c(2, 2), 3, c(1, -5)), class = "matpfq_divergent")
})
