test_that("a job past a limit is refused, with the reason", {
  refused <- function(code, pattern) expect_error(code, pattern, class = "matpfq_too_large")
  refused(pfq(1:3 + 0.1, 50:52, 1:60 / 99, m = 500), "`m` asks for degree 500")
  refused(pfq(1:3 + 0.3, 4.1, 1:2, m = 2e9), "partitions")
  refused(pfq(1, 2, 1, m = 1e300), "`m`")
  refused(pfq(20.3, 30, 1i * 1:40), "`x` calls for")
  refused(pfq(3.3, 40, 10 * 1:60), "no two digits")
  refused(pfq(c(60, 61), c(62, 63), seq(0.2, 0.9, length.out = 120)), "`x` calls for")
  refused(pfq(NULL, 2, -1e200), "`x` calls for")
  refused(pfq(NULL, 1e100 * (1 + 1e-10), rep(-1e300, 2), alpha = 1e-100), "`x` calls for")
  refused(pfq(NULL, NULL, 1:14, y = 1:14), "14 and 14 distinct")
  refused(jack(rep(300, 20), 1:30), "partitions")
  refused(jack_series(function(kappa) 1, 1:30, m = 200), "partitions")
  refused(qroy(0.5, 2e6, 3e6, 3e6, beta = 3), "dimension")
  refused(droy(0.15, 1, 40, 1e-20), "from their limit")
  refused(rwishart_max(1e9, 4, diag(2)), "`n`")
})

test_that("a huge dimension is refused before anything of its size is made", {
  expect_error(pfq_identity(1e20, 3.7, 3.7, dim = 2e9), "max_", class = "matpfq_too_large")
})

test_that("the limits can be moved", {
  job <- quote(pfq(1:2 + 0.3, 3:4 + 0.1, 1:5 / 9, m = 40, method = "jack"))
  expect_error(with_options(list(matpfq.max_work = 1e5), eval(job)), "matpfq.max_work")
  expect_error(with_options(list(matpfq.max_memory = 1e4), eval(job)), "matpfq.max_memory")
  expect_error(with_options(list(matpfq.max_work = "a"), eval(job)), class = "matpfq_input")
  expect_gt(eval(job), 1)
})

test_that("a sum that meets a limit on its way warns, with an estimate that covers its error", {
  warning <- with_options(
    list(matpfq.max_work = 3e7),
    expect_warning(series <- pfq_series(c(1, 1, 1), c(2, 2), 1, method = "identity"), "had not")
  )
  expect_false(series$converged)
  expect_lt(series$m, 3e5)
  expect_lte(abs(series$value / (pi^2 / 6) - 1), 10 * warning$error)
})

test_that("wherever a limit stops a job, what follows is right, warns or is refused", {
  skip_on_cran()
  spiked <- c(9, 1:3 / 6)
  jobs <- alist(
    pwishart_max(c(20, 3000, 90, 400, 150), 12, c(1, 2, 2, 3, 5), lower.tail = FALSE, log.p = TRUE),
    pwishart_min(c(1e-9, 300, 3, 40, 9), 9, 1:4, beta = 2, lower.tail = FALSE, log.p = TRUE),
    dwishart_max(c(2, 60, 9, 200), 6, 1:3, beta = 3, log = TRUE),
    photelling(c(1e-4, 1e4, 2, 30), 5, 8, 30, log.p = TRUE),
    pwilks(c(0.001, 0.6, 0.05, 0.3), 5, 6, 30, Omega = 1:5, log.p = TRUE),
    pwishart_share(c(0.2, 0.6, 0.3), 20, 8, lower.tail = FALSE, log.p = TRUE),
    pfq(c(4, 5), c(12, 13), list(spiked, -spiked, spiked / 9), log = TRUE)
  )
  for (job in jobs) {
    expected <- eval(job)
    outcomes <- vapply(10^seq(3, 8, by = 0.125), function(work) {
      found <- with_options(list(matpfq.max_work = work), tryCatch(
        with_stated_error(eval(job)),
        matpfq_too_large = function(e) NULL
      ))
      room <- ifelse(found$stated < 0.5, 2 * pmax(found$stated, 1e-8), Inf)
      is_right <- all(abs(found$value - expected) <= room * pmax(1, abs(expected) / 100))
      if (is.null(found)) "refused" else if (is_right) "right" else "wrong"
    }, "")
    expect_setequal(outcomes, c("refused", "right"))
  }
})

