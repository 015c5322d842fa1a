# Seeded inputs for tools/sweep-wide.R. Each is a list of pfq()'s arguments, in which `method` is
# the exact engine that gives the reference value.

log_uniform <- function(low, high) exp(stats::runif(1, log(low), log(high)))

# `count` distinct positive numbers, of which 1 is the largest.
spectrum_shapes <- list(
  even = function(count) seq_len(count) / count,
  geometric = function(count) log_uniform(1e-6, 0.5)^seq(0, 1, length.out = count),
  power = function(count) seq_len(count)^-stats::runif(1, 0.5, 2),
  narrow = function(count) 1 - log_uniform(0.02, 0.5) * (seq_len(count) - 1) / count,
  outlying = function(count) c(1, log_uniform(1e-4, 0.1) * stats::runif(count - 1, 0.3, 1))
)

# At alpha = 1 the eigenvalues are distinct. At other alpha they are tied, or few.
draw_spectrum <- function(alpha, shape = sample(names(spectrum_shapes), 1)) {
  count <- if (alpha == 1) sample(10:32, 1) else sample(c(2, 2, 3, 3, 4, 8), 1)
  most <- if (alpha == 1) 1 else c(0, 24, 9, 5, 0, 0, 0, 1)[count]
  times <- sample(ceiling(most / 3):most, count, replace = TRUE)
  list(values = spectrum_shapes[[shape]](count), times = times)
}

# Up to 1,000 equal eigenvalues, and one or two others.
draw_large_spectrum <- function(alpha) {
  times <- c(round(log_uniform(60, 1000)), sample(2, 1))
  list(values = sample(c(1, log_uniform(0.01, 0.9))), times = times)
}

# `margin()` draws how far a parameter lies above n theta.
draw_parameters <- function(kind, floor, margin) {
  above <- function() floor + margin()
  a <- above()
  switch(kind,
    "0F1" = list(a = NULL, b = a),
    "1F1" = list(a = a, b = a + above()),
    "1F1, a > c" = list(a = a + above(), b = a),
    "2F1" = list(a = c(a, above()), b = a + above())
  )
}

# Past a turning point the function oscillates, so 0F1 and 1F1 with a > c stop short of it.
draw_eigenvalues <- function(kind, a, b, spectrum, signs) {
  x <- spectrum$values
  if (signs == "mixed") x <- x * sample(rep_len(c(1, -1), length(x)))
  if (signs == "negative") x <- -x
  if (kind == "2F1") {
    y <- x * log_uniform(0.1, if (stats::runif(1) < 0.7) 10 else 1e8)
    x <- ifelse(y > 0, y / (1 + y), y)
  } else {
    unit <- if (kind == "0F1") b^2 / 4 else b
    x <- x * min(1e8, unit * log_uniform(0.05, if (stats::runif(1) < 0.7) 30 else 1e6))
    turn <- if (kind == "0F1") unit else (sqrt(a) - sqrt(abs(a - b)))^2
    if (kind != "1F1") x[x < 0] <- -log_uniform(0.02, 1) * turn * spectrum$values[x < 0]
  }
  rep(x, spectrum$times)
}

draw_loop_input <- function(alphas, margin, kinds = c("0F1", "1F1", "1F1", "1F1, a > c", "2F1"),
                            signs = c("positive", "positive", "negative", "mixed"),
                            spectra = draw_spectrum, ...) {
  alpha <- alphas[sample(length(alphas), 1)]
  kind <- sample(kinds, 1)
  spectrum <- spectra(alpha, ...)
  floor <- sum(spectrum$times) / alpha
  parameters <- draw_parameters(kind, floor, function() margin(floor, 1 / alpha))
  x <- draw_eigenvalues(kind, parameters$a, parameters$b, spectrum, sample(signs, 1))
  method <- if (alpha == 1) "determinant" else "recurrence"
  c(parameters, list(x = x, alpha = alpha, method = method))
}

wide_margin <- function(floor, theta) log_uniform(10, 1000)
small_margin <- function(floor, theta) stats::runif(1, -theta, 10)
no_margin <- function(floor, theta) -stats::runif(1, 0, floor)
usual_alphas <- c(1, 1, 1, 2, 2, 2, 1.5, 4)

