eigenvalues_of <- function(x) as.vector(as_eigenvalues(x, "x")$values)
rescaled <- function(x, scales) x * tcrossprod(scales)
random_scales <- function(n) 10^runif(n, -10, 10)

random_covariance <- function(n, rank = n + 3, complex = FALSE) {
  data <- matrix(rnorm(n * rank) + if (complex) 1i * rnorm(n * rank) else 0, n)
  data %*% Conj(t(data))
}

test_that("the units of the variables change neither the rank nor the determinant", {
  skip_on_cran()
  set.seed(20)
  for (trial in 1:300) {
    n <- sample(2:12, 1)
    rank <- if (trial %% 2 == 0) n + 3 else sample(n - 1, 1)
    covariance <- random_covariance(n, rank, complex = trial %% 3 == 0)
    scales <- random_scales(n)
    values <- eigenvalues_of(rescaled(covariance, scales))
    expect_identical(sum(values > 0), as.integer(min(n, rank)))
    expect_identical(sum(values < 0), 0L)
    if (rank < n) next
    expected <- prod(eigen(covariance)$values) * prod(scales)^2
    expect_close(prod(values), expected, 1e-11)
    # The trace of the inverse is mostly the least eigenvalue.
    expect_close(sum(1 / values), sum(Re(diag(solve(covariance))) / scales^2), 1e-11)
  }
})

test_that("indefinite and unsymmetric matrices keep their small eigenvalues, or warn", {
  set.seed(21)
  silent <- 0
  for (trial in 1:200) {
    n <- sample(2:7, 1)
    core <- matrix(rnorm(n * n), n)
    if (trial %% 2 == 0) core <- core + t(core)
    if (trial %% 10 == 0) diag(core) <- 0
    scales <- random_scales(n)
    run <- catch_warnings(eigenvalues_of(rescaled(core, scales)))
    if (length(run$warnings) > 0 && trial %% 2 == 1) next
    silent <- silent + 1
    expect_close(Re(prod(run$value)), det(core) * prod(scales)^2, 1e-8)
  }
  expect_gt(silent, 150)
})

test_that("a small variable survives beside large ones that are dependent", {
  set.seed(22)
  for (trial in 1:30) {
    revenue <- rnorm(40, sd = 1e9)
    cost <- revenue + rnorm(40, sd = 1e7)
    rate <- rnorm(40, sd = 1e-6)
    values <- eigenvalues_of(cov(cbind(revenue, cost, revenue - cost, rate)))
    expect_identical(values[1], 0)
    expect_close(values[2], var(residuals(lm(rate ~ revenue + cost))), 1e-8)
  }
})

test_that("a large entry hides neither a skew part nor a small eigenvalue", {
  for (large in c(1e9, 1e17, 1e40)) {
    x <- matrix(c(-large, 0, 0, 0, 0.5, -0.4, 0, 0.4, 0.5), 3)
    expect_close(pfq(1, NULL, x), 1 / (1 + large) / 0.41)
    Sigma <- matrix(c(large, 0, 0, 0, 1, 0.9, 0, 0, 1), 3)
    expect_error(pwishart_trace(3, 6, Sigma), "symmetric", class = "matpfq_input")
    expect_close(pfq(0.5, NULL, diag(c(-large, -3))), 0.5 / sqrt(1 + large))
  }
})

test_that("the laws take a covariance in any units", {
  Sigma <- cov(state.x77[, c("Area", "Illiteracy", "Murder")])
  # Once the area dominates, the least eigenvalue is that of the others given the area, and the
  # largest is the area's own.
  given_area <- Sigma[-1, -1] - tcrossprod(Sigma[-1, 1]) / Sigma[1, 1]
  for (unit in c(2589988, 1e20)) {
    metric <- rescaled(Sigma, c(unit, 1, 1))
    expect_close(qwishart_min(0.3, 49, metric), qwishart_min(0.3, 48, given_area), 1e-9)
    expect_close(pwishart_max(50 * metric[1, 1], 49, metric), pchisq(50, 49), 1e-10)
    expect_close(qwishart_trace(0.3, 49, metric), qchisq(0.3, 49) * metric[1, 1], 1e-10)
    set.seed(23)
    draws <- rwishart_min(500, 49, metric)
    expect_gt(ks.test(draws, "pwishart_min", 48, given_area)$p.value, 1e-3)
  }
  # So near zero, the slight eigenvalue counts: the trace is a sum of two exponentials.
  expect_close(pwishart_trace(1e-20, 1, c(1, 1e-20), beta = 2), 1e-20 * exp(-1), 1e-9)
})

test_that("rounding noise in a singular covariance is no error", {
  set.seed(24)
  for (trial in 1:20) {
    K <- with_eigenvalues(c(2, 2, 0, 0, 0))
    expect_close(pwishart_trace(9, 4, eigen(K, symmetric = TRUE)$values), pchisq(4.5, 8))
    # Two observations have leverage one, so their residuals are noise.
    design <- cbind(rnorm(7), diag(7)[, 1:2]) %*% matrix(rnorm(9), 3)
    basis <- qr.Q(qr(design))
    residual <- diag(7) - basis %*% solve(crossprod(basis), t(basis))
    expect_close(pwishart_trace(5, 1, residual), pchisq(5, 4))
  }
  expect_error(pwishart_trace(9, 4, c(2, -1e-6)), "semi-definite", class = "matpfq_input")
})

test_that("a tiny parameter is not zero", {
  # For alpha = 1 and n = 2, F - 1 is linear in a tiny a, through 1F1(a) and 1F1(a - 1).
  x <- c(80, 13)
  for (a in c(1e-20, -1e-16, 1e-15)) {
    first <- vapply(x, function(z) classical_pfq(a, 2.5, z), 0)
    second <- 1 - x / 1.5 * vapply(x, function(z) classical_pfq(c(a, 1), c(2.5, 2), z), 0)
    expected <- (x[1] * first[1] * second[2] - x[2] * first[2] * second[1]) / (x[1] - x[2])
    expect_close(pfq(a, 2.5, x, alpha = 1), expected, 1e-10)
  }
  expect_close(pochhammer(1e-20, c(2, 2), alpha = 1), -1e-40)
  expect_close(mvgamma(1e-20, 2, alpha = 1), -pi * 1e40)
  expect_close(pfq(NULL, 1e-20, 1:2, alpha = 1, m = 1), 3e20)
})
