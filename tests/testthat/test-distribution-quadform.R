test_that("exponential terms of either sign have their partial fractions, however far out", {
  lambda <- c(5, 2, 0.3, -1, -4)
  shares <- vapply(1:5, function(i) prod(lambda[i] / (lambda[i] - lambda[-i])), 0)
  for (x in c(-3000, -40, -0.1, 1e-9, 7, 300, 5000)) {
    side <- sign(lambda) == sign(x)
    terms <- shares[side] * exp(-x / 2 / lambda[side])
    expect_close(pquadform(x, lambda, 2, lower.tail = x < 0), sum(terms), 1e-11)
    expect_close(dquadform(x, lambda, 2), sum(terms / 2 / abs(lambda[side])), 1e-11)
  }
})

test_that("a difference at zero is the F law", {
  for (ratio in c(1e-9, 0.4, 30, 1e8)) {
    for (df in list(c(3, 11), c(0.2, 0.5))) {
      weights <- c(1, -ratio) / df
      for (lower in c(TRUE, FALSE)) {
        expected <- pf(ratio, df[1], df[2], lower.tail = lower)
        expect_close(pquadform(0, weights, df, lower.tail = lower), expected, 1e-9)
      }
    }
  }
  expect_close(pquadform(0, c(1 / 3, -2 / 11), c(3, 11), c(6, 0)), pf(2, 3, 11, 6), 1e-8)
})

test_that("a product of two normal variables has a Bessel density", {
  x <- c(-200, -1, 1e-6, 3)
  expect_close(dquadform(x, c(0.5, -0.5)), besselK(abs(x), 0) / pi, 1e-10)
  expect_identical(dquadform(0, c(0.5, -0.5)), Inf)
})

test_that("thousands of weights give Cramer and von Mises's limit", {
  # Smirnov's integral, whose first term is all of it this far out. The weights that are left out
  # add their mean.
  weights <- 1 / (pi * 1:5000)^2
  for (x in c(2, 15)) {
    integrand <- function(v) {
      y <- pi * (1 + sin(v)^2)
      exp(-x * (y^2 - pi^2) / 2) * sin(2 * v) / sqrt(y * sin(pi * sin(v)^2))
    }
    expected <- 2 * exp(-x * pi^2 / 2) * integrate(integrand, 0, pi / 2, rel.tol = 1e-12)$value
    expect_close(pquadform(x - 1 / 6 + sum(weights), weights, lower.tail = FALSE), expected, 1e-10)
  }
})

test_that("reciprocal weights give the order statistics of exponential variables", {
  for (n in c(9, 301, 5000)) {
    for (skipped in c(0, n)) {
      weights <- 1 / (skipped + 1:n)
      p <- c(0.9, 1e-8, 1e-30)
      x <- -2 * log(qbeta(p, skipped + 1, n))
      expect_close(pquadform(x, weights, 2, lower.tail = FALSE), p, 1e-10)
      expect_close(vapply(-x, pquadform, 0, -weights, 2), p, 1e-10)
    }
  }
  expect_named(pquadform(c(one = 1), c(1, 2)), "one")
})

test_that("a projection's eigenvalues can be passed as eigen() leaves them", {
  design <- model.matrix(~ wt + hp, mtcars)
  hat <- design %*% solve(crossprod(design), t(design))
  q <- c(1e-3, 2, 500)
  for (sign in c(1, -1)) {
    weights <- sign * eigen(hat, TRUE)$values
    lower <- sign > 0
    expect_close(pquadform(sign * q, weights, lower.tail = lower), pchisq(q, 3), 1e-10)
    expect_close(qquadform(pchisq(q[1:2], 3), weights, lower.tail = lower), sign * q[1:2], 1e-10)
    expect_no_warning(at_zero <- pquadform(sign * c(-1, 0), weights, lower.tail = lower))
    expect_lt(max(at_zero), 1e-20)
  }
  expect_identical(pquadform(3, c(0, 2, 0, 1)), pquadform(3, 1:2))
  expect_warning(p <- pquadform(-1:1, c(0, 0)), "form is zero", class = "matpfq_input")
  expect_identical(p, c(0, 1, 1))
})

