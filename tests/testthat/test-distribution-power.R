# R's noncentral laws have an absolute error, so the far tails come from Poisson's mixture.
poisson_mixture <- function(ncp, component) {
  k <- 0:2000
  sum(dpois(k, ncp / 2) * component(k))
}

test_that("dimension 1 gives the noncentral chi-squared and beta laws", {
  for (ncp in c(0.2, 7, 60)) {
    q <- qchisq(c(0.01, 0.5, 0.99), 3.5, ncp)
    expect_close(pwishart_max(2 * q, 3.5, 2, ncp = ncp), pchisq(q, 3.5, ncp), 1e-10)
    expect_close(pwishart_max(q / 4, 3.5 / 4, 1, 4, ncp = ncp / 4), pchisq(q, 3.5, ncp), 1e-10)
    expect_close(pquadform(-q, -1, 3.5, ncp, lower.tail = FALSE), pchisq(q, 3.5, ncp), 1e-10)
    expect_close(dquadform(q, 1, 3.5, ncp), dchisq(q, 3.5, ncp), 1e-10)
    x <- qbeta(c(0.2, 0.5, 0.9), 1.5, 4, ncp)
    expect_close(proy(x, 1, 3, 8, ncp = ncp), pbeta(x, 1.5, 4, ncp), 1e-8)
    expect_close(droy(x, 1, 1.5, 4, beta = 2, ncp = ncp / 2), dbeta(x, 1.5, 4, ncp), 1e-10)
    expect_close(pwilks(1 - x, 1, 3, 8, 1, FALSE, Omega = ncp), pbeta(x, 1.5, 4, ncp), 1e-8)
  }
  expect_close(proy(0.6, 1, 3, 8, Sigma = 2.5), pf(1.5 / 2.5 * 8 / 3, 3, 8), 1e-10)
})

test_that("far tails in dimension 1 are Poisson's mixtures", {
  upper <- poisson_mixture(30, function(k) pchisq(900, 5 + 2 * k, lower.tail = FALSE))
  expect_close(pwishart_max(900, 5, 1, lower.tail = FALSE, ncp = 30), upper, 1e-10)
  expect_close(pquadform(900, 1, 5, 30, lower.tail = FALSE), upper, 1e-10)
  lower <- poisson_mixture(400, function(k) pchisq(2, 5 + 2 * k))
  expect_close(c(pwishart_max(2, 5, 1, ncp = 400), pquadform(2, 1, 5, 400)), rep(lower, 2), 1e-10)
})

test_that("one hypothesis degree of freedom is Hotelling's test, far into both tails", {
  for (x in c(2^-20, 0.3, 1 - 2^-20)) {
    tails <- c(
      poisson_mixture(25, function(k) pbeta(x, 2.5 + k, 8)),
      poisson_mixture(25, function(k) pbeta(1 - x, 8, 2.5 + k))
    )
    for (lower in c(TRUE, FALSE)) {
      roy <- proy(x, 5, 1, 20, lower.tail = lower, ncp = 25)
      wilks <- pwilks(1 - x, 5, 1, 20, lower.tail = !lower, Omega = c(0, 0, 25, 0, 0))
      expect_close(c(roy, wilks), rep(tails[2 - lower], 2), 1e-10)
    }
  }
})

test_that("the root of Wilks' lambda is a beta variable in dimension 2", {
  x <- c(1e-30, 0.01, 0.6, 0.999)
  expect_close(pwilks(x^2, 2, 4.5, 9), pbeta(x, 8, 4.5), 1e-10)
  expect_close(pwilks(x^2, 2, 4.5, 9, 1, FALSE), pbeta(x, 8, 4.5, lower.tail = FALSE), 1e-10)
  expect_close(pwilks(x^2, 7, 2, 12), pbeta(x, 6, 7), 1e-10)
})

test_that("the 2F1 formula gives Roy's root with unequal covariances", {
  sigma <- c(0.8, 1.5, 4)
  for (beta in c(1, 0.6)) {
    alpha <- 2 / beta
    a <- 4.5 / alpha
    b <- 9 / alpha
    r <- 1 + 2 / alpha
    z <- 0.25 / sigma
    expected <- mvbeta(a, r, 3, alpha) / mvbeta(a, b, 3, alpha) * prod(z)^a *
      pfq(c(a, a + b), a + r, -z, alpha = alpha, m = 70, method = "jack")
    expect_close(proy(0.2, 3, 4.5, 9, beta, Sigma = sigma), expected, 1e-10)
  }
})

