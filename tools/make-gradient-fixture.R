# Writes tests/testthat/fixtures/gradients.csv: seeded gradients of truncated sums, from the exact
# definition. Run from the package's root; needs gmp, and takes a few minutes.
source("tools/oracle/definition.R")
source("tools/oracle/fixtures.R")
set.seed(1955)

# The sum is exact, so its imaginary part at z + ih is h times the derivative, to 120 digits.
exact_gradient <- function(arguments) {
  step <- 2^-200
  unlist(lapply(c("x", "y", "a", "b"), function(name) {
    vapply(seq_along(arguments[[name]]), function(i) {
      arguments[[name]][i] <- arguments[[name]][i] + step * 1i
      value <- do.call(exact_pfq, arguments)
      Im(value) / step / Re(value)
    }, 0)
  }))
}

numbers <- function(count, low, high) if (count > 0) round(runif(count, low, high), 3)

eigenvalues <- function(n, top) {
  x <- top * numbers(n, if (runif(1) < 0.4) -1 else 0, 1)
  if (n > 1 && runif(1) < 0.3) x[2] <- x[1]
  if (runif(1) < 0.3) x[n] <- 0
  if (runif(1) < 0.15) x[] <- x[1]
  x
}

# A converged case has eigenvalues so small that its truncation does not show.
random_case <- function(converged) {
  n <- sample(if (converged) 1:3 else c(1:4, 6), 1)
  q <- sample(0:2, 1)
  arguments <- list(
    a = numbers(sample(0:(q + if (converged) 1 else 2), 1), 0.2, 4), b = numbers(q, 2.6, 8),
    x = eigenvalues(n, if (converged) 2^-8 else 0.25), alpha = sample(c(0.5, 1, 1, 2, 2.5), 1),
    m = if (converged) 8 else if (n > 4) 6 else sample(3:6, 1)
  )
  if (n < 5 && runif(1) < 0.4) arguments$y <- eigenvalues(n, 1)
  if (!is.null(arguments$a) && runif(1) < 0.3) {
    one_row <- if (arguments$alpha != 2.5) 1 / arguments$alpha
    arguments$a[1] <- sample(c(-2, 0, one_row, arguments$b), 1)
  }
  arguments
}

converged <- rep(c(FALSE, TRUE), c(32, 24))
cases <- lapply(converged, random_case)
gradients <- parallel::mclapply(cases, exact_gradient)
for (i in seq_along(cases)) {
  if (converged[i]) cases[[i]]$m <- NULL
  cases[[i]]$wrt <- c("x", if (!is.null(cases[[i]][["y"]])) "y", "a", "b")
}
write_fixture(vapply(cases, call_code, "", name = "pfq_gradient"), gradients, "gradients")
