# Each route is forced and held to a value that it had no part in. Then each is seen to be chosen.

expect_route <- function(route, code, expected, tolerance = 1e-10) {
  found <- by_route(route, expect_no_warning(code))
  testthat::expect_identical(unique(attr(found, "route")), route)
  expect_close(c(found), expected, tolerance, label = route)
}

x <- c(2.5, 1.1, -0.7)

test_that("each engine with terms by degree gives the determinant of classical functions", {
  expected <- determinant_pfq(3.3, 5.1, x)
  for (route in c("minors", "labels", "jack", "corners", "long labels")) {
    expect_route(route, pfq(3.3, 5.1, x, alpha = 1), expected)
  }
  expect_route("small", pfq(3.3, 5.1, abs(x), alpha = 1), determinant_pfq(3.3, 5.1, abs(x)))
  expect_route("labels", pfq(1.5, NULL, x / 9, m = 60), prod(1 - x / 9)^-1.5)
  expect_route("identity", pfq(NULL, NULL, rep(0.7, 4), m = 40), exp(2.8))
  many <- seq(0.3, 3.8, by = 0.5)
  by_partitions <- pfq(9.5, 12, many, m = 25, method = "jack")
  expect_route("vector minors", pfq(9.5, 12, many, m = 25), by_partitions)
})

test_that("each engine without terms gives that determinant too", {
  expected <- determinant_pfq(c(3.3, 4), c(5.1, 6), 8 * abs(x))
  steps <- c("implicit steps", "refined steps", "Taylor steps", "long Taylor steps")
  for (route in c(steps, "determinant")) {
    expect_route(route, pfq(c(3.3, 4), c(5.1, 6), 8 * abs(x), alpha = 1), expected)
  }
})

test_that("the approximations for many eigenvalues give the recurrence on ties", {
  ties <- rep(c(20, 90), c(297, 3))
  expected <- pfq(200, 450, ties, log = TRUE, method = "recurrence")
  for (route in c("loops", "direct loops")) {
    expect_route(route, pfq(200, 450, ties, log = TRUE), expected, 1e-11)
  }
  expect_route("pooling", pfq(1, 20, 1:40), pfq(1, 20, 1:40, method = "recurrence"))
  by_steps <- pwishart_max(30, 40, rep(1:2, 9))
  expect_route("loops", pwishart_max(30, 40, rep(1:2, 9)), by_steps, 1e-8)
})

test_that("the asymptotic expansion meets the steps, whatever the signs of its gamma functions", {
  for (b in c(7.1, 2.2, 1.1, -3.3)) {
    for (y in list(NULL, c(0.5, 0.9))) {
      steps <- pfq(3.4, b, -c(2000, 4500), y, method = "recurrence")
      expect_route("asymptotic", pfq(3.4, b, -c(2000, 4500), y), steps)
    }
  }
})

test_that("the recurrence on Jack functions gives the gradient of a determinant's power", {
  for (route in c("jack derivatives", "long jack derivatives")) {
    found <- by_route(route, pfq_gradient(1.5, NULL, x / 20, m = 25))
    expect_identical(attr(found$log, "route"), route)
    expect_close(found$x, 1.5 / (1 - x / 20))
  }
})

test_that("each route to the largest eigenvalue gives Khatri's determinant", {
  sigma <- c(1, 2, 4)
  khatri <- function(q) {
    entry <- function(s, j, q) s^(6 - j + 1) * gamma(6 - j + 1) * pgamma(q / s, 6 - j + 1)
    det(outer(sigma, 1:3, entry, q)) / det(outer(sigma, 1:3, entry, Inf))
  }
  for (route in c("steps", "series", "Fredholm", "wide Fredholm", "dual integral")) {
    expect_route(route, pwishart_max(c(9, 30), 6, sigma, beta = 2), c(khatri(9), khatri(30)))
  }
  expect_route("Khatri", pwishart_max(9, 6, sigma, beta = 2), khatri(9))
})

test_that("the routes of a noncentrality give Hotelling's law, and each other's values", {
  for (route in c("noncentral series", "noncentral steps")) {
    expect_route(route, proy(0.4, 4, 1, 30, ncp = 12), pbeta(0.4, 2, 13.5, 12), 1e-8)
  }
  series <- by_route("noncentral series", proy(0.52, 4, 300, 400, ncp = 12))
  expect_route("spike inversion", proy(0.52, 4, 300, 400, ncp = 12), c(series), 1e-8)
  expected <- pbeta(0.4, 2, 48.5, 60, lower.tail = FALSE)
  expect_route("fitted moments", pwilks(0.6, 4, 1, 100, Omega = 60), expected, 1e-8)
})

test_that("a quadratic form is inverted, unless it is a gamma variable", {
  expect_route("inversion", pquadform(3, c(2, 1), df = 2), (1 - exp(-3 / 4))^2)
  expect_route("gamma", pquadform(3, c(2, 2), df = 2), 1 - 1.75 * exp(-3 / 4))
})