# Truncated series of any p and q, whose reference is Algorithm 4.2.
draw_truncated <- function(signs) {
  n <- round(log_uniform(8, 150))
  alpha <- sample(c(2, 2, 1, 0.5, 3), 1)
  parameters <- function(count) n / alpha + stats::runif(count, -0.4, 3)^3
  q <- sample(1:3, 1)
  x <- sample(spectrum_shapes, 1)[[1]](n) * sample(signs, n, replace = TRUE)
  a <- parameters(sample(0:(q + 1), 1))
  b <- parameters(q) + 1
  x <- x / sum(abs(x)) * log_uniform(0.5, 40) * prod(b) / prod(a)
  list(a = a, b = b, x = x, alpha = alpha, m = sample(8:26, 1), method = "jack")
}

# Multiples of the identity with `a` below n theta, where a second part of the function takes over.
draw_scalar <- function() {
  alpha <- sample(c(1, 2, 2, 4, 0.5), 1)
  n <- round(log_uniform(8, 120))
  b <- n / alpha + log_uniform(0.3, 40)
  a <- log_uniform(1, n / alpha + 5)
  if (stats::runif(1) < 0.2) a <- ceiling(a * alpha) / alpha
  is_gauss <- stats::runif(1) < 0.3
  x <- if (is_gauss) stats::runif(1, 0.05, 0.95) else b * stats::runif(1, 0.1, 1.3)
  if (stats::runif(1) < 0.3) {
    a <- b - a
    x <- if (is_gauss) x / (x - 1) else -x
  }
  a <- c(a, if (is_gauss) log_uniform(1, 4 * b))
  list(a = a, b = b, x = rep(x, n), alpha = alpha, method = "recurrence")
}

# Upper parameters of any sign and size, at a multiple of the identity and two other eigenvalues.
draw_any_parameters <- function() {
  alpha <- sample(c(1, 2, 2, 4, 0.5), 1)
  n <- round(log_uniform(8, 80))
  b <- n / alpha + log_uniform(0.3, 100)
  upper <- function() {
    narrow <- log_uniform(0.5, n / alpha + 5)
    wide <- log_uniform(0.5, 3 * b)
    sample(c(narrow, b - narrow, b + wide, -wide, stats::runif(1, 0, b)), 1)
  }
  a <- replicate(sample(c(1, 2, 2), 1), upper())
  x <- rep(c(1, stats::runif(1, -1, 3)), c(n - 2, 2)) * sample(c(-1, 1), 1) * log_uniform(0.05, 10)
  x <- if (length(a) == 1) b * x / 2 else ifelse(x > 0, x / (1 + x), x)
  list(a = a, b = b, x = x, alpha = alpha, method = "recurrence")
}

# An input of `draw_scalar()`, with one eigenvalue moved away from the cluster.
draw_cluster <- function() {
  input <- draw_scalar()
  is_gauss <- length(input$a) == 2
  x <- input$x[1]
  factor <- log_uniform(0.5, 3)
  input$x[1] <- if (is_gauss && x > 0) factor * x / (1 + (factor - 1) * x) else factor * x
  input
}

# Bingham constants of few enough columns for the recurrence on all the eigenvalues.
draw_bingham <- function() {
  columns <- sample(1:3, 1)
  n <- sample(12:c(60, 40, 24)[columns], 1)
  alpha <- sample(c(2, 2, 1, 0.5, 3), 1)
  x <- sample(spectrum_shapes, 1)[[1]](n) * n / alpha * log_uniform(0.1, 30)
  signs <- sample(list(1, -1, c(1, -1)), 1)[[1]]
  b <- n / alpha + sample(c(0, 0, log_uniform(0.1, 50)), 1)
  x <- x * signs[sample(length(signs), n, TRUE)]
  list(a = columns / alpha, b = b, x = x, alpha = alpha, method = "recurrence")
}

# 0F1, and 1F1 and 2F1 whose upper parameters pass `b` by a degree in this range. A fifth are on the
# other side of Kummer's or Pfaff's relation.
draw_narrow <- function(alpha, degrees, x = NULL, margin = NULL) {
  method <- if (!is.null(x)) "loops" else if (alpha == 1) "determinant" else "recurrence"
  if (is.null(x)) x <- do.call(rep, unname(draw_spectrum(alpha)))
  margin <- c(margin, sample(c(0.5, 1, log_uniform(1e-3, 1), log_uniform(1, 30)), 1))[1]
  b <- (length(x) - 1) / alpha + margin
  m <- log_uniform(degrees[1], degrees[2])
  if (stats::runif(1) < 0.4) m <- ceiling(2 * m) / 2
  uppers <- sample(c(if (degrees[2] > 10) 0, 1, 2), 1)
  a <- (b + m + c(0, sample(c(0, 0.5, log_uniform(0.1, 300)), 1)))[seq_len(uppers)]
  # About the argument of the 0F1 that the series is near, unless that has x past 1,000.
  reach <- log_uniform(b, max(4e4, 10 * b))
  x <- x * min(reach / prod(a), if (uppers > 0) 1000) * sample(c(1, 1, if (uppers == 2) 1e3), 1)
  if (uppers > 0 && stats::runif(1) < 0.2) {
    a[1] <- b - a[1]
    x <- -x
  } else if (uppers == 2) {
    x <- x / (1 + x)
  }
  list(a = if (uppers > 0) a, b = b, x = x, alpha = alpha, method = method)
}

