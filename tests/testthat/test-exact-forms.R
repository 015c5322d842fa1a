# Each test gives one p-value from every form of the same data.

ratings <- attitude[, 3:7]
species <- split(iris[1:4], iris$Species)

test_that("a matrix and its size give what the data give", {
  S <- cov(ratings)
  forms <- list(
    S, as.data.frame(S), unname(S), S * lower.tri(S, TRUE), replace(S, lower.tri(S), NA),
    list(cov = S), cov.wt(ratings), S * 29 / 30
  )
  by_mauchly <- mauchly.test(lm(as.matrix(ratings) ~ 1), X = ~1)
  for (x in forms) {
    expect_close(exact_pca(x, n.obs = 30)$p.value, exact_pca(ratings)$p.value, 1e-10)
    expect_close(exact_independence(x, n.obs = 30)$statistic, det(cor(ratings)))
    expect_close(exact_mauchly(x, X = ~1, n.obs = 30)$approx.p.value, by_mauchly$p.value, 1e-10)
  }
  blocks <- c(1, 2, 1, 3, 2)
  expected <- exact_independence(ratings, blocks)$p.value
  expect_close(exact_independence(cor(ratings), blocks, 30)$p.value, expected, 1e-10)
  expect_close(exact_independence(cov.wt(ratings), blocks)$p.value, expected, 1e-10)
  # About zero, and with more variables than rows.
  about_zero <- exact_pca(cov.wt(ratings - 60, center = FALSE))
  expect_close(about_zero$p.value, exact_pca(prcomp(ratings - 60, center = FALSE))$p.value, 1e-9)
  few <- ratings[1:4, ]
  expect_close(exact_pca(cov(few), n.obs = 4)$p.value, exact_pca(few)$p.value, 1e-10)
})

test_that("a matrix that cannot stand for the data is an error that says why", {
  S <- cov(ratings)
  for (test in list(exact_pca, exact_independence, exact_mauchly, exact_rank)) {
    expect_bad(test(S), "`n.obs`")
    expect_bad(test(list(cov = S)), "`n.obs`")
    expect_bad(test(ratings, n.obs = 30), "30 x 5")
    expect_bad(test(S, n.obs = 2.5), "`n.obs`")
    expect_bad(test(ability.cov, n.obs = 30), "says 112")
    expect_bad(test(cov.wt(ratings, 1:30 / 465)), "weighted")
    expect_bad(test(S - diag(100, 5), n.obs = 30), "semi-definite")
  }
  expect_bad(exact_pca(Harman74.cor), "is a correlation matrix, but")
  expect_bad(exact_mauchly(cor(ratings), n.obs = 30), "is a correlation matrix, but")
  expect_bad(exact_box_m(lapply(species, cor), n.obs = 50), "is a correlation matrix, but")
  expect_bad(exact_box_m(lapply(species, cov)), "`n.obs`")
  expect_bad(exact_box_m(lapply(species, cov), n.obs = c(50, 50)), "one for each of the 3")
  expect_bad(exact_independence(S, n.obs = 5), "4 degrees of freedom for 5")
  expect_bad(exact_pca(prcomp(ratings), n.obs = 30), "its own rows")
  near <- cbind(ratings, sum = rowSums(ratings) + 1e-5 * (1:30 %% 3))
  expect_warning(exact_independence(cov.wt(near)), "Pass the data", class = "matpfq_accuracy")
})

