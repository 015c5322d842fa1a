four_tests <- c("Pillai", "Wilks", "Hotelling-Lawley", "Roy")

awkward <- transform(
  airquality,
  Month = factor(Month, 4:9), twice = 2 * Day, weight = rep_len(c(1, 0.5, 0, 3), 153)
)

test_that("the statistics and approximations are those of summary.manova and anova.mlm", {
  model <- cbind(Ozone, Solar.R, Wind) ~ Day + twice + Month + Temp
  fits <- list(manova(model, awkward), manova(model, awkward, weights = weight))
  for (fit in c(fits, list(manova(model, awkward, na.action = na.exclude)))) {
    for (test in four_tests) {
      theirs <- head(summary(fit, test = test)$stats, -1)
      for (found in list(exact_manova(fit, test), exact_manova(summary(fit), test))) {
        expect_identical(found$term, c("Day", "Month", "Temp"))
        ours <- c(found$df1, found$statistic, found$approx.p.value)
        expect_close(ours, theirs[, c(1, 2, 6)], 1e-9)
      }
    }
  }
  fit <- lm(model, awkward)
  found <- exact_manova(fit, "Wilks", intercept = TRUE)
  expect_close(found$statistic, head(anova(fit, test = "Wilks")$Wilks, -1), 1e-10)
  expect_identical(exact_manova(fit)$test, rep(four_tests, 3))
})

test_that("a model with only an intercept gives Hotelling's test", {
  y <- as.matrix(sleep$extra[1:10] %o% 1:0 + sleep$extra[11:20] %o% 0:1)
  t_squared <- 10 * mahalanobis(colMeans(y), c(0, 0), cov(y))
  expected <- pf(t_squared * 8 / 18, 2, 8, lower.tail = FALSE)
  expect_close(exact_manova(lm(y ~ 1))$p.value, rep(expected, 4), 1e-10)
})

test_that("the p-values are the laws' tails, where Pillai's trace is near its top too", {
  found <- exact_manova(lm(as.matrix(iris[1:4]) ~ Species, iris))
  s <- found$statistic
  expected <- c(
    ppillai(s[1], 4, 2, 147, lower.tail = FALSE), pwilks(s[2], 4, 2, 147),
    photelling(s[3], 4, 2, 147, lower.tail = FALSE),
    proy(s[4] / (1 + s[4]), 4, 2, 147, lower.tail = FALSE)
  )
  expect_close(found$p.value, expected, 1e-9)
  expect_output(print(found), "Species +2 +147 +1.19")
  expect_output(print(found[c("test", "p.value")]), "Hotelling-Lawley")
})

test_that("the statistics are those of car, for repeated measures too", {
  skip_if_not_installed("car")
  fit <- lm(cbind(pre.1, post.1, fup.1) ~ treatment * gender, carData::OBrienKaiser)
  phases <- data.frame(phase = gl(3, 1))
  tables <- list(car::Anova(fit), car::Anova(fit, idata = phases, idesign = ~phase, type = 3))
  for (table in tables) {
    printed <- utils::capture.output(print(table, digits = 12, signif.stars = FALSE))
    found <- exact_manova(table, "Pillai")
    expect_identical(found$term, table$terms)
    for (start in substr(format(found$statistic, digits = 12), 1, 9)) {
      expect_match(paste(printed, collapse = " "), start, fixed = TRUE)
    }
  }
  additive <- lm(cbind(mpg, hp, qsec) ~ wt + factor(gear), mtcars)
  hypothesis <- car::linearHypothesis(additive, c("factor(gear)4", "factor(gear)5"))
  expect_close(exact_manova(hypothesis)$p.value, exact_manova(additive)$p.value[5:8], 1e-9)
})

test_that("Mauchly's statistic is that of mauchly.test, with each of its arguments", {
  fit <- lm(as.matrix(USJudgeRatings[1:14, 2:7]) ~ CONT, USJudgeRatings[1:14, ])
  idata <- data.frame(a = gl(3, 1, 6), b = gl(2, 3))
  settings <- list(
    list(), list(X = ~1), list(Sigma = toeplitz(0.5^(0:5))), list(T = diff(diag(6))[1:4, ]),
    list(X = ~ a + b, idata = idata), list(M = ~ a + b, X = ~b, idata = idata),
    list(M = diag(6)[, 1:4], X = diag(6)[, 1, drop = FALSE])
  )
  for (i in seq_along(settings)) {
    theirs <- do.call(mauchly.test, c(list(fit), settings[[i]]))
    found <- do.call(exact_mauchly, c(list(SSD(fit)), settings[[i]]))
    expect_close(found$statistic, theirs$statistic, 1e-9)
    expect_close(found$approx.p.value, theirs$p.value, 1e-8)
    expect_identical(found$data.name, theirs$data.name)
    expect_close(found$p.value, psphericity(theirs$statistic, 12, c(6, 5, 6, 4, 2, 2, 3)[i]), 1e-8)
  }
  expect_identical(exact_mauchly(fit, M = ~b, X = ~1, idata = idata)$p.value, 1)
  weights <- rep(1:2, 7)
  y <- as.matrix(attitude[1:14, 1:3])
  scaled <- exact_mauchly(lm(sqrt(weights) * y ~ 0 + sqrt(weights)))
  expect_close(exact_mauchly(lm(y ~ 1, weights = weights))$p.value, scaled$p.value, 1e-10)
})

