test_that("tails, densities and quantiles match determinants, Pfaffians and closed forms", {
  skip_on_cran()
  for (case in c(read_fixture("distributions"), read_fixture("law-sweep"))) {
    expect_no_warning(value <- eval(case$call))
    expect_lt(abs(value - case$value), 1e-9, label = case$label)
  }
})

test_that("dimension 1 gives the chi-squared and beta laws", {
  q <- c(1e-8, 0.3, 4, 60, 900)
  for (p in list(pwishart_max, pwishart_min, pwishart_trace)) {
    expect_close(p(q, 3.5, 2, beta = 4), pchisq(2 * q, 14))
    expect_close(p(q, 3.5, 2, lower.tail = FALSE), pchisq(q / 2, 3.5, lower.tail = FALSE))
  }
  expect_close(plaguerre_max(q, 1, 2.2, beta = 0.3), pchisq(q, 4.4))
  expect_close(dlaguerre_min(q, 1, 2.2, beta = 0.3), dchisq(q, 4.4))
  x <- c(1e-100, 1e-4, 0.3, 0.9, 1 - 1e-12)
  for (df in list(c(3, 8), c(0.2, 0.3), c(1, 30))) {
    shape <- df / 2
    expect_close(proy(x, 1, df[1], df[2]), pbeta(x, shape[1], shape[2]), 1e-10)
    expect_close(proy(x, 1, df[1], df[2], 1, FALSE), pbeta(1 - x, shape[2], shape[1]), 1e-10)
    expect_close(droy(x, 1, df[1], df[2]), dbeta(x, shape[1], shape[2]), 1e-10)
  }
  # One hypothesis degree of freedom is Hotelling's test.
  expect_close(proy(0.3, 5, 1, 20), pbeta(0.3, 2.5, 8), 1e-10)
})

integral <- function(f, from, to) integrate(Vectorize(f), from, to, rel.tol = 1e-11)$value

test_that("dimension 2 matches quadrature for any beta", {
  for (beta in c(0.4, 1, 5.5)) {
    for (excess in c(0.7, 3.2)) {
      theta <- beta / 2
      a <- theta + excess
      pair <- function(weight, x, from, to) {
        weight(x) * integral(function(t) weight(t) * abs(x - t)^beta, from, to)
      }
      laguerre <- function(t) t^(excess - 1) * exp(-t / 2)
      total <- 2^(2 * a) * gamma(a) * gamma(excess) * gamma(beta) / gamma(theta)
      expect_close(dlaguerre_max(7, 2, a, beta), pair(laguerre, 7, 0, 7) / total, 1e-9)
      expect_close(dlaguerre_min(0.8, 2, a, beta), pair(laguerre, 0.8, 0.8, Inf) / total, 1e-9)

      jacobi <- function(t) t^1.5 * (1 - t)^(excess - 1)
      first <- theta + 2.5
      total <- mvgamma(first, 2, 1 / theta) * mvgamma(a, 2, 1 / theta) /
        mvgamma(first + a, 2, 1 / theta) * gamma(beta) / gamma(theta) / pi^theta
      density <- droy(0.9, 2, first / theta, a / theta, beta)
      expect_close(density, pair(jacobi, 0.9, 0, 0.9) / total, 1e-9)
    }
  }
})

test_that("the paper's 1F1 formula gives the largest eigenvalue", {
  sigma <- c(0.7, 1.2, 2)
  for (beta in c(1, 0.6)) {
    alpha <- 2 / beta
    a <- 5.5 / alpha
    r <- 1 + 2 / alpha
    z <- 9 / sigma / alpha
    expected <- mvgamma(r, 3, alpha) / mvgamma(a + r, 3, alpha) * prod(z)^a *
      pfq(a, a + r, -z, alpha = alpha, m = 80, method = "jack")
    expect_close(pwishart_max(9, 5.5, sigma, beta), expected, 1e-10)
  }
})

test_that("the paper's 2F0 formula gives the smallest eigenvalue", {
  for (beta in c(0.5, 1, 4)) {
    n <- 4
    shape <- function(x) {
      series <- pfq_identity(c(-2, beta * n / 2 + 1), NULL, -2 / x, n - 1, 2 / beta)
      x^(2 * n) * exp(-n * x / 2) * series
    }
    x <- c(0.01, 0.5, 3, 40)
    expected <- shape(x) / integral(shape, 0, 100)
    expect_close(dlaguerre_min(x, n, 3 + beta * (n - 1) / 2, beta), expected, 1e-9)
  }
})

