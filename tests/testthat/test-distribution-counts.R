# The k-th root, intervals, the condition number and Tracy-Widom. `family_cases` holds them to their
# samplers and to base R's manners.

test_that("they match determinants and Pfaffians of moments in high precision", {
  for (case in read_fixture("counts")) {
    expect_no_warning(value <- eval(case$call))
    expect_lt(abs(value - case$value), 1e-9 * max(1, abs(value) / 100), label = case$label)
  }
})

test_that("an interval with an open end is the law of an extreme, in both tails", {
  p <- c(1e-250, 1e-20, 0.3)
  for (beta in c(1, 2, 4)) {
    for (size in list(c(7, 6.4), c(6, 40), c(3, 1e7), c(1, 0.3))) {
      n <- size[1]
      df <- size[2]
      for (outside in c(TRUE, FALSE)) {
        own <- if (outside) p else p[-1]
        upper <- qwishart_max(own, df, diag(n), beta, !outside)
        expect_close(pwishart_between(0, upper, df, n, beta, outside), own, 1e-8)
        lower <- qwishart_min(p[-1], df, diag(n), beta, outside)
        expect_close(pwishart_between(lower, Inf, df, n, beta, outside), p[-1], 1e-8)
      }
      roots <- qroy(c(1e-9, 0.5, 0.999), n, df, 25, beta)
      expect_close(proy_between(-1, roots, n, df, 25, beta), proy(roots, n, df, 25, beta), 1e-9)
    }
  }
  # Here most of the functions are left out.
  for (n in c(2000, 2001)) {
    upper <- qwishart_max(0.9, 5000, rep(1, n))
    expect_close(pwishart_between(0, upper, 5000, n, outside = TRUE), 0.1, 1e-9)
    lower <- qwishart_min(0.3, 5000, rep(1, n), beta = 2)
    expect_close(pwishart_between(lower, Inf, 5000, n, beta = 2), 0.7, 1e-9)
  }
})

test_that("the densities of all k add up to the mean density", {
  skip_on_cran()
  # At beta = 2 that is a sum over Laguerre's polynomials.
  laguerre <- function(j, a, x) sum(choose(j + a, j - 0:j) * (-x)^(0:j) / factorial(0:j))
  for (x in c(0.01, 3, 11, 60)) {
    terms <- vapply(0:5, function(j) laguerre(j, 2.5, x)^2 / choose(j + 2.5, j), 0)
    total <- sum(dwishart_max(x, 8.5, diag(6), beta = 2, k = 1:6))
    expect_close(total, sum(terms) * dgamma(x, 3.5), 1e-9)
  }
  # At any beta, its moments are those of the trace and of the trace of the square.
  for (beta in c(1, 4)) {
    total <- Vectorize(function(x) sum(dwishart_max(x, 9, diag(5), beta, k = 1:5)))
    moment <- function(power) integrate(function(x) x^power * total(x), 0, 130, rel.tol = 1e-10)
    moments <- vapply(0:2, function(power) moment(power)$value, 0)
    expect_close(moments, c(5, 45, 45 * (9 + 5 - 1 + 2 / beta)), 1e-8)
  }
})

test_that("the k-th largest is the matching smallest", {
  x <- c(0.02, 3, 12, 45)
  for (beta in c(1, 2, 4)) {
    for (k in 1:5) {
      smallest <- pwishart_min(x, 6.3, diag(5), beta, k = 6 - k)
      expect_close(pwishart_max(x, 6.3, diag(5), beta, k = k), smallest, 1e-9)
      roots <- c(1, 20, 50) / 64
      exchanged <- proy(1 - roots, 5, 12, 6.3, beta, lower.tail = FALSE, k = 6 - k)
      expect_close(proy(roots, 5, 6.3, 12, beta, k = k), exchanged, 1e-9)
    }
  }
  expect_close(pwishart_min(x, 3, diag(5), k = 3), pwishart_min(x, 5, diag(3)), 1e-9)
  expect_warning(expect_identical(qwishart_min(0.5, 3, diag(5), k = 2), 0), "is zero")
})

