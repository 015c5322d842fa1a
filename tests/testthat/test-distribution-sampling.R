expect_fits <- function(draws, p, ..., label = NULL) {
  testthat::expect_gt(ks.test(draws, p, ...)$p.value, 1e-3, label = label)
}

test_that("every family matches its sampler", {
  set.seed(15)
  for (case in family_cases) {
    expect_fits(case$call("r", 4000), function(q) case$call("p", q), label = case$label)
  }
})

test_that("samplers follow the seed", {
  set.seed(16)
  first <- rwishart_min(3, 5, 1:3)
  set.seed(16)
  expect_identical(rwishart_min(3, 5, 1:3), first)
})

test_that("the Wishart families match rWishart with a full Sigma", {
  set.seed(17)
  Sigma <- cov(iris[1:50, 1:4])
  values <- apply(rWishart(4000, 7, Sigma), 3, function(w) eigen(w, TRUE, TRUE)$values)
  expect_fits(values[1, ], "pwishart_max", df = 7, Sigma = Sigma)
  expect_fits(values[4, ], "pwishart_min", df = 7, Sigma = Sigma)
  expect_fits(colSums(values), "pwishart_trace", df = 7, Sigma = Sigma)
})

test_that("the extreme eigenvalues of real covariance matrices match rWishart", {
  set.seed(21)
  for (data in list(mtcars, state.x77, longley, USJudgeRatings, Harman74.cor)) {
    is_summary <- is.list(data) && !is.null(data$n.obs)
    Sigma <- if (is_summary) data$cov else cov(data)
    df <- (if (is_summary) data$n.obs else nrow(data)) - 1
    draws <- rWishart(1000, df, Sigma)
    largest <- function(w) eigen(w, TRUE, TRUE)$values[1]
    expect_fits(apply(draws, 3, largest), "pwishart_max", df = df, Sigma = Sigma)
    if (is_summary) next
    smallest <- apply(draws, 3, function(w) 1 / largest(chol2inv(chol(w))))
    expect_fits(smallest, "pwishart_min", df = df, Sigma = Sigma)
  }
})

test_that("Roy's root matches manova on null data", {
  set.seed(18)
  for (groups in c(3, 6)) {
    group <- gl(groups, 3)
    statistics <- replicate(400, {
      responses <- matrix(rnorm(4 * length(group)), ncol = 4)
      summary(manova(responses ~ group), test = "Roy")$stats[1, "Roy"]
    })
    expect_fits(statistics / (1 + statistics), "proy", dim = 4, df1 = groups - 1, df2 = 2 * groups)
  }
})

test_that("large sizes match their samplers", {
  skip_on_cran()
  set.seed(19)
  large <- list(
    family_case("wishart_max", df = 300, Sigma = diag(200)),
    family_case("wishart_min", df = 400, Sigma = diag(200)),
    family_case("wishart_max", df = 1e5, Sigma = diag(10)),
    family_case("wishart_min", df = 1e5, Sigma = c(1, 1.01, 3)),
    family_case("wishart_max", df = 60, Sigma = c(6, 3, rep(1, 48))),
    family_case("wishart_max", df = 15, Sigma = seq(1, 2, length.out = 12)),
    family_case("wishart_min", df = 6, Sigma = c(1, 100, 1e4)),
    family_case("wishart_max", df = 1e5, Sigma = rep(1, 2504)),
    family_case("wishart_min", df = 120, Sigma = rep(1:2, 40)),
    family_case("wishart_trace", df = 3, Sigma = (1:300)^-1.5),
    family_case("roy", dim = 40, df1 = 50, df2 = 1e5)
  )
  for (case in large) {
    expect_fits(case$call("r", 400), function(q) case$call("p", q), label = case$label)
  }
})
