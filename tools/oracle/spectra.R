# Covariance spectra as they occur, each a function of the dimension. Needs sweep_inputs.R.

eigenvalues_of <- function(matrix) eigen(matrix, TRUE, only.values = TRUE)$values

spectra <- list(
  factors = function(n) {
    loadings <- matrix(rnorm(n * sample(5, 1), sd = log_uniform(1, 0.1, 1)), n)
    eigenvalues_of(tcrossprod(loadings) + diag(runif(n, 0.2, 1)))
  },
  "power law" = function(n) seq_len(n)^-runif(1, 0.3, 3),
  autoregressive = function(n) eigenvalues_of(toeplitz(runif(1, 0.1, 0.95)^(seq_len(n) - 1))),
  noise = function(n) {
    eigenvalues_of(cov(matrix(rnorm(n * round(n * log_uniform(1, 1.5, 50))), ncol = n)))
  },
  "unlike units" = function(n) {
    eigenvalues_of(toeplitz(0.4^(seq_len(n) - 1)) * tcrossprod(log_uniform(n, 0.03, 30)))
  }
)
