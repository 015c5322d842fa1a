# What a likelihood asks for: small calls, batches of them, and gradients.

beside_value <- function(call) {
  gradient <- call
  gradient[[1]] <- quote(pfq_gradient)
  gradient$log <- NULL
  # Setting the option within each call would cost half as much as the call.
  calls <- lapply(list(value = call, gradient = gradient), as_function)
  us <- 1e6 * under(function() best_seconds(calls))()
  data.frame(
    call = as_label(call), "value, us" = three(us[[1]]), "with the gradient, us" = three(us[[2]]),
    ratio = three(us[[2]] / us[[1]]), check.names = FALSE
  )
}

# The Bingham constant, by a loop in C and by one in R.
beside_c <- function(calls = 1000) {
  Rcpp::sourceCpp("bench/bingham.cpp", env = environment())
  x <- c(0, -49.5, -78.1, -44.3)
  from_c <- function() bingham_in_c(x, calls)
  from_r <- function() {
    for (i in seq_len(calls)) value <- pfq(0.5, 2, x, log = TRUE)
    value
  }
  check_agreement(from_c, from_r)
  us <- 1e6 * best_seconds(list(from_c, from_r)) / calls
  data.frame(
    "from C, us" = three(us[1]), "from R, us" = three(us[2]), ratio = three(us[2] / us[1]),
    check.names = FALSE
  )
}

bench_likelihood <- function() {
  inputs <- quote({
    set.seed(1)
    X <- matrix(c(2, 0.5, 0.5, 1), 2)
    draws <- stats::rWishart(10000, 4, diag(2))
    points <- stats::runif(10000, 0, 20)
  })
  eval(inputs, globalenv())
  show_against_released("Small calls against the last release", inputs = inputs, alist(
    pfq(NULL, 1.5, X),
    pfq(0.5, 2, c(0, -49.5, -78.1, -44.3)),
    pfq(NULL, 1.5, draws),
    pfq_identity(1.3, 2.7, points, 1),
    pfq(NULL, 34, seq(300, 100, length.out = 16)^2 / 4, log = TRUE)
  ))
  show_table("From C", beside_c())
  gsl <- if (requireNamespace("gsl", quietly = TRUE)) function() gsl::hyperg_1F1(1.3, 2.7, points)
  twenty <- quote(
    pfq(NULL, 34, seq(300, 100, length.out = 20)^2 / 4, log = TRUE, method = "recurrence")
  )
  ms <- 1e3 * best_seconds(lapply(c(one = 1, two = 2), under, call = as_function(twenty)), 1)
  show_table("Vectors and threads", rbind(
    beside_peer(
      "1F1 at 10,000 points", function() pfq_identity(1.3, 2.7, points, 1), "gsl", gsl
    ),
    data.frame(
      case = "that 0F1 at n = 20 by the recurrence, two threads", "matpfq, ms" = three(ms[["two"]]),
      baseline = "one thread", "baseline, ms" = three(ms[["one"]]),
      ratio = three(ms[["one"]] / ms[["two"]]), check.names = FALSE
    )
  ))
  show_table("Gradients in x", do.call(rbind, lapply(FUN = beside_value, alist(
    pfq(3.3, 7.1, c(6.9, 13.1, 2.5, 0.9), log = TRUE),
    pfq(c(3.3, 4), 7.1, c(0.69, 0.31, 0.25, 0.09), log = TRUE),
    pfq(NULL, 3.5, c(10, 6, 3, 0.5), c(45, 30, 12, 3), log = TRUE),
    pfq(0.5, 2, c(0, -1e6, -1.5e6, -2e6), log = TRUE),
    pfq(7.3, 9.1, 1:12 * 0.9, log = TRUE),
    pfq(c(7.3, 8), c(9.1, 9.5), 1:12 / 40, log = TRUE),
    pfq(NULL, NULL, 10 * 1:12, sqrt(1:12), alpha = 1, log = TRUE)
  ))))
}
