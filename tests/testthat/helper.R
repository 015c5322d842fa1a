# Every element to a relative tolerance; expect_equal() would average, and go absolute near zero.
expect_close <- function(actual, expected, tolerance = 1e-12, label = NULL) {
  if (is.null(label)) label <- deparse1(substitute(actual))
  error <- if (length(actual) == length(expected)) max(Mod(actual / expected - 1)) else NA
  testthat::expect(
    isTRUE(error <= tolerance),
    sprintf("%s has a relative error of %.2g, above %.2g.", label, error, tolerance)
  )
}

expect_bad <- function(code, pattern) expect_error(code, pattern, class = "matpfq_input")

with_options <- function(values, code) {
  old <- options(values)
  on.exit(options(old))
  code
}

skip_if_no_new_r <- function() {
  skip_if(nzchar(Sys.getenv("TSAN_OPTIONS")), "A new R process would lack ThreadSanitizer")
}

by_route <- function(route, code) with_options(list(matpfq.route = route), code)

# Calls and their values, from the scripts under tools/.
read_fixture <- function(name) {
  cases <- read.csv(testthat::test_path("fixtures", paste0(name, ".csv")), colClasses = "character")
  Map(
    function(call, value) list(call = str2lang(call), label = call, value = eval(str2lang(value))),
    cases$call, cases$value
  )
}

# The value of `code`, and the classes of the warnings that it raised.
catch_warnings <- function(code) {
  classes <- character()
  value <- withCallingHandlers(code, warning = function(w) {
    classes <<- c(classes, class(w)[1])
    invokeRestart("muffleWarning")
  })
  list(value = value, warnings = classes)
}

# The value, and the errors that its warnings state, or `unwarned` where that is more.
with_stated_error <- function(code, unwarned = 0) {
  stated <- unwarned
  value <- withCallingHandlers(code, matpfq_accuracy = function(w) {
    stated <<- pmax(stated, w$error)
    invokeRestart("muffleWarning")
  })
  list(value = value, stated = stated)
}

random_rotation <- function(n) qr.Q(qr(matrix(rnorm(n * n), n)))

with_eigenvalues <- function(values) {
  rotation <- random_rotation(length(values))
  rotation %*% (values * t(rotation))
}

# The classical series of one variable, for moderate arguments.
classical_pfq <- function(a, b, x, m = 400) {
  k <- seq_len(m) - 1
  ratios <- x / (k + 1)
  for (upper in a) ratios <- ratios * (upper + k)
  for (lower in b) ratios <- ratios / (lower + k)
  1 + sum(cumprod(ratios))
}

# For alpha = 1, a determinant of classical functions. The eigenvalues must lie well apart.
determinant_pfq <- function(a, b, x, m = 400) {
  n <- length(x)
  entry <- Vectorize(function(i, j) x[i]^(n - j) * classical_pfq(a - j + 1, b - j + 1, x[i], m))
  det(outer(1:n, 1:n, entry)) / det(outer(x, n - 1:n, `^`))
}

# Each family with ordinary parameters: `call("p", q, ...)` runs one of its functions.
family_case <- function(name, ...) {
  parameters <- list(...)
  signs <- if (name == "quadform") c(parameters$lambda, c(-1, 1) * parameters$sigma) else 1
  list(
    support = switch(name,
      roy = ,
      wilks = ,
      sphericity = ,
      independence = c(0, 1),
      wishart_condition = c(1, Inf),
      tracy_widom = c(-Inf, Inf),
      pillai = c(0, min(parameters$dim, parameters$df1)),
      wishart_share = c(1 / min(parameters$dim, parameters$df), 1),
      c(if (any(signs < 0)) -Inf else 0, if (any(signs > 0)) Inf else 0)
    ),
    name = name, parameters = parameters, label = paste(name, toString(parameters)),
    call = function(what, first, ...) do.call(paste0(what, name), c(list(first), parameters, ...))
  )
}

