test_that("the paper's 0F0 and 1F0 checks hold", {
  set.seed(1)
  x <- runif(10, 0, 0.5)
  for (method in c("jack", "recurrence")) {
    for (alpha in c(2, 0.7)) {
      expect_close(pfq(NULL, NULL, x, alpha = alpha, m = 30, method = method), exp(sum(x)), 1e-12)
      value <- pfq(0.4, NULL, x, alpha = alpha, m = 30, method = method)
      expect_close(value, prod(1 - x)^-0.4, 1e-8)
    }
  }
})

test_that("the Jack functions of a degree add up to a power of the trace", {
  set.seed(2)
  for (n in c(2, 5, 9, 40)) {
    for (alpha in c(0.4, 1, 2)) {
      x <- runif(n)
      terms <- pfq_series(NULL, NULL, x, alpha = alpha, m = 18, method = "jack")$terms
      expect_close(terms, sum(x)^(0:18) / factorial(0:18), 1e-13)
    }
  }
})

test_that("one eigenvalue gives the classical functions", {
  for (method in c("identity", "jack", "recurrence")) {
    expect_close(pfq(c(1, 1), 2, 0.6, m = 80, method = method), -log(0.4) / 0.6)
    expect_close(pfq(NULL, 0.5, -4, m = 30, method = method), cos(4))
    expect_close(pfq(NULL, 3.5, 25, m = 40, method = method), besselI(10, 2.5) * gamma(3.5) / 5^2.5)
    expect_close(pfq(1, 2, 3i, m = 40, method = method), (exp(3i) - 1) / 3i)
  }
})

test_that("the two algorithms agree on multiples of the identity", {
  set.seed(3)
  for (n in c(1, 2, 4, 7, 12)) {
    a <- runif(3, -2, 5)
    b <- runif(2, 0, 9) + 0.5i
    alpha <- runif(1, 0.3, 3)
    by_jack <- pfq_series(a, b, rep(0.3, n), alpha = alpha, m = 14, method = "jack")
    detected <- pfq_series(a, b, diag(0.3, n), alpha = alpha, m = 14, method = "identity")
    expect_close(detected$terms, by_jack$terms, 1e-10)
    expect_close(pfq_identity(a, b, 0.3, n, alpha = alpha, m = 14), by_jack$value)
  }
})

test_that("Algorithm 4.1 takes any dimension and a vector of multiples", {
  x <- c(first = 1e-9, second = -2e-9, third = 0)
  values <- pfq_identity(NULL, NULL, x, dim = 1e9, m = 25, method = "identity")
  expect_close(values, exp(1e9 * x))
  expect_named(values, names(x))
})

test_that("the recurrences give the same terms as the partitions", {
  set.seed(4)
  for (trial in 1:60) {
    n <- sample(6, 1)
    x <- sample(runif(3, -0.8, 0.8), n, TRUE) * if (trial %% 4 == 0) 1i^runif(n) else 1
    p <- trial %% 3
    b <- if (trial %% 7 > 0 || p == 2) runif(1, -2, 8)
    arguments <- list(runif(p, -2, 6), b, x, alpha = runif(1, 0.3, 3), m = 12)
    by_jack <- do.call(pfq_series, c(arguments, method = "jack"))
    by_recurrence <- do.call(pfq_series, c(arguments, method = "recurrence"))
    expect_lt(max(Mod(by_jack$terms - by_recurrence$terms)) / max(Mod(by_jack$terms)), 1e-10)
  }
})

test_that("the portable and the vector kernels agree at size", {
  for (n in c(3, 6, 9, 37, 70)) {
    m <- if (n < 9) 45 else 20
    values <- vapply(c("portable", "avx2", "avx512"), function(simd) {
      with_options(
        list(matpfq.simd = simd),
        pfq(n + c(0.4, 0.8), n + c(1.3, 2.1), (1:n + 1) / n^2, m = m, method = "jack")
      )
    }, 0)
    expect_close(values[-1], rep(values[1], 2), 1e-13)
  }
})

test_that("`within` keeps only the partitions that fit", {
  x <- c(0.3, 0.5, 0.9)
  # One column: C of (1, ..., 1) is an elementary symmetric function, over 1, 3 / 2 and 3 k!.
  elementary <- c(1, sum(x), sum(combn(x, 2, prod)), prod(x))
  expect_close(pfq(NULL, NULL, x, within = c(1, 1, 1)), sum(elementary / c(1, 1, 1.5, 3)))
  expect_identical(pfq(1, 2, x, within = 0), 1)
  expect_identical(pfq(1, 2, x, m = 0), 1)
})

test_that("a scalar second argument moves into the first", {
  x <- c(0.3, -0.5, 0.9)
  expect_close(pfq(1.5, 2.2, x, y = diag(2, 3), m = 15), pfq(1.5, 2.2, 2 * x, m = 15))
  expect_close(
    pfq(1.5, 2.2, x, y = 2 + c(0, 1e-9, -1e-9), m = 15), pfq(1.5, 2.2, 2 * x, m = 15), 1e-13
  )
})
