# What the tests that take data make of data that are awkward, or are not data.

unmarked_scale <- function(x, ...) matrix(scale(x, ...), nrow(x))

test_that("a covariance or correlation matrix is not taken for data", {
  lower <- lower.tri(diag(7), diag = TRUE)
  matrices <- list(
    ability.cov$cov, unname(cov(state.x77)),
    as.data.frame(round(cor(attitude), 2)), round(cov(rock), 2), cov(cbind(attitude, k = 1)),
    unname(cor(attitude)) * lower, ifelse(lower, cor(attitude), NA),
    replace(round(cor(attitude), 2), 2, 0.82)
  )
  cause <- "is a covariance or correlation matrix, not data.*`n.obs`"
  for (x in matrices) {
    expect_bad(exact_pca(x), cause)
    expect_bad(exact_independence(x), cause)
    expect_bad(exact_box_m(x, gl(2, 3)), cause)
  }
  expect_bad(exact_pca(prcomp(cov(attitude))), cause)
  expect_bad(exact_pca(princomp(cor(attitude))), cause)
  expect_bad(exact_mauchly(cov(attitude)), cause)
  expect_bad(exact_mauchly(lm(cov(attitude) ~ 1), X = ~1), cause)
  expect_bad(exact_box_m(rbind(cov(cars), cov(women)), gl(2, 2)), cause)
  skip_if_not_installed("Matrix")
  expect_bad(exact_pca(Matrix::Matrix(cor(swiss))), cause)
})

test_that("scaled data are known by their numbers", {
  z <- unmarked_scale(attitude)
  forms <- list(
    as.data.frame(z), 10 * z + 50, round(z, 2), z * sqrt(30 / 29), unmarked_scale(women),
    unmarked_scale(airquality[1:4]), unmarked_scale(attitude, center = FALSE), prcomp(z),
    prcomp(z, rank. = 2), princomp(z), princomp(3 * z, scores = FALSE), princomp(z, cor = TRUE),
    princomp(covmat = Harman74.cor)
  )
  for (x in forms) expect_bad(exact_pca(x), "scaled")
})

test_that("data that only resemble those are tested", {
  set.seed(56)
  resembling <- list(
    as.matrix(attitude[1:7, ]), as.matrix(attitude[1:3, 1:3]) + 1e6, outer(1:5, 1:5, `+`) %% 5 + 1,
    replicate(5, sample(40)), matrix(rbinom(4000, 1, 0.5), 200), matrix(rnorm(3e4), 1e4),
    matrix(rnorm(24), 8) + 1e3 * rnorm(8), scale(matrix(rnorm(300), 10), scale = FALSE)
  )
  for (x in resembling) {
    roots <- eigen(cov(x))$values
    expected <- pwishart_share(roots[1] / sum(roots), nrow(x) - 1, ncol(x), lower.tail = FALSE)
    expect_close(exact_pca(x)$p.value, expected, 1e-7)
  }
})

test_that("a centre costs a degree of freedom only if it is the data's mean", {
  roots <- eigen(crossprod(as.matrix(attitude) - 60))$values
  expected <- pwishart_share(roots[1] / sum(roots), 30, 7, lower.tail = FALSE)
  for (rank in c(2, 7)) {
    found <- exact_pca(prcomp(attitude, center = rep(60, 7), rank. = rank))
    expect_close(found$p.value, expected, 1e-9)
  }
  centred <- prcomp(scale(attitude, scale = FALSE), center = FALSE)
  expect_identical(exact_pca(centred)$parameter, c(df = 29, dim = 7))
})

test_that("a share or a root next to 1 keeps its tail", {
  # Of two variables the share s has the tail (4 s (1 - s))^((df - 1) / 2).
  for (size in c(1e3, 1e7, 1e10)) {
    x <- contr.helmert(6)[, 1:2] * rep(c(size, 1), each = 6)
    expect_close(exact_pca(x)$p.value, (48 * size^2 / (2 * size^2 + 6)^2)^2, 1e-9)
  }
  # With dim = 2, df1 = 3 and df2 = 3 the roots' density is 6 (x - y), so Roy's law is x^3.
  basis <- contr.helmert(7)
  y <- cbind(basis[, 4] + 1e8 * basis[, 1], basis[, 5] + basis[, 2])
  found <- exact_manova(lm(y ~ basis[, 1:3]), "Roy")
  expect_close(c(found$statistic, found$p.value), c(1e15, 3e-15), 1e-9)
})

test_that("small roots and small terms keep their digits beside huge ones", {
  basis <- contr.helmert(12)
  sizes <- colSums(basis^2)
  y <- cbind(basis[, 6] + 1e11 * basis[, 1], basis[, 7] + 3 * basis[, 2]) %*% rbind(1:2, 3:4)
  found <- exact_manova(lm(y ~ basis[, 1:2]), "Pillai")
  expect_close(found$statistic, 1 + 9 * sizes[2] / (9 * sizes[2] + sizes[7]), 1e-12)
  y <- cbind(basis[, 6] + 1e11 * basis[, 1], basis[, 7]) + outer(basis[, 2], c(2, 3))
  found <- exact_manova(lm(y ~ basis[, 2] + basis[, 1], weights = rep(0.3, 12)), "Roy")
  expect_close(found$statistic[1], sizes[2] * (4 / sizes[6] + 9 / sizes[7]), 1e-12)
})

