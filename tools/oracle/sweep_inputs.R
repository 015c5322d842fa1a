# The inputs of the accuracy sweep, by region. Each region is a function that draws the arguments
# of one call to pfq().

source("tests/testthat/helper-draws.R")

# Draws a function and parameters above (n - 1) / alpha. `eigenvalues(n, top)` draws those, where
# `top` is a size that suits the function. The reference for alpha other than 1 has 2^n states.
one_argument <- function(eigenvalues, kinds = 0:2, top = c(1000, 1000, 0.95)) {
  alpha <- sample(c(1, 1, 2, 2, 0.5, decimal(log_uniform(1, 0.2, 5))), 1)
  n <- sample(if (alpha == 1) 1:10 else c(1:5, 2:4, sample(6:8, 1)), 1)
  p <- kinds[sample.int(length(kinds), 1)]
  parameters <- decimal((n - 1) / alpha + log_uniform(p + 1, 0.02, 50))
  size <- if (p == 2) top[3] * runif(1, 0.3, 1) else log_uniform(1, 0.5, top[p + 1])
  x <- decimal(eigenvalues(n, size))
  list(a = if (p > 0) parameters[-1], b = parameters[1], x = x, alpha = alpha)
}

positive <- function(n, top) runif(n, 0, top)
any_sign <- function(n, top) positive(n, top) * if (runif(1) < 0.6) signs(1) else signs(n)
moderate <- c(100, 60, 0.9)

# Complex numbers round to significant digits together; this keeps the printed input exact.
as_printed <- function(arguments) eval(str2lang(call_code("list", arguments)))

partition_sum <- function(two_arguments, eigenvalues) {
  n <- sample(2:4, 1)
  q <- sample(if (two_arguments) 0:2 else 2:3, 1)
  p <- sample(0:(q + 1), 1)
  parameters <- decimal(n - 1 + log_uniform(p + q, 0.05, 12))
  top <- if (p > q) 0.45 else log_uniform(1, 0.5, 12 * 8^(q - p))
  arguments <- list(
    a = if (p > 0) parameters[seq_len(p)], b = if (q > 0) parameters[p + seq_len(q)],
    x = decimal(eigenvalues(n, top)), alpha = 1
  )
  if (two_arguments) arguments$y <- decimal(eigenvalues(n, 1))
  arguments
}

# Any pFq up to 4F3 with p <= q + 1, of `n` eigenvalues. `top` is about the largest degree that one
# eigenvalue calls for. At alpha = 1, half of the calls are kept from the determinant.
any_function <- function(two_arguments, eigenvalues, n, top, alpha = 1, q = 0:3, radius = 0.95) {
  q <- q[sample.int(length(q), 1)]
  p <- sample.int(q + 2, 1) - 1
  parameters <- decimal((n - 1) / alpha + log_uniform(p + q, 0.05, 40))
  size <- if (p > q) radius * runif(1, 0.5, 1) else log_uniform(1, top / 20, top)^(q + 1 - p)
  arguments <- list(
    a = if (p > 0) parameters[seq_len(p)], b = if (q > 0) parameters[p + seq_len(q)],
    x = decimal(eigenvalues(n, size)), alpha = alpha
  )
  if (two_arguments) arguments$y <- decimal(eigenvalues(n, 1))
  if (n < 6 && runif(1) < 0.5) arguments$method <- "recurrence"
  arguments
}

any_alpha <- function() sample(c(2, 2, 0.5, decimal(log_uniform(1, 0.2, 5))), 1)
complex_values <- function(n, top) positive(n, top) * phases(n)
with_ties <- function(n, top) c(top, sample(c(top, any_sign(1, top), 0), n - 1, TRUE))

# The reference for other alpha has (q + 1)^n n! states.
small_pair <- function(eigenvalues, alpha) {
  n <- sample(2:3, 1)
  any_function(TRUE, eigenvalues, n, 25, alpha, if (n == 2) 0:3 else 0:1, 0.6)
}

# The density of a sample's eigenvalues, in one sample or in two.
likelihood <- function() {
  n <- sample(2:5, 1)
  sigma <- log_uniform(n, 1, 10^runif(1, 0.5, 11))
  df <- decimal(n + log_uniform(1, 1, 3000))
  one_sample <- runif(1) < 0.5
  list(
    a = if (!one_sample) df, b = NULL, x = decimal(-(if (one_sample) df else 1) / sigma),
    y = decimal(sigma * rchisq(n, df) / df), alpha = 1, method = "recurrence"
  )
}

beyond_the_disc <- function() {
  n <- sample(3, 1)
  two_arguments <- n > 1 && runif(1) < 0.4
  parameters <- decimal(n - 1 + c(log_uniform(2, 0.1, 10), log_uniform(1, 1, 100)))
  x <- switch(sample(3, 1),
    runif(n, 1.1, 6) + 1i * signs(if (runif(1) < 0.7) 1 else n) * log_uniform(n, 0.01, 1),
    -log_uniform(n, 0.5, 1000),
    log_uniform(n, 0.5, 30) * phases(n)
  )
  arguments <- list(a = parameters[1:2], b = parameters[3], x = decimal(x), alpha = 1)
  if (two_arguments) arguments$y <- decimal(runif(n, 0.2, 1))
  if (runif(1) < 0.7) arguments$method <- "recurrence"
  arguments
}

