# What each route earns: a call for which it is chosen, beside the best of the other routes.

earning_calls <- alist(
  "small" = pfq(0.5, 2, c(0, -49.5, -78.1, -44.3)),
  "vector minors" = pfq(7.3, 9.1, 1:12 * 0.9),
  "minors" = pfq(7.3 + 1i, 20, 1:14),
  "labels" = pfq(NULL, 3.5, c(10, 6, 3, 0.5), c(45, 30, 12, 3)),
  "identity" = pfq(1:3 + 0.3, 70:72, rep(0.35, 60), m = 30),
  "jack" = pfq(c(40, 41), c(12, 13), c(30, 1:19 / 60), m = 30),
  "corners" = pfq(1:2 + 0.3, 70:71, 1:120 / 400, m = 30),
  "asymptotic" = pfq(3.3, 20, -1e6 * 1:8, log = TRUE),
  "implicit steps" = pfq(NULL, NULL, 1e4 * 1:4, 1:4, log = TRUE),
  "Taylor steps" = pfq(c(2.5, 3), 7, c(-40, 3 + 1i, 5i, -2)),
  "refined steps" = pfq(c(1.2, 1.6), c(71, 69), c(-3e6, -7e7), alpha = 1.5),
  "long labels" = pfq(NULL, 3.1, -5000, m = 400),
  "long Taylor steps" = pfq(c(200.2, 300), 1.7, c(-30, 3 + 1i), log = TRUE),
  "determinant" = pfq(NULL, NULL, 10 * 1:30, sqrt(1:30), alpha = 1, log = TRUE),
  "Pfaffian" = pfq(c(36.5, 36.5), 8.5, 0.7 * ppoints(16), log = TRUE),
  "long Pfaffian" = pfq(-3, 12, 1:16),
  "row Pfaffian" = pfq(4, 8, 64 * ppoints(16), log = TRUE),
  "loops" = pfq(40, 90, 100 * (1:19) / 19, log = TRUE),
  "direct loops" = pfq(1e5, 2.2e5, 6 * 1:1e5, log = TRUE),
  "pooling" = pfq(2, 100, 1:200 / 3, log = TRUE),
  "steps" = qroy(0.95, 10, 15, 40),
  "series" = qwishart_max(0.95, 20, 1:10),
  "Fredholm" = pwishart_max(9000, 1000, Harman74.cor$cov),
  "wide Fredholm" = pwishart_min(760, 2000, toeplitz(0.6^(0:29)) * 1.4, lower.tail = FALSE),
  "Khatri" = pwishart_min(3000, 2000, 1 + 1:30 / 100, beta = 2, lower.tail = FALSE, log.p = TRUE),
  "dual integral" = pwishart_max(400, 10, 1:30),
  "dual integral" = pwishart_max(16572, 150, 1:100),
  "noncentral series" = proy(0.3, 6, 6, 80, Omega = 6 * 1:6),
  "noncentral steps" = pwishart_max(100100, 100, rep(1, 100), ncp = 1e5),
  "spike inversion" = pwishart_max(7500, 3000, rep(1, 1000), ncp = 2000),
  "fitted moments" = pwilks(0.01, 12, 20, 100, Omega = 6 * 1:12),
  "counts" = pwishart_max(105, 60, rep(1, 20), k = 3),
  "long counts" = pwishart_max(20, 90, diag(9), k = 2),
  "chain" = pwishart_share(0.3, 50, 8),
  "deconvolution" = pwishart_share(0.00054, 1e5, 2504),
  "wide steps" = photelling(6, 30, 40, 500, lower.tail = FALSE)
)

# Infinite if the route is refused, warns, or needs more than a twentieth of the usual limit.
seconds_on <- function(route, call) {
  old <- options(matpfq.route = route, matpfq.max_work = 3e9)
  on.exit(options(old))
  none <- function(condition) Inf
  once <- tryCatch(seconds_for(as_function(call), 1), matpfq_error = none, matpfq_warning = none)
  if (once > 0.2) once else best_seconds(list(under(as_function(call))), 3)
}

bench_routes <- function() {
  rows <- Map(function(route, call) {
    seconds <- vapply(unique(c(names(earning_calls), "inversion")), seconds_on, 0, call)
    others <- seconds[names(seconds) != route]
    data.frame(
      route,
      call = as_label(call), ms = three(1e3 * seconds[[route]]),
      "next best" = if (min(others) < Inf) names(which.min(others)) else "none",
      ratio = if (min(others) < Inf) three(min(others) / seconds[[route]]) else "",
      check.names = FALSE
    )
  }, names(earning_calls), earning_calls)
  show_table("What each route earns", do.call(rbind, rows))
}
