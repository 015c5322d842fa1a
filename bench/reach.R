# Large arguments, beside the last release and against their own size.

bench_by_argument <- function() {
  calls <- alist(
    pfq(0.5, 2, -s * c(0, 1, 1.5, 2), log = TRUE),
    pfq(1.5, 19, -s, log = TRUE),
    pfq(5, 9, s * 1:4, log = TRUE),
    pfq(c(5, 6), c(7, 8), s * 1:3, log = TRUE),
    pfq(c(2.5, 3), 7, -s * 1:4, log = TRUE),
    pfq(NULL, NULL, s * 1:5, 1:5, log = TRUE),
    pfq(50, NULL, -s^-(0:3 / 3), s^(0:3 / 3), log = TRUE),
    pfq(NULL, 3.5, s * 1:4, log = TRUE)
  )
  show_by_size("Milliseconds against the size of the argument", calls, 10^c(6:9, 12))
}

bench_at_size <- function() {
  likelihood <- function(data, one_sample) {
    df <- nrow(eval(data)) - 1
    bquote(pfq(
      .(if (!one_sample) df), NULL, .(if (one_sample) -df / 2 else -1) * solve(cov(.(data))),
      cov(.(data)),
      log = TRUE
    ))
  }
  data <- alist(iris[, 1:4], swiss, attitude, state.x77)
  calls <- c(lapply(data, likelihood, TRUE), lapply(data, likelihood, FALSE), alist(
    pfq(NULL, NULL, 10 * 1:30, sqrt(1:30), alpha = 1, log = TRUE),
    pfq(NULL, 40.5, 4000 * 1:20, alpha = 1, log = TRUE),
    pfq(c(-1000, 1001), 1, 0.375)
  ))
  show_single_calls("Single calls at size", calls)
}

bench_reach <- function() {
  show_against_released("pFq against the last release", alist(
    pfq(NULL, 3.5, c(50, 45, 40, 30), c(50, 48, 44, 35)),
    pfq(35, 5, c(12, 9, 6, 3), c(0.8, 0.6, 0.4, 0.2)),
    pfq(20, NULL, c(0.9, 0.7, 0.4, 0.2), c(0.8, 0.5, 0.3, 0.1)),
    pfq(0.5, 2, c(0, -1e6, -1.5e6, -2e6))
  ))
  bench_by_argument()
  bench_at_size()
}
