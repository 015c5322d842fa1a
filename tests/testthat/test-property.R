# Whatever the input, a call returns or raises one of the package's own conditions.
expect_handled <- function(name, arguments) {
  outcome <- tryCatch(
    catch_warnings(do.call(name, arguments, quote = TRUE)),
    matpfq_error = function(e) list(),
    error = function(e) list(warnings = conditionMessage(e))
  )
  if (name == "pfq_gradient") outcome$value <- unlist(outcome$value)
  silent_nan <- is.atomic(outcome$value) && any(is.nan(outcome$value)) &&
    length(outcome$warnings) == 0 && !anyNA(arguments, recursive = TRUE)
  testthat::expect(
    all(startsWith(c(outcome$warnings, "matpfq_"), "matpfq_")) && !silent_nan,
    paste(name, deparse1(arguments), "gave", toString(c(outcome$warnings, if (silent_nan) "NaN")))
  )
}

pick <- function(...) list(...)[[sample(...length(), 1)]]

extreme <- function(count) {
  sizes <- sample(c(0, 5e-324, 1e-300, 1e-20, 0.5, 1, 2, 3.7, 40, 1e6, 1e20, 1.7e308), count, TRUE)
  sizes * sample(c(1, 1, -1), count, TRUE)
}

odd_value <- function() {
  pick(
    NULL, NA, NaN, Inf, "a", TRUE, factor("a"), list(), list(NULL), sum, quote(x), raw(1),
    Sys.Date(), numeric(), matrix(0, 0, 0), matrix(1, 1, 3), array(1, c(2, 2, 0)),
    array(1, c(2, 3, 2)), -1, data.frame(), data.frame(a = I(list(1))), list(1, diag(2)), 1:3,
    1e300, new.env()
  )
}

odd_matrix <- function(n) {
  entries <- pick(extreme(n * n), rnorm(n * n), extreme(n * n) * 1i + extreme(n * n))
  square <- matrix(entries, n)
  pick(entries[seq_len(n)], entries[seq_len(n)], square, square * t(square), list(square, square))
}

spoiled <- function(arguments) {
  if (runif(1) < 0.3) arguments[sample(length(arguments), 1)] <- list(odd_value())
  arguments
}

small_limits <- list(matpfq.max_work = 1e7, matpfq.max_memory = 5e7)
usual_trials <- if (identical(Sys.getenv("NOT_CRAN"), "true")) 400 else 60
trials <- as.integer(Sys.getenv("MATPFQ_TRIALS", usual_trials))

test_that("no input to a series crashes or hangs", {
  set.seed(10)
  with_options(small_limits, for (trial in seq_len(trials)) {
    n <- pick(1, 2, 3, 9)
    x <- odd_matrix(n)
    alpha <- pick(2, 2, 1, 1e-100, 1e-9, 1e9, 1e100)
    kappa <- sort(sample(c(0:4, 1e3, 1e9), sample(0:4, 1), TRUE), TRUE)
    series <- list(
      a = extreme(sample(0:3, 1)), b = extreme(sample(0:2, 1)), alpha = alpha,
      m = pick(NULL, NULL, 0, 7, 300, 2e9), within = pick(NULL, NULL, NULL, kappa),
      tol = pick(1e-14, 1e-300, 0.5),
      method = pick(
        "auto", "auto", "auto", "jack", "recurrence", "determinant", "corners", "loops", "pooling"
      )
    )
    expect_handled("pfq", spoiled(c(series, list(x = x, y = pick(NULL, NULL, odd_matrix(n))))))
    expect_handled("pfq_series", spoiled(c(series, list(x = x))))
    expect_handled("pfq_identity", spoiled(c(series, list(x = extreme(2), dim = pick(1, 50, 2e9)))))
    wrt <- pick("x", "x", c("x", "a"), c("y", "x", "b"), "a")
    moving <- c(series[names(series) != "within"], list(x = x, wrt = wrt))
    expect_handled("pfq_gradient", spoiled(c(moving, list(y = pick(NULL, NULL, odd_matrix(n))))))
    expect_handled("mvbeta", spoiled(list(extreme(1), extreme(2), pick(1, 50), alpha)))
    expect_handled("mvbessel", spoiled(list(extreme(1), x, alpha)))
    shapes <- as.list(n + abs(extreme(2)))
    expect_handled("mvgamma_incomplete", spoiled(list(shapes[[1]], pick(x, abs(extreme(n))))))
    expect_handled("mvbeta_incomplete", spoiled(c(shapes, list(pick(x, runif(n))))))
    expect_handled("jack", spoiled(list(kappa, x, alpha)))
    expect_handled("pochhammer", spoiled(list(extreme(2), kappa, alpha)))
    expect_handled("mvgamma", spoiled(list(extreme(1) + pick(0, 1i), pick(1, 50, 2e9), alpha)))
  })
})

test_that("no input to a distribution crashes or hangs", {
  set.seed(11)
  with_options(small_limits, for (trial in seq_len(trials)) {
    what <- pick("d", "p", "q", "r")
    first <- switch(what,
      q = c(runif(1), 1e-300, 1),
      r = 2,
      c(extreme(2), runif(1))
    )
    n <- pick(1, 2, 3, 9)
    df <- function() pick(n - 1 + abs(extreme(1)), n + 3, 1)
    beta <- pick(1, 2, 1e-7, 1e7, abs(extreme(1)))
    Sigma <- pick(abs(extreme(n)), rep(abs(extreme(1)), n), rexp(n), odd_matrix(n))
    wishart <- paste0(what, "wishart_", pick("max", "min", "trace"))
    expect_handled(wishart, spoiled(list(first, df(), Sigma, beta)))
    laguerre <- paste0(what, "laguerre_", pick("max", "min"))
    expect_handled(laguerre, spoiled(list(first, pick(n, 1e9), beta * df() / 2, beta)))
    manova <- list(first, n, df(), df(), beta)
    expect_handled(paste0(what, "roy"), spoiled(manova))
    ncp <- pick(abs(extreme(1)), rexp(2), 5 + 1e-17i, diag(n))
    Omega <- pick(Sigma, rexp(1), tcrossprod(rnorm(n)), round(tcrossprod(rnorm(n)), 3))
    alternative <- pick(list(ncp = ncp), list(Sigma = Sigma), list(Omega = Omega))
    expect_handled(paste0(what, "roy"), spoiled(c(manova, alternative)))
    expect_handled(paste0(what, "wilks"), spoiled(c(manova, pick(NULL, list(Omega = Omega)))))
    spherical <- pick(rep(abs(extreme(1)), n), diag(n), Sigma)
    largest <- list(first, df(), spherical, beta, ncp = ncp)
    expect_handled(paste0(what, "wishart_max"), spoiled(largest))
    lambda <- pick(extreme(n), rnorm(n), rnorm(n) + 1e-17i)
    form <- list(first, lambda, pick(1, abs(extreme(n))), pick(0, abs(extreme(n))))
    expect_handled(paste0(what, "quadform"), spoiled(form))
  })
})
