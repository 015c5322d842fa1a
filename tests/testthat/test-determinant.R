test_that("the determinant agrees with the partitions, with ties and zeros", {
  set.seed(27)
  for (trial in 1:80) {
    n <- sample(2:5, 1)
    q <- trial %% 3
    p <- sample(0:(q + 1), 1)
    draw <- function(top) {
      values <- runif(n, -top, top) * if (trial %% 5 == 0) 1i^runif(n) else 1
      if (trial %% 2 == 0) values else c(values[1], sample(c(values, 0, 0), n - 1, TRUE))
    }
    arguments <- list(
      a = runif(p, -3, 7), b = runif(q, 0.1, 9), x = draw(if (p > q) 0.4 else 2),
      y = if (trial %% 4 > 0) draw(1), alpha = 1
    )
    expect_close(
      do.call(pfq, c(arguments, method = "determinant")),
      do.call(pfq, c(arguments, method = "jack")), 1e-10, deparse1(arguments)
    )
  }
})

test_that("it takes whole parameters at which the classical functions degenerate", {
  same_as_partitions <- function(...) {
    expect_close(pfq(..., alpha = 1, method = "determinant"), pfq(..., alpha = 1, method = "jack"))
  }
  same_as_partitions(1, 5, c(3, 1, -2, 0.5))
  same_as_partitions(NULL, 2, 1:5, y = c(2, 1, 0, 0, 0))
  same_as_partitions(c(-3, 2.5), NULL, c(0.3, -2, 1))
  same_as_partitions(-4, NULL, c(3, -2, 1), y = c(2, 0.5, 0.5))
})

test_that("its digits do not depend on how near the eigenvalues are", {
  for (gap in 10^-(1:5 * 2)) {
    x <- 3 + gap * 1:12
    series <- pfq_series(NULL, NULL, x, y = 2 + gap * c(-6:-1, 1:6), 1, method = "determinant")
    # To the second order, log F is tr X tr Y / n and a product of variances.
    second <- sum((x - mean(x))^2) * 182 * gap^2 / 143 / 2
    expect_lt(abs(series$log - 2 * sum(x) - second), 1e-13 + second^2)
  }
})

test_that("thirty eigenvalues, far apart, give the Vandermonde determinant of exponentials", {
  # With y = 0, 1, ..., n - 1, the Harish-Chandra determinant is a product.
  x <- 7 * sqrt(1:30)
  pairs <- combn(x, 2)
  expected <- sum(pairs[2, ] + log1p(-exp(pairs[1, ] - pairs[2, ])) - log(pairs[2, ] - pairs[1, ]))
  expect_close(pfq(NULL, NULL, x, y = 0:29, alpha = 1, log = TRUE), expected, 1e-14)
})
