# The extreme eigenvalues and Roy's root where Sigma has many distinct eigenvalues. The fixture of
# the sweep of laws holds them to Khatri's determinant in GMP floats, up to dimension 100.

log_tail <- function(family, x, ..., lower) {
  get(paste0("p", family))(x, ..., lower.tail = lower, log.p = TRUE)
}

test_that("the Fredholm determinant gives the steps' tails and density, at any df", {
  skip_on_cran()
  set.seed(31)
  for (beta in c(1, 1, 1, 2, 4)) {
    Sigma <- 10^runif(7, 0, sample(c(0.3, 2, 8), 1))
    df <- 6 + 10^runif(1, -1, 5)
    laws <- list(
      wishart_max = list(df, Sigma, beta), wishart_min = list(df, Sigma, beta),
      roy = list(7, df, 40, beta, Sigma = Sigma)
    )
    for (family in names(laws)) {
      run <- function(route, what, first, ...) {
        c(by_route(route, do.call(paste0(what, family), c(list(first), laws[[family]], ...))))
      }
      is_outer <- family == "wishart_min"
      p <- c(if (family == "roy") 1e-9 else 1e-40, 1e-4, 0.3, 0.99)
      x <- run("steps", "q", p, lower.tail = is_outer)
      for (route in c("Fredholm", "wide Fredholm")) {
        expected <- run("steps", "p", x, lower.tail = is_outer)
        expect_close(run(route, "p", x, lower.tail = is_outer), expected, 1e-8, family)
        expect_close(run(route, "d", x), run("steps", "d", x), 1e-8, family)
      }
    }
  }
})

test_that("it follows the steps far into the tail in which every eigenvalue moves", {
  for (beta in 1:2) {
    x <- by_route("steps", qwishart_max(1e-60, 200.5, 2^(1:8), beta))
    expect_close(by_route("wide Fredholm", pwishart_max(c(x), 200.5, 2^(1:8), beta)), 1e-60, 1e-8)
    x <- by_route("steps", qwishart_min(1e-60, 900, 2^(1:8), beta, lower.tail = FALSE))
    found <- by_route("wide Fredholm", pwishart_min(c(x), 900, 2^(1:8), beta, lower.tail = FALSE))
    expect_close(found, 1e-60, 1e-8)
  }
})

test_that("it gives the dual integral on real covariance matrices", {
  skip_on_cran()
  for (Sigma in list(Harman74.cor$cov, toeplitz(0.6^(0:29)), 1 / (1:300))) {
    for (df in c(5, 100)) {
      x <- by_route("dual integral", qwishart_max(c(1e-6, 0.5, 0.99), df, Sigma))
      expect_close(by_route("Fredholm", pwishart_max(c(x), df, Sigma)), c(1e-6, 0.5, 0.99), 1e-8)
    }
  }
})

test_that("hundreds of nearly equal eigenvalues give the law of equal ones, at a large df", {
  near <- 1 + 1e-7 * seq(-1, 1, length.out = 400)
  p <- c(1e-30, 1e-9, 0.05, 0.9)
  for (beta in c(1, 2, 4)) {
    x <- by_route("steps", qwishart_max(p, 5000, rep(1, 400), beta, lower.tail = FALSE))
    expect_close(pwishart_max(c(x), 5000, near, beta, lower.tail = FALSE), p, 1e-8)
    x <- by_route("steps", qwishart_min(p, 5000, rep(1, 400), beta))
    expect_close(pwishart_min(c(x), 5000, near, beta), p, 1e-8)
  }
})

test_that("the smallest eigenvalue of a square complex matrix is exponential, in both tails", {
  Sigma <- eigen(toeplitz(0.7^(0:59)))$values
  rate <- sum(1 / Sigma)
  x <- c(1e-40, 0.1, 3, 80, 5000) / rate
  expect_close(pwishart_min(x, 60, Sigma, 2), pexp(x, rate), 1e-9)
  expect_close(log_tail("wishart_min", x, 60, Sigma, 2, lower = FALSE), -rate * x, 1e-9)
  expect_close(dwishart_min(x, 60, Sigma, 2, log = TRUE), dexp(x, rate, log = TRUE), 1e-9)
})

test_that("Khatri's determinant takes ties, and df below the dimension", {
  Sigma <- rep(c(1, 1.5, 7), c(9, 4, 2))
  for (df in c(3, 15, 80.5, 1e4)) {
    x <- by_route("steps", qwishart_max(c(1e-200, 0.2), df, Sigma, 2))
    expect_close(by_route("Khatri", pwishart_max(c(x), df, Sigma, 2)), c(1e-200, 0.2), 1e-8)
  }
  x <- by_route("steps", qwishart_min(1e-200, 80.5, Sigma, 2, lower.tail = FALSE))
  found <- by_route("Khatri", pwishart_min(c(x), 80.5, Sigma, 2, lower.tail = FALSE))
  expect_close(found, 1e-200, 1e-8)
})

test_that("pooling gives the determinant's values, for each statistic and in a far tail", {
  skip_on_cran()
  Sigma <- 1 / (1:40)^2
  calls <- alist(
    pwishart_max(c(1100, 1700), 1000, Sigma, lower.tail = FALSE), dwishart_max(1050, 1000, Sigma),
    qwishart_max(0.95, 12, Sigma), pwishart_min(950, 1000, 1 / Sigma),
    proy(0.5, 40, 900, 1000, Sigma = Sigma)
  )
  for (call in calls) {
    pooled <- expect_no_warning(by_route("pooling", eval(call)))
    expect_close(c(pooled), c(by_route("Fredholm", eval(call))), 1e-8, deparse1(call))
  }
})