test_that("Box's test takes covariances and fits", {
  cars <- mtcars[c("mpg", "hp", "wt")]
  groups <- split(cars, mtcars$cyl)
  covariances <- lapply(groups, cov)
  f <- vapply(groups, nrow, 0) - 1
  pooled <- Reduce(`+`, Map(`*`, covariances, f)) / sum(f)
  m <- sum(f) * log(det(pooled)) - sum(f * log(vapply(covariances, det, 0)))
  shuffled <- replace(covariances, 2, list(covariances[[2]][3:1, 3:1]))
  found <- list(
    exact_box_m(covariances, n.obs = f + 1), exact_box_m(shuffled, n.obs = rev(table(mtcars$cyl))),
    exact_box_m(lapply(groups, cov.wt)), exact_box_m(simplify2array(covariances), n.obs = f + 1),
    exact_box_m(manova(cbind(mpg, hp, wt) ~ factor(cyl), mtcars)),
    exact_box_m(lm(as.matrix(cars) ~ as.character(mtcars$cyl), model = FALSE))
  )
  for (one in found) {
    expect_close(c(one$statistic, one$p.value), c(m, pbox_m(m, f, 3, lower.tail = FALSE)), 1e-10)
  }
  crossed <- exact_box_m(cbind(mpg, hp) ~ am + vs, mtcars)
  expect_close(exact_box_m(lm(cbind(mpg, hp) ~ am + vs, mtcars))$p.value, crossed$p.value)
  expect_bad(exact_box_m(lm(cbind(mpg, hp) ~ cyl, mtcars)), "`cyl` is numeric")
  expect_bad(exact_box_m(lm(cbind(mpg, hp) ~ am, mtcars, weights = wt)), "weights")
  expect_bad(exact_box_m(lm(cbind(mpg, hp) ~ 1, mtcars)), "must have a group")
})

test_that("one group is tested against a known covariance", {
  x <- iris[1:50, 1:2]
  Sigma <- matrix(c(0.13, 0.09, 0.09, 0.15), 2, dimnames = list(names(x), names(x)))
  ratio <- solve(Sigma, cov(x))
  m <- 49 * (sum(diag(ratio)) - log(det(ratio)) - 2)
  found <- list(
    exact_box_m(x, Sigma = Sigma), exact_box_m(cov(x), n.obs = 50, Sigma = Sigma[2:1, 2:1]),
    exact_box_m(lm(as.matrix(x) ~ 1), Sigma = Sigma), exact_box_m(. ~ 1, x, Sigma = Sigma),
    exact_box_m(cov.wt(x), Sigma = as.data.frame(Sigma))
  )
  for (one in found) {
    expect_close(c(one$statistic, one$p.value), c(m, pbox_m(m, c(49, Inf), 2, 1, FALSE)), 1e-10)
  }
  expect_close(found[[1]]$approx.p.value, found[[1]]$p.value, 1e-3)
  expect_bad(exact_box_m(iris[1:2], iris$Species, Sigma = Sigma), "one group")
  expect_bad(exact_box_m(x, Sigma = diag(3)), "each of the 2")

  # For one variable, M is a function of a chi-square.
  excess <- function(a) 7 * (a - log(a) - 1) - 3
  ends <- vapply(c(0.01, 9), function(far) uniroot(excess, c(1, far), tol = 1e-14)$root, 0)
  expect_close(pbox_m(3, c(7, Inf), 1), diff(pchisq(7 * ends, 7)), 1e-10)
  expect_close(pbox_m(30, c(9, Inf, 5), 4), pbox_m(30, c(9, 1e11, 5), 4), 1e-9)
  expect_warning(pbox_m(1, c(Inf, Inf), 2), "finite in one")
})

test_that("two nested fits give the ratio of their errors, with weights, offsets and other bases", {
  full <- lm(cbind(mpg, hp, qsec) ~ poly(wt, 2) + am + vs, mtcars, weights = carb)
  smaller <- list(
    update(full, ~wt), update(full, ~0), update(full, ~ I(am + vs), model = FALSE),
    update(full, ~ am + offset(wt %o% 1:3))
  )
  for (null in smaller) {
    found <- exact_manova(full, null = null)
    squares <- lapply(list(full, null), function(fit) crossprod(resid(fit) * sqrt(mtcars$carb)))
    expect_close(found$statistic[2], det(squares[[1]]) / det(squares[[2]]), 1e-10)
    expect_identical(found$df1[1], as.double(df.residual(null) - df.residual(full)))
  }
  expect_identical(exact_manova(full, "Roy", null = update(full, ~ . - am - vs))$term, "am + vs")
  plain <- lm(cbind(cyl, gear, carb) ~ wt + am, mtcars)
  by_anova <- anova(plain, update(plain, ~1), test = "Roy")$Roy[2]
  expect_close(exact_manova(plain, "Roy", null = update(plain, ~1))$statistic, by_anova)
  far <- update(plain, cbind(cyl, gear, carb) + 1e12 ~ .)
  last <- exact_manova(plain)$p.value[5:8]
  expect_close(exact_manova(far, null = update(far, ~wt))$p.value, last, 1e-9)

  expect_bad(exact_manova(full, null = update(full, ~drat)), "not nested: `null` has a column")
  expect_bad(exact_manova(smaller[[1]], null = full), "Exchange")
  expect_bad(exact_manova(full, null = full), "adds nothing")
  expect_bad(exact_manova(full, null = update(full, ~wt, subset = -1)), "their rows")
  expect_bad(exact_manova(full, null = update(full, ~wt, weights = NULL)), "their weights")
  expect_bad(exact_manova(full, null = update(full, cbind(mpg, hp, drat) ~ wt)), "their responses")
  expect_bad(exact_manova(summary(manova(full)), null = smaller[[1]]), "linear models")
  cars <- mtcars
  lean <- lm(cbind(mpg, hp) ~ wt + am, cars, model = FALSE)
  null <- update(lean, ~am)
  cars$wt <- rev(cars$wt)
  expect_bad(exact_manova(lean, null = null), "changed")
})