# `a` lies below `b`, and at times far below it: other solutions of the system then grow faster.
far_negative <- function(two_arguments, p, alpha = 1) {
  n <- sample(2:3, 1)
  a <- (n - 1) / alpha + log_uniform(p, 0.05, 15)
  b <- max(a) + (n - 1) / alpha + log_uniform(p, 0.5, 80)
  x <- -log_uniform(n, 1, 100) * log_uniform(1, if (alpha == 1) 1e6 else 1e8, 1e10)
  arguments <- list(a = decimal(a), b = decimal(b), x = decimal(x), alpha = alpha)
  if (two_arguments) arguments$y <- decimal(runif(n, 0.1, 1))
  # Below alpha = 1 the steps lose this function, and say so.
  if (alpha >= 1 && runif(1) < 0.5) arguments$method <- "recurrence"
  arguments
}

regions <- list(
  "positive" = function() one_argument(positive),
  "positive, clustered" = function() {
    arguments <- one_argument(function(n, top) rep(top, n))
    gaps <- seq_along(arguments$x) * 10^-runif(1, 3, 13)
    arguments$x <- arguments$x * (1 - gaps)
    arguments
  },
  "positive, widely spread" = function() {
    one_argument(function(n, top) top * c(1, log_uniform(n - 1, 1e-12, 1)))
  },
  "negative: 1F1, 2F1" = function() {
    one_argument(function(n, top) -positive(n, top), 1:2, c(0, 1000, 40))
  },
  "negative: 0F1" = function() one_argument(function(n, top) -positive(n, top), 0),
  "mixed signs" = function() {
    one_argument(function(n, top) positive(n, top) * signs(n), top = c(1000, 300, 0.95))
  },
  "complex eigenvalues" = function() {
    one_argument(function(n, top) positive(n, top) * phases(n), top = moderate)
  },
  "complex parameters" = function() {
    arguments <- one_argument(any_sign, top = moderate)
    for (name in c("a", "b")[c(!is.null(arguments$a), TRUE)]) {
      arguments[[name]] <- arguments[[name]] + 1i * decimal(rnorm(length(arguments[[name]]), 0, 8))
    }
    arguments
  },
  "parameters below (n - 1) / alpha" = function() {
    arguments <- one_argument(any_sign, top = moderate)
    lowest <- -log_uniform(1, 0.5, 60)
    highest <- (length(arguments$x) - 1) / arguments$alpha
    lower <- function(z) decimal(runif(length(z), lowest, highest))
    if (!is.null(arguments$a)) arguments$a <- lower(arguments$a)
    if (is.null(arguments$a) || runif(1) < 0.6) arguments$b <- lower(arguments$b)
    arguments
  },
  "near a pole or a terminating value" = function() {
    arguments <- one_argument(any_sign, top = moderate)
    name <- if (is.null(arguments$a) || runif(1) < 0.6) "b" else "a"
    zero <- (sample(length(arguments$x), 1) - 1) / arguments$alpha - sample(0:8, 1)
    arguments[[name]][1] <- zero + signs(1) * 10^-runif(1, 2, 11)
    arguments
  },
  "2F1 near 1" = function() {
    repeat {
      arguments <- one_argument(positive, 2)
      if (length(arguments$x) <= 4) break
    }
    arguments$x[1] <- decimal(1 - log_uniform(1, 0.001, 0.05))
    arguments
  },
  "other p and q" = function() partition_sum(FALSE, any_sign),
  "two arguments" = function() partition_sum(TRUE, any_sign),
  "positive, two large arguments" = function() any_function(TRUE, positive, sample(2:4, 1), 2000),
  "two arguments, either sign" = function() any_function(TRUE, any_sign, sample(2:3, 1), 150),
  "two arguments, complex" = function() any_function(TRUE, complex_values, sample(2:3, 1), 60),
  "two arguments, any alpha" = function() small_pair(any_sign, any_alpha()),
  "two arguments, ties and zeros" = function() small_pair(with_ties, sample(c(1, any_alpha()), 1)),
  "likelihoods" = likelihood,
  "positive, any p and q, far out" = function() any_function(FALSE, positive, sample(4, 1), 3e4),
  "any p and q, either sign" = function() any_function(FALSE, any_sign, sample(4, 1), 600),
  "any p and q, any alpha" = function() {
    any_function(FALSE, any_sign, sample(2:3, 1), 40, any_alpha(), 2:3, 0.7)
  },
  "polynomials" = function() {
    arguments <- any_function(runif(1) < 0.3, any_sign, sample(3, 1), 100, q = 1:2, radius = 3)
    arguments$a <- c(-sample(150, 1), arguments$a[-1])
    arguments
  },
  "2F1 beyond the unit disc" = beyond_the_disc,
  "8 to 14 eigenvalues" = function() {
    any_function(runif(1) < 0.5, any_sign, sample(8:14, 1), 100, q = 0:2, radius = 0.8)
  },
  "far negative, 2F2" = function() far_negative(FALSE, 2),
  "far negative, two arguments" = function() far_negative(TRUE, sample(c(1, 1, 2), 1)),
  "far negative, two arguments, any alpha" = function() far_negative(TRUE, 1, any_alpha()),
  "near ties, beside a pole" = function() {
    alpha <- sample(c(2, 2, 1, 0.5), 1)
    n <- sample(c(2, 2, 3), 1)
    list(
      a = if (runif(1) < 0.3) decimal(runif(1, 0.3, 6)),
      b = (sample(n, 1) - 1) / alpha - sample(2:10, 1) + signs(1) * 10^-runif(1, 6, 11),
      x = decimal(-runif(1, 0.5, 5) * (1 + 0.05 * runif(n))), alpha = alpha
    )
  }
)

draw_inputs <- function(each, seed) {
  set.seed(seed)
  region <- rep(names(regions), each = each)
  list(region = region, arguments = lapply(region, function(name) as_printed(regions[[name]]())))
}
