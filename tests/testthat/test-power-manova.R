means <- rbind(0, c(1, 0.5, 0), c(0.2, 1, -0.4), c(0, 0, 1))
Sigma <- toeplitz(c(1, 0.4, 0.2))

test_that("with one root, every test has the power of the F test", {
  for (test in c("Wilks", "Pillai", "Hotelling-Lawley", "Roy")) {
    found <- power_manova(c(5, 12), c(0, 1) %o% 1, 4, test = test)$power
    expect_close(found, power.t.test(c(5, 12), 1, 2, strict = TRUE)$power, 1e-8)
  }
  ncp <- 10 * 30 / 40 * mahalanobis(means[2, ], 0 * means[2, ], Sigma)
  expected <- pf(qf(0.99, 3, 36), 3, 36, ncp, lower.tail = FALSE)
  expect_close(power_manova(10, means[1:2, ], Sigma, 0.01, ratio = c(2, 6))$power, expected, 1e-8)
  paired <- power_manova(9, c(1, 0.2), matrix(c(2, 1, 1, 2), 2), within = c(1, -1))$power
  expect_close(paired, power.t.test(9, 0.8, sqrt(2), type = "paired", strict = TRUE)$power, 1e-8)
})

test_that("the power is the share of simulated data sets that exact_manova rejects", {
  skip_on_cran()
  set.seed(45)
  group <- rep(1:4, c(4, 4, 6, 8))
  within <- contr.sum(3)
  rejected <- replicate(1200, {
    y <- (means[group, ] + matrix(rnorm(66), 22) %*% chol(Sigma)) %*% within
    exact_manova(lm(y ~ factor(group)))$p.value < 0.1
  })
  power <- vapply(c("Pillai", "Wilks", "Hotelling-Lawley", "Roy"), function(test) {
    power_manova(4, means, Sigma, 0.1, test = test, ratio = c(2, 2, 3, 4), within = within)$power
  }, 0)
  expect_lt(max(abs(rowMeans(rejected) - power)), 3.5 * sqrt(0.25 / 1200))
})

test_that("a power draws no random number, and is the level where there is no effect", {
  set.seed(46)
  seed <- .Random.seed
  for (test in c("Pillai", "Hotelling-Lawley", "Roy")) {
    found <- power_manova(4, 1e-6 * cbind(means, means^2), diag(6), 0.2, test = test)
    expect_close(found$power, 0.2, 1e-9)
    expect_null(found$std.error)
  }
  expect_identical(.Random.seed, seed)
})

test_that("an effect size is the noncentrality over the whole sample size", {
  power <- function(...) power_manova(..., test = "Pillai")$power
  one_way <- power.anova.test(4, 10, between.var = 4 / 3 * 0.16, within.var = 1)$power
  expect_close(power(10, f2 = 0.16, groups = 4, dim = 1), one_way, 1e-8)
  expect_close(power(9, f2 = 1 / 4, groups = 4, dim = 4), power(9, diag(4), diag(4)), 1e-9)
  on_a_line <- power(6, rbind(c(2, 0), 0, 0), diag(2), ratio = c(1, 1, 2))
  expect_close(power(6, f2 = c(0, 3 / 4), groups = 3, dim = 2, ratio = c(1, 1, 2)), on_a_line, 1e-9)
  expect_bad(power(9, f2 = 1:3, groups = 3, dim = 4), "at most 2")
  expect_bad(power(9, f2 = 0.1, groups = 3), "`groups` and `dim`")
  expect_bad(power(9, means, Sigma, f2 = 0.1, groups = 4, dim = 3), "or as `f2`")
  expect_bad(power(9, means), "`means` and `Sigma`")
})

test_that("a critical value keeps its digits next to the end of its range", {
  # With df2 = dim, P(T > t) falls like 1 / sqrt(t), and T is Roy's odds to all digits.
  power <- function(test) power_manova(2, 1e3 * means[1:3, ], Sigma, 1e-8, test = test)$power
  expect_close(power("Roy"), power("Hotelling-Lawley"), 1e-8)
  expect_gt(power("Roy"), 1e-6)
  expect_warning(
    power_manova(2, means[1:3, ], Sigma, 1e-20, test = "Pillai"), "largest possible",
    class = "matpfq_accuracy"
  )
})

