# The dual integral, which serves the far lower tail of the largest eigenvalue at a whole df.

dual <- function(code) c(by_route("dual integral", code))

test_that("it agrees with the steps", {
  skip_on_cran()
  set.seed(20)
  for (trial in 1:12) {
    df <- sample(c(11:40, 150, 151), 1)
    beta <- sample(2, 1)
    Sigma <- 10^runif(11, 0, sample(c(2, 10), 1))
    x <- dual(qwishart_max(c(1e-30, 0.01, 0.9), df, Sigma, beta))
    expect_close(by_route("steps", pwishart_max(x, df, Sigma, beta)), c(1e-30, 0.01, 0.9), 1e-9)
    density <- by_route("steps", dwishart_max(x[3], df, Sigma, beta))
    expect_close(dual(dwishart_max(x[3], df, Sigma, beta)), c(density), 1e-9)
  }
})

test_that("nearly equal eigenvalues give the law of equal ones, for any shape of the data", {
  for (size in list(c(60, 7), c(60, 61), c(30, 200), c(2000, 20))) {
    near <- 1 + 1e-6 * seq(-1, 1, length.out = size[1])
    x <- qwishart_max(c(1e-20, 0.5, 0.99), size[2], rep(1, size[1]))
    expect_close(dual(pwishart_max(x, size[2], near)), c(1e-20, 0.5, 0.99), 1e-8)
  }
})

test_that("one degree of freedom gives the trace", {
  Sigma <- 1 / (1:500)
  x <- c(2, 7, 15)
  expect_close(dual(pwishart_max(x, 1, Sigma)), pwishart_trace(x, 1, Sigma), 1e-10)
  upper <- pwishart_trace(20 * x, 1, Sigma, lower.tail = FALSE)
  expect_close(pwishart_max(20 * x, 1, Sigma, lower.tail = FALSE), upper, 1e-10)
})

test_that("many points share their work, and get the same values", {
  Sigma <- Harman74.cor$cov
  x <- seq(600, 1600, length.out = 200)
  some <- c(7, 90, 151)
  expect_close(pwishart_max(x, 144, Sigma)[some], pwishart_max(x[some], 144, Sigma), 1e-9)
  expect_close(dwishart_max(x, 144, Sigma)[some], dwishart_max(x[some], 144, Sigma), 1e-8)
})

test_that("its upper tail is a difference, and warns once its digits are gone", {
  lost <- function(code) expect_warning(dual(code), "into a tail", class = "matpfq_accuracy")
  lost(pwishart_max(6000, 40, 1:30, lower.tail = FALSE))
  lost(qwishart_max(1e-60, 40, 1:30, lower.tail = FALSE))
  expect_no_warning(pwishart_max(6000, 40, 1:30, lower.tail = FALSE))
})
