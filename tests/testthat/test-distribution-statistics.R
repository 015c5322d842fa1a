# The laws of the two traces, the largest share and the likelihood ratios. The fixture of the sweep
# of laws holds them to series and contour integrals in GMP floats.

integral <- function(f, ends) {
  piece <- function(from, to) integrate(f, from, to, rel.tol = 1e-11, abs.tol = 0)$value
  sum(mapply(piece, head(ends, -1), ends[-1]))
}

test_that("with one root, the traces are beta and F variables, in both tails at any df", {
  for (df2 in c(4.5, 30, 1e7)) {
    for (lower in c(TRUE, FALSE)) {
      x <- qbeta(c(1e-6, 0.3), 2, (df2 - 3) / 2, lower.tail = lower)
      expected <- pbeta(x, 2, (df2 - 3) / 2, lower.tail = lower)
      expect_close(ppillai(x, 4, 1, df2, lower.tail = lower), expected, 1e-9)
      expect_close(photelling(x / (1 - x), 4, 1, df2, lower.tail = lower), expected, 1e-9)
    }
  }
  x <- c(1e-300, 1e-12, 0.7, 1 - 2^-50)
  expect_close(dpillai(x, 1, 5, 9, beta = 3, log = TRUE), dbeta(x, 7.5, 13.5, log = TRUE), 1e-10)
  expect_close(ppillai(x[-4], 1, 5, 90, log.p = TRUE), pbeta(x[-4], 2.5, 45, log.p = TRUE), 1e-9)
  far <- pf(1e200 * 9 / 5, 5, 9, lower.tail = FALSE, log.p = TRUE)
  expect_close(photelling(1e200, 1, 5, 9, lower.tail = FALSE, log.p = TRUE), far, 1e-11)
})

test_that("Pillai's trace is right at and beside its kinks", {
  # The complex roots have the density 6 (x - y)^2 on the unit square.
  x <- c(1e-100, 0.3, 1 - 2^-52, 1 - 1e-9, 1, 1 + 1e-9, 1.6, 2 - 2^-40)
  near <- pmin(x, 2 - x)
  expect_close(dpillai(x, 2, 2, 2, beta = 2), 2 * near^3, 1e-10)
  expect_close(ppillai(2 - x[-1], 2, 2, 2, beta = 2)[4:7], near[5:8]^4 / 2, 1e-9)
  # With df1 = df2 the law is symmetric, however much of its mass lies at the kink.
  for (df in c(1.01, 1.3, 2, 9)) expect_close(ppillai(1, 2, df, df), 0.5, 1e-10)
  expect_close(ppillai(2, 4, 3.1, 3.1, beta = 0.1), 0.5, 1e-10)
  expect_identical(dpillai(1, 2, c(1.5, 2), 2), c(Inf, Inf))
})

test_that("the densities of three roots are those of quadrature", {
  selberg <- mvbeta(3, 4, 3) * mvgamma(1.5, 3) / pi^4.5
  density <- function(total, weight, top) {
    inner <- Vectorize(function(z) {
      joint <- function(y) {
        x <- total - y - z
        weight(x) * weight(y) * weight(z) * (x - y) * (x - z) * (y - z)
      }
      integral(joint, c(max(z, total - top - z), (total - z) / 2))
    })
    integral(inner, sort(c(max(0, total - 2 * top), max(0, total - top) / 2, total / 3))) / selberg
  }
  for (v in c(0.5, 1, 1.7, 2, 2.6)) {
    expect_close(dpillai(v, 3, 6, 8), density(v, function(x) x * (1 - x)^2, 1), 1e-9)
  }
  for (t in c(0.5, 4, 60)) {
    expect_close(dhotelling(t, 3, 6, 8), density(t, function(x) x / (1 + x)^7, Inf), 1e-9)
  }
})