test_that("Muirhead's finite sum gives the smallest eigenvalue for any Sigma, however far out", {
  sigma <- c(0.7, 1.2, 2)
  for (x in c(0.5, 5, 300, 4000, 1e9)) {
    z <- x / sigma / 2
    expected <- pfq(NULL, NULL, z, within = rep(3, 3), log = TRUE) - sum(z)
    expect_close(pwishart_min(x, 10, sigma, lower.tail = FALSE, log.p = TRUE), expected, 1e-11)
  }
})

test_that("the paper's series gives the density of the trace", {
  sigma <- c(1, 1.3, 1.7)
  scale <- 2 * 1 * 1.7 / (1 + 1.7)
  for (u in c(5, 25)) {
    coefficient <- function(kappa) {
      k <- sum(kappa)
      dgamma(u, 7.5 + k, scale = 2 * scale) * pochhammer(2.5, kappa) / factorial(k)
    }
    expected <- prod(sigma / scale)^-2.5 * jack_series(coefficient, 1 - scale / sigma, m = 24)
    expect_close(dwishart_trace(u, 5, sigma), expected, 1e-10)
  }
})

test_that("the far upper tail of the largest eigenvalue goes on without end", {
  # For n = 2 and beta = 2 it is a sum of gamma tails, apart from a term in exp(-2 x).
  for (x in c(500, 700, 1e4, 1e12)) {
    tails <- pgamma(x, 4:6, lower.tail = FALSE, log.p = TRUE)
    expected <- tails[3] + log(5 * exp(tails[1] - tails[3]) - 8 * exp(tails[2] - tails[3]) + 5)
    value <- pwishart_max(x, 5, diag(2), beta = 2, lower.tail = FALSE, log.p = TRUE)
    expect_close(value, expected, 1e-13)
  }
})

test_that("a Sigma near the identity gives the same tails by another route", {
  near <- 1 + c(1e-8, -1e-8, 0)
  for (statistic in c("max", "min")) {
    for (beta in c(0.5, 1)) {
      isotropic <- family_case(paste0("wishart_", statistic), 4.2, diag(3), beta)
      general <- family_case(paste0("wishart_", statistic), 4.2, near, beta)
      for (lower in c(TRUE, FALSE)) {
        x <- isotropic$call("q", c(1e-100, 1e-7, 0.3), lower.tail = lower)
        expect_no_warning(p <- general$call("p", x, lower.tail = lower))
        expect_no_warning(d <- general$call("d", x))
        expect_close(c(p, d), c(1e-100, 1e-7, 0.3, isotropic$call("d", x)), 1e-9, general$label)
      }
    }
  }
})

test_that("a tail that is nearly flat keeps its mass far beyond the body", {
  # Pfaffians in 2,048 bits, from tools/oracle/laws.cpp.
  expect_close(pwishart_min(4.93e-62, 4.01, diag(5)), 0.500000224140566, 1e-10)
  expect_close(qwishart_min(0.500000224140566, 4.01, diag(5)), 4.93e-62, 1e-8)
  expect_close(proy(1 - 2^-50, 3, 2.001, 2.004, beta = 4), 0.223049911152574, 1e-10)
  # By quadrature of the joint density.
  expect_close(proy(0.5, 2, 1.957, 5.92, beta = 0.021), 0.538022, 1e-6)
})

test_that("a far smaller eigenvalue of Sigma acts as a shift", {
  # It adds its own multiple of a chi-squared variable with one degree of freedom.
  expect_close(pwishart_max(30, 20, c(1, 1e-7)), pchisq(30 - 1e-7, 20), 1e-12)
})

test_that("a density is drawn without a warning", {
  x <- seq(0, 25, length.out = 101)
  expect_no_warning(dwishart_max(x, 49, cov(iris[1:50, 1:4])))
  expect_no_warning(dwishart_min(x, 49, cov(iris[1:50, 1:4])))
})

test_that("published values are met", {
  # Noro's manual of n_wishartd, and Farebrother (1984), table 1.
  expect_close(pwishart_max(100, 100, c(rep(0.01, 9), 1)), 0.516246912217004, 2e-7)
  expect_close(pwishart_trace(7, 1, c(6, 3, 1)), 0.4936, 1e-4)
})

test_that("the gamma density keeps its digits at a large shape", {
  # From the formula, in 200 bits.
  expect_close(dwishart_trace(89032136, 9849605.7, diag(9)), exp(-428.71820090119962), 1e-10)
})
