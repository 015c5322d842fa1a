# Timing for a noisy machine: the calls that are compared take turns, and each keeps its best time.

seconds_for <- function(call, times) {
  start <- Sys.time()
  for (i in seq_len(times)) call()
  as.double(Sys.time() - start, units = "secs") / times
}

# `calls` is a named list of functions, of which NULL ones are left out. Short calls are repeated,
# and calls of seconds are timed once.
best_seconds <- function(calls, rounds = 9) {
  present <- Filter(Negate(is.null), calls)
  first <- vapply(present, seconds_for, 0, 1)
  times <- ceiling(0.02 / pmax(1e-5, first))
  if (min(first) > 3) rounds <- 0
  one_round <- function(i) unlist(Map(seconds_for, present, times))
  taken <- c(list(first), lapply(seq_len(rounds), one_round))
  best <- stats::setNames(rep(NA_real_, length(calls)), names(calls))
  best[!vapply(calls, is.null, NA)] <- do.call(pmin, taken)
  best
}

as_function <- function(expression) as.function(list(expression), globalenv())

# `call`, run with some of the package's options set.
under <- function(call, threads = 1, simd = NULL) {
  force(call)
  function() {
    old <- options(matpfq.threads = threads, matpfq.simd = simd)
    on.exit(options(old))
    call()
  }
}

# The peak resident size of a fresh R that evaluates `expression`, in MB. Linux only.
peak_megabytes <- function(expression) {
  if (!file.exists("/proc/self/status")) {
    return(NA)
  }
  script <- tempfile()
  on.exit(unlink(script))
  writeLines(c(
    "library(matpfq)", paste0("invisible(", deparse1(expression, "\n"), ")"),
    "cat(grep('VmHWM', readLines('/proc/self/status'), value = TRUE))"
  ), script)
  line <- system2(file.path(R.home("bin"), "Rscript"), script, stdout = TRUE)
  round(as.double(gsub("[^0-9]", "", line)) / 1024)
}

show_table <- function(title, rows) {
  cat("\n##", title, "\n")
  print(knitr::kable(rows, row.names = FALSE))
}

as_label <- function(call) paste0("`", deparse1(call), "`")

three <- function(x) format(signif(x, 3), scientific = FALSE, drop0trailing = TRUE, trim = TRUE)

# Stops if a peer and the package do not compute the same thing.
check_agreement <- function(ours, theirs, tolerance = 1e-9) {
  if (!is.null(theirs)) stopifnot(max(abs(ours() / theirs() - 1)) < tolerance)
}
