# Power, and the non-null laws beside CompQuadForm and hgm.

# Calls that the last release could do too.
bench_rank_one <- function() {
  show_against_released("A noncentrality of rank one", alist(
    proy(0.25, 6, 4, 90, ncp = 20), proy(0.25, 6, 4, 90, ncp = 1:50),
    proy(0.25, 6, 4, 90, ncp = 1:1000 / 20), proy(1:1000 / 2000, 6, 4, 90, ncp = 20),
    proy(1:1000 / 2000, 6, 4, 90, ncp = 1:1000 / 20), proy(0.3, 30, 40, 500, ncp = 100),
    proy(0.3, 30, 40, 500, ncp = 1:100), pwishart_max(1750, 1000, rep(1, 100), ncp = 400)
  ))
}

bench_any_rank <- function() {
  laws <- c(Roy = "roy", "Hotelling-Lawley" = "hotelling", Pillai = "pillai", Wilks = "wilks")
  rows <- lapply(c(2, 3, 4, 6, 8, 10), function(roots) {
    Omega <- 20 * 0.6^(seq_len(roots) - 1)
    law <- list(roots + 1, roots, 25 * roots)
    calls <- lapply(laws, function(name) {
      critical <- do.call(paste0("q", name), c(0.05, law, lower.tail = name == "wilks"))
      under(function() do.call(paste0("p", name), c(critical, law, Omega = list(Omega))))
    })
    seconds <- best_seconds(calls, if (roots < 8) 5 else 1)
    data.frame(roots, t(three(1e3 * seconds)), check.names = FALSE)
  })
  show_table("One power with distinct roots: milliseconds", do.call(rbind, rows))
}

with_error <- function(seconds, error) sprintf("%s (%.0e)", three(1e3 * seconds), abs(error))

# With these weights and two degrees of freedom each, the form is an order statistic of exponential
# variables, so its tail is a beta law.
form_beside_davies <- function(size, skipped, p) {
  lambda <- 1 / (skipped + seq_len(size))
  df <- rep(2, size)
  q <- -2 * log(stats::qbeta(p, skipped + 1, size))
  calls <- list(
    function() pquadform(q, lambda, df, lower.tail = FALSE),
    function() CompQuadForm::davies(q, lambda, df, lim = 1e8, acc = 1e-12)$Qq
  )
  exact <- stats::pbeta(exp(-q / 2), skipped + 1, size)
  errors <- suppressWarnings(vapply(calls, function(call) call() / exact - 1, 0))
  seconds <- suppressWarnings(best_seconds(calls))
  data.frame(
    j = paste(skipped + 1, "to", skipped + size), p = format(p),
    matpfq = with_error(seconds[1], errors[1]), davies = with_error(seconds[2], errors[2]),
    ratio = three(seconds[2] / seconds[1])
  )
}

bench_beside_davies <- function() {
  grid <- expand.grid(p = c(0.05, 1e-8, 1e-30), is_even = 0:1, size = c(5, 50, 5000))
  rows <- Map(form_beside_davies, grid$size, grid$is_even * grid$size, grid$p)
  show_table("Quadratic forms: milliseconds, and relative errors", do.call(rbind, rows))
}

# hgm stops at its first step past q, and returns that point before the probability. The exact
# value is the 2F1 from `pfq()`, which has other equations than the law.
roy_beside_hgm <- function(dim, label, settings) {
  sigma <- as.double(seq_len(dim))
  arguments <- c(list(m = dim, n1 = 10, n2 = 20, beta = sigma, q = 4), settings)
  hgm <- function() do.call(hgm::hgm.p2wishart, arguments)
  found <- hgm()
  ours <- under(function() proy(found[1] / (1 + found[1]), dim, 10, 20, Sigma = sigma))
  r <- (dim + 1) / 2
  exact <- mvbeta(5, r, dim) / mvbeta(5, 10, dim) * prod(found[1] / sigma)^5 *
    pfq(c(5, 15), 5 + r, -found[1] / sigma)
  seconds <- best_seconds(list(ours, hgm), 3)
  data.frame(
    dim, "hgm's settings" = label, matpfq = with_error(seconds[1], ours() / exact - 1),
    hgm = with_error(seconds[2], found[2] / exact - 1), ratio = three(seconds[2] / seconds[1]),
    check.names = FALSE
  )
}

bench_unequal_covariances <- function() {
  tight <- list(err = c(1e-80, 1e-11), assigned_series_error = 1e-10)
  early <- c(tight, q0 = 0.01)
  show_table("Roy's root with Sigma: milliseconds, and relative errors", rbind(
    roy_beside_hgm(4, "tight", tight),
    roy_beside_hgm(4, "tight, early start", early), roy_beside_hgm(6, "tight, early start", early)
  ))
}

bench_power <- function() {
  bench_rank_one()
  bench_any_rank()
  if (requireNamespace("CompQuadForm", quietly = TRUE)) bench_beside_davies()
  if (requireNamespace("hgm", quietly = TRUE)) bench_unequal_covariances()
  show_single_calls("Non-null laws at size", alist(
    pwishart_max(31.44, 8, diag(3), Omega = c(10.2, 8.09, 6.74)),
    proy(0.6, 10, 10, 120, lower.tail = FALSE, Omega = 3 * 1:6),
    pwishart_max(7500, 3000, rep(1, 1000), ncp = 2000),
    pwishart_max(134400, 1e5, rep(1, 2504), ncp = 2e4),
    qroy(0.95, 12, 30, 60, Sigma = 1:12),
    qroy(0.95, 15, 30, 60, Sigma = 1:15),
    pwilks(0.5, 3, 5, 26),
    pwilks(0.5, 3, 5, 26, Omega = c(15, 5, 1)),
    qwilks(0.05, 1000, 2000, 1e5),
    pwilks(0.01, 12, 20, 100, Omega = 6 * 1:12),
    qwilks(0.05, 3, 5, 26, Omega = c(1e5, 1e4, 0))
  ))
}
