first <- LifeCycleSavings[, 2:3]
second <- LifeCycleSavings[, -(2:3)]

test_that("each row is the statistic of the later roots, by hand, in its law", {
  x <- as.matrix(mtcars[c("disp", "hp", "wt", "drat")])
  y <- as.matrix(mtcars[c("mpg", "qsec", "carb")])
  roots <- eigen(solve(cov(y), cov(y, x)) %*% solve(cov(x), cov(x, y)))$values
  later <- function(values) rev(cumsum(rev(values)))
  tail_of <- function(p, q, lower = FALSE) p(q, 3:1, 4:2, 27, lower.tail = lower)
  expected <- list(
    Wilks = tail_of(pwilks, exp(later(log(1 - roots))), TRUE), Roy = tail_of(proy, roots),
    Pillai = tail_of(ppillai, later(roots)),
    Hotelling = tail_of(photelling, later(roots / (1 - roots)))
  )
  for (test in names(expected)) {
    found <- exact_rank(x, y, test)
    expect_close(c(found$root, found$p.value), c(roots, expected[[test]]), 1e-9)
    expect_close(exact_rank(y, x, test)$p.value, expected[[test]], 1e-9)
  }
})

test_that("two sets give one table in every form", {
  expected <- exact_rank(first, second)[c("root", "statistic", "p.value")]
  with_gaps <- rbind(LifeCycleSavings, NA, replace(LifeCycleSavings[1, ], 5, NA))
  found <- list(
    exact_rank(cancor(first, second), n.obs = 50), exact_rank(with_gaps[2:3], with_gaps[-(2:3)]),
    exact_rank(cor(LifeCycleSavings), 2:3, n.obs = 50), exact_rank(with_gaps, names(first)),
    exact_rank(cov.wt(LifeCycleSavings), names(second)),
    exact_rank(lm(as.matrix(second) ~ as.matrix(first))), exact_rank(first * 1e-100, scale(second))
  )
  for (one in found) expect_close(unlist(one[names(expected)]), unlist(expected), 1e-9)
  one <- exact_rank(mtcars$wt, mtcars$mpg)
  expect_close(one$p.value, cor.test(mtcars$wt, mtcars$mpg)$p.value, 1e-9)
})

test_that("a variable that cancor left out gives a warning, and the table of the rest", {
  fit <- cancor(cbind(first, nearly = first$pop15 + 1e-9 * (1:50)), second)
  expect_warning(found <- exact_rank(fit, n.obs = 50), "left out 1", class = "matpfq_accuracy")
  expect_close(found$p.value, exact_rank(first, second)$p.value, 1e-9)
})

test_that("large means and a correlation near 1 cost the data no digits, and cancor warns", {
  set.seed(24)
  x <- matrix(sample(50, 90, TRUE), 30)
  y <- matrix(sample(50, 60, TRUE), 30)
  expect_close(exact_rank(x + 1e12, y - 1e11)$p.value, exact_rank(x, y)$p.value, 1e-9)
  # What a set adds of itself to the other's residuals is the same at any scale.
  y[, 1] <- y[, 1] + 2^14 * x[, 1]
  expected <- det(crossprod(resid(lm(y - cbind(2^14 * x[, 1], 0) ~ x)))) / det(29 * cov(y))
  expect_close(exact_rank(x, y)$statistic[1], expected, 1e-9)
  expect_warning(exact_rank(x, y + 2^30 * x[, 1:2]), class = "matpfq_accuracy")
  expect_warning(exact_rank(cancor(x + 1e12, y), n.obs = 30), "two sets", class = "matpfq_accuracy")
})

test_that("a factor gives the table of its fit, without the groups that have no complete row", {
  cars <- mtcars[c("mpg", "hp", "qsec")]
  cars$hp[mtcars$carb == 8] <- NA
  group <- replace(factor(mtcars$carb, 0:8), 1, NA)
  expected <- exact_rank(lm(as.matrix(cars) ~ group))
  for (y in list(group, as.character(group), data.frame(group))) {
    expect_equal(exact_rank(cars, y), expected, tolerance = 1e-9)
  }
  expect_bad(exact_rank(cars, rep("a", 32)), "two or more groups")
})

