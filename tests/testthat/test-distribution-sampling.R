expect_fits <- function(draws, p, ..., label = NULL) {
  testthat::expect_gt(ks.test(draws, p, ...)$p.value, 1e-3, label = label)
}

test_that("every family matches its sampler", {
  skip_on_cran()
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
  skip_on_cran()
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

test_that("Roy's root and Wilks' lambda match manova, with equal and with shifted means", {
  skip_on_cran()
  set.seed(18)
  covariance <- cov(iris[1:50, 1:4])
  for (groups in c(3, 6)) {
    for (rank in 0:2) {
      group <- gl(groups, 3)
      shifts <- matrix(rnorm(groups * rank), groups) %*% matrix(rnorm(rank * 4, 0, 0.15), rank, 4)
      means <- shifts[group, ]
      Omega <- solve(covariance, crossprod(scale(means, scale = FALSE)))
      statistics <- replicate(300, {
        fit <- manova(means + matrix(rnorm(length(means)), ncol = 4) %*% chol(covariance) ~ group)
        c(summary(fit, test = "Roy")$stats[1, 2], summary(fit, test = "Wilks")$stats[1, 2])
      })
      df <- c(groups - 1, 2 * groups)
      expect_fits(statistics[2, ], "pwilks", 4, df[1], df[2], Omega = Omega)
      roots <- statistics[1, ] / (1 + statistics[1, ])
      if (rank < 2) expect_fits(roots, "proy", 4, df[1], df[2], ncp = sum(diag(Omega)))
    }
  }
})

test_that("the non-null laws match matrices made in R", {
  set.seed(22)
  means <- outer(rnorm(6), rnorm(3))
  largest <- replicate(2000, svd(means + matrix(rnorm(18, 0, 2), 6), 0, 0)$d[1]^2)
  expect_fits(largest, "pwishart_max", df = 6, Sigma = 4 * diag(3), ncp = sum(means^2) / 4)

  first <- cov(iris[51:100, 1:4])
  second <- cov(iris[1:50, 1:4])
  odds <- replicate(2000, {
    max(Re(eigen(solve(rWishart(1, 12, second)[, , 1], rWishart(1, 7, first)[, , 1]))$values))
  })
  expect_fits(odds / (1 + odds), "proy", 4, 7, 12, Sigma = eigen(solve(second, first))$values)

  form <- with_eigenvalues(c(3, 1, 0, -0.5, -2))
  centre <- rnorm(5)
  z <- centre + matrix(rnorm(5 * 2000), 5)
  axes <- eigen(form, TRUE)
  ncp <- drop(centre %*% axes$vectors)^2
  expect_fits(colSums(z * (form %*% z)), "pquadform", axes$values, ncp = ncp)
})

test_that("Roy's root and Wilks' lambda are drawn without bias at any df", {
  set.seed(4)
  for (df2 in c(1e10, 1e17, 1e40)) {
    # df2 times the root is a chi-square with 4 degrees of freedom: the mean's error is 0.0032.
    expect_close(mean(rroy(5e4, 1, 4, df2)) * df2, 4, 0.012)
    roots <- rroy(5e3, 3, 5, df2) * df2
    expect_gt(ks.test(roots, pwishart_max, 5, diag(3))$p.value, 0.001)
  }
  # So is -df2 log(lambda), with 1e8 of them.
  expect_close(mean(-log(rwilks(2e4, 1, 1e8, 1e17))) * 1e17, 1e8, 1e-5)
})

test_that("with no matrix model, a sampler inverts its law, or says that it needs one", {
  expect_error(rroy(1, 3, 5, 9, beta = 0.5, Sigma = 1:3), "matrix model", class = "matpfq_input")
  set.seed(8)
  # The mean is (dim df1 + tr Omega) / (df2 - dim + 1 - 2 / beta), and its error here 1%.
  expect_close(mean(rhotelling(4000, 3, 5, 46, beta = 0.5, Omega = 1:3)), 21 / 40, 0.035)
  expect_close(mean(rhotelling(4000, 3, 2.5, 31, Omega = 1:3)), 13.5 / 27, 0.035)
  expect_length(rwilks(2, 3, 2.5, 9, Omega = 1:3), 2)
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
    family_case("roy", dim = 40, df1 = 50, df2 = 1e5),
    family_case("wishart_max", df = 1000, Sigma = rep(1, 100), ncp = 500),
    family_case("roy", dim = 30, df1 = 40, df2 = 500, ncp = 100),
    family_case("wilks", dim = 300, df1 = 40, df2 = 1000, Omega = c(900, 300, numeric(298))),
    family_case("quadform", lambda = cos(1:3000) / (1:3000))
  )
  for (case in large) {
    expect_fits(case$call("r", 400), function(q) case$call("p", q), label = case$label)
  }
})