family_cases <- list(
  family_case("wishart_max", df = 7.5, Sigma = diag(4)),
  family_case("wishart_max", df = 6, Sigma = c(1, 1, 2.5), beta = 2),
  family_case("wishart_max", df = 2, Sigma = c(3, 1, 0.5, 2), beta = 4),
  family_case("wishart_max", df = 2, Sigma = diag(6)),
  family_case("wishart_min", df = 7, Sigma = diag(5)),
  family_case("wishart_min", df = 4.6, Sigma = c(1, 2, 4)),
  family_case("wishart_min", df = 3, Sigma = c(1, 2, 2), beta = 4),
  family_case("wishart_trace", df = 4.5, Sigma = c(0.1, 1, 3, 3), beta = 0.7),
  family_case("wishart_trace", df = 1, Sigma = 1 / (1:20)),
  family_case("laguerre_max", dim = 5, a = 1.9, beta = 0.6),
  family_case("laguerre_min", dim = 4, a = 11.2, beta = 6.5),
  family_case("roy", dim = 3, df1 = 5, df2 = 12),
  family_case("roy", dim = 5, df1 = 2, df2 = 9.5, beta = 2),
  family_case("roy", dim = 4, df1 = 3.4, df2 = 7, beta = 0.8),
  family_case("wishart_max", df = 7.5, Sigma = rep(2, 4), ncp = 9),
  family_case("wishart_max", df = 2, Sigma = diag(5), beta = 0.6, ncp = 30),
  family_case("roy", dim = 6, df1 = 4, df2 = 90, ncp = 20),
  family_case("roy", dim = 3, df1 = 3.4, df2 = 9, beta = 3, ncp = 2.5),
  family_case("roy", dim = 3, df1 = 5, df2 = 12, Sigma = c(0.5, 1, 3)),
  family_case("roy", dim = 4, df1 = 2, df2 = 9.5, beta = 2, Sigma = c(4, 1, 1, 0.2)),
  family_case("roy", dim = 3, df1 = 2.5, df2 = 8, beta = 4, Sigma = c(2, 0.5, 0)),
  family_case("wilks", dim = 3, df1 = 5, df2 = 26),
  family_case("wilks", dim = 6, df1 = 2, df2 = 11.5, beta = 0.7, Omega = c(9, 0, 0, 0, 0, 0)),
  family_case("wilks", dim = 4, df1 = 3, df2 = 20, Omega = c(12, 5, 1, 0)),
  family_case("wilks", dim = 3, df1 = 4.5, df2 = 9, beta = 2, Omega = c(3, 3, 8)),
  family_case("wilks", dim = 2, df1 = 2, df2 = 6, beta = 4, Omega = c(4, 1)),
  family_case("quadform", lambda = c(6, 3, 1), df = c(0.5, 4, 2), ncp = c(0, 7, 1)),
  family_case("quadform", lambda = c(7, 3, -7, -3), df = c(6, 2, 1, 1), ncp = c(6, 2, 6, 2)),
  family_case("quadform", lambda = -1 / (1:30)),
  family_case("quadform", lambda = c(2, 1), ncp = c(0, 3), sigma = 0.7),
  family_case("pillai", dim = 3, df1 = 5, df2 = 26),
  family_case("pillai", dim = 6, df1 = 2, df2 = 7.5, beta = 2),
  family_case("pillai", dim = 12, df1 = 14.5, df2 = 13, beta = 0.6),
  family_case("hotelling", dim = 3, df1 = 5, df2 = 26),
  family_case("hotelling", dim = 7, df1 = 3, df2 = 9.5, beta = 4),
  family_case("wishart_max", df = 3, Sigma = rep(2, 5), beta = 2, Omega = c(12, 4, 4)),
  family_case("roy", dim = 3, df1 = 6.5, df2 = 14, Omega = c(15, 5)),
  family_case("pillai", dim = 4, df1 = 2, df2 = 22, Omega = c(14, 3)),
  family_case("pillai", dim = 2, df1 = 3, df2 = 4, beta = 4, Omega = 6),
  family_case("hotelling", dim = 3, df1 = 4, df2 = 15, beta = 4, Omega = c(9, 5, 1)),
  family_case("hotelling", dim = 4, df1 = 3.5, df2 = 20, beta = 0.7, Omega = 11),
  family_case("wishart_share", df = 9.5, dim = 4),
  family_case("wishart_share", df = 3, dim = 20, beta = 0.7),
  family_case("sphericity", df = 7.5, dim = 5),
  family_case("sphericity", df = 40, dim = 3, beta = 3),
  family_case("independence", df = 12, blocks = c(2, 1, 3)),
  family_case("independence", df = 6.5, blocks = rep(1, 4), beta = 0.6),
  family_case("box_m", df = c(9, 4.5, 9), dim = 3),
  family_case("box_m", df = c(5, 300), dim = 4, beta = 2),
  family_case("box_m", df = c(6, Inf, 4.5), dim = 3),
  family_case("wishart_max", df = 7.5, Sigma = rep(2, 5), k = 2),
  family_case("wishart_max", df = 3, Sigma = diag(6), beta = 4, k = 3),
  family_case("wishart_min", df = 4, Sigma = diag(6), beta = 2, k = 4),
  family_case("roy", dim = 6, df1 = 4, df2 = 11.5, k = 3),
  family_case("roy", dim = 3, df1 = 2.4, df2 = 9, beta = 4, Sigma = rep(3, 3), k = 2),
  family_case("wishart_condition", df = 9.5, dim = 3),
  family_case("wishart_condition", df = 2, dim = 7, beta = 2),
  family_case("tracy_widom", beta = 1),
  family_case("tracy_widom", beta = 4)
)
