# With many distinct eigenvalues, the largest eigenvalue comes from the dual integral.

test_that("it agrees with the steps, which take over if `df` is not whole", {
  skip_on_cran()
  set.seed(20)
  for (trial in 1:12) {
    df <- sample(c(11:40, 150, 151), 1)
    beta <- sample(2, 1)
    Sigma <- 10^runif(11, 0, sample(c(2, 10), 1))
    x <- qwishart_max(c(1e-30, 0.01, 0.9), df, Sigma, beta)
    expect_close(pwishart_max(x, df + 1e-13, Sigma, beta), c(1e-30, 0.01, 0.9), 1e-9)
    densities <- dwishart_max(x[3], df + c(0, 1e-13), Sigma, beta)
    expect_close(densities[1], densities[2], 1e-9)
  }
})

test_that("nearly equal eigenvalues give the law of equal ones, for any shape of the data", {
  for (size in list(c(60, 7), c(60, 61), c(30, 200), c(2000, 20))) {
    near <- 1 + 1e-6 * seq(-1, 1, length.out = size[1])
    x <- qwishart_max(c(1e-20, 0.5, 0.99), size[2], rep(1, size[1]))
    expect_close(pwishart_max(x, size[2], near), c(1e-20, 0.5, 0.99), 1e-8)
  }
})

test_that("one degree of freedom gives the trace", {
  Sigma <- 1 / (1:500)
  x <- c(2, 7, 15)
  expect_close(pwishart_max(x, 1, Sigma), pwishart_trace(x, 1, Sigma), 1e-10)
})

test_that("many points share their work, and get the same values", {
  Sigma <- Harman74.cor$cov
  x <- seq(600, 1600, length.out = 200)
  some <- c(7, 90, 151)
  expect_close(pwishart_max(x, 144, Sigma)[some], pwishart_max(x[some], 144, Sigma), 1e-9)
  expect_close(dwishart_max(x, 144, Sigma)[some], dwishart_max(x[some], 144, Sigma), 1e-8)
})

test_that("the upper tail warns once its digits are gone", {
  lost <- function(code, name) expect_warning(code, name, class = "matpfq_accuracy")
  lost(pwishart_max(6000, 40, 1:30, lower.tail = FALSE), "`q`")
  lost(qwishart_max(1e-60, 40, 1:30, lower.tail = FALSE), "`p`")
  expect_no_warning(pwishart_max(6000, 40, 1:30))
})
