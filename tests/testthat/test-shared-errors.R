# Errors that both runs of an estimate share, or that lie in the one that is trusted.

# The value is right, refused, or has a warning that covers its error.
expect_covered <- function(call, route, log, is_log = TRUE, work = 6e10) {
  claim <- claim_of(call, route, is_log, work)
  exact <- list(log = as.complex(log), room = 0)
  expect(
    is.null(claim) || !claims_conflict(claim, exact),
    paste(route, "gives", claim$log, "+-", claim$room, "for", log)
  )
}

test_that("Khatri's determinant keeps its digits where a gamma tail is 1 less the other", {
  # From the determinant in 400 digits.
  upper <- function(...) pwishart_min(..., beta = 2, lower.tail = FALSE, log.p = TRUE)
  for (route in c("auto", "Khatri")) {
    found <- by_route(route, c(
      upper(53.56, 22.6, c(3.67, 2.43, 1.21, 1.19, 0.358, 1.77)),
      upper(199.04481, 58, c(1.05, 1.07, 0.948, 1.08, 1.02)),
      upper(5.1559016, 44.7, c(1.25, 5.33, 2.62, 0.784, 1.79, 0.0249, 7.43))
    ))
    expect_close(found, c(-151.194654612643, -399.007201096303, -108.076830818896), 1e-13)
  }
  # With df = dim, the smallest eigenvalue is exponential.
  Sigma <- c(1, 1.01, 1.03, 1.1, 1.2)
  for (x in seq(20, 420, by = 10))
    expect_close(by_route("Khatri", c(upper(x, 5, Sigma))), -x * sum(1 / Sigma), 1e-13)
})

test_that("the chain counts the error of the growth that it divides out", {
  for (df in 10^(8:12) + 1) {
    x <- c(10, 30, 95, 300) / df
    found <- expect_no_warning(ppillai(x, 1, 5.7, df, beta = 0.5, lower.tail = FALSE))
    expect_close(found, pbeta(x, 5.7 / 4, df / 4, lower.tail = FALSE), 1e-10)
    u <- 0.5 + c(0.1, 0.3, 0.77) / sqrt(df)
    found <- expect_no_warning(pwishart_share(u, df, 2, lower.tail = FALSE))
    expect_close(found, exp((df - 1) / 2 * log1p(-(2 * u - 1)^2)), 1e-9)
  }
})

test_that("the chain's contour is no wider than a small shape allows", {
  x <- c(0.05, 1.43, 5) / 1e9
  found <- expect_no_warning(ppillai(x, 1, 0.027, 1e9, lower.tail = FALSE))
  expect_close(found, pbeta(x, 0.027 / 2, 1e9 / 2, lower.tail = FALSE), 1e-10)
})

spiked <- c(9.6e8, 1 + (1:108) / 109)

test_that("the lower tail behind a far spike is exact", {
  found <- expect_no_warning(proy(0.999999997411, 109, 109.4, 112, Sigma = spiked, log.p = TRUE))
  expect_close(found, -64.6090826642492, 1e-12)
  # With equal variances below the spikes, the steps reach it too.
  for (spikes in list(1e9, c(1e12, 1e8))) {
    Sigma <- c(spikes, rep(1, 24))
    tail <- function(x) proy(x, length(Sigma), 30, 28, Sigma = Sigma, log.p = TRUE)
    x <- 1 - 1 / c(1e5, 1e6, 1e7)
    expect_close(c(by_route("Fredholm", expect_no_warning(tail(x)))), c(by_route("steps", tail(x))))
  }
})

test_that("the loop equations cover their error where df2 is hardly above the dimension", {
  call <- bquote(proy(0.999999997411, 109, 109.4, 112, Sigma = .(spiked), log.p = TRUE))
  expect_covered(call, "loops", -64.6090826642492)
  Sigma <- seq(34, 83, length.out = 37)
  for (x in 1 - c(4e-4, 5.6e-4, 8e-4)) {
    call <- bquote(proy(.(x), 37, 2, 37.34, 2, Sigma = .(Sigma), log.p = TRUE))
    expect_covered(call, "loops", by_route("Fredholm", c(eval(call))))
  }
  call <- quote(proy(0.9999134, 19, 23.02454, 18.26198, beta = 2, log.p = TRUE))
  expect_covered(call, "loops", by_route("steps", c(eval(call))))
})

test_that("the cubic through larger margins covers its error beside a simple pole", {
  call <- quote(pfq(c(2.8, 6.05), 0.07, 3.6e-5, alpha = 1))
  expect_covered(call, "loops", log(classical_pfq(c(2.8, 6.05), 0.07, 3.6e-5)), FALSE)
})

