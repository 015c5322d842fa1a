# The README's table of limits: for each row, calls within its reach and calls beyond it.

limit_calls <- alist(
  pfq(1e6, 2.2e6, 6 * 1:1e6, log = TRUE),
  pfq(NULL, 200, (800 * ppoints(400))^2 / 4, log = TRUE),
  pfq(c(2500, 2500), 12.5, 0.5 * ppoints(24)^3, log = TRUE),
  pfq(NULL, 10, 2 * 90:119, alpha = 3, log = TRUE),
  pfq(13.2, 27.1, 96 * ppoints(24), log = TRUE),
  pfq(25, 50, 400 * ppoints(100), log = TRUE),
  pfq(0.5, 25000, -4 * 0:49999, log = TRUE),
  pfq(2, 250, -4 * 0:499, log = TRUE),
  pfq(3, 250, -4 * 0:499, log = TRUE),
  pfq(7.3 + 1i, 20, 1:16, log = TRUE),
  pfq(7.3 + 1i, 20, 1000 * 1:10, log = TRUE),
  pfq(c(7.3, 8), c(9.1, 12), 100 * 1:8, log = TRUE),
  pfq(7.3 + 1i, 20, 1:30, log = TRUE),
  pfq(NULL, NULL, 100 * 1:8, 1:8, log = TRUE),
  pfq(NULL, 6.5, 100 * 1:6, 1:6, log = TRUE),
  pfq(NULL, NULL, 100 * 1:10, 1:10, log = TRUE),
  pfq(NULL, NULL, 10 * 1:200, sqrt(1:200), alpha = 1, log = TRUE),
  pfq(NULL, NULL, 10 * 1:1000, sqrt(1:1000), alpha = 1, log = TRUE),
  pfq(c(2000.3, 2001), c(2002, 2005), 1:2000 / 40000, m = 50),
  pfq(c(2000.3, 2001), c(2002, 2005), 1:2000 / 40000, m = 55),
  pfq(NULL, 3.5, -1e8 * 1:3),
  pfq(NULL, 3.5, -1e18 * 1:3),
  qwishart_max(0.95, 300, 1 / sqrt(1:20000)),
  qwishart_max(1e-30, 2000, toeplitz(0.6^(0:49))),
  pwishart_max(27000, 300.5, 1:100),
  pwishart_max(2000, 100, 1:13, beta = 3),
  pwishart_max(1000, 200, toeplitz(0.6^(0:99)), beta = 3),
  pwishart_max(1676, 2000, rep(1, 1000), k = 500),
  pwishart_max(838, 1000, rep(1, 500), beta = 4, k = 250),
  pwishart_max(5827500, 2e6, rep(1, 1e6), k = 3),
  pwishart_max(8380, 1e4, rep(1, 5000), k = 2500),
  pwishart_between(300, 900, 600, 500, log.p = TRUE),
  pwishart_condition(1e6, 500, 500),
  pwishart_condition(6.6, 1000, 200, beta = 4),
  pwishart_max(75000, 30000, rep(1, 10000), ncp = 20000),
  pwishart_max(100100, 100, rep(1, 100), ncp = 1e5),
  proy(0.31, 1000, 1200, 10000, Omega = c(1000, 500)),
  proy(0.38, 100, 120, 1000, Omega = rep(5, 100)),
  proy(0.15, 11, 11, 300, Omega = 2 * 1:11),
  proy(0.25, 20, 20, 300, Omega = 40 * 0.7^(0:19)),
  photelling(133.7, 1000, 1200, 10000, Omega = 3000),
  photelling(7, 50, 60, 500, Omega = rep(3, 50)),
  photelling(1.7, 20, 20, 300, Omega = 20 * 0.7^(0:19)),
  ppillai(107.3, 1000, 1200, 10000, Omega = 3000),
  ppillai(11, 100, 120, 1000, Omega = rep(3, 100)),
  ppillai(2.07, 4, 12, 106, Omega = c(1e4, 1e3)),
  ppillai(1.45, 20, 20, 300, Omega = 20 * 0.7^(0:19)),
  ppillai(2.5, 3, 4, 1e6, lower.tail = FALSE, log.p = TRUE, Omega = c(3, 1)),
  pwilks(0.01, 12, 20, 100, Omega = 6 * 1:12),
  pwilks(0.15, 24, 30, 400, Omega = (24:1) / 4),
  pwilks(0.01, 24, 30, 400, Omega = (24:1) / 4),
  qpillai(0.95, 10000, 12000, 1e5),
  qhotelling(0.95, 3000, 4000, 1e5),
  photelling(20, 60, 80, 2000, lower.tail = FALSE, log.p = TRUE),
  qwishart_share(0.95, 1e6, 1e5),
  qwishart_share(0.5, 2000, 1000, beta = 0.01),
  qsphericity(0.05, 1e8, 3000),
  qindependence(0.05, 1e8, rep(10, 300)),
  qbox_m(0.95, c(2e4, 3e4, 4e4), 3000),
  qquadform(1e-300, 1 / 1:1e6, lower.tail = FALSE),
  pquadform(0, c(1, -1e-300)),
  exact_manova(lm(cbind(cyl, gear, carb) + 1e12 ~ wt, mtcars)),
  exact_manova(lm(cbind(mpg, drat, qsec) + 1e10 ~ wt, mtcars))
)

outcome_of <- function(call) {
  tryCatch(
    {
      eval(call)
      "no warning"
    },
    matpfq_accuracy = function(w) sprintf("warns of %.0e", min(1, max(w$error))),
    matpfq_too_large = function(e) "refused"
  )
}

bench_limits <- function() {
  show_table("Limits", do.call(rbind, lapply(limit_calls, function(call) {
    outcome <- NULL
    seconds <- seconds_for(under(function() outcome <<- outcome_of(call)), 1)
    data.frame(call = as_label(call), outcome, seconds = three(signif(seconds, 2)))
  })))
}
