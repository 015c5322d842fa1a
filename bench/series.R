# The other engines, batches and long series.

# A row that sets a call beside a baseline, which is NULL if its peer is missing.
compared <- function(case, ours, baseline, theirs, same = TRUE, rounds = 9) {
  if (same) check_agreement(ours, theirs)
  seconds <- best_seconds(list(ours = under(ours), theirs = if (!is.null(theirs)) under(theirs)), rounds)
  data.frame(
    case, "matpfq, ms" = three(1e3 * seconds[["ours"]]), baseline, "baseline, ms" = three(1e3 * seconds[["theirs"]]),
    ratio = three(seconds[["theirs"]] / seconds[["ours"]]), check.names = FALSE
  )
}

beside_mhg <- function(case, peer, a, b, x, y = NULL, alpha = 2, m, tol = NULL) {
  ours <- function() if (is.null(tol)) pfq(a, b, x, y, alpha, m) else pfq(a, b, x, y, alpha, tol = tol)
  compared(case, ours, "mhg", if (!is.null(peer$mhg)) function() peer$mhg(m, alpha, a, b, x, y))
}

beside_mhgi <- function(case, peer, a, b) {
  theirs <- if (!is.null(peer$mhgi)) function() peer$mhgi(52, 2, a, b, 60, 0.35)
  compared(case, function() pfq_identity(a, b, 0.35, 60, m = 52), "mhgi", theirs)
}

bench_engines <- function(peer) {
  spread <- function(n) seq(0.21, 0.49, length.out = n)
  a <- c(0.37, 0.81)
  b <- c(1.3, 2.1)
  hypergeomat <- if (requireNamespace("HypergeoMat", quietly = TRUE)) {
    function() HypergeoMat::hypergeomPFQ(15, 5 + a, 5 + b, spread(5))
  }
  show_table("Other engines", rbind(
    beside_mhgi("2F2 of xI, n = 60, m = 52", peer, 60 + a, 60 + b),
    beside_mhgi("1F1 of xI, n = 60, m = 52", peer, 60 + a[1], 60 + b[1]),
    beside_mhg("1F1, n = 10, m = 30", peer, 10 + a[1], 10 + b[1], spread(10), m = 30),
    beside_mhg("2F1, n = 5, m = 60", peer, 5 + a, 5 + b[1], spread(5), m = 60),
    beside_mhg(
      "0F1(3.5; X, Y) to 1e-12; mhg at m = 72", peer, NULL, 3.5, c(10, 6, 3, 0.5), c(45, 30, 12, 3),
      m = 72, tol = 1e-12
    ),
    beside_mhg("2F2(X, Y), alpha = 1, n = 5, m = 60", peer, 5 + a, 5 + b, spread(5), 2 * spread(5), 1, 60),
    compared("2F2, n = 5, m = 15", kernel_function(5, 15), "HypergeoMat", hypergeomat, rounds = 2)
  ))
}

bench_scaling <- function() {
  set.seed(1)
  draws <- rWishart(10000, 4, diag(2))
  larger <- rWishart(200, 5, diag(4))
  multiples <- seq(0.2, 0.5, length.out = 1000)
  identity_at <- function(x) function() pfq_identity(60 + c(0.37, 0.81), 60 + c(1.3, 2.1), x, 60, m = 52)
  to_degree <- function(m) bquote(pfq(10.37, 11.3, 1e3 * seq_len(10), m = .(m), log = TRUE))
  loop <- function(matrices, ...) function() for (i in seq_len(dim(matrices)[3])) pfq(x = matrices[, , i], ...)
  show_table("Batches and long series", rbind(
    compared(
      "10,000 of 0F1(1.5; X), 2 x 2", function() pfq(NULL, 1.5, draws), "a loop", loop(draws, a = NULL, b = 1.5), FALSE
    ),
    compared(
      "200 of 0F1(3.5; X, Y), 4 x 4, one Y", function() pfq(NULL, 3.5, larger, y = 4:1), "a loop",
      loop(larger, a = NULL, b = 3.5, y = 4:1), FALSE
    ),
    compared("2F2 of xI, n = 60, one x", identity_at(0.35), "1,000 x", identity_at(multiples), FALSE),
    compared(
      "1F1, n = 10, m = 3,000", as.function(list(to_degree(3e3))), "m = 30,000", as.function(list(to_degree(3e4))), FALSE
    )
  ))
  cat("\nPeak MB at those two degrees:", peak_megabytes(to_degree(3e3)), peak_megabytes(to_degree(3e4)), "\n")

  x <- c(50, 45, 40, 30)
  y <- c(50, 48, 44, 35)
  call <- bquote(pfq_series(NULL, 3.5, .(x), .(y)))
  seconds <- best_seconds(list(one = under(as.function(list(call))), two = under(as.function(list(call)), 2)), 3)
  series <- eval(call)
  unpruned <- pfq(NULL, 3.5, x, y, m = series$m + 10)
  cat(sprintf(
    "\n%s: degree %d, %s s on one thread, %s s on two, %d MB; %.0e from the unpruned sum.\n",
    deparse1(call), series$m, three(seconds[1]), three(seconds[2]), peak_megabytes(call), abs(series$value / unpruned - 1)
  ))
}