test_that("the traces have their known means and variances", {
  skip_on_cran()
  for (size in list(c(3, 3.5, 12), c(5, 2, 14), c(20, 30, 40))) {
    p <- size[1]
    q <- size[2]
    e <- size[3]
    moment <- function(density, ends, k, mean = 0) {
      integral(function(x) (x - mean)^k * density(x, p, q, e), ends)
    }
    mean <- p * q / (q + e)
    variance <- 2 * mean * e * (q + e - p) / ((q + e) * (q + e - 1) * (q + e + 2))
    ends <- 0:min(p, q)
    moments <- c(moment(dpillai, ends, 1), moment(dpillai, ends, 2, mean))
    expect_close(moments, c(mean, variance), 1e-8)
    mean <- p * q / (e - p - 1)
    variance <- 2 * mean * (q + e - p - 1) * (e - 1) / ((e - p - 1) * (e - p) * (e - p - 3))
    ends <- c(0, 1, 3, Inf) * mean
    found <- c(moment(dhotelling, ends, 1), moment(dhotelling, ends, 2, mean))
    expect_close(found, c(mean, variance), 1e-8)
  }
})

test_that("the far tail of the Hotelling-Lawley trace keeps its digits in a large dimension", {
  skip_on_cran()
  # From the power series of tools/oracle/traces.cpp, in 8,192 bits.
  upper <- function(...) photelling(..., lower.tail = FALSE, log.p = TRUE)
  expect_close(expect_no_warning(upper(6, 30, 40, 500)), -224.789653021863, 1e-11)
  expect_close(expect_no_warning(upper(25, 60, 80, 400)), -240.240411634542, 1e-11)
  # Far out, the largest root is all of it.
  expect_close(upper(2^40, 30, 40, 200), proy(1 - 2^-40, 30, 40, 200, 1, FALSE, TRUE), 1e-10)
  warning <- expect_warning(plain <- by_route("steps", upper(6, 30, 40, 500)), "rounding")
  expect_close(c(plain), -224.789653021863, warning$error / 100)
})

test_that("in dimension 2 the share and Mauchly's W are one beta variable", {
  u <- c(0.5 + 2^-30, 0.6, 0.9, 1 - 2^-40)
  for (beta in c(0.3, 1, 4)) {
    for (df in c(1.2, 9, 1e7)) {
      shapes <- c(beta * (df - 1), beta + 1) / 2
      upper <- pbeta(4 * u[-1] * (1 - u[-1]), shapes[1], shapes[2], log.p = TRUE)
      expect_close(pwishart_share(u[-1], df, 2, beta, FALSE, TRUE), upper, 1e-9)
      expect_close(psphericity(4 * u[-1] * (1 - u[-1]), df, 2, beta, log.p = TRUE), upper, 1e-9)
      expect_close(pwishart_share(u[1], df, 2, beta), pbeta(2^-58, shapes[2], shapes[1]), 1e-9)
    }
  }
})

test_that("the share's two methods agree, and its tails are the integrals of its density", {
  u <- qwishart_share(c(1e-40, 0.2, 0.99), 9000, 150)
  for (lower in c(TRUE, FALSE)) {
    tail <- function(route) c(by_route(route, pwishart_share(u, 9000, 150, lower.tail = lower)))
    expect_close(tail("chain"), tail("deconvolution"), 1e-9)
  }
  for (size in list(c(4, 4), c(30, 6), c(1e4, 300))) {
    ends <- qwishart_share(c(1e-3, 1e-9, 1e-15), size[1], size[2], lower.tail = FALSE)
    mass <- integral(function(u) dwishart_share(u, size[1], size[2]), ends)
    expect_close(mass, 1e-3, 1e-8)
  }
})

test_that("a long vector is answered as its points are, within a small budget", {
  skip_on_cran()
  p <- ppoints(10000)
  some <- c(1, 2890, 5000, 10000)
  with_options(list(matpfq.max_work = 2e9), {
    for (size in list(c(1e5, 2504, 1), c(100, 100, 0.02))) {
      expect_silent(u <- qwishart_share(p, size[1], size[2], size[3]))
      expect_close(pwishart_share(u, size[1], size[2], size[3]), p, 1e-8)
      expect_close(pwishart_share(u[some], size[1], size[2], size[3]), p[some], 1e-8)
    }
    m <- qbox_m(p, 200:202, 200)
    expect_close(vapply(m[some], pbox_m, 0, 200:202, 200), p[some], 1e-8)
  })
})

