# The k-th root, intervals, the condition number, and Tracy-Widom beside RMTstat.

# RMTstat's errors are its distances from our values, which the sweep holds to Fredholm's
# determinant. Its variable at beta = 4 is sqrt(2) times ours.
beside_rmtstat <- function(beta) {
  scale <- if (beta == 4) sqrt(2) else 1
  points <- qtracy_widom(ppoints(1e4), beta)
  ours <- function() ptracy_widom(points, beta)
  theirs <- function() RMTstat::ptw(scale * points, beta)
  tails <- c(0.05, 1e-4, 1e-8)
  far <- RMTstat::ptw(scale * qtracy_widom(tails, beta, FALSE), beta, lower.tail = FALSE)
  ms <- three(1e3 * best_seconds(list(under(ours), theirs)))
  data.frame(
    beta,
    "matpfq, ms" = ms[1], "RMTstat, ms" = ms[2],
    t(stats::setNames(sprintf("%.0e", abs(far / tails - 1)), paste("its error at", tails))),
    check.names = FALSE
  )
}

bench_spectrum <- function() {
  by_beta <- alist(
    pwishart_between(10, 150, 60, 20, s, outside = TRUE),
    pwishart_max(105, 60, rep(1, 20), s, k = 3),
    pwishart_between(105, 1500, 600, 200, s, outside = TRUE),
    pwishart_max(1390, 600, rep(1, 200), s, k = 3),
    pwishart_max(530, 600, rep(1, 200), s, k = 98:102),
    pwishart_max(175, 60, rep(1, 20), s, FALSE, k = 3),
    pwishart_condition(2, 1000, 32, s),
    qwishart_condition(0.99, 1000, 8, s)
  )
  show_by_size("The whole spectrum: milliseconds at beta = s", by_beta, c(1, 2, 4))
  if (requireNamespace("RMTstat", quietly = TRUE)) {
    show_table("10,000 of Tracy-Widom", do.call(rbind, lapply(c(1, 2, 4), beside_rmtstat)))
  }
}
