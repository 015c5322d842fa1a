# Writes tests/testthat/fixtures/distributions.csv: logarithms of tails and densities from closed
# forms that the package does not use, in 2,000 bits. Run from the package's root; needs Rmpfr.
suppressPackageStartupMessages(library(Rmpfr))
source("tools/oracle/big_determinant.R")
source("tools/oracle/fixtures.R")

big <- function(x) mpfr(x, 2000)

# P(Gamma(shape) > x) for whole shapes, which is a Poisson sum.
gamma_tail <- function(shape, x) {
  sums <- cumsum(cumprod(c(big(1), x / seq_len(max(shape)))))
  exp(-x) * sums[shape]
}

# Khatri's determinants for beta = 2: the chance that all eigenvalues lie on one side of x.
all_on_one_side <- function(x, df, Sigma, above) {
  n <- length(Sigma)
  entry <- function(tail) {
    function(i, j) {
      isotropic <- all(Sigma == Sigma[1])
      shape <- df - n + j + if (isotropic) i - 1 else 0
      gamma(big(shape)) * big(Sigma[i])^shape * tail(shape, x / Sigma[i[1]])
    }
  }
  tail <- if (above) gamma_tail else function(shape, x) 1 - gamma_tail(shape, x)
  big_determinant(n, entry(tail)) / big_determinant(n, entry(function(shape, x) 1))
}

# For beta = 2, a Hankel determinant of incomplete beta integrals, which are polynomials.
roy_below <- function(x, dim, df1, df2) {
  k <- 0:(df2 - dim)
  moments <- function(x) {
    powers <- df1 - dim + seq_len(2 * dim - 1)
    do.call(c, lapply(powers, function(p) {
      sum(chooseMpfr(big(max(k)), k) * (-1)^k * x^(p + k) / (p + k))
    }))
  }
  hankel <- function(values) big_determinant(dim, function(i, j) values[i + j - 1])
  hankel(moments(x)) / hankel(moments(big(1)))
}

# With beta df = 2 the trace is a sum of exponential variables.
trace_above <- function(x, df, Sigma) {
  means <- big(Sigma) * df
  Reduce(`+`, lapply(seq_along(Sigma), function(i) {
    exp(-x / means[i]) / prod(1 - means[-i] / means[i])
  }))
}

lower_tails <- list(
  wishart_max = function(x, df, Sigma, beta) all_on_one_side(x, df, Sigma, above = FALSE),
  wishart_min = function(x, df, Sigma, beta) 1 - all_on_one_side(x, df, Sigma, above = TRUE),
  wishart_trace = function(x, df, Sigma, beta) 1 - trace_above(x, df, Sigma),
  roy = function(x, dim, df1, df2, beta) roy_below(x, dim, df1, df2)
)

# The smaller tail and the density at each point.
cases_for <- function(family, points, ...) {
  unlist(recursive = FALSE, lapply(points, function(x) {
    lower <- function(x) lower_tails[[family]](x, ...)
    p <- lower(big(x))
    step <- big(x) * 2^-100
    is_lower <- p < 0.5
    tail_call <- call_code(paste0("p", family), list(x, ..., lower.tail = is_lower, log.p = TRUE))
    structure(
      list(log(if (is_lower) p else 1 - p), log((lower(x + step) - p) / step)),
      names = c(tail_call, call_code(paste0("d", family), list(x, ..., log = TRUE)))
    )
  }))
}

spread <- c(0.4, 0.9, 1.3, 2.2, 3.1)
cases <- c(
  cases_for("wishart_max", c(0.01, 8, 25, 60, 400, 900), df = 9, Sigma = rep(1, 5), beta = 2),
  cases_for("wishart_max", c(100, 150, 200, 700), df = 60, Sigma = rep(1, 20), beta = 2),
  cases_for("wishart_max", c(0.5, 20, 45, 100, 200), df = 8, Sigma = spread, beta = 2),
  cases_for("wishart_max", c(900, 5e4, 4e5), df = 5, Sigma = c(1, 30, 1e4), beta = 2),
  cases_for("wishart_min", c(1e-30, 1e-4, 1, 10, 200), df = 9, Sigma = rep(1, 5), beta = 2),
  cases_for("wishart_min", c(1e-9, 0.03, 1, 30), df = 20, Sigma = rep(1, 20), beta = 2),
  cases_for("wishart_min", c(0.01, 5, 12, 20, 50), df = 60, Sigma = rep(1, 20), beta = 2),
  cases_for("wishart_min", c(2e-5, 0.01, 0.3, 1, 10, 150), df = 8, Sigma = spread, beta = 2),
  cases_for("wishart_min", c(1e-20, 1e-7, 0.1, 9), df = 5, Sigma = spread, beta = 2),
  cases_for("wishart_min", c(1e-6, 0.1, 3, 90), df = 5, Sigma = c(1, 30, 1e4), beta = 2),
  cases_for("wishart_min", c(30, 70, 80, 130), df = 200, Sigma = spread, beta = 2),
  cases_for("wishart_trace", c(1e-6, 3, 16, 90, 5000), df = 2, Sigma = spread, beta = 1),
  cases_for("wishart_trace", c(0.01, 40, 1e4, 1e6), df = 1, Sigma = c(1, 30, 1e4), beta = 2),
  cases_for("roy", c(1e-9, 0.2, 0.7, 0.99, 1 - 1e-9), dim = 4, df1 = 6, df2 = 11, beta = 2),
  cases_for("roy", c(0.5, 0.95, 0.999, 1 - 1e-12), dim = 6, df1 = 6, df2 = 6, beta = 2),
  cases_for("roy", c(0.02, 0.2, 0.3, 0.7), dim = 10, df1 = 14, df2 = 150, beta = 2)
)
write_fixture(names(cases), lapply(cases, asNumeric), "distributions")