test_that("partial eta squared is the share that each statistic implies", {
  found <- exact_manova(manova(cbind(mpg, hp, qsec) ~ factor(gear), mtcars))
  s <- found$statistic
  expected <- c(s[1] / 2, 1 - sqrt(s[2]), s[3] / (2 + s[3]), s[4] / (1 + s[4]))
  expect_close(found$partial.eta.squared, expected)
  found <- exact_manova(manova(cbind(mpg, hp, qsec) ~ am, mtcars))
  r_squared <- summary(lm(am ~ mpg + hp + qsec, mtcars))$r.squared
  expect_close(found$partial.eta.squared, rep(r_squared, 4))
})

test_that("repeated measures give a row for each within term, from car and afex", {
  skip_if_not_installed("car")
  within <- expand.grid(hour = gl(5, 1), phase = gl(3, 1))
  fit <- lm(as.matrix(carData::OBrienKaiser[, -(1:2)]) ~ treatment, carData::OBrienKaiser)
  tests <- car::Anova(fit, idata = within, idesign = ~ phase * hour)
  summary <- suppressWarnings(summary(tests))
  found <- exact_mauchly(tests)
  expect_identical(found$term, c("phase", "hour", "phase:hour"))
  by_car <- summary$sphericity.tests[found$term, ]
  expect_close(cbind(found$statistic, found$approx.p.value), by_car, 1e-10)
  expect_close(found$p.value, psphericity(found$statistic, 13, c(2, 4, 8)), 1e-9)
  expect_equal(exact_mauchly(summary), found)
  expect_equal(exact_manova(summary), exact_manova(tests))
  between <- car::Anova(lm(cbind(mpg, hp) ~ wt * am, mtcars))
  expect_equal(exact_manova(summary(between)), exact_manova(between))
  expect_output(print(found), "phase:hour +8 +13 +0.008")
  expect_bad(exact_mauchly(between), "no term within")
  expect_bad(exact_mauchly(tests, X = ~1), "Unused")
  univariate <- suppressWarnings(summary(tests, multivariate = FALSE))
  expect_bad(exact_manova(univariate), "no multivariate")

  few <- update(fit, subset = c(1:3, 6:8, 10:12))
  few <- suppressWarnings(car::Anova(few, idata = within, idesign = ~ phase * hour))
  expect_warning(p <- exact_mauchly(few)$p.value, "singular")
  expect_identical(is.na(p), c(FALSE, FALSE, TRUE))

  skip_on_cran()
  skip_if_not_installed("afex")
  model <- suppressMessages(
    afex::aov_ez("id", "value", afex::obk.long, between = "treatment", within = c("phase", "hour"))
  )
  expect_equal(exact_mauchly(model), found)
})

test_that("the tables are tidy, and one that 0.3.0 saved still prints", {
  saved <- readRDS(test_path("fixtures", "exact_manova-0.3.0.rds"))
  found <- exact_manova(manova(cbind(mpg, hp, qsec) ~ wt + factor(gear), mtcars))
  expect_equal(saved, found[names(saved)])
  expect_output(print(saved), "Df Error Df +Roy +Approx p +Exact p")
  expect_output(print(found), "Roy +Eta\\^2 +Approx p")
  skip_if_not_installed("generics")
  for (table in list(saved, found, exact_rank(ratings))) {
    expect_identical(generics::tidy(table), data.frame(unclass(table)))
  }
})
