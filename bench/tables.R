# The kinds of table that several sections have. Each takes a list of calls.

# Both versions run on a worker of their own, and take turns. A call of seconds is timed once.
best_by_version <- function(workers, call, rounds = 5) {
  timed <- bquote(best_seconds(list(as_function(quote(.(call)))), 1))
  best <- c(Inf, Inf)
  for (round in seq_len(rounds)) {
    for (i in which(best < 3 | round == 1)) {
      best[i] <- min(best[i], parallel::clusterCall(workers[i], eval, timed, globalenv())[[1]])
    }
  }
  best
}

# `inputs` is an expression that makes what the calls refer to.
show_against_released <- function(title, calls, inputs = NULL) {
  released <- Sys.getenv("MATPFQ_RELEASED")
  if (!nzchar(released)) {
    return(invisible())
  }
  workers <- parallel::makePSOCKcluster(2)
  on.exit(parallel::stopCluster(workers))
  for (i in 1:2) {
    paths <- c(if (i == 2) released, .libPaths())
    parallel::clusterCall(workers[i], library, "matpfq", lib.loc = paths, character.only = TRUE)
  }
  parallel::clusterCall(workers, source, "bench/timing.R")
  parallel::clusterEvalQ(workers, options(matpfq.threads = 1))
  parallel::clusterCall(workers, eval, inputs, globalenv())
  show_table(title, do.call(rbind, lapply(calls, function(call) {
    values <- parallel::clusterCall(workers, eval, call, globalenv())
    check_agreement(function() values[[1]], function() values[[2]])
    ms <- 1e3 * best_by_version(workers, call)
    data.frame(
      call = as_label(call), "matpfq, ms" = three(ms[1]), "released, ms" = three(ms[2]),
      ratio = three(ms[2] / ms[1]),
      "peak MB" = peak_megabytes(call("{", inputs, call)), check.names = FALSE
    )
  })))
}

# Each call is timed with `sizes` in place of `s`.
show_by_size <- function(title, calls, sizes) {
  show_table(title, do.call(rbind, lapply(calls, function(call) {
    at_size <- lapply(sizes, function(s) do.call(substitute, list(call, list(s = s))))
    timed <- stats::setNames(lapply(lapply(at_size, as_function), under), paste("s =", sizes))
    data.frame(
      call = as_label(call), t(three(1e3 * best_seconds(timed, 5))),
      "peak MB" = peak_megabytes(at_size[[length(sizes)]]), check.names = FALSE
    )
  })))
}

show_single_calls <- function(title, calls) {
  seconds <- vapply(calls, function(call) best_seconds(list(under(as_function(call))), 1), 0)
  show_table(title, data.frame(
    call = vapply(calls, as_label, ""), seconds = vapply(seconds, three, ""),
    "peak MB" = vapply(calls, peak_megabytes, 0), check.names = FALSE
  ))
}