test_that("discriminant functions give one table from a fit and from lda", {
  skip_if_not_installed("MASS")
  fit <- manova(cbind(mpg, hp, qsec) ~ factor(gear), mtcars)
  roots <- summary(fit)$Eigenvalues[1:2]
  expected <- exact_rank(fit)
  expect_close(expected$root, roots / (1 + roots), 1e-10)
  expect_close(expected$p.value[1], exact_manova(fit, "Wilks")$p.value)
  formula <- factor(gear) ~ mpg + hp + qsec
  forms <- list(
    summary(fit), MASS::lda(formula, mtcars), MASS::lda(formula, mtcars, prior = c(1, 1, 8) / 10),
    MASS::lda(formula, mtcars, method = "mle")
  )
  for (x in forms) expect_equal(exact_rank(x), expected, tolerance = 1e-10)
  far <- transform(mtcars, mpg = mpg + 1e7 * gear)
  expect_warning(exact_rank(MASS::lda(formula, far)), "dropped", class = "matpfq_accuracy")
  expect_bad(exact_rank(MASS::lda(formula, mtcars, method = "mve")), "robust")
})

test_that("components are tested by their shares of what is left", {
  values <- eigen(cov(attitude))$values
  shares <- values / rev(cumsum(rev(values)))
  expected <- pwishart_share(shares[-7], 29:24, 7:2, lower.tail = FALSE)
  forms <- list(
    attitude, prcomp(attitude), princomp(attitude), cov.wt(attitude), prcomp(attitude, rank. = 2),
    princomp(attitude, scores = FALSE), princomp(covmat = cov.wt(attitude))
  )
  for (x in forms) {
    found <- exact_rank(x)
    expect_close(c(found$root, found$statistic), c(values, shares), 1e-9)
    expect_close(found$p.value[-7], expected, 1e-9)
    expect_identical(found$p.value[7], NA_real_)
  }
  expect_identical(exact_rank(attitude[1:5, ])$df, c(4, 3, 2, 1))
  # What is left after the variables' rank is rounding.
  dependent <- cbind(attitude[1:3], attitude[1:2] / 3)
  expect_warning(exact_rank(dependent), "rounding", class = "matpfq_accuracy")
})

test_that("a root at its critical value has the level for its p-value", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  tables <- c(lapply(manova_tests, exact_rank, x = first, y = second), list(exact_rank(attitude)))
  for (table in tables) {
    for (row in 1:2) {
      critical <- plot(table, sig.level = table$p.value[row], main = "roots", col = 2)
      expect_close(critical[row], table$root[row], 1e-7)
    }
  }
  expect_output(print(tables[[1]]), "Root +Correlation +Pillai.*Row 1 is exact.*conservative")
  expect_output(print(tables[[5]]), "Variance +Share")
  expect_bad(plot(tables[[1]], sig.level = 5), "`sig.level`")
})

test_that("what does not say enough is an error that names the cause", {
  expect_bad(exact_rank(cancor(first, second)), "`n.obs`")
  expect_bad(exact_rank(cancor(first, second, FALSE, FALSE), n.obs = 50), "centring")
  expect_bad(exact_rank(lm(cbind(mpg, hp) ~ wt + am, mtcars)), "one term, but has 2")
  expect_bad(exact_rank(lm(cbind(mpg, hp) ~ wt, mtcars), "Roy"), "Name the argument")
  expect_bad(exact_rank(first, second[-1, ]), "50 rows, but `y` has 49")
  expect_bad(exact_rank(iris[1:2], iris[3:5]), "`Species` must be numeric")
  expect_bad(exact_rank(first, cbind(second, again = first$pop15)), "`again` is a linear")
  expect_bad(exact_rank(ability.cov, "writing"), "name some of the columns")
  expect_bad(exact_rank(scale(attitude)), "scaled")
})
