# The distributions, beside hgm.

bench_distributions <- function() {
  sigma <- 1 / (2 * 1:8)
  one_point <- function() pwishart_max(12, 12, sigma)
  many_points <- function() pwishart_max(seq(5, 20, length.out = 1000), 12, sigma)
  hgm <- if (requireNamespace("hgm", quietly = TRUE)) {
    function() hgm::hgm.pwishart(8, 12, beta = 1 / (2 * sigma), q = 12, err = c(1e-80, 1e-10))
  }
  if (!is.null(hgm)) {
    # hgm stops at its first step past q, and returns that point before the probability.
    found <- hgm()
    check_agreement(function() pwishart_max(found[1], 12, sigma), function() found[2], 1e-4)
  }
  show_table("pwishart_max, n = 8, df = 12", rbind(
    compared("q = 12", one_point, "hgm", hgm, rounds = 3),
    compared("q = 12", one_point, "1,000 points from 5 to 20", many_points)
  ))

  calls <- alist(
    qwishart_max(0.95, 1000, diag(100)),
    pwishart_max(100, 100, c(rep(0.01, 9), 1)),
    qwishart_max(0.95, 1e5, diag(200)),
    qwishart_max(0.95, 60, rep(c(10, 3, 1), c(17, 17, 16))),
    qwishart_max(0.95, 20, 1:12),
    qwishart_min(0.05, 1000, diag(100)),
    qwishart_min(0.05, 200, diag(200)),
    qwishart_min(0.05, 20, seq(1, 3, length.out = 12)),
    qwishart_min(1e-20, 20, seq(1, 3, length.out = 12)),
    qwishart_trace(0.95, 1000, 1:1000),
    qroy(0.95, 30, 40, 90)
  )
  seconds <- vapply(calls, function(call) best_seconds(list(call = as_function(call)), 2), 0)
  show_table("Distributions at size", data.frame(
    call = vapply(calls, as_label, ""), seconds = vapply(seconds, three, "")
  ))
}