test_that("two blocks give Wilks' lambda, and Box's M of two equal groups a beta variable", {
  x <- c(1e-200, 1e-9, 0.4, 0.999)
  for (df in c(7, 40.5, 1e7)) {
    expected <- pwilks(x, 3, 4, df - 4, log.p = TRUE)
    expect_close(pindependence(x, df, c(3, 4), log.p = TRUE), expected, 1e-9)
    m <- c(1e-6, 3, 900)
    expected <- pbeta(-expm1(-m / df), 0.5, df / 2, lower.tail = FALSE, log.p = TRUE)
    if (df < 100) expected[3] <- pbeta(exp(-900 / df), df / 2, 0.5, log.p = TRUE)
    expect_close(pbox_m(m, c(df, df), 1, lower.tail = FALSE, log.p = TRUE), expected, 1e-9)
  }
})

test_that("a long vector has the values of single points, across kinks too", {
  set.seed(41)
  for (law in list(list("pillai", 2, 2, 3), list("pillai", 5, 6, 9), list("wishart_share", 4, 4))) {
    run <- function(what, first) do.call(paste0(what, law[[1]]), c(list(first), law[-1]))
    x <- sort(run("r", 3000))
    p <- expect_no_warning(run("p", x))
    expect_false(is.unsorted(p))
    some <- seq(5, 3000, by = 90)
    expect_close(p[some], vapply(x[some], run, 0, what = "p"), 1e-9)
  }
})

test_that("a statistic that is constant says so", {
  constant <- function(code, expected) {
    expect_warning(expect_identical(code, expected), class = "matpfq_input")
  }
  constant(pwishart_share(c(0.9, 1), 1, 5), c(0, 1))
  constant(qsphericity(0.3, c(9, 2), c(1, 3)), c(1, 0))
  constant(rindependence(2, 9, 4), c(1, 1))
  constant(pindependence(0, 2, c(2, 2)), 1)
  constant(qbox_m(0.5, 9, 2), 0)
  constant(pbox_m(1, c(9, 2), 3), NaN)
  constant(pindependence(0.5, 9, c(1, 1.5)), NaN)
  constant(ppillai(0.5, 3, 1.5, 9), NaN)
  expect_identical(pbox_m(1, c(9, NA), 3), NA_real_)
  expect_error(pbox_m(1, numeric(), 3), "`df` is empty", class = "matpfq_input")
})

test_that("a normal term gives the exponentially modified normal law, and alone the normal one", {
  x <- c(-30, -3, 0, 2, 200)
  density <- exp(1 / 8 - x / 2) * pnorm(x - 1 / 2) / 2
  expect_close(dquadform(x, 1, 2, sigma = 1), density, 1e-11)
  upper <- pnorm(x, lower.tail = FALSE) + 2 * density
  expect_close(pquadform(x, 1, 2, lower.tail = FALSE, sigma = 1), upper, 1e-11)
  x <- c(-1e100, -1e6, -2, 0)
  expect_close(pquadform(x, 0, sigma = 3, log.p = TRUE), pnorm(x, 0, 3, log.p = TRUE), 1e-11)
  expect_close(pquadform(2, 1:3, sigma = c(0, 1e-9)), rep(pquadform(2, 1:3), 2), 1e-11)
  expect_warning(pquadform(1, 1, sigma = -1), "`sigma` must be")
})

test_that("a list of weights gives each element its own law, on any number of threads", {
  set.seed(42)
  lambda <- lapply(sample(8, 3000, TRUE), rnorm)
  ncp <- lapply(lambda, abs)
  q <- rnorm(3000, 0, 4)
  on <- function(threads) with_options(list(matpfq.threads = threads), pquadform(q, lambda, 2, ncp))
  expect_identical(on(2), on(1))
  one_by_one <- unlist(Map(pquadform, q, lambda, 2, ncp))
  expect_close(on(2) + 1e-300, one_by_one + 1e-300, 1e-10)
  genes <- list(a = 1:2, b = c(1, NA), c = 3)
  expected <- c(a = qquadform(0.5, 1:2), b = NA, c = 3 * qchisq(0.5, 1))
  expect_equal(qquadform(0.5, genes), expected, tolerance = 1e-12)
  expect_identical(pquadform(1, list()), numeric())
  expect_length(rquadform(5, genes[-2]), 5)
  expect_bad(pquadform(1, list(1, NULL)), "Element 2")
  expect_bad(pquadform(1, list(1, "a")), "lambda\\[\\[2")
  expect_bad(pquadform(1, list(1, diag(2))), "eigenvalues")
  expect_bad(pquadform(1, list(1:2, 1:3), df = 1:2), "`df` must be")
})