draw_wide_for_pfaffian <- function() {
  x <- sample(spectrum_shapes, 1)[[1]](round(log_uniform(20, 300)))
  draw_narrow(2, c(5, 200), x, log_uniform(30, 200))
}

# Each has its count of inputs, the function that draws one, and the method that is swept.
wide_regions <- list(
  "wide margins" = list(1400, function() {
    draw_loop_input(usual_alphas, wide_margin, signs = c("positive", "negative"))
  }),
  "wide, mixed signs" = list(800, function() {
    draw_loop_input(usual_alphas, wide_margin, signs = "mixed")
  }),
  "wide, an outlier" = list(400, function() {
    draw_loop_input(usual_alphas, wide_margin, shape = "outlying")
  }),
  "wide, alpha < 1" = list(600, function() draw_loop_input(c(0.3, 0.5, 0.5, 0.8), wide_margin)),
  "small margins" = list(1200, function() draw_loop_input(usual_alphas, small_margin)),
  "small, alpha < 1" = list(400, function() draw_loop_input(c(0.3, 0.5, 0.5, 0.8), small_margin)),
  "a or c - a below n theta" = list(600, function() {
    input <- draw_loop_input(usual_alphas, no_margin, c("1F1", "1F1", "2F1"))
    input$b <- max(input$b, length(input$x) / input$alpha + stats::runif(1, 0, 3)^3)
    input
  }),
  "Langevin, c = n theta" = list(400, function() {
    draw_loop_input(c(1, 2, 2, 0.5), function(floor, theta) 0, "0F1", "positive")
  }),
  "whole and half margins" = list(400, function() {
    draw_loop_input(c(1, 2), function(floor, theta) sample(-1:4, 1) * theta / 2)
  }),
  "corners, positive" = list(500, function() draw_truncated(1), "corners"),
  "corners, either sign" = list(300, function() draw_truncated(c(1, 1, -1)), "corners"),
  "pooling" = list(500, draw_bingham, "pooling"),
  "wide, n to 1,000" = list(300, function() {
    draw_loop_input(c(2, 2, 1.5, 4), wide_margin, spectra = draw_large_spectrum)
  }),
  "small, n to 1,000" = list(300, function() {
    draw_loop_input(c(2, 2, 1.5, 4), small_margin, spectra = draw_large_spectrum)
  }),
  "xI, a below n theta" = list(500, draw_scalar),
  "any upper parameters" = list(600, draw_any_parameters),
  "a cluster and an outlier" = list(600, draw_cluster),
  "Pfaffian, alpha = 1" = list(1000, function() draw_narrow(1, c(5, 400)), "pfaffian"),
  "Pfaffian, ties" = list(1200, function() draw_narrow(2, c(5, 400)), "pfaffian"),
  "Pfaffian, wide margins" = list(400, draw_wide_for_pfaffian, "pfaffian"),
  "Pfaffian, degree below 5" = list(500, function() {
    draw_narrow(sample(2, 1), c(0.05, 5))
  }, "pfaffian"),
  "Pfaffian, degree to 1e6" = list(300, function() {
    draw_narrow(sample(2, 1), c(400, 1e6))
  }, "pfaffian")
)

wide_inputs <- function(seed = 1) {
  inputs <- Map(function(region, number) {
    set.seed(1000 * seed + number)
    replicate(region[[1]], region[[2]](), simplify = FALSE)
  }, wide_regions, seq_along(wide_regions))
  methods <- vapply(wide_regions, function(region) c(region, "loops")[[3]], "")
  list(
    region = rep(names(inputs), lengths(inputs)), method = rep(unname(methods), lengths(inputs)),
    arguments = unname(do.call(c, inputs))
  )
}