test_that("pooling that has not settled says so, covers its error, and gains from more work", {
  skip_on_cran()
  Sigma <- toeplitz(0.6^(0:29))
  x <- qwishart_min(0.05, 200, Sigma)
  stated <- vapply(c(5e8, 1e10), function(work) {
    options <- list(matpfq.route = "pooling", matpfq.max_work = work)
    warning <- with_options(options, expect_warning(found <- pwishart_min(x, 200, Sigma), "pool"))
    expect_close(c(found), 0.05, warning$error)
    warning$error
  }, 0)
  expect_lt(stated[2], stated[1] / 3)
})

test_that("pooling with too little work for a digit warns in both tails", {
  skip_on_cran()
  Sigma <- 1 + (1:150) / 1000
  x <- qwishart_max(0.3, 4e4, Sigma)
  for (lower in c(TRUE, FALSE)) {
    warning <- with_options(
      list(matpfq.route = "pooling", matpfq.max_work = 3e8),
      expect_warning(pwishart_max(x, 4e4, Sigma, lower.tail = lower), class = "matpfq_accuracy")
    )
    expect_gt(warning$error, 0.5)
  }
})

test_that("pooling serves any beta, as the steps show on ties", {
  skip_on_cran()
  Sigma <- rep(c(9, 3, 1.2, 1.1, 1), c(1, 1, 4, 5, 3))
  for (beta in c(0.7, 3)) {
    x <- by_route("steps", qwishart_max(1e-12, 300, Sigma, beta, lower.tail = FALSE))
    near <- Sigma * (1 + 1e-6 * c(0, 0, -1.5:1.5, -2:2, -1:1))
    expect_close(pwishart_max(c(x), 300, near, beta, lower.tail = FALSE), 1e-12, 1e-8)
  }
})

test_that("pooling Omega gives Wilks' exact law", {
  skip_on_cran()
  Omega <- (10:1) / 4
  x <- c(0.02, 0.1, 0.3)
  exact <- by_route("inversion", pwilks(x, 10, 12, 60, Omega = Omega))
  expect_close(c(by_route("pooling", pwilks(x, 10, 12, 60, Omega = Omega))), c(exact), 1e-8)
  set.seed(8)
  draws <- rwilks(4000, 24, 30, 400, Omega = (24:1) / 4)
  p <- expect_no_warning(pwilks(median(draws), 24, 30, 400, Omega = (24:1) / 4))
  expect_lt(abs(p - 0.5), 4 * sqrt(0.25 / 4000))
})

test_that("p rises with q, q(p(x)) is x, and a long vector has the values of single points", {
  skip_on_cran()
  for (Sigma in list(Harman74.cor$cov, toeplitz(0.6^(0:49)))) {
    for (family in c("wishart_max", "wishart_min")) {
      run <- function(what, first, ...) get(paste0(what, family))(first, 1000, Sigma, ...)
      x <- seq(run("q", 1e-12), run("q", 1e-12, lower.tail = FALSE), length.out = 2000)
      p <- expect_no_warning(run("p", x, log.p = TRUE))
      expect_gt(min(diff(p)), 0)
      some <- c(3, 400, 900, 1300, 1990)
      expect_close(vapply(x[some], run, 0, what = "p", log.p = TRUE), p[some], 1e-8)
      expect_close(run("q", p[some], log.p = TRUE), x[some], 1e-9)
    }
  }
})

test_that("dimension 50,000 is near Tracy and Widom's limit, whose 95% point is 0.9793", {
  roots <- sqrt(c(5e4, 5e5) - 0.5)
  x <- sum(roots)^2 + 0.9793 * sum(roots) * sum(1 / roots)^(1 / 3)
  expect_lt(abs(pwishart_max(x, 5e5, rep(1, 5e4)) - 0.95), 2e-4)
})

test_that("a tail beyond the determinant's digits warns with that cause", {
  skip_on_cran()
  options <- list(matpfq.route = "Fredholm")
  x <- qwishart_max(1e-12, 5000, rep(1, 400))
  warning <- with_options(options, expect_warning(p <- pwishart_max(x, 5000, rep(1, 400)), "move"))
  expect_close(c(p), 1e-12, warning$error)
})

test_that("a long vector does not go to pooling where an exact method serves", {
  skip_on_cran()
  Sigma <- exp(seq(0, 1.6, length.out = 24))
  x <- seq(150, 260, length.out = 1000)
  found <- by_route("auto", pwishart_max(x, 23.5, Sigma, beta = 2))
  expect_false("pooling" %in% attr(found, "route"))
  some <- c(1, 333, 1000)
  single <- c(by_route("wide Fredholm", pwishart_max(x[some], 23.5, Sigma, 2)))
  expect_close(c(found)[some], single, 1e-9)

  x <- seq(2000, 6000, length.out = 1000)
  found <- by_route("auto", pwishart_max(x, 505, c(6.5, 1.6, 1.3, seq(0.9, 0.06, length.out = 11))))
  expect_false("pooling" %in% attr(found, "route"))
})

test_that("deep in the lower tail, no work goes into the Fredholm determinant", {
  found <- by_route("auto", pwishart_max(20000, 300.5, 1:100, log.p = TRUE))
  expect_identical(attr(found, "route"), "loops")
  expect_lt(attr(found, "work"), 1e8)
})