test_that("a small weight stays wherever it can change the answer", {
  for (ratio in c(1e16, 1e20, 1e200)) {
    expect_close(pquadform(0, c(ratio, -1)), 2 / pi * atan(ratio^-0.5), 1e-10)
    expect_close(pquadform(0, c(-ratio, 1), lower.tail = FALSE), 2 / pi * atan(ratio^-0.5), 1e-10)
  }
  # These add their mean, and next to no variance.
  many <- c(1, rep(5e-11, 1e5), -5e-11)
  expected <- pchisq(4 - sum(many[-1]), 1, lower.tail = FALSE)
  expect_close(pquadform(4, many, lower.tail = FALSE), expected, 1e-10)
  expect_close(pwishart_trace(4, 1, many, lower.tail = FALSE), expected, 1e-9)
  expect_close(pquadform(4, c(1, -1e-17), ncp = c(0, 1e12)), pchisq(4 + 1e-5, 1), 1e-10)
})

test_that("weights may fall until they underflow", {
  falling <- exp(-(1:800))
  expect_close(expect_no_warning(pquadform(0, c(3, -1, falling / 1e30))), 1 / 3, 1e-10)
  expect_close(expect_no_warning(pquadform(1e-9, falling)), pquadform(1e-9, falling[1:80]), 1e-10)
  # These depend on the weights that are out of range.
  expect_warning(pquadform(1e-280, falling, log.p = TRUE), class = "matpfq_accuracy")
  expect_warning(pquadform(0, c(1, -1e-300)), class = "matpfq_accuracy")
  expect_close(pwishart_max(1.7e308, 3, 1.7e308), pchisq(1, 3))
})

test_that("the density of a difference at zero keeps its digits beside its pole", {
  for (df in list(c(1e-7, 2), c(1, 1 + 1e-7), c(2, 3e-9), c(0.3, 1.7 + 1e-10), c(1e-8, 40))) {
    for (weight in c(1, 0.03, 70)) {
      # The integral of a product of two gamma densities.
      shapes <- df / 2
      excess <- (max(shapes) - 1) + min(shapes)
      rates <- 1 / (2 * c(1, weight))
      expected <- prod(rates^shapes / gamma(shapes)) * gamma(excess) / sum(rates)^excess
      expect_close(expect_no_warning(dquadform(0, c(1, -weight), df)), expected, 1e-9)
    }
  }
})

test_that("weights that are complex by rounding are real", {
  # Durbin and Watson's test, whose matrix M A has the eigenvalues of the symmetric M A M.
  design <- model.matrix(~ wt + hp + qsec, mtcars)
  residual <- diag(32) - design %*% solve(crossprod(design), t(design))
  form <- crossprod(diff(diag(32))) - 1.4 * diag(32)
  expected <- pquadform(0, eigen(residual %*% form %*% residual, TRUE)$values)
  weights <- eigen(residual %*% form)$values + c(2e-16i, -2e-16i)
  expect_close(pquadform(0, weights), expected, 1e-10)
  expect_close(pquadform(0, c(3, -1, 1e-16i, -1e-16i)), 1 / 3, 1e-10)
  expect_error(pquadform(0, c(3, -1, 1i)), "real", class = "matpfq_input")
  expect_error(pquadform(0, c(3, -1, 1e-4i, -1e-4i)), "real", class = "matpfq_input")
})

test_that("malformed weights are errors", {
  expect_error(pquadform(1, numeric()), "empty", class = "matpfq_input")
  expect_error(pquadform(1, c(1, Inf)), "infinite", class = "matpfq_input")
  expect_error(pquadform(1, diag(2)), "eigenvalues", class = "matpfq_input")
  expect_error(pquadform(1, 1:3, df = 1:2), "length", class = "matpfq_input")
  expect_identical(pquadform(1:2, c(1, NA)), c(NA_real_, NA_real_))
})
