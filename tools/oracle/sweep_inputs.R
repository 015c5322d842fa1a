# The inputs of the accuracy sweep, by region. Each region is a function that draws the arguments
# of one call to pfq().

decimal <- function(x) signif(x, 6)
log_uniform <- function(count, low, high) exp(runif(count, log(low), log(high)))
signs <- function(count) sample(c(-1, 1), count, TRUE)
phases <- function(count) exp(2i * pi * runif(count))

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
  "two arguments" = function() partition_sum(TRUE, any_sign)
)

draw_inputs <- function(each) {
  set.seed(833)
  region <- rep(names(regions), each = each)
  list(region = region, arguments = lapply(region, function(name) as_printed(regions[[name]]())))
}