test_that("a gamma mixture of noncentralities is a spike, for any beta", {
  for (beta in c(0.3, 5)) {
    mixed <- function(p) {
      weight <- function(ncp) dgamma(ncp, beta * 7 / 2, beta / 2 / 0.4)
      integrate(function(ncp) weight(ncp) * p(ncp = ncp), 0, 150, rel.tol = 1e-11)$value
    }
    largest <- function(Sigma = diag(3), ...) pwishart_max(14, 7, Sigma, beta, ...)
    root <- function(...) proy(0.6, 3, 7, 12, beta, ...)
    expect_close(mixed(largest), largest(c(1.4, 1, 1)), 1e-9)
    expect_close(mixed(root), root(Sigma = c(1.4, 1, 1)), 1e-9)
  }
})

test_that("large noncentral laws match determinants and Pfaffians", {
  # From tools/oracle/laws.cpp.
  expect_close(pwishart_max(1750, 1000, rep(1, 100), 2, ncp = 400), exp(-0.532617184914996), 1e-9)
  expect_close(dwishart_max(3620, 3102.5, rep(1, 19), 4, ncp = 414), exp(-5.29621488359798), 1e-9)
  expect_close(proy(0.858, 19, 1597.5, 320, ncp = 406), exp(-43.83491004424545), 1e-9)
})

test_that("a power curve is its points, and starts at the level", {
  critical <- qroy(0.95, 6, 4, 90)
  power <- function(ncp) proy(critical, 6, 4, 90, lower.tail = FALSE, ncp = ncp)
  ncp <- c(0, 50, 1e-9, 7, 300, 20)
  expect_close(power(ncp), vapply(ncp, power, 0), 1e-11)
  many <- seq(0, 120, length.out = 300)
  expect_close(power(many)[1:30 * 10], vapply(many[1:30 * 10], power, 0), 1e-10)
  expect_close(power(c(0, 1e-12)), c(0.05, 0.05), 1e-10)
  by_df <- proy(0.3, 3, 4:5, 30, ncp = c(a = 1, b = 2, c = 3, d = 4))
  expect_equal(by_df, mapply(proy, 0.3, 3, 4:5, 30, ncp = 1:4), ignore_attr = TRUE)
  expect_named(by_df, letters[1:4])
})

test_that("a noncentrality may come as it was computed", {
  set.seed(23)
  covariance <- cov(state.x77)
  means <- matrix(rnorm(16), 2) %*% chol(covariance)
  values <- svd(means %*% solve(chol(covariance)))$d^2
  expected <- pwilks(0.5, 8, 2, 40, Omega = c(values, numeric(6)))
  expect_close(pwilks(0.5, 8, 2, 40, Omega = solve(covariance, crossprod(means))), expected, 1e-9)
  expect_identical(pwilks(0.5, 3, 2, 40, Omega = matrix(0, 3, 3)), pwilks(0.5, 3, 2, 40))
})

test_that("Roy's root takes a noncentrality matrix of rank one", {
  shift <- c(1.2345, 2.3456, 0.5678)
  ncp <- sum(shift^2)
  hotelling <- pbeta(0.4, 1.5, 15, ncp)
  for (Omega in list(ncp, c(0, ncp, 0), tcrossprod(shift), c(ncp, 1e-16i, -1e-16i))) {
    expect_close(proy(0.4, 3, 1, 32, Omega = Omega), hotelling, 1e-8)
  }
  expect_close(proy(0.4, 3, 1, 32, ncp = ncp + 0i), hotelling, 1e-8)
  expect_close(proy(0.4, 3, 1, 32, Omega = round(tcrossprod(shift), 3)), hotelling, 1e-4)
  expect_close(qroy(hotelling, 3, 1, 32, Omega = tcrossprod(shift)), 0.4, 1e-8)
  expect_close(droy(0.4, 3, 1, 32, Omega = ncp), dbeta(0.4, 1.5, 15, ncp), 1e-8)
  draw <- function(...) {
    set.seed(1)
    rroy(3, 3, 2, 32, ...)
  }
  expect_identical(draw(Omega = ncp), draw(ncp = ncp))
  expect_error(proy(0.4, 3, 3, 32, ncp = 1, Omega = 1), "not both", class = "matpfq_input")
  expect_error(proy(0.4, 3, 3, 32, ncp = 10 + 1i), "real", class = "matpfq_input")
})

