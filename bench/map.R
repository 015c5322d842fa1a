# A map of the classical constants over the dimension n, with eigenvalues spread over their range.

map_sizes <- c(4, 6, 8, 10, 12, 16, 20, 24, 32, 48, 64)

map_calls <- alist(
  "Langevin, 4n rows" = pfq(NULL, 2 * n, (2 * n * ppoints(n))^2 / 4, log = TRUE),
  "Langevin, n + 4 rows" = pfq(NULL, n / 2 + 2, (2 * n * ppoints(n))^2 / 4, log = TRUE),
  "Langevin, square" = pfq(NULL, n / 2, (2 * n * ppoints(n))^2 / 4, log = TRUE),
  "1F1(n/2 + 40; n/2 + 1)" = pfq(n / 2 + 40, n / 2 + 1, 12 * ppoints(n), log = TRUE),
  "2F1(n + 20, n + 20; n/2 + 1)" = pfq(n + c(20, 20), n / 2 + 1, 0.7 * ppoints(n), log = TRUE),
  "Wilks" = pwilks(qwilks(0.05, n, n, 6 * n), n, n, 6 * n, Omega = 8 * ppoints(n)),
  "Bingham, two columns" = pfq(1, n / 2, 6 * n * ppoints(n), log = TRUE),
  "1F1(n/2 + 1; n + 3)" = pfq(n / 2 + 1, n + 3, 4 * n * ppoints(n), log = TRUE),
  "Bingham, n/2 columns" = pfq(n / 4, n / 2, 4 * n * ppoints(n), log = TRUE)
)

# The error of the logarithm that a call of pfq() estimates, relative to that logarithm.
estimated_error <- function(call) {
  if (!identical(call[[1]], quote(pfq))) {
    return(NA)
  }
  series <- as.call(c(quote(pfq_series), as.list(call)[2:4]))
  suppressWarnings(eval(series))$error / abs(eval(call))
}

bench_map <- function() {
  rows <- lapply(map_calls, function(call) {
    calls <- lapply(map_sizes, function(n) do.call(substitute, list(call, list(n = n))))
    timed <- stats::setNames(lapply(lapply(calls, as_function), under), map_sizes)
    # No cell may warn.
    ms <- withCallingHandlers(1e3 * best_seconds(timed, 3), warning = stop)
    data.frame(
      t(three(signif(ms, 2))),
      "worst estimate" = sprintf("%.0e", max(vapply(calls, estimated_error, 0))),
      "peak MB" = max(vapply(calls[map_sizes >= 16], peak_megabytes, 0)), check.names = FALSE
    )
  })
  show_table("Milliseconds by dimension", cbind(constant = names(rows), do.call(rbind, rows)))

  rows <- lapply(alist(
    pfq(56.5, 16, 12 * ppoints(32)), pfq(c(300, 300), 13, 0.7 * ppoints(24)),
    pfq(NULL, 32, (128 * ppoints(64))^2 / 4)
  ), function(call) {
    arguments <- lapply(call[-1], eval)
    ms <- 1e3 * best_seconds(list(
      value = under(function() do.call(pfq, c(arguments, log = TRUE))),
      x = under(function() do.call(pfq_gradient, arguments)),
      all = under(function() do.call(pfq_gradient, c(arguments, wrt = list(c("x", "a", "b")))))
    ))
    data.frame(
      call = as_label(call), "value, ms" = three(ms[[1]]), "with x" = three(ms[[2]] / ms[[1]]),
      "with x, a and b" = three(ms[[3]] / ms[[1]]), check.names = FALSE
    )
  })
  show_table("The dual Pfaffian's gradient, over its value", do.call(rbind, rows))
}