test_that("they match the eigenvalues of rWishart", {
  set.seed(23)
  values <- apply(rWishart(3000, 8, diag(5)), 3, function(w) eigen(w, TRUE, TRUE)$values)
  expect_gt(ks.test(values[3, ], pwishart_max, 8, diag(5), k = 3)$p.value, 1e-3)
  expect_gt(ks.test(values[1, ] / values[5, ], pwishart_condition, 8, 5)$p.value, 1e-3)
  inside <- sum(values[5, ] > 0.5 & values[1, ] < 22)
  expect_gt(binom.test(inside, 3000, pwishart_between(0.5, 22, 8, 5))$p.value, 1e-3)
})

test_that("the condition number of two eigenvalues has a beta law, to both ends", {
  for (beta in c(1, 2, 4)) {
    for (df in c(1.2, 2, 40)) {
      shapes <- c(beta * (df - 1), beta + 1) / 2
      far <- 10^c(1, 3, 200)
      expected <- pbeta(4 / (far + 2 + 1 / far), shapes[1], shapes[2], log.p = TRUE)
      expect_close(pwishart_condition(far, df, 2, beta, FALSE, TRUE), expected, 1e-9)
      near <- 1 + 2^-c(2, 20, 50)
      expected <- pbeta(((near - 1) / (near + 1))^2, shapes[2], shapes[1])
      expect_close(pwishart_condition(near, df, 2, beta), expected, 1e-9)
    }
  }
  expect_warning(expect_identical(qwishart_condition(0.5, 1, 2), 1), "number is 1")
})

test_that("Tracy and Widom's laws have their published moments", {
  # Bornemann (2010), table 10: the mean, the variance, the skewness and the excess kurtosis.
  published <- list(
    c(-1.2065335745820, 1.607781034581, 0.29346452408, 0.1652429384),
    c(-1.771086807411, 0.8131947928329, 0.224084203610, 0.0934480876),
    c(-2.306884893241, 0.5177237207726, 0.16550949435, 0.0491951565)
  )
  s <- seq(-12, 24, by = 1 / 8)
  for (i in 1:3) {
    weights <- dtracy_widom(s, 2^(i - 1)) / 8
    mean <- sum(weights * s)
    central <- vapply(2:4, function(power) sum(weights * (s - mean)^power), 0)
    found <- c(mean, central[1], central[2] / central[1]^1.5, central[3] / central[1]^2 - 3)
    expect_lt(max(abs(found - published[[i]])), 2e-10)
  }
})

test_that("their far tails have the known constants", {
  # Baik, Buckingham and DiFranco (2008), with the derivative of Riemann's function at -1.
  zeta_slope <- -0.16542114370045092921
  t <- 400
  expected <- -t^3 / 12 - log(t) / 8 + log(2) / 24 + zeta_slope + 3 / (64 * t^3)
  expect_close(ptracy_widom(-t, 2, log.p = TRUE), expected, 1e-14)
  expected <- -t^3 / 24 - t^1.5 / (3 * sqrt(2)) - log(t) / 16 - 11 / 48 * log(2) + zeta_slope / 2
  expect_close(ptracy_widom(-t, log.p = TRUE), expected - 1 / (24 * sqrt(2) * t^1.5), 1e-13)
  # At beta = 4 it is what the others' second terms, 41 / 48 and 35 / 24, leave.
  s <- c(1e4, 1e9)
  leading <- -c(2 / 3, 4 / 3, 4 / 3) %o% s^1.5 - c(3 / 4, 3 / 2, 3) %o% log(s) -
    log(c(4 * sqrt(pi), 16 * pi, 128 * pi))
  points <- c(1, 1, sqrt(0.5)) %o% s
  expect_close(ptracy_widom(points, c(1, 2, 4), FALSE, TRUE), leading, 1e-10)
})

test_that("the help's centre and scale bring the largest eigenvalue to its limit", {
  for (beta in c(1, 2, 4)) {
    roots <- sqrt(c(4000, 1000) + 1 / 2 - 1 / beta)
    scale <- sum(roots) * sum(1 / roots)^(1 / 3) / if (beta == 4) 2^(1 / 6) else 1
    largest <- sum(roots)^2 + scale * qtracy_widom(c(0.05, 0.5, 0.95), beta)
    expect_lt(max(abs(pwishart_max(largest, 4000, rep(1, 1000), beta) - c(0.05, 0.5, 0.95))), 2e-3)
  }
})

