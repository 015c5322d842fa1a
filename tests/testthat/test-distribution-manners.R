test_that("q inverts p in all four tail and log modes", {
  for (case in family_cases) {
    x <- case$call("q", c(1e-4, 0.2, 0.5, 0.9, 0.9999))
    for (lower in c(TRUE, FALSE)) {
      for (log in c(TRUE, FALSE)) {
        p <- case$call("p", x, lower.tail = lower, log.p = log)
        expect_close(case$call("q", p, lower.tail = lower, log.p = log), x, 1e-9, case$label)
      }
      far <- case$call("q", 1e-18, lower.tail = lower)
      around <- case$call("p", far * (1 + c(-1e-9, 1e-9)), lower.tail = lower)
      expect_true(min(around) < 1e-18 && 1e-18 < max(around), label = case$label)
    }
  }
})

test_that("d integrates to p", {
  for (case in family_cases) {
    ends <- case$call("q", c(0.02, 0.97))
    mass <- integrate(function(x) case$call("d", x), ends[1], ends[2], rel.tol = 1e-10)$value
    expect_close(mass, 0.95, 1e-9, case$label)
  }
})

test_that("probabilities are monotone, within [0, 1], and 1 far out", {
  skip_on_cran()
  for (case in family_cases) {
    x <- abs(case$call("q", 0.5)) * exp(seq(-6, 4, length.out = 600))
    expect_no_warning(p <- case$call("p", c(-rev(x), x, 1e12)))
    expect_false(is.unsorted(c(0, p, 1)), label = case$label)
    expect_identical(p[1201], 1)
  }
  expect_identical(pwishart_max(1e12, 50, 1:40), 1)
  expect_identical(pwishart_min(1e12, 50, 1:40), 1)
})

test_that("the ends of the support are as in base R", {
  skip_on_cran()
  for (case in family_cases) {
    ends <- case$support
    expect_identical(case$call("p", c(-Inf, ends[1] - 1, ends, Inf)), c(0, 0, 0, 1, 1))
    expect_identical(case$call("p", ends, lower.tail = FALSE, log.p = TRUE), c(0, -Inf))
    expect_identical(case$call("d", ends + c(-1, 1)), c(0, 0))
    expect_identical(case$call("q", 0:1), ends)
    expect_identical(case$call("q", c(-Inf, 0), lower.tail = FALSE, log.p = TRUE), rev(ends))
  }
  # With df = n + 1 the smallest eigenvalue is exponential.
  expect_equal(dwishart_min(0, 3:5, diag(3)), c(Inf, 1.5, 0))
  expect_equal(droy(0:1, 1, 2, 2), c(1, 1))
})

test_that("arguments recycle, and keep their names and shape", {
  q <- matrix(c(3, 9, 12, 20), 2, dimnames = list(c("a", "b"), NULL))
  p <- pwishart_max(q, c(4, 7), 1:3, beta = c(1, 1, 2, 1))
  expect_identical(attributes(p), attributes(q))
  one_by_one <- Map(pwishart_max, q, c(4, 7), list(1:3), c(1, 1, 2, 1))
  expect_equal(as.vector(p), unlist(one_by_one))
  expect_named(qroy(0.5, 2, c(few = 3, many = 9), 8), c("few", "many"))
  expect_identical(dlaguerre_max(numeric(), 3, 4), numeric())
  expect_identical(proy(0.5, 2, numeric(), 5), numeric())
  expect_length(rroy(c(7, 7, 7), 2, 3:4, 5), 3)
  expect_identical(rwishart_min(0, 5, 1:2), numeric())
})

test_that("every family passes NA, names and empty vectors on", {
  skip_on_cran()
  for (case in family_cases) {
    for (what in c("d", "p", "q")) {
      value <- case$call(what, c(a = 0.3, b = NA, c = NaN))
      expect_identical(value[-1], c(b = NA, c = NaN))
      expect_identical(value[[1]], case$call(what, 0.3))
      expect_identical(case$call(what, numeric()), numeric())
    }
  }
})

test_that("NA gives NA, and a parameter out of range NaN and one warning", {
  expect_no_warning(p <- pwishart_min(c(NA, NaN, 1), c(5, 5, NA), 1:2))
  expect_identical(is.nan(p), c(FALSE, TRUE, FALSE))
  expect_true(all(is.na(p)))
  out_of_range <- alist(
    pwishart_max(1, c(-3, 1.5, 0, Inf), diag(3)), dwishart_trace(1, 5, 1:2, beta = c(0, -1)),
    qlaguerre_min(0.5, c(3, 2.5, 0), c(1, 9, 9)), proy(0.5, 3, c(1.5, 4), c(9, 2)),
    qroy(c(-0.1, 1.1), 2, 3, 4), qroy(0.1, 2, 3, 4, log.p = TRUE), rwishart_max(2, -1, 1),
    proy(0.5, 3, 5, 9, ncp = c(-1, Inf)), dwishart_max(1, 5, diag(2), ncp = -1),
    pwilks(0.5, 3, 1:2, 9, Omega = 1:3), qwilks(0.5, 3, 5, 2), pquadform(1:2, 1:2, df = 0:1),
    rquadform(2, 1:2, ncp = -1)
  )
  for (call in out_of_range) {
    run <- catch_warnings(eval(call))
    expect_true(all(is.nan(run$value)), label = deparse1(call))
    expect_identical(run$warnings, "matpfq_input")
  }
})

test_that("a singular matrix has the smallest eigenvalue zero, and says so", {
  expect_warning(p <- pwishart_min(c(-1, 0, 1), 2, diag(3)), "is zero", class = "matpfq_input")
  expect_identical(p, c(0, 1, 1))
  expect_warning(q <- qwishart_min(0.5, 9, c(1, 0)), "is zero")
  expect_identical(q, 0)
  expect_warning(draws <- rwishart_min(2, 2, 1:3), "is zero")
  expect_identical(draws, c(0, 0))
})

test_that("fitdistrplus accepts a family", {
  skip_if_not_installed("fitdistrplus")
  set.seed(14)
  draws <- rlaguerre_max(400, dim = 3, a = 6)
  # The optimiser probes parameters that are out of range.
  fit <- catch_warnings(fitdistrplus::fitdist(
    draws, "laguerre_max",
    start = list(a = 4), fix.arg = list(dim = 3, beta = 1)
  ))$value
  expect_lt(abs(fit$estimate[["a"]] - 6), 4 * fit$sd[["a"]])
})

test_that("the warning names the parameter that is out of range, and its rule", {
  expect_warning(proy(0.3, 500, 6, 100), "produced: `df2` must be finite and above `dim - 1`.$")
  expect_warning(pwishart_max(1, 1.5, 1:3), "`df` must be finite and above 2 ")
  expect_warning(qlaguerre_min(c(2, 0.5), 3, 9, c(1, -1)), "`beta` must be .*; `p` must be")
  expect_warning(rroy(1, 2.5, 3, 4), "`dim` must be a whole number")
})

test_that("flags may be numbers, as in base R", {
  expect_close(pwishart_trace(3, 5, 1, lower.tail = 0, log.p = 1), pchisq(3, 5, 0, FALSE, TRUE))
  expect_close(droy(0.3, 1, 4, 6, log = 1), dbeta(0.3, 2, 3, log = TRUE), 1e-10)
  expect_identical(pfq(NULL, NULL, 3, log = 1), 3)
})
