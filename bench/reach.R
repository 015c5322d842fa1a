# Large arguments, beside version 0.1.0 and against their own size.

# Both versions run on a worker of their own, and take turns.
best_by_version <- function(workers, call, rounds = 3) {
  timed <- bquote(best_seconds(list(under(as_function(quote(.(call))))), 1))
  taken <- replicate(rounds, vapply(seq_along(workers), function(i) {
    parallel::clusterCall(workers[i], eval, timed, globalenv())[[1]]
  }, 0))
  apply(taken, 1, min)
}

bench_against_released <- function(released) {
  workers <- parallel::makePSOCKcluster(2)
  on.exit(parallel::stopCluster(workers))
  for (i in 1:2) {
    paths <- c(if (i == 2) released, .libPaths())
    parallel::clusterCall(workers[i], library, "matpfq", lib.loc = paths, character.only = TRUE)
  }
  parallel::clusterCall(workers, source, "bench/timing.R")
  calls <- alist(
    pfq(NULL, 3.5, c(50, 45, 40, 30), c(50, 48, 44, 35)),
    pfq(35, 5, c(12, 9, 6, 3), c(0.8, 0.6, 0.4, 0.2)),
    pfq(20, NULL, c(0.9, 0.7, 0.4, 0.2), c(0.8, 0.5, 0.3, 0.1)),
    pfq(0.5, 2, c(0, -1e6, -1.5e6, -2e6))
  )
  rows <- lapply(calls, function(call) {
    values <- parallel::clusterCall(workers, eval, call, globalenv())
    check_agreement(function() values[[1]], function() values[[2]])
    ms <- 1e3 * best_by_version(workers, call)
    data.frame(
      call = as_label(call), "matpfq, ms" = three(ms[1]), "0.1.0, ms" = three(ms[2]),
      ratio = three(ms[2] / ms[1]), "peak MB" = peak_megabytes(call), check.names = FALSE
    )
  })
  show_table("Against version 0.1.0", do.call(rbind, rows))
}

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
  sizes <- 10^c(6:9, 12)
  rows <- lapply(calls, function(call) {
    at_size <- lapply(sizes, function(s) do.call(substitute, list(call, list(s = s))))
    timed <- stats::setNames(lapply(lapply(at_size, as_function), under), paste("s =", sizes))
    data.frame(
      call = as_label(call), t(three(1e3 * best_seconds(timed, 5))),
      "peak MB" = peak_megabytes(at_size[[length(sizes)]]), check.names = FALSE
    )
  })
  show_table("Milliseconds against the size of the argument", do.call(rbind, rows))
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
  seconds <- vapply(calls, function(call) best_seconds(list(under(as_function(call))), 1), 0)
  show_table("Single calls at size", data.frame(
    call = vapply(calls, as_label, ""), seconds = vapply(seconds, three, ""),
    "peak MB" = vapply(calls, peak_megabytes, 0), check.names = FALSE
  ))
}

bench_reach <- function() {
  released <- Sys.getenv("MATPFQ_RELEASED")
  if (nzchar(released)) bench_against_released(released)
  bench_by_argument()
  bench_at_size()
}
