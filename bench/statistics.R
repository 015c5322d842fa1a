# The laws of the tests' statistics, and the tests that take data.

# The upper tail at the law's own quantiles, so that each size has the same p-values.
tail_call <- function(law, parameters, p) {
  x <- do.call(paste0("q", law), c(list(p), parameters, lower.tail = FALSE))
  under(function() do.call(paste0("p", law), c(list(x), parameters, lower.tail = FALSE)))
}

statistic_laws <- alist(
  pillai(dim = 3, df1 = 2, df2 = 28), pillai(dim = 10, df1 = 12, df2 = 100),
  pillai(dim = 100, df1 = 120, df2 = 1000),
  hotelling(dim = 3, df1 = 2, df2 = 28), hotelling(dim = 10, df1 = 12, df2 = 100),
  hotelling(dim = 100, df1 = 120, df2 = 1000),
  wishart_share(df = 29, dim = 3), wishart_share(df = 100, dim = 10),
  wishart_share(df = 9000, dim = 150), wishart_share(df = 1e5, dim = 2504),
  sphericity(df = 30, dim = 10), independence(df = 30, blocks = c(3, 3, 4)),
  box_m(df = c(20, 30, 40), dim = 10)
)

bench_statistic_laws <- function() {
  p_values <- list("p = 0.05" = 0.05, "p = 1e-8" = 1e-8, "10,000 points" = ppoints(1e4))
  rows <- lapply(statistic_laws, function(law) {
    parameters <- lapply(law[-1], eval)
    calls <- lapply(p_values, tail_call, law = as.character(law[[1]]), parameters = parameters)
    data.frame(law = as_label(law), t(three(1e3 * best_seconds(calls, 5))), check.names = FALSE)
  })
  show_table("The laws of the tests: milliseconds", do.call(rbind, rows))
}

bench_many_forms <- function() {
  set.seed(1)
  weights <- lapply(sample(5:50, 20000, TRUE), rexp)
  points <- 2 * vapply(weights, sum, 0)
  together <- function() pquadform(points, weights, lower.tail = FALSE)
  apart <- function() mapply(pquadform, points, weights, lower.tail = FALSE)
  check_agreement(together, apart)
  show_table("20,000 quadratic forms of 5 to 50 weights", rbind(
    compared("one thread", under(together), "a loop", under(apart), rounds = 3),
    compared("two threads", under(together, 2), "one thread", under(together), rounds = 3)
  ))
}

bench_statistics <- function() {
  bench_statistic_laws()
  bench_many_forms()
  show_single_calls("Tests, sample sizes and large dimensions", alist(
    exact_manova(manova(cbind(mpg, hp, qsec) ~ wt + factor(gear), mtcars)),
    power_manova(means = diag(4:1) / 4, Sigma = diag(4), power = 0.9),
    power_manova(means = diag(4:1) / 4, Sigma = diag(4), power = 0.9, test = "Roy"),
    power_manova(means = diag(4:1) / 4, Sigma = diag(4), power = 0.9, test = "Hotelling"),
    power_manova(means = diag(4:1) / 4, Sigma = diag(4), power = 0.9, test = "Pillai"),
    power_manova(means = diag(11) / 2, Sigma = diag(11), power = 0.9, test = "Pillai"),
    power_manova(means = diag(11:1) / 12, Sigma = diag(11), power = 0.9, test = "Pillai"),
    power_manova(2, 1e3 * diag(3:1), diag(3), sig.level = 1e-8),
    qpillai(0.95, 1e4, 12000, 1e5),
    qwishart_share(0.95, 1e6, 1e5)
  ))
}
