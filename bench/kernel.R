# Algorithm 4.2 on 2F2, beside mhg.

kernel_cases <- data.frame(n = c(3, 4, 5, 6, 10, 10, 30, 120), m = c(200, 120, 60, 50, 30, 40, 30, 30))

kernel_call <- function(n, m) {
  bquote(pfq(.(n + c(0.37, 0.81)), .(n + c(1.3, 2.1)), seq(0.21, 0.49, length.out = .(n)), m = .(m)))
}

kernel_function <- function(n, m) as.function(list(kernel_call(n, m)))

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

bench_kernel <- function(peer) {
  seconds <- t(mapply(function(n, m) {
    ours <- kernel_function(n, m)
    a <- as.list(kernel_call(n, m))
    theirs <- if (!is.null(peer$mhg)) function() peer$mhg(m, 2, a[[2]], a[[3]], eval(a[[4]]))
    check_agreement(ours, theirs)
    best_seconds(list(
      mhg = theirs, one = under(ours), two = under(ours, 2), avx2 = under(ours, simd = "avx2"),
      portable = under(ours, simd = "portable")
    ))
  }, kernel_cases$n, kernel_cases$m))
  ratios <- seconds[, "mhg"] / seconds
  ratios <- three(rbind(ratios, exp(colMeans(log(ratios)))))
  megabytes <- mapply(function(n, m) peak_megabytes(kernel_call(n, m)), kernel_cases$n, kernel_cases$m)
  rate <- mapply(multiply_adds, kernel_cases$n, kernel_cases$m) / seconds[, "one"] / 1e9
  show_table("2F2 on the general kernel", data.frame(
    "n, m" = c(paste0(kernel_cases$n, ", ", kernel_cases$m), "geometric mean"),
    "mhg, ms" = c(three(1e3 * seconds[, "mhg"]), ""), "matpfq, ms" = c(three(1e3 * seconds[, "one"]), ""),
    "1 thread" = ratios[, "one"], "2 threads" = ratios[, "two"], AVX2 = ratios[, "avx2"],
    portable = ratios[, "portable"], "peak MB" = c(megabytes, ""), "1e9 multiply-adds/s" = c(three(rate), ""),
    check.names = FALSE
  ))
  cat("\nR with the package loaded takes", peak_megabytes(NULL), "MB.\n")
  if (getNamespace("matpfq")$cpp_settings()$simd != "portable") {
    probe <- new.env()
    Rcpp::sourceCpp("bench/peak.cpp", env = probe)
    cat("One core's peak is", three(max(replicate(5, probe$peak_multiply_adds())) / 1e9), "e9 multiply-adds/s.\n")
  }

  sizes <- c(12, 30, 60, 120)
  seconds <- best_seconds(stats::setNames(lapply(sizes, function(n) under(kernel_function(n, 30))), sizes))
  show_table("Time against n, at m = 30", data.frame(
    n = sizes, ms = three(1e3 * seconds), "ms / n" = three(1e3 * seconds / sizes), check.names = FALSE
  ))
}