test_that("the Fredholm determinant keeps the small rows of the points that it passes", {
  calls <- alist(
    pwishart_max(3e-18, 2, c(1e-9, 1.5), 2, log.p = TRUE),
    pwishart_max(3.66e-10, 18.16, c(240900, 0.1137), 2, log.p = TRUE),
    pwishart_min(1512, 3, c(210535, 1.5), 2, FALSE, TRUE),
    pwishart_min(115.45955966605474, 10, c(0.265274, 1.39571, 0.276572, 0.319811, 0.685045), 2,
      lower.tail = FALSE, log.p = TRUE
    )
  )
  for (call in calls) expect_covered(call, "Fredholm", by_route("Khatri", c(eval(call))))
})

test_that("the Fredholm determinant's two runs share no end of a path, and no noise", {
  calls <- alist(
    pwishart_min(1.36, 4.45618, c(0.0456269, 8.62589, 0.761255, 0.768264), 2, FALSE, TRUE),
    pwishart_max(17919.719978010642, 3, c(221587.00019259914, 221587.00038519833), log.p = TRUE),
    pwishart_min(112.8092871663373, 737.998, rep(c(0.11768, 0.260621), each = 2), 1, FALSE, TRUE)
  )
  for (call in calls) expect_covered(call, "Fredholm", by_route("steps", c(eval(call))))
  logs <- lapply(c("Fredholm", "steps"), function(route) claim_of(calls[[1]], route, TRUE)$log)
  expect_close(logs[[1]], logs[[2]], 3e-12)
})

test_that("Roy's density covers its error where the weight hardly falls at the end of its path", {
  for (df2 in c(2.0134, 2.3, 3)) {
    Sigma <- c(132.403, 0.993287028, 0.993287042)
    call <- bquote(droy(1 - 1e-7, 3, 1, .(df2), Sigma = .(Sigma), log = TRUE))
    expect_covered(call, "wide Fredholm", by_route("steps", c(eval(call))))
  }
})

test_that("an error that two runs of the implicit steps have by chance is seen by a third", {
  call <- quote(pfq(c(3.98935, 7.79024), c(0.914854, 1.18671), c(-13614600, -22748400)))
  exact <- by_route("refined steps", c(eval(call)))
  expect_covered(call, "implicit steps", log(as.complex(exact)), FALSE)
})

test_that("so is one of the Fredholm determinant, and of an unstable recurrence", {
  for (df2 in 0.108665 + 1e-7 * 0:5) {
    call <- bquote(proy(0.87397413023921, 1, 12954.3, .(df2), log.p = TRUE))
    exact <- pbeta(0.87397413023921, 12954.3 / 2, df2 / 2, log.p = TRUE)
    expect_covered(call, "Fredholm", exact)
  }
  call <- quote(proy(0.99999442042278053, 1, 361509e6, 1977050, log.p = TRUE))
  expect_covered(call, "Fredholm", pbeta(0.99999442042278053, 361509e6 / 2, 988525, log.p = TRUE))
  x <- c(1.169176906, 1.51975389, 1.519905835, 1.52005778, 1.16964453, 1.52036167, 1.520513615)
  call <- bquote(pfq(111.922, -0.890956, c(.(x), 1.52066556), alpha = 0.5))
  expect_covered(call, "minors", log(as.complex(by_route("long labels", c(eval(call))))), FALSE)
})

test_that("a trace whose mass lies beyond a double has all of it", {
  # Far out, one root carries the tail, and Selberg's integral gives its constant.
  theta <- 0.2
  log_selberg <- function(n, a, b, j = 0:(n - 1)) {
    sum(lgamma(a - theta * j) + lgamma(b - theta * j) - lgamma(a + b - theta * j)) +
      sum(lgamma(1 + theta * (j + 1)) - lgamma(1 + theta))
  }
  a <- theta * 10
  b <- theta * 2.045
  power <- b - 2 * theta
  exact <- log(3 / power) - power * log(1e305) + log_selberg(2, a - theta, b + theta) -
    log_selberg(3, a, b)
  for (route in c("steps", "wide steps")) {
    found <- by_route(route, c(photelling(1e305, 3, 10, 2.045, 2 * theta, FALSE, TRUE)))
    expect_close(found, exact, 1e-11)
  }
})

test_that("a deconvolution whose noise wipes out its integrand says so", {
  call <- quote(dwishart_share(0.029608505034393592, 70.164168, 70, beta = 0.5, log = TRUE))
  expect_covered(call, "deconvolution", by_route("chain", c(eval(call))))
})

