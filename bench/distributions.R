# The distributions, beside hgm, rootWishartHD, RMTstat and the last release.

bench_beside_hgm <- function() {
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
}

# The upper tail at our own 95% point. A peer's error is its distance from 0.05.
largest_beside_peers <- function(n, df) {
  x <- qwishart_max(0.95, df, rep(1, n))
  beside_root_peers(
    sprintf("largest, n = %d, df = %s", n, three(df)),
    function() pwishart_max(x, df, rep(1, n), lower.tail = FALSE),
    function(type) rootWishartHD::singleWishart_cdf(x, n, df, type, FALSE, type != "double"),
    function() RMTstat::pWishartMax(x / df, df, n, lower.tail = FALSE)
  )
}

roy_beside_peers <- function(n, df1, df2) {
  x <- qroy(0.95, n, df1, df2)
  shapes <- (c(df1, df2) - n - 1) / 2
  beside_root_peers(
    sprintf("Roy, n = %d, df = %d and %d", n, df1, df2),
    function() proy(x, n, df1, df2, lower.tail = FALSE),
    function(type) {
      rootWishartHD::doubleWishart(x, n, shapes[1], shapes[2], type, FALSE, type != "double")
    }
  )
}

beside_root_peers <- function(case, ours, lower_tail, approximation = function() NA) {
  peers <- list(
    "rootWishartHD, double" = function() 1 - lower_tail("double"),
    "rootWishartHD, multiprecision" = function() 1 - lower_tail("arbitrary"),
    RMTstat = approximation
  )
  value_of <- function(call) tryCatch(suppressWarnings(call()), error = function(e) NA)
  errors <- abs(vapply(peers, value_of, 0) / 0.05 - 1)
  peers[is.na(errors)] <- list(NULL)
  ms <- three(1e3 * suppressWarnings(best_seconds(c(list(matpfq = ours), peers), 2)))
  ms[-1] <- ifelse(is.na(errors), "no value", sprintf("%s (%.0e)", ms[-1], errors))
  data.frame(case, t(ms), check.names = FALSE)
}

bench_distributions <- function() {
  bench_beside_hgm()
  show_table("Milliseconds, and the peers' errors", do.call(rbind, c(
    Map(largest_beside_peers, c(5, 10, 100, 2504), c(10, 50, 1000, 1e5)),
    Map(roy_beside_peers, c(5, 50), c(10, 80), c(40, 200))
  )))
  show_against_released("Distributions against the last release", alist(
    pwishart_max(7400, 3000, rep(1, 1000)),
    qwishart_min(0.05, 200, diag(200)),
    qroy(0.95, 400, 500, 900),
    pwishart_max(3000, 505, cor(MASS::Boston)),
    qwishart_max(0.95, 9, c(1, 2, 3)),
    qwishart_min(0.05, 9, c(1, 2, 3)),
    qwishart_min(0.05, 9, c(1, 1, 1)),
    qroy(0.95, 3, 5, 26),
    qwishart_max(0.95, 20, 4:13),
    qwishart_min(0.05, 20, 4:13),
    qwishart_max(0.95, 20, rep(1, 10)),
    qroy(0.95, 10, 15, 40)
  ))
  show_by_size("Milliseconds against df and the condition number", sizes = 10^c(2:4, 6), alist(
    qwishart_max(0.95, s + 0.5, 1:8), qwishart_min(0.05, s, 1:8),
    qwishart_max(0.95, s, rep(1, 50)), qroy(0.95, 20, 30, s),
    qwishart_max(0.95, 20.5, s^(0:7 / 7)), qwishart_min(0.05, 20, s^(0:7 / 7)),
    qwishart_max(0.95, 50, s^(0:99 / 99))
  ))
  show_single_calls("Distributions at size", alist(
    qwishart_max(0.95, 1e5, rep(1, 2504)),
    qwishart_max(0.95, 1e5, rep(1, 20000)),
    qwishart_min(0.05, 20000, rep(1, 20000)),
    pwishart_max(100, 100, c(rep(0.01, 9), 1)),
    pwishart_max(866000, 5e5, rep(1, 50000)),
    qwishart_min(0.05, 300, rep(1:2, 100)),
    qwishart_trace(0.95, 1000, 1:1000)
  ))
  show_single_calls("Many distinct variances", alist(
    qwishart_max(0.95, 1000, Harman74.cor$cov),
    pwishart_max(7500:9499, 1000, Harman74.cor$cov),
    qwishart_min(0.05, 1000, Harman74.cor$cov),
    qwishart_max(0.95, 1e4, c(300, 200, 100, 50, 20, seq(1, 0.2, length.out = 995))),
    qwishart_max(0.95, 300, 1 / sqrt(1:20000)),
    qwishart_max(1e-100, 505, cov(MASS::Boston), lower.tail = FALSE),
    qwishart_min(0.05, 5000, 1 / (1:200)),
    qwishart_min(1e-30, 2000, toeplitz(0.6^(0:49)), lower.tail = FALSE),
    pwishart_max(900, 100, toeplitz(0.6^(0:63)), beta = 2, lower.tail = FALSE),
    pwishart_max(150, 100, toeplitz(0.6^(0:63)), beta = 2, log.p = TRUE),
    qwishart_max(0.95, 1000, Harman74.cor$cov, beta = 3),
    qroy(0.95, 100, 300, 4000, Sigma = 1 / (1:100)),
    pwilks(0.01, 24, 30, 400, Omega = (24:1) / 4)
  ))
}