test_that("many rows of few distinct values lose nothing", {
  x <- cbind(rep(c(1, 2, 4), 1e5), rep(c(0, 0, 0, 1, 7), 6e4))
  x[1:300, 2] <- x[1:300, 1]
  # These sums are exact.
  squares <- 3e5 * crossprod(x) - tcrossprod(colSums(x))
  r_squared <- squares[1, 2]^2 / prod(diag(squares))
  expected <- pbeta(r_squared, 1 / 2, (3e5 - 2) / 2, lower.tail = FALSE)
  expect_close(exact_independence(x)$p.value, expected, 1e-10)
  expect_close(exact_independence(expand.grid(1:30 / 10, 1:70 / 10))$p.value, 1, 1e-12)
})

test_that("the data's own rounding is carried into the p-value", {
  expected <- exact_independence(iris[1:50, 1:4])$p.value
  warning <- expect_warning(
    found <- exact_independence(iris[1:50, 1:4] + 1e10), "own rounding",
    class = "matpfq_accuracy"
  )
  expect_close(found$p.value, expected, warning$error)
  expect_lt(warning$error, 1e-2)
})

test_that("a constant response is not tested in silence", {
  skip_if_not_installed("car")
  for (constant in c(0.1, 2020.1, 1e6 / 3)) {
    # Its last digit varies, or summary.manova() might stop at residuals of exactly 0.
    fit <- manova(cbind(mpg, hp, k = constant * (1 + vs * 2^-52)) ~ qsec, mtcars)
    expect_bad(exact_manova(fit), "`k` does not vary")
    expect_bad(exact_manova(summary(fit, intercept = TRUE, tol = 0)), "`k` does not vary")
    doubt <- "no digit is right.*`k` varies so little"
    expect_warning(exact_manova(car::Anova(fit)), doubt, class = "matpfq_accuracy")
    expect_warning(exact_manova(summary(fit, tol = 0)), doubt, class = "matpfq_accuracy")
    expect_warning(exact_mauchly(SSD(fit)), doubt, class = "matpfq_accuracy")
  }
  long <- lm(cbind(x = sin(1:5e4), k = 0.1) ~ cos(1:5e4), model = FALSE)
  expect_bad(exact_manova(long), "`k` does not vary")
})

test_that("a singular contrast leaves the other terms of repeated measures", {
  skip_if_not_installed("car")
  fit <- lm(cbind(mpg, hp, mpg + 0.1, hp + 0.1) ~ wt, mtcars)
  idata <- expand.grid(a = gl(2, 1), b = gl(2, 1))
  table <- car::Anova(fit, idata = idata, idesign = ~ a + b)
  expect_warning(found <- exact_manova(table, "Roy"), "`b`, `wt:b` are NA", class = "matpfq_input")
  expect_identical(is.na(found$p.value), rep(c(FALSE, TRUE), c(4, 2)))
  expect_close(found$p.value[4], cor.test(~ wt + I(mpg - hp), mtcars)$p.value, 1e-9)
  expect_output(print(found), "wt:b +1 +30 +NA")
})

test_that("a contrast with no effect does not spoil a test of type II", {
  skip_if_not_installed("car")
  y <- as.matrix(anscombe[c("y1", "x4", "y4")])
  y[, 1] <- y[, 1] - mean(y[, 1]) + mean(y[, 3])
  table <- car::Anova(lm(y ~ x1, anscombe), idata = data.frame(t = gl(3, 1)), idesign = ~t)
  expected <- anova(lm(y %*% contr.sum(3) ~ x1, anscombe))[1:2, "Pr(>F)"]
  expect_close(exact_manova(table, "Roy")$p.value[3:4], expected, 1e-9)
})

test_that("the intercept is tested when it is asked for, or the model has no other term", {
  aliased <- lm(cbind(mpg, hp) ~ one, cbind(mtcars, one = 1))
  expect_bad(exact_manova(aliased), "`one` is aliased")
  expect_identical(exact_manova(aliased, "Roy", intercept = TRUE)$term, "(Intercept)")
  fit <- manova(cbind(mpg, hp) ~ wt, mtcars)
  expect_warning(exact_manova(summary(fit), intercept = TRUE), "no effect", class = "matpfq_input")
  found <- exact_manova(summary(fit, intercept = TRUE), "Roy", intercept = TRUE)
  expect_identical(found$term, c("(Intercept)", "wt"))
})

test_that("Mauchly's `Sigma` may mix the variables and their units, and is checked as a law's is", {
  y <- as.matrix(mtcars[c("cyl", "gear", "carb")])
  expected <- psphericity(unname(mauchly.test(lm(y ~ 1))$statistic), 31, 3)
  for (mixing in list(diag(2^c(40, 0, -40)), cbind(c(1, 0, 0), c(0, 1, 0), c(1, 1, 2^-18)))) {
    found <- exact_mauchly(lm(y %*% mixing ~ 1), Sigma = crossprod(mixing))
    expect_close(found$p.value, expected, 1e-9)
  }
  expect_bad(exact_mauchly(lm(y ~ 1), Sigma = matrix(1:9, 3)), "symmetric")
  expect_bad(exact_mauchly(lm(y ~ 1), M = ~ index - 1, X = ~1), "subspace")
})