test_that("a sample size is the least that is enough, on a curve that rises", {
  set.seed(47)
  for (test in rep(c("Wilks", "Pillai", "Hotelling-Lawley", "Roy"), 4)) {
    f2 <- runif(one_of(2:5)) * log_uniform(1, 1e-5, 0.5)
    wanted <- runif(1, 0.3, 0.999)
    at <- function(...) power_manova(..., f2 = f2, groups = 6, dim = 5, test = test)
    found <- at(power = wanted)
    curve <- at(found$n + -1:1)$power
    expect_identical(curve >= wanted, -1:1 >= 0)
    expect_false(is.unsorted(curve))
    expect_identical(found$power, curve[2])
  }
  expect_s3_class(found, "power.htest")
  expect_identical(power_manova(NULL, 100 * means, Sigma, power = 0.9)$n, 2)
  expect_close(power_manova(1e8, means, Sigma)$power, 1, 1e-10)
})

test_that("contrasts count by the space that they span, either way round", {
  power <- function(...) power_manova(6, means, Sigma, ...)$power
  expect_close(power(between = contr.helmert(4)), power(), 1e-10)
  expect_close(power(between = diag(4) - 1 / 4, within = Sigma), power(), 1e-10)
  expect_close(power(within = diff(diag(3))), power(within = contr.poly(3)), 1e-10)
  expect_close(power_manova(6, 0 * means + 0.1, Sigma, test = "Pillai")$power, 0.05, 1e-9)
})

test_that("the power depends neither on the origin of the means nor on the units", {
  whole <- 10 * means
  power <- function(means, Sigma, ...) power_manova(6, means, 100 * Sigma, ...)$power
  expected <- power.t.test(10, 1, strict = TRUE)$power
  expect_close(power_manova(10, cbind(0:1) + 1e13, 1)$power, expected, 1e-8)
  expect_close(power(whole + 1e14, Sigma, between = contr.poly(4)), power(whole, Sigma), 1e-9)
  profiles <- power(whole, Sigma, within = contr.sum(3))
  expect_close(power(whole + 1e13 * 1:4, Sigma, within = contr.poly(3)), profiles, 1e-9)
  units <- 2^c(30, 0, -30)
  found <- power(t(t(whole) * units), Sigma * outer(units, units), within = contr.sum(3) / units)
  expect_close(found, profiles, 1e-9)
  mixing <- cbind(c(1, 0, 0), c(0, 1, 0), c(1, 1, 2^-18))
  expect_close(power(whole %*% mixing, crossprod(mixing)), power(whole, diag(3)), 1e-9)
  expect_bad(power_manova(NULL, rbind(0.3, 0.1 + 0.2), 1, power = 0.8), "satisfies the hypothesis")
})

test_that("`Sigma` is checked as a law's is, and may be a Matrix", {
  skewed <- diag(c(1e12, 1, 1))
  skewed[2, 3] <- 0.9
  expect_bad(power_manova(5, means, skewed), "symmetric")
  expect_bad(power_manova(5, means, c(1, 1, -1), within = c(1, 1, 0)), "semi-definite")
  skip_if_not_installed("Matrix")
  found <- power_manova(5, Matrix::Matrix(means), Matrix::Matrix(Sigma))
  expect_identical(found$power, power_manova(5, means, Sigma)$power)
})

test_that("bad input gets a clear error", {
  expect_bad(power_manova(5, means, Sigma, power = 0.8), "Exactly one")
  expect_bad(power_manova(1, means, Sigma), "at least 2")
  expect_bad(power_manova(NULL, means, Sigma, power = 0.01), "`power` must be")
  expect_bad(power_manova(NULL, 0 * means, Sigma, power = 0.8), "satisfies the hypothesis")
  expect_bad(power_manova(5, means, diag(2)), "`Sigma` must be")
  expect_bad(power_manova(5, means, matrix(1, 3, 3)), "`Sigma` is singular")
  expect_bad(power_manova(5, means, Sigma, ratio = 1:2), "`ratio`")
  expect_bad(power_manova(5, means, Sigma, between = 1:3), "`between` must have")
  expect_bad(power_manova(5, means * NA, Sigma), "`means`")
  expect_error(power_manova(NULL, 1e-9 * means, Sigma, power = 0.8), class = "matpfq_too_large")
})