test_that("a square matrix as `ncp` is still recycled, with a warning that names `Omega`", {
  expect_warning(p <- proy(0.4, 3, 3, 32, ncp = diag(3)), "Omega", class = "matpfq_warning")
  expect_identical(c(p), proy(0.4, 3, 3, 32, ncp = c(diag(3))))
  expect_no_warning(proy(0.4, 3, 3, 32, ncp = matrix(1:4, 2)))
})

test_that("Wilks' lambda takes `Omega` without its zeros, or typed to three decimals", {
  full <- pwilks(0.4, 4, 3, 20, Omega = c(8, 2, 0, 0))
  expect_identical(pwilks(0.4, 4, 3, 20, Omega = c(8, 2)), full)
  expect_close(pwilks(0.6, 3, 1, 32, Omega = 7), 1 - pbeta(0.4, 1.5, 15, 7), 1e-8)
  set.seed(7)
  for (trial in 1:20) {
    Omega <- crossprod(matrix(rnorm(8), 2))
    typed <- pwilks(0.4, 4, 2, 20, Omega = round(Omega, 3))
    expect_close(typed, pwilks(0.4, 4, 2, 20, Omega = Omega), 1e-3)
  }
  expect_error(pwilks(0.4, 2, 3, 20, Omega = 1:3), "dim", class = "matpfq_input")
})

test_that("Roy's root takes a ratio of two covariance matrices", {
  first <- cov(iris[51:100, 1:3])
  second <- cov(iris[1:50, 1:3])
  half <- solve(chol(second))
  expected <- proy(0.7, 3, 8, 20, Sigma = t(half) %*% first %*% half)
  expect_close(proy(0.7, 3, 8, 20, Sigma = solve(second, first)), expected, 1e-10)
  turn <- rbind(c(1, -1), c(1, 1))
  expect_error(proy(0.7, 2, 8, 20, Sigma = turn), "real eigenvalues", class = "matpfq_input")
})

test_that("arguments that do not go together are errors", {
  refused <- alist(
    "not both" = proy(0.5, 3, 5, 9, ncp = 1, Sigma = 1:3),
    "not both" = rroy(1, 3, 5, 9, ncp = 0:1, Sigma = diag(3)),
    "multiple of the identity" = pwishart_max(9, 5, 1:3, ncp = 1),
    "dimension 2, but" = proy(0.5, 3, 5, 9, Sigma = 1:2),
    "dimension 2, but" = pwilks(0.5, 3, 5, 9, Omega = diag(2)),
    "dimension 4, but" = pwilks(0.5, 3, 5, 9, Omega = 1:4),
    "not both" = proy(0.5, 3, 5, 9, ncp = 1, Omega = 2),
    "not both" = proy(0.5, 3, 5, 9, Sigma = 1:3, Omega = 2),
    "not both" = pwishart_max(9, 5, diag(3), ncp = 1, Omega = 1:2),
    "`Omega` needs a `Sigma` that is a multiple" = rwishart_max(1, 5, 1:3, Omega = 1:2),
    "dimension 4, but" = ppillai(0.5, 3, 5, 9, Omega = 1:4),
    "dimension 2, but" = pwishart_max(9, 5, diag(3), Omega = diag(2)),
    "semi-definite" = photelling(0.5, 2, 5, 9, Omega = c(1, -1)),
    "real eigenvalues" = proy(0.5, 2, 5, 9, Sigma = matrix(c(1, 1, -1, 1), 2)),
    "`ncp` must be real" = proy(0.5, 2, 5, 9, ncp = 3 + 1e-4i),
    "semi-definite" = pwilks(0.5, 2, 5, 9, Omega = c(1, -1)),
    "real eigenvalues" = pwilks(0.5, 2, 5, 9, Omega = matrix(c(0, 1, -1, 0), 2))
  )
  for (i in seq_along(refused)) {
    expect_error(eval(refused[[i]]), names(refused)[i], class = "matpfq_input")
  }
})
