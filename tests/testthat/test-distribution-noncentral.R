# The laws with a noncentrality of any rank. The fixture of the sweep of laws holds more of them.

test_that("two complex roots have the determinant of noncentral chi-squares", {
  omega <- c(7, 2.5)
  khatri <- function(x) {
    entry <- function(w, j) {
      sum(dpois(0:200, w) * (3 + 0:200)^j * pgamma(x, 3 + j + 0:200))
    }
    det(outer(omega, 0:1, Vectorize(entry)))
  }
  for (route in c("noncentral series", "noncentral steps")) {
    found <- by_route(route, pwishart_max(c(3, 14, 30), 4, diag(2), 2, Omega = omega))
    expect_close(c(found), vapply(c(3, 14, 30), khatri, 0) / khatri(Inf), 1e-10)
  }
})

# The expected values are James's determinants in 2,000 bits, by tools/oracle/noncentral.cpp.
test_that("the upper tail keeps its digits under a large noncentrality of full rank", {
  found <- by_route("noncentral steps", c(
    pwishart_max(9000, 10, diag(5), 2, lower.tail = FALSE, log.p = TRUE, Omega = rep(8000, 5)),
    proy(0.02, 5, 900, 3e5, 2, lower.tail = FALSE, log.p = TRUE, Omega = rep(4000, 5))
  ))
  expect_close(found, c(-18.8908849187963, -60.4449431958602), 1e-12)
})

test_that("with one root, both traces are the noncentral beta law, far into both tails", {
  mixture <- function(tail) sum(dpois(0:3000, 150) * tail(0:3000))
  for (x in c(1e-4, 0.3, 0.9, 1 - 2^-20)) {
    lower <- mixture(function(k) pbeta(x, 2.5 + k, 8))
    upper <- mixture(function(k) pbeta(1 - x, 8, 2.5 + k))
    for (is_lower in c(TRUE, FALSE)) {
      found <- c(
        ppillai(x, 5, 1, 20, lower.tail = is_lower, Omega = 300),
        photelling(x / (1 - x), 5, 1, 20, lower.tail = is_lower, Omega = 300)
      )
      expect_close(found, rep(if (is_lower) lower else upper, 2), 1e-9)
    }
  }
})

test_that("the Hotelling-Lawley trace has its known mean", {
  skip_on_cran()
  cases <- list(
    list(dim = 4, df1 = 6, df2 = 30, beta = 0.6, Omega = c(25, 9, 3, 0.5)),
    list(dim = 3, df1 = 3, df2 = 2e5, beta = 1, Omega = c(9000, 4000, 4000)),
    list(dim = 25, df1 = 2, df2 = 60, beta = 4, Omega = c(40, 1)),
    list(dim = 40, df1 = 45, df2 = 400, beta = 1, Omega = rep(3, 40))
  )
  for (p in cases) {
    law <- function(what, x, ...) do.call(paste0(what, "hotelling"), c(list(x), p, ...))
    ends <- log(law("q", c(1e-13, 1 - 1e-13)))
    t <- exp(seq(ends[1], ends[2], length.out = 2000))
    mean <- sum(t^2 * law("d", t)) * log(t[2] / t[1])
    expect_close(mean, with(p, (dim * df1 + sum(Omega)) / (df2 - dim + 1 - 2 / beta)), 1e-9)
  }
})

test_that("with a huge df2, both traces are noncentral chi-squares", {
  q <- qchisq(c(1e-6, 0.5, 0.999), 12, 31)
  expected <- pchisq(q, 12, 31)
  expect_close(ppillai(q / 1e11, 3, 4, 1e11, Omega = c(20, 8, 3)), expected, 1e-8)
  expect_close(photelling(q / 1e11, 3, 4, 1e11, Omega = c(20, 8, 3)), expected, 1e-8)
  largest <- pwishart_max(q, 4, diag(3), Omega = c(20, 8, 3))
  expect_close(proy(q / 1e11, 3, 4, 1e11, Omega = c(20, 8, 3)), largest, 1e-8)
})

