# The other engines, batches and long series.

# A row that sets a call beside a baseline, which is NULL if its peer is missing.
compared <- function(case, ours, baseline, theirs, rounds = 9) {
  calls <- list(ours = under(ours), theirs = if (!is.null(theirs)) under(theirs))
  ms <- 1e3 * best_seconds(calls, rounds)
  data.frame(
    case,
    "matpfq, ms" = three(ms[["ours"]]), baseline, "baseline, ms" = three(ms[["theirs"]]),
    ratio = three(ms[["theirs"]] / ms[["ours"]]), check.names = FALSE
  )
}

beside_peer <- function(case, ours, baseline, theirs, ...) {
  check_agreement(ours, theirs)
  compared(case, ours, baseline, theirs, ...)
}

# With `tol`, the package chooses its own degree.
beside_mhg <- function(case, peer, a, b, x, y = NULL, alpha = 2, m, tol = NULL) {
  ours <- function() pfq(a, b, x, y, alpha, m)
  if (!is.null(tol)) ours <- function() pfq(a, b, x, y, alpha, tol = tol)
  beside_peer(case, ours, "mhg", if (!is.null(peer$mhg)) function() peer$mhg(m, alpha, a, b, x, y))
}

beside_mhgi <- function(case, peer, a, b) {
  theirs <- if (!is.null(peer$mhgi)) function() peer$mhgi(52, 2, a, b, 60, 0.35)
  beside_peer(case, function() pfq_identity(a, b, 0.35, 60, m = 52), "mhgi", theirs)
}

bench_engines <- function(peer) {
  hypergeomat <- if (requireNamespace("HypergeoMat", quietly = TRUE)) {
    function() HypergeoMat::hypergeomPFQ(15, upper(5), lower(5), spread(5))
  }
  show_table("Other engines", rbind(
    beside_mhgi("2F2 of xI, n = 60, m = 52", peer, upper(60), lower(60)),
    beside_mhgi("1F1 of xI, n = 60, m = 52", peer, upper(60)[1], lower(60)[1]),
    beside_mhg("1F1, n = 10, m = 30", peer, upper(10)[1], lower(10)[1], spread(10), m = 30),
    beside_mhg("2F1, n = 5, m = 60", peer, upper(5), lower(5)[1], spread(5), m = 60),
    beside_mhg(
      "0F1(3.5; X, Y) to 1e-12; mhg at m = 72", peer, NULL, 3.5, c(10, 6, 3, 0.5), c(45, 30, 12, 3),
      m = 72, tol = 1e-12
    ),
    beside_mhg(
      "2F2(X, Y), alpha = 1, n = 5, m = 60", peer, upper(5), lower(5), spread(5), 2 * spread(5),
      alpha = 1, m = 60
    ),
    beside_peer(
      "2F2, n = 5, m = 15", as_function(kernel_call(5, 15)), "HypergeoMat", hypergeomat,
      rounds = 2
    )
  ))
  cat(
    "\nPeak MB for 2F2 of xI, and for the 0F1:",
    peak_megabytes(bquote(pfq_identity(.(upper(60)), .(lower(60)), 0.35, 60, m = 52))),
    peak_megabytes(quote(pfq(NULL, 3.5, c(10, 6, 3, 0.5), c(45, 30, 12, 3), tol = 1e-12))), "\n"
  )
}

beside_loop <- function(case, b, matrices, y = NULL) {
  loop <- function() for (i in seq_len(dim(matrices)[3])) pfq(NULL, b, matrices[, , i], y)
  compared(case, function() pfq(NULL, b, matrices, y), "a loop", loop)
}

bench_scaling <- function() {
  set.seed(1)
  identity_at <- function(x) function() pfq_identity(upper(60), lower(60), x, 60, m = 52)
  short <- quote(pfq(10.37, 11.3, 1e3 * (1:10), m = 3e3, log = TRUE))
  long <- quote(pfq(10.37, 11.3, 1e3 * (1:10), m = 3e4, log = TRUE))
  show_table("Batches and long series", rbind(
    beside_loop("10,000 of 0F1(1.5; X), 2 x 2", 1.5, rWishart(10000, 4, diag(2))),
    beside_loop("200 of 0F1(3.5; X, Y), 4 x 4, one Y", 3.5, rWishart(200, 5, diag(4)), 4:1),
    compared("2F2 of xI, n = 60, one x", identity_at(0.35), "1,000 x", identity_at(spread(1000))),
    compared("1F1, n = 10, m = 3,000", as_function(short), "m = 30,000", as_function(long))
  ))
  cat("\nPeak MB at those two degrees:", peak_megabytes(short), peak_megabytes(long), "\n")
}
