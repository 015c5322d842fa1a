# Many distinct eigenvalues.

# Each parameter, and each difference, is `margin` or more. The argument is large enough to matter.
wide_arguments <- function(n, margin) {
  set.seed(1)
  u <- stats::runif(n)
  list(
    "0F1" = list(NULL, margin, 4 * margin^2 * u),
    "1F1" = list(margin, 2.2 * margin, 6 * margin * u),
    "2F1" = list(c(margin, 1.5 * margin), 2.6 * margin, 0.8 * u)
  )
}

wide_milliseconds <- function(f, n, margin, ...) {
  calls <- lapply(wide_arguments(n, margin), function(arguments) {
    under(function() do.call(f, c(arguments, list(...))))
  })
  # A warning would mean that the time buys less than is promised.
  withCallingHandlers(1e3 * best_seconds(calls, 5), warning = stop)
}

bench_wide <- function() {
  sizes <- expand.grid(n = c(30, 100, 1000), parameters = c("n / 2 + 10", "5 * n"))
  rows <- Map(function(n, parameters) {
    margin <- eval(str2lang(parameters))
    in_x <- wide_milliseconds(pfq_gradient, n, margin)
    in_all <- wide_milliseconds(pfq_gradient, n, margin, wrt = c("x", "a", "b"))
    names(in_all) <- paste(names(in_all), "with a, b")
    data.frame(n, parameters, t(three(c(in_x, in_all))), check.names = FALSE)
  }, sizes$n, as.character(sizes$parameters))
  show_table("Milliseconds for the value with its gradient", do.call(rbind, rows))

  rows <- lapply(c("pfq", "pfq_gradient"), function(name) {
    at <- function(n) {
      wide_milliseconds(if (name == "pfq") function(...) pfq(..., log = TRUE) else name, n, n)
    }
    few <- at(100)
    many <- at(1e5)
    data.frame(
      call = name, series = names(few), "n = 100, ms" = three(few), "n = 100,000, ms" = three(many),
      ratio = three(many / few), check.names = FALSE
    )
  })
  show_table("Time against the dimension", do.call(rbind, rows))

  show_against_released("Many eigenvalues against the last release", alist(
    pfq(c(2000.3, 2001), c(2002, 2005), (1:2000) / 4e4, m = 28),
    pfq(40, 90, 100 * (1:19) / 19, log = TRUE),
    pfq(c(40, 41), c(12, 13), c(30, (1:19) / 60), m = 36)
  ))
  show_single_calls("The hardest that need no warning", alist(
    pfq(2.5, 34, 1:68, log = TRUE),
    pfq(NULL, 25, 1000 * 1:50, log = TRUE),
    pfq_gradient(40, 85, 40 * (1:50) - 1000),
    pwishart_max(2e4, 300.5, 1:100, log.p = TRUE)
  ))
}
