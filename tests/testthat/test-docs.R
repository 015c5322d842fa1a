# The code in the manual, as it stands there. An installed package does not have these files.
run_page <- function(...) {
  path <- test_path("..", "..", ...)
  skip_if_not(file.exists(path))
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  page <- new.env()
  expect_no_warning(capture.output(eval(code_of(path), page)))
  page
}

test_that("the README's example does its jobs", {
  page <- run_page("README.md")
  expect_gt(ks.test(page$p[-1], "punif")$p.value, 0.01)
  expect_true(page$p[1] > 0 && page$p[1] < 1e-50)
  expect_identical(page$best$convergence, 0L)
  expect_lt(max(abs(page$slope(page$best$par))), 1e-4)
})

test_that("the recipes for spheres agree with Bessel functions", {
  page <- run_page("vignettes", "recipes.Rmd")
  expect_close(page$log_kent(10, 2), 9.595417884036357)
  by_series <- function(kappa, beta) {
    j <- 0:60
    terms <- lgamma(j + 0.5) - lgamma(j + 1) + 2 * j * log(beta) - (2 * j + 0.5) * log(kappa / 2)
    kappa + log(2 * pi * sum(exp(terms) * besselI(kappa, 2 * j + 0.5, expon.scaled = TRUE)))
  }
  for (kappa in c(3, 200, 1e4)) {
    expect_close(page$log_kent(kappa, kappa / 3), by_series(kappa, kappa / 3))
  }

  # With A = 2I it is the law of von Mises and Fisher. A rotation changes nothing.
  g <- c(3, -1, 4, 1, -5, 9)
  size <- sqrt(sum(g^2))
  expected <- 2 + log((2 * pi)^3 * besselI(size, 2) / size^2)
  expect_close(page$log_fisher_bingham(diag(2, 6), g), expected)
  set.seed(21)
  turn <- random_rotation(3)
  turned <- page$log_fisher_bingham(turn %*% diag(c(0, 2, -2)) %*% t(turn), 10 * turn[, 1])
  expect_close(turned, 9.595417884036357)

  expect_close(page$log_bingham(c(0, -40)), log(2 * pi * besselI(20, 0, expon.scaled = TRUE)))
  expect_close(page$log_bingham(page$a), page$log_fisher_bingham(diag(page$a), numeric(500)), 1e-11)
  expect_close(sum(page$moments), 1, 1e-9)
})

test_that("the Durbin-Watson recipe agrees with Imhof's integral", {
  page <- run_page("vignettes", "recipes.Rmd")
  fit <- lm(Employed ~ GNP + Population, longley)
  found <- page$durbin_watson(fit)
  residual_maker <- diag(16) - tcrossprod(svd(model.matrix(fit))$u)
  form <- crossprod(diff(residual_maker)) - found[["statistic"]] * residual_maker
  weights <- eigen(form, symmetric = TRUE)$values
  integrand <- Vectorize(function(t) {
    sin(sum(atan(weights * t)) / 2) / (t * prod(1 + (weights * t)^2)^0.25)
  })
  expected <- 0.5 - integrate(integrand, 0, Inf, rel.tol = 1e-12)$value / pi
  expect_close(found[["p.value"]], expected, 1e-9)
  # lmtest::dwtest gives this, by Pan's algorithm.
  expect_close(found[["p.value"]], 0.02244836, 1e-6)
})

test_that("the sensor and the band hold their levels in simulation", {
  page <- run_page("vignettes", "recipes.Rmd")
  set.seed(22)
  expect_gt(binom.test(sum(replicate(5000, page$is_busy(page$noise()))), 5000, 0.01)$p.value, 0.01)
  expect_true(page$is_busy(page$noise() + page$signal))
  factors <- page$eigenvalue_band(diag(4), 12)[1, ]
  covers <- apply(rWishart(5000, 12, diag(4)), 3, function(w) {
    values <- eigen(w / 12, TRUE, TRUE)$values
    all(values * factors[["lower"]] < 1, values * factors[["upper"]] > 1)
  })
  expect_gt(binom.test(sum(covers), 5000, 0.95)$p.value, 0.01)
})