test_that("all k at one point share their work", {
  work <- attr(by_route("auto", pwishart_max(80, 100, rep(1, 60), k = 30:32)), "work")
  expect_lt(max(work[-1]), work[1] / 3)
})

test_that("a value that underflows is 0 without a warning, and its logarithm is right", {
  expect_no_warning(p <- pwishart_max(30, 100, rep(1, 40), k = 1:40))
  expect_true(p[1] == 0 && p[40] > 0.99 && !is.unsorted(p))
  expect_no_warning(p <- pwishart_condition(1 + 10^-c(3, 15), 1000, 20))
  expect_identical(p, c(0, 0))
  # With df = n, n times the smallest complex eigenvalue is exponential.
  x <- c(50, 1e6, 1e20)
  expect_close(pwishart_max(x, 3, diag(3), 2, FALSE, TRUE, k = 3), -3 * x, 1e-12)
  expect_close(pwishart_between(x, Inf, 3, 3, 2, log.p = TRUE), -3 * x, 1e-12)
})

test_that("doubles state their error where a difference has cancelled to a few roundings", {
  x <- seq(15, 30, length.out = 2000)
  for (n in 2:3) {
    one <- function(x) with_stated_error(dwishart_max(x, n, diag(n), 2, k = n), 1e-8)
    found <- by_route("counts", lapply(x * 2 / n, one))
    errors <- abs(vapply(found, function(own) c(own$value), 0) / dexp(x * 2 / n, n) - 1)
    stated <- vapply(found, `[[`, 0, "stated")
    expect_true(all(errors < stated | stated >= 1))
  }
})

test_that("intervals have base R's manners", {
  lower <- c(empty = 5, reversed = 9, all = -Inf, missing = NA, beyond = Inf)
  upper <- c(5, 2, Inf, 3, Inf)
  expect_identical(pwishart_between(lower, upper, 9, 3), replace(lower, TRUE, c(0, 0, 1, NA, 0)))
  expect_identical(proy_between(c(0, 1), 2, 3, 5, 9, outside = TRUE, log.p = TRUE), c(-Inf, 0))
  expect_identical(pwishart_between(1, numeric(), 9, 3), numeric())
  one_by_one <- unlist(Map(pwishart_between, 1:2, c(20, 25, 30, 35), 9, 2:3))
  expect_identical(pwishart_between(1:2, c(20, 25, 30, 35), 9, 2:3), one_by_one)
  expect_bad(pwishart_between("a", 2, 9, 3), "`lower`")
  expect_bad(pwishart_between(1, 2, 9, 3, outside = NA), "`outside`")
  expect_warning(expect_identical(pwishart_between(1, 2, 1.5, 3), NaN), "`df`")
})

test_that("what has no such law is an error that says why, and a k out of range is NaN", {
  expect_bad(pwishart_max(20, 9, 1:3, k = 2), "multiple of the identity")
  expect_bad(rwishart_min(1, 9, 1:3, k = 2), "multiple of the identity")
  expect_bad(qroy(0.5, 3, 5, 9, Sigma = 1:3, k = 2), "multiple of the identity")
  expect_bad(dwishart_max(20, 9, diag(3), ncp = 4, k = 2), "noncentrality")
  expect_bad(rroy(1, 3, 5, 9, Omega = 1:2, k = 2), "noncentrality")
  other_beta <- alist(
    proy(0.5, 3, 5, 9, 3, k = 2), pwishart_between(1, 2, 9, 3, 3), pwishart_condition(2, 9, 3, 0.5),
    rtracy_widom(1, 3)
  )
  for (call in other_beta) expect_bad(eval(call), "`beta` to be 1, 2 or 4")
  out_of_range <- alist(
    pwishart_max(1, 2, diag(5), k = c(0, 1.5, 3)), proy(0.5, 5, 2, 9, k = 3),
    rwishart_min(1, 9, diag(3), k = 4)
  )
  for (call in out_of_range) {
    expect_warning(value <- eval(call), "`k` must be .* the number of", class = "matpfq_input")
    expect_true(all(is.nan(value)))
  }
  expect_error(pwishart_condition(1e6, 5000, 5000), "dimension", class = "matpfq_too_large")
})
