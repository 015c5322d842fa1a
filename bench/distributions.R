# The distributions, beside hgm, rootWishartHD, RMTstat and version 0.1.0.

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

# The upper tail at our own 95% point, with Sigma = I. A peer's error is its distance from 0.05.
bench_isotropic_peers <- function() {
  sizes <- list(c(10, 50), c(50, 100), c(100, 1000), c(2504, 1e5))
  show_table("The largest eigenvalue beside its peers", do.call(rbind, lapply(sizes, function(size) {
    n <- size[1]
    df <- size[2]
    x <- qwishart_max(0.95, df, rep(1, n))
    exact <- function(type) {
      if (n <= 100 && requireNamespace("rootWishartHD", quietly = TRUE)) {
        function() {
          1 - suppressWarnings(rootWishartHD::singleWishart_cdf(x, n, df, type, FALSE, type != "double"))
        }
      }
    }
    calls <- list(
      matpfq = function() pwishart_max(x, df, rep(1, n), lower.tail = FALSE),
      "rootWishartHD, double" = exact("double"), "rootWishartHD, 200 digits" = exact("fixed"),
      RMTstat = if (requireNamespace("RMTstat", quietly = TRUE)) {
        function() RMTstat::pWishartMax(x / df, df, n, lower.tail = FALSE)
      }
    )
    cells <- as.list(three(1e3 * best_seconds(calls, 2)))
    for (name in names(Filter(Negate(is.null), calls[-1]))) {
      cells[[name]] <- sprintf("%s (%.0e)", cells[[name]], abs(calls[[name]]() / 0.05 - 1))
    }
    data.frame("n, df" = toString(three(size)), cells, check.names = FALSE)
  })))
}

bench_distributions <- function() {
  bench_beside_hgm()
  bench_isotropic_peers()
  show_against_released("Distributions against version 0.1.0", alist(
    pwishart_max(7400, 3000, rep(1, 1000)),
    qwishart_min(0.05, 200, diag(200)),
    qroy(0.95, 400, 500, 900),
    pwishart_max(3000, 505, cor(MASS::Boston[, 1:12])),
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
    qwishart_max(0.95, 144, Harman74.cor$cov),
    pwishart_max(600:1599, 144, Harman74.cor$cov),
    qwishart_max(0.95, 300, 1 / sqrt(1:20000)),
    qwishart_max(1e-100, 505, cov(MASS::Boston), lower.tail = FALSE),
    qwishart_min(0.05, 505, cov(MASS::Boston)),
    qwishart_min(0.05, 46, cor(MASS::UScrime)),
    qwishart_min(0.05, 300, rep(1:2, 100)),
    qwishart_trace(0.95, 1000, 1:1000)
  ))
}