test_that("pooled laws do not agree by all lying below a floor", {
  call <- quote(qwishart_min(-3.17, 4.028182, c(6.48774, 83.5138, 19.292, 38.9295, 8.94987),
    log.p = TRUE
  ))
  expect_covered(call, "pooling", log(by_route("steps", c(eval(call)))), FALSE, 3e8)
  call <- quote(proy(0.5, 25, 20, 70, Sigma = 10^seq(-1, 5, length.out = 25)))
  expect_covered(call, "pooling", log(by_route("loops", c(eval(call)))), FALSE, 3e8)
  sigma <- c(
    1.12775, 195205000, 1950.22, 7714.3, 76.031, 2786.16, 1544.04, 13533, 6552460, 2.27855,
    56572.3, 3.20683, 189539000, 744.095, 42064200, 110.19, 1.1735
  )
  call <- bquote(proy(0.5, 17, 16.615111, 5822.87, Sigma = .(sigma)))
  expected <- suppressWarnings(by_route("loops", c(eval(call))))
  expect_covered(call, "pooling", log(expected), FALSE, 3e8)
})

test_that("a quantile is not trusted where its tail is rounding, or jumps", {
  call <- quote(qwishart_max(-620, 23, c(105, 327, 113, 159, 135, 146, 201), 2,
    lower.tail = FALSE, log.p = TRUE
  ))
  for (route in c("series", "dual integral"))
    expect_covered(call, route, log(by_route("steps", c(eval(call)))), FALSE, 3e8)
  call <- quote(qwilks(-31.5, 6, 5.16, 5.15,
    beta = 2, Omega = c(0.0116, 2.23, 0.886, 0.329, 0.159, 0.458), log.p = TRUE
  ))
  expect_covered(call, "pooling", log(by_route("inversion", c(eval(call)))), FALSE, 3e8)
  call <- quote(qroy(-1654, 2, 65.79, 15605, 2, ncp = 118.6, lower.tail = FALSE, log.p = TRUE))
  expect_covered(call, "spike inversion", log(by_route("noncentral steps", c(eval(call)))), FALSE)
  call <- quote(qwishart_max(-145.9, 135.484, rep(1, 8), ncp = 187.797, log.p = TRUE))
  expect_covered(call, "spike inversion", log(by_route("noncentral steps", c(eval(call)))), FALSE)
})

test_that("a spike inversion that does not settle, and a long series, cover their errors", {
  for (x in c(0.28, 0.3, 0.36)) {
    call <- bquote(proy(.(x), 3, 86.55, 584.4, beta = 2, ncp = 257.5, log.p = TRUE))
    expect_covered(call, "spike inversion", by_route("noncentral steps", c(eval(call))))
  }
  call <- quote(pwishart_max(2480.0468, 4, c(0.0171346, 124.238, 0.0255927, 0.105173), 2, FALSE))
  expect_covered(call, "series", log(by_route("steps", c(eval(call)))), FALSE)
})

test_that("a noncentral upper tail keeps its digits at a very large df", {
  skip_on_cran()
  for (df in c(7251616333, 268415894645, 1437793780003)) {
    for (q in df + c(3, 6, 13, 16) * sqrt(df)) {
      mixture <- sum(dpois(0:40, 0.5) * pgamma(q, df + 0:40, lower.tail = FALSE))
      found <- expect_no_warning(pwishart_max(q, df, 1, beta = 2, ncp = 0.5, lower.tail = FALSE))
      expect_close(found, mixture, 1e-8)
    }
  }
})

# The values are those of `tools/oracle/noncentral.cpp`.
test_that("a step's sweeps do not stop where a quick part has gone and left a slow one", {
  law <- list(0.003373149, 2, 1.0519904, 85461.7, beta = 4, Omega = 41.9244)
  tail <- do.call(photelling, c(law, lower.tail = FALSE, log.p = TRUE))
  density <- do.call(dhotelling, c(law, log = TRUE))
  expect_lt(max(abs(c(tail, density) - c(-220.682940186831, -209.119874493602))), 1e-10)
})

test_that("Wilks' law asks for its moments' digits beside what is left of their logarithms", {
  # Under a huge shift, lambda is det(E) / det(Omega), and twice the root of det(E) is chi-square.
  omega <- c(1.4e7, 4.7e6)
  found <- expect_no_warning(pwilks(1e-17, 3, 2, 3, Omega = omega))
  expect_close(found, pchisq(2 * sqrt(1e-17 * prod(omega)), 2), 1e-5)
})