test_that("each route is chosen where it is the best", {
  chosen <- alist(
    small = pfq(0.5, 2, c(0, -49.5, -78.1, -44.3)),
    "vector minors" = pfq(7.3, 9.1, 1:12 * 0.9),
    minors = pfq(7.3, 9.1, 1:3 + 0.1i),
    labels = pfq(NULL, 3.5, c(10, 6, 3, 0.5), c(45, 30, 12, 3)),
    identity = pfq(1:2 + 0.3, 70:71, rep(0.35, 60), m = 12),
    jack = pfq(c(40, 41), c(12, 13), c(30, 1:19 / 60), m = 24),
    corners = pfq(1:2 + 0.3, 70:71, 1:400 / 400, m = 12),
    loops = pfq(40, 90, 1:30, log = TRUE),
    Pfaffian = pfq(117, 25.5, 40 * ppoints(48), log = TRUE),
    "long Pfaffian" = pfq(-20, 30, 1:50),
    "row Pfaffian" = pfq(6, 12, 96 * ppoints(24), log = TRUE),
    "direct loops" = pfq(400, 900, 1:300, log = TRUE),
    pooling = pfq(2, 100, 1:200 / 3, log = TRUE),
    "jack derivatives" = pfq_gradient(1:2 + 0.3, 70:71, 1:40 / 40, m = 8)$log,
    asymptotic = pfq(0.5, 2, -1e8 * c(0, 1, 1.5, 2)),
    "implicit steps" = pfq(NULL, NULL, 1e8 * 1:4, 1:4, log = TRUE),
    "Taylor steps" = pfq(NULL, 0.5, -1e6, method = "recurrence"),
    "refined steps" = pfq(c(1.2, 1.6), c(71, 69), c(-3e6, -7e7), alpha = 1, method = "recurrence"),
    "long labels" = pfq(NULL, 3.1, -5000, m = 400),
    "long Taylor steps" = pfq(c(200.2, 300), 1.7, c(-30, 3 + 1i), log = TRUE),
    determinant = pfq(NULL, NULL, 10 * 1:30, sqrt(1:30), alpha = 1, log = TRUE),
    "closed form" = pfq(NULL, NULL, 1:40, log = TRUE),
    steps = pwishart_max(1.014e6, 1e6, rep(1, 5)),
    series = pwishart_max(3, 9, 1:3),
    Fredholm = pwishart_max(9000, 1000, Harman74.cor$cov),
    "wide Fredholm" = pwishart_min(760, 2000, toeplitz(0.6^(0:29)) * 1.4, lower.tail = FALSE),
    Khatri = pwishart_min(3000, 2000, 1 + 1:30 / 100, beta = 2, lower.tail = FALSE, log.p = TRUE),
    "dual integral" = pwishart_max(300, 40, 1:30),
    pooling = pwishart_max(9000, 1000, Harman74.cor$cov, beta = 3),
    "noncentral series" = proy(0.3, 6, 4, 90, Omega = c(20, 5)),
    "noncentral steps" = pwishart_max(1.2e6, 1e6, rep(1, 3), ncp = 2e5),
    "spike inversion" = pwishart_max(7500, 3000, rep(1, 1000), ncp = 2000),
    "fitted moments" = pwilks(0.01, 12, 20, 100, Omega = 6 * 1:12),
    inversion = pwilks(0.5, 3, 5, 26),
    chain = pwishart_share(0.3, 50, 8),
    deconvolution = pwishart_share(0.0086, 9000, 150),
    "wide steps" = photelling(6, 30, 40, 500, lower.tail = FALSE),
    counts = pwishart_max(20, 9, diag(3), k = 2),
    "long counts" = pwishart_max(20, 90, diag(9), k = 2),
    Painleve = ptracy_widom(0),
    bound = pwishart_max(1e9, 9, 1:3)
  )
  routes <- by_route("auto", vapply(chosen, function(call) attr(eval(call), "route"), ""))
  expect_identical(unname(routes), names(chosen))
})

test_that("a result says nothing of its route unless asked, and then does for each element", {
  expect_null(attributes(pfq(3.3, 5.1, x)))
  expect_null(attributes(proy(0.4, 3, 5, 26)))
  found <- by_route("auto", pfq(0.5, 2, list(c(3, 1, 2), c(0, -3e8, -1e8))))
  expect_identical(attr(found, "route"), c("small", "asymptotic"))
  expect_length(attr(found, "work"), 2)
})

test_that("a route that cannot do the job, or an unknown name, is an error", {
  expect_error(by_route("identity", pfq(3.3, 5.1, x)), "identity", class = "matpfq_error")
  expect_error(by_route("determinant", pfq(3.3, 5.1, x)), "alpha", class = "matpfq_error")
  expect_error(by_route("none", pfq(3.3, 5.1, x)), "no such route", class = "matpfq_error")
  expect_error(by_route("none", proy(0.4, 3, 5, 26)), "no such route", class = "matpfq_error")
  expect_error(by_route(3, pfq(3.3, 5.1, x)), "one string", class = "matpfq_input")
  expect_error(evaluate_law("none", "p", 1, list(), TRUE, FALSE), "no law", class = "matpfq_input")
})
