# What the random inputs of the tests and of the sweeps under tools/ are made from.

decimal <- function(x) signif(x, 6)
log_uniform <- function(count, low, high) exp(runif(count, log(low), log(high)))
signs <- function(count) sample(c(-1, 1), count, TRUE)
phases <- function(count) exp(2i * pi * runif(count))
one_of <- function(values) values[sample.int(length(values), 1)]

any_df <- function(n, top = 1e6) n - 1 + decimal(log_uniform(1, 0.01, top))
# A third are whole numbers that may lie below the dimension, as in MANOVA.
hypothesis_df <- function(n, top) if (runif(1) < 1 / 3) one_of(seq_len(n + 3)) else any_df(n, top)
some_ncp <- function(count = 1, top = 1000) decimal(log_uniform(count, 0.01, top))

# Eigenvalues with this condition number.
spread <- function(n, condition) {
  decimal(condition^c(0, 1, runif(n - 2)) * log_uniform(1, 1e-3, 1e3))
}

# The nonzero eigenvalues of a noncentrality: spread out, far apart, nearly tied or tied.
some_omega <- function(rank, top) {
  largest <- decimal(if (runif(1) < 0.2) log_uniform(1, 1e-6, 1) else log_uniform(1, 1, top))
  shares <- switch(one_of(c(1, 1, 2:4)),
    runif(rank), log_uniform(rank, 1e-6, 1), 1 - log_uniform(rank, 1e-9, 1e-2), 1
  )
  signif(largest * c(1, rep_len(shares, rank - 1)), 12)
}