test_that("the limit holds for all the attempts at one value together", {
  within <- function(work, code) {
    with_options(list(matpfq.route = "auto", matpfq.max_work = work), code)
  }
  # A point of a long vector also pays for the values that its neighbours will share.
  x <- seq(2, 3.5, length.out = 500)
  alone <- within(6e10, ppillai(3.5, 10, 20, 60))
  work <- 12 * attr(alone, "work")
  found <- within(work, ppillai(x, 10, 20, 60))
  expect_lte(max(attr(found, "work")), work)
  expect_lt(sum(attr(found, "work")), 0.5 * length(x) * attr(alone, "work"))
  some <- seq(1, 500, by = 20)
  expect_close(found[some], vapply(x[some], ppillai, 0, 10, 20, 60), 1e-9)
  # A quantile needs several values, and each of these alone is within the limit.
  expect_error(within(work / 6, qpillai(1e-9, 10, 20, 60)), "max_work", class = "matpfq_too_large")
  gradient <- function(wrt) pfq_gradient(1:2 + 0.3, 3:4 + 0.1, 1:5 / 2, wrt = wrt)
  work <- 2 * attr(within(6e10, gradient("x"))$log, "work")
  expect_length(within(work, gradient("x"))$x, 5)
  expect_error(within(work, gradient(c("x", "a", "b"))), "max_work", class = "matpfq_too_large")
})

test_that("the limit holds for a call of power_manova as a whole", {
  power <- function(n) power_manova(n, diag(3), diag(3))$power
  one_size <- function(work) with_options(list(matpfq.max_work = work), power(10))
  least <- 2^Position(function(bits) !inherits(try(one_size(2^bits), TRUE), "try-error"), 1:40)
  with_options(list(matpfq.max_work = 4 * least), {
    expect_error(power(10:40), "max_work", class = "matpfq_too_large")
    # The count does not outlast the call.
    expect_identical(vapply(rep(10, 9), power, 0), rep(one_size(6e10), 9))
  })
})

test_that("the work of tall partitions and of large lattices is foreseen", {
  refused <- function(code) expect_error(code, "It needs about", class = "matpfq_too_large")
  with_options(list(matpfq.max_work = 1e10), refused(pfq(-2, 300, 1:400, method = "jack")))
  x <- -72 / c(8, 2, 1.7, 1.5, rep(0.53, 20))
  refused(pfq(NULL, NULL, x, eigen(Harman74.cor$cov)$values, log = TRUE))
})

test_that("a large noncentrality in 10,000 dimensions has a value, near its normal limit", {
  skip_on_cran()
  # With the spike s = ncp / df and the ratio r = dim / df, the root over df tends to
  # (1 + s)(s + r) / s, which is 2.5 here.
  p <- expect_no_warning(pwishart_max(75000, 30000, rep(1, 10000), ncp = 20000))
  expect_equal(p, 0.5, tolerance = 0.02)
})

test_that("a value with some digits stands if the better method passes the limit after all", {
  skip_on_cran()
  q <- suppressWarnings(qwishart_max(3.3e-7, 6461, rep(1, 205), beta = 2, ncp = 5890))
  # The root's limit is 12,780, and its deviation about 130.
  expect_equal(q, 12780 - 5 * 130, tolerance = 0.005)
})

# R checks its time limit where it checks for Ctrl-C.
stopped_after <- function(seconds, code) {
  setTimeLimit(elapsed = seconds)
  on.exit(setTimeLimit())
  tryCatch(code, error = conditionMessage)
}

test_that("long calls can be interrupted", {
  skip_on_cran()
  long_calls <- alist(
    pfq(1:2 + 0.3, 3:4 + 0.1, 1:4 / 9, m = 400, method = "jack"),
    pfq(6, 8, 1e4 * (1:12), m = 1e6, log = TRUE),
    pfq(NULL, NULL, rep(list(1e9 * (1:8)), 100), y = 1:8, log = TRUE),
    pfq(NULL, 90, 1e5 * (1:40), y = 1:40, alpha = 1, log = TRUE),
    pfq(1:2 + 0.3, 3:4 + 0.1, rep(list(1:4, 2:5, 3:6), 5000), m = 6000, log = TRUE),
    qwishart_min(0.5, 200:400, 1 / (1:50), beta = 3),
    qwishart_max(0.5, 900 + 1:1e5, 1:30),
    rwishart_max(1e6, 300, diag(200)),
    rwishart_max(1e4, 2000, 1:2000),
    rroy(1e4, 1000, 1000, 2000, Sigma = 1:1000),
    rwilks(1e4, 1000, 1000, 2000, Omega = 1:1000)
  )
  message <- gettext("reached elapsed time limit", domain = "R")
  for (call in long_calls) expect_match(stopped_after(0.2, eval(call)), message)
})

test_that("a long call shows its progress when asked", {
  skip_on_cran()
  # This job would take hours on any machine.
  shown <- capture.output(type = "message", invisible(with_options(
    list(matpfq.progress = TRUE, matpfq.max_work = 1e16),
    stopped_after(3, pfq(7, 9, 4e3 * (1:13), m = 1e9, log = TRUE))
  )))
  expect_match(paste(shown, collapse = ""), "degree [0-9]+ of about")
})
