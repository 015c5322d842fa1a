# The time that an operation takes on each route, which checks the constants of src/run/costs.h. The
# work of a pFq is the forecast that steered the choice, and that of a law is what its loops
# counted.

route_calls <- alist(
  "vector minors" = pfq(7.3, 9.1, 1:14 * 2),
  "minors" = pfq(c(7.3, 8), 9.1, 1:10 / 12),
  "labels" = pfq(NULL, 3.5, 10 * 1:5, 5:1),
  "identity" = pfq(60 + c(0.37, 0.81), 60 + c(1.3, 2.1), rep(0.35, 60), m = 52),
  "jack" = pfq(c(10.37, 10.81), c(11.3, 12.1), 1:10 / 20, m = 36),
  "jack derivatives" = pfq_gradient(c(10.37, 10.81), c(11.3, 12.1), 1:10 / 20, m = 24)$log,
  "corners" = pfq(c(10.37, 10.81), c(11.3, 12.1), 1:10 / 20, m = 36),
  "Pfaffian" = pfq(NULL, 32, (128 * ppoints(64))^2 / 4, log = TRUE),
  "long Pfaffian" = pfq(-20, 30, 1:50),
  "row Pfaffian" = pfq(8, 16, 128 * ppoints(32), log = TRUE),
  "loops" = pfq(40, 90, 3 * 1:50, log = TRUE),
  "direct loops" = pfq(1000, 2200, 6 * 1:1000, log = TRUE),
  "pooling" = pfq(2, 25, 1:50, log = TRUE),
  "asymptotic" = pfq(30.3, 200, -1e6 * 1:100, log = TRUE),
  "implicit steps" = pfq(4.5, 9, -1e8 * 1:8, log = TRUE),
  "Taylor steps" = pfq(c(2.5, 3), 7, c(-40, 3 + 1i, 5i, -2)),
  "refined steps" = pfq(c(1.2, 1.6), c(71, 69), c(-3e6, -7e7), alpha = 1),
  "determinant" = pfq(NULL, 40.5, 4000 * 1:20, alpha = 1, log = TRUE),
  "long labels" = pfq(c(2.5, 3), c(7, 8), 10 * 1:4),
  "long Taylor steps" = pfq(NULL, 3.5, -1000 * 1:2),
  "long jack derivatives" = pfq_gradient(c(10.37, 10.81), c(11.3, 12.1), 1:6 / 20, m = 16)$log,
  "steps" = pwishart_max(1500, 100, 1:10),
  "series" = pwishart_max(200, 20, 1:10),
  "Fredholm" = pwishart_max(9000, 1000, Harman74.cor$cov),
  "wide Fredholm" = pwishart_max(3000, 1000, rep(1, 500) + 1:500 / 1e4),
  "Khatri" = pwishart_max(1500, 100, 1:30, beta = 2),
  "dual integral" = pwishart_max(3900, 100, 1:30),
  "noncentral series" = proy(0.2, 8, 8, 200, Omega = 3 * 1:8),
  "noncentral steps" = proy(0.5, 30, 40, 500, Omega = c(100, 50)),
  "fitted moments" = pwilks(0.01, 12, 20, 100, Omega = 6 * 1:12),
  "spike inversion" = pwishart_max(1750, 1000, rep(1, 100), ncp = 400),
  "counts" = pwishart_max(530, 600, rep(1, 200), k = 100),
  "long counts" = pwishart_max(20, 60, rep(1, 30), k = 2, log.p = TRUE),
  "inversion" = pquadform(30, 1 / (1:5000)),
  "chain" = ppillai(11, 100, 120, 1000),
  "deconvolution" = pwishart_share(0.0086, 9000, 150),
  "wide steps" = photelling(1.6, 10, 12, 100)
)

bench_costs <- function() {
  rows <- Map(function(route, call) {
    old <- options(matpfq.route = route)
    on.exit(options(old))
    work <- attr(eval(call, globalenv()), "work")
    seconds <- best_seconds(list(under(as_function(call))), 3)
    data.frame(
      route,
      ms = three(1e3 * seconds), "ns for an operation" = three(1e9 * seconds / work),
      check.names = FALSE
    )
  }, names(route_calls), route_calls)
  show_table("The cost of an operation", do.call(rbind, rows))
}
