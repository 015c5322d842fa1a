# 2F2 beside mhg: with the engine that the package chooses, and by Algorithm 4.2.

upper <- function(n) n + c(0.37, 0.81)
lower <- function(n) n + c(1.3, 2.1)
spread <- function(n) seq(0.21, 0.49, length.out = n)

kernel_call <- function(n, m, method = "auto") {
  bquote(pfq(.(upper(n)), .(lower(n)), .(spread(n)), m = .(m), method = .(method)))
}

route_of <- function(call) {
  old <- options(matpfq.route = "auto")
  on.exit(options(old))
  attr(eval(call), "route")
}

# One for each strip of a partition of fewer than t rows, at each level t: the branching rule's own
# count, with no overhead. Strips of at most h rows have the generating function
# prod_{i <= h} (1 - q^i)^-2.
multiply_adds <- function(n, m) {
  strips <- c(1, double(m))
  total <- 0
  for (rows in seq_len(n - 1)) {
    for (k in rep(which(0:m >= rows), 2)) strips[k] <- strips[k] + strips[k - rows]
    total <- total + sum(strips)
  }
  total
}

# Beside mhg, on eigenvalues drawn from 0 to 0.7.
random_ratio <- function(n, m, peer) {
  set.seed(n + m)
  x <- stats::runif(n, 0, 0.7)
  ours <- function() pfq(upper(n), lower(n), x, m = m)
  theirs <- if (!is.null(peer$mhg)) function() peer$mhg(m, 2, upper(n), lower(n), x)
  check_agreement(ours, theirs)
  seconds <- best_seconds(list(mhg = theirs, one = under(ours)), rounds = 5)
  seconds[["mhg"]] / seconds[["one"]]
}

kernel_milliseconds <- function(n, m, peer) {
  ours <- as_function(kernel_call(n, m))
  by_partitions <- as_function(kernel_call(n, m, "jack"))
  theirs <- if (!is.null(peer$mhg)) function() peer$mhg(m, 2, upper(n), lower(n), spread(n))
  check_agreement(ours, theirs)
  # Another alpha each time, so that no graph is kept for it.
  alpha <- 2
  first <- function() pfq(upper(n), lower(n), spread(n), alpha = alpha <<- alpha + 1e-9, m = m)
  # They are timed apart, since they push the kept graph out.
  cold <- best_seconds(list(mhg = theirs, first = under(first)), rounds = 5)
  ms <- 1e3 * best_seconds(list(
    mhg = theirs, one = under(ours), portable = under(ours, simd = "portable"),
    jack = under(by_partitions), two = under(by_partitions, 2)
  ), rounds = 15)
  c(ms, first = ms[["mhg"]] * cold[["first"]] / cold[["mhg"]])
}

bench_kernel <- function(peer) {
  n <- c(3, 4, 5, 6, 10, 10, 30, 120)
  m <- c(200, 120, 60, 50, 30, 40, 30, 30)
  ms <- t(mapply(kernel_milliseconds, n, m, list(peer)))
  ratios <- cbind(ms[, "mhg"] / ms, random = mapply(random_ratio, n, m, list(peer)))
  ratios <- three(rbind(ratios, exp(colMeans(log(ratios)))))
  show_table("2F2", data.frame(
    "n, m" = c(paste0(n, ", ", m), "geometric mean"),
    route = c(vapply(Map(kernel_call, n, m), route_of, ""), ""),
    "mhg, ms" = c(three(ms[, "mhg"]), ""),
    "matpfq, ms" = c(three(ms[, "one"]), ""),
    "1 thread" = ratios[, "one"], "random X" = ratios[, "random"],
    "first call" = ratios[, "first"], portable = ratios[, "portable"],
    "peak MB" = c(vapply(Map(kernel_call, n, m), peak_megabytes, 0), ""),
    "Algorithm 4.2" = ratios[, "jack"], "on 2 threads" = ratios[, "two"],
    "its 1e9 multiply-adds/s" = c(three(mapply(multiply_adds, n, m) / ms[, "jack"] / 1e6), ""),
    check.names = FALSE
  ))
  cat("\nR with the package loaded takes", peak_megabytes(NULL), "MB.\n")
  if (getNamespace("matpfq")$cpp_settings()$simd != "portable") {
    probe <- new.env()
    Rcpp::sourceCpp("bench/peak.cpp", env = probe)
    peak <- max(replicate(5, probe$peak_multiply_adds()))
    cat("One core's peak, in 1e9 multiply-adds/s:", three(peak / 1e9), "\n")
  }
}