test_that("far below the body, each law is the null's times exp(-tr Omega / 2)", {
  for (law in list(proy, ppillai, photelling)) {
    expected <- law(1e-200, 3, 4, 20, log.p = TRUE) - 18
    expect_close(law(1e-200, 3, 4, 20, log.p = TRUE, Omega = c(30, 5, 1)), expected, 1e-12)
  }
  # The tail is far steeper next to the body than down here, where it must not be taken for 0.
  expected <- c(proy(1e-30, 2, 2, 20), photelling(1e-30, 2, 2, 20)) * exp(-150)
  found <- c(
    by_route("noncentral steps", proy(1e-30, 2, 2, 20, Omega = c(200, 100))),
    photelling(1e-30, 2, 2, 20, Omega = c(200, 100))
  )
  expect_close(found, expected, 1e-9)
})

test_that("a huge noncentrality leaves the roots of a smaller null", {
  expect_close(ppillai(2.1, 3, 4, 20, Omega = c(1e10, 1e11)), pbeta(0.1, 1, 10), 1e-7)
  expect_close(proy(1 - 2^-36, 3, 4, 20, Omega = c(10 * 2^36, 5)), 1 - pchisq(10, 18), 1e-8)
})

test_that("Pillai's density has the mass between its tails, across kinks and at large sizes", {
  skip_on_cran()
  cases <- list(
    list(dim = 2, df1 = 2, df2 = 3, Omega = c(3, 1)),
    list(dim = 3, df1 = 3, df2 = 9, beta = 2, Omega = c(900, 40, 2)),
    list(dim = 4, df1 = 20, df2 = 700, Omega = c(550, 300, 300)),
    list(dim = 20, df1 = 25, df2 = 100, Omega = 60)
  )
  for (p in cases) {
    law <- function(what, x) do.call(paste0(what, "pillai"), c(list(x), p))
    ends <- law("q", c(0.2, 0.8))
    cuts <- sort(c(ends, Filter(function(k) k > ends[1] && k < ends[2], seq_len(p$dim))))
    mass <- Map(function(from, to) {
      integrate(function(x) law("d", x), from, to, rel.tol = 1e-9)$value
    }, head(cuts, -1), cuts[-1])
    expect_close(sum(unlist(mass)), 0.6, 1e-8)
  }
})

test_that("ties are the limit of near ties, and many roots are pooled within the stated error", {
  skip_on_cran()
  for (law in list(proy, ppillai, photelling)) {
    tied <- law(0.5, 4, 5, 30, Omega = rep(6, 3))
    expect_close(law(0.5, 4, 5, 30, Omega = 6 + 1e-7 * -1:1), tied, 1e-10)
  }
  Omega <- 20 * 0.6^(0:5)
  for (call in alist(proy(0.2, 6, 7, 150), ppillai(0.5, 6, 7, 150), photelling(0.6, 6, 7, 150))) {
    call$Omega <- Omega
    pooled <- claim_of(call, "pooling", FALSE, 6e10)
    expect_lt(pooled$room, 0.1)
    expect_false(claims_conflict(pooled, claim_of(call, "auto", FALSE, 6e10)))
  }
})

test_that("`ncp` is `Omega` of rank one, and too high a rank is out of range", {
  expect_identical(pwishart_max(30, 9, diag(3), Omega = 12), pwishart_max(30, 9, diag(3), ncp = 12))
  calls <- alist(
    proy(0.5, 3, 2, 20), ppillai(0.5, 3, 2, 20), qhotelling(0.5, 3, 2, 20),
    dwishart_max(9, 2, diag(3))
  )
  for (call in calls) {
    call$Omega <- 3:1
    expect_warning(expect_identical(eval(call), NaN), "rank of `Omega`", class = "matpfq_input")
    call$Omega <- c(3, NA)
    expect_identical(eval(call), NA_real_)
  }
})

test_that("Wilks' lambda with many or huge noncentralities has the values of its series", {
  calls <- alist(
    pwilks(0.02, 8, 12, 60, Omega = 6 * 1:8), dwilks(2e-6, 3, 5, 26, Omega = 1e4 * 1:2)
  )
  for (call in calls) {
    summed <- c(by_route("inversion", eval(call)))
    expect_close(c(by_route("fitted moments", eval(call))), summed, 1e-9)
  }
})