test_that("Box's M is Bartlett's statistic for one variable, and takes what users have", {
  found <- exact_box_m(Ozone ~ Month, awkward)
  expect_close(found$approx.p.value, bartlett.test(Ozone ~ Month, awkward)$p.value, 0.02)
  groups <- split(na.omit(awkward[1:3]), na.omit(awkward[c(1:3, 5)])$Month, drop = TRUE)
  df <- vapply(groups, nrow, 0) - 1
  pooled <- Reduce(`+`, Map(function(x, f) f * cov(x), groups, df)) / sum(df)
  m <- sum(df * (log(det(pooled)) - log(vapply(groups, function(x) det(cov(x)), 0))))
  forms <- list(
    exact_box_m(awkward[1:3], awkward$Month), exact_box_m(. ~ Month, awkward[c(1:3, 5)]),
    exact_box_m(as.matrix(awkward[1:3]), as.character(awkward$Month)),
    exact_box_m(formula = cbind(Ozone, Solar.R, Wind) ~ Month, data = awkward)
  )
  for (found in forms) {
    expect_close(c(found$statistic, found$p.value), c(m, pbox_m(m, df, 3, 1, FALSE)), 1e-9)
  }
})

test_that("independence of two blocks is a MANOVA, and of two variables their correlation test", {
  wilks <- exact_manova(lm(as.matrix(swiss[c(1, 3)]) ~ as.matrix(swiss[-c(1, 3)])), "Wilks")
  found <- exact_independence(swiss, c("a", "b", "a", "b", "b", "b"))
  expect_close(c(found$statistic, found$p.value), c(wilks$statistic, wilks$p.value), 1e-9)
  expected <- cor.test(awkward$Ozone, awkward$Wind)$p.value
  expect_close(exact_independence(awkward[c(1, 3)])$p.value, expected, 1e-9)
})

test_that("a determinant that underflows still has its p-value", {
  skip_on_cran()
  set.seed(43)
  found <- exact_independence(matrix(rnorm(800 * 798), 800))
  expect_identical(unname(found$statistic), 0)
  expect_gt(found$p.value, 0.001)
})

test_that("the first component's share is that of prcomp, with more variables than rows too", {
  for (x in list(attitude, as.matrix(attitude)[1:5, ])) {
    variances <- prcomp(x)$sdev^2
    expected <- pwishart_share(variances[1] / sum(variances), nrow(x) - 1, 7, lower.tail = FALSE)
    for (given in list(x, prcomp(x, rank. = 2), rbind(x, NA))) {
      expect_close(exact_pca(given)$p.value, expected, 1e-9)
    }
  }
  expect_close(exact_pca(princomp(attitude))$p.value, exact_pca(attitude)$p.value, 1e-9)
  expect_identical(exact_pca(prcomp(attitude, center = FALSE))$parameter, c(df = 30, dim = 7))
})

test_that("the results are tidied by broom, and tibbles are data", {
  skip_if_not_installed("broom")
  data <- tibble::as_tibble(iris)
  results <- list(
    exact_box_m(data[1:4], data[5]), exact_independence(data[1:4]), exact_pca(data[1:4]),
    exact_mauchly(lm(cbind(Sepal.Length, Sepal.Width, Petal.Width) ~ Species, data), X = ~1)
  )
  for (result in results) {
    expect_identical(suppressMessages(broom::tidy(result))$p.value, result$p.value)
  }
})

test_that("an error names the variable or the group", {
  expect_bad(
    exact_manova(manova(cbind(mpg, twice = 2 * mpg, hp) ~ wt, mtcars)), "`twice` is a linear"
  )
  expect_bad(exact_manova(lm(cbind(mpg, heavy = wt + 1) ~ wt, mtcars)), "`heavy` does not vary")
  expect_bad(exact_manova(lm(as.matrix(mtcars[1:5, 1:4]) ~ wt, mtcars[1:5, ])), "3 degrees .* 4")
  expect_bad(exact_manova(lm(mpg ~ wt, mtcars)), "several responses")
  expect_bad(exact_manova(lm(cbind(mpg, hp) ~ wt, mtcars), "Smith"), "`test` must be")
  expect_bad(exact_mauchly(lm(cbind(mpg, hp, all = mpg + hp) ~ 1, mtcars)), "`all` is a linear")
  expect_bad(exact_mauchly(lm(cbind(mpg, hp) ~ 1, mtcars), Z = 1), "unused")
  expect_bad(exact_box_m(mtcars[c(1, 3:7)], mtcars$gear), "group `5` is too small")
  expect_bad(exact_box_m(cbind(mpg, vs) ~ cyl, mtcars), "group `8` .*`vs` does not vary")
  expect_bad(exact_box_m(cbind(Sepal.Width, Species) ~ Petal.Width > 1, iris), "`Species` must be")
  expect_bad(exact_box_m(iris[1:4], iris$Species[-1]), "each of the 150 rows")
  expect_bad(exact_box_m(iris[1:4], iris$Species, groups = 2), "groups = 2")
  expect_bad(exact_independence(iris), "`Species` must be numeric")
  expect_bad(exact_independence(cbind(a = 1:9, b = c(Inf, 2:9))), "`b` has an infinite")
  expect_bad(exact_independence(swiss, 1:2), "each of the 6 columns")
  expect_bad(exact_pca(prcomp(attitude, scale. = TRUE)), "scaled")
  expect_bad(exact_pca(scale(attitude)), "scaled")
  expect_bad(exact_pca(prcomp(attitude, retx = FALSE)), "how many rows")
})

test_that("on data from the null, each test's p-values are uniform", {
  skip_on_cran()
  set.seed(44)
  group <- gl(3, 1, 18)
  p <- replicate(400, {
    x <- matrix(rnorm(18 * 5), 18)
    fit <- lm(x ~ group)
    tests <- list(exact_mauchly(fit), exact_box_m(x, group), exact_independence(x), exact_pca(x))
    c(exact_manova(fit)$p.value, vapply(tests, `[[`, 0, "p.value"))
  })
  for (row in seq_len(nrow(p))) expect_gt(ks.test(p[row, ], punif)$p.value, 1e-3)
})
