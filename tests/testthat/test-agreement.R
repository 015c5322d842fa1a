# tools/sweep-routes.R is the long form of the first test.

test_that("all the ways to a value agree within their stated errors", {
  seeds <- if (identical(Sys.getenv("NOT_CRAN"), "true")) 1:12 else 1
  for (region in names(agreement_regions)) {
    found <- do.call(rbind, lapply(seeds, judge_agreement, region = region))
    expect(!any(found$conflicts), paste(found$report[found$conflicts], collapse = "\n"))
    if (length(seeds) > 1) expect_true(any(found$compared), label = region)
  }
})

test_that("a value that is off by more than it states is a conflict", {
  claim <- function(code, is_log = FALSE) claim_of(substitute(code), "auto", is_log)
  warned <- function(value, error) {
    warn_if_inaccurate(error, function(i) "a test")
    value
  }
  expect_true(claims_conflict(claim(1), claim(1 + 3e-8)))
  expect_true(claims_conflict(claim(1), claim(-1)))
  expect_true(claims_conflict(claim(-Inf, TRUE), claim(-640, TRUE)))
  expect_false(claims_conflict(claim(-1000, TRUE), claim(-1000 + 1e-7, TRUE)))
  expect_true(claims_conflict(claim(1), claim_of(bquote(.(warned)(1.01, 1e-3)), "auto", FALSE)))
  expect_false(claims_conflict(claim(1), claim_of(bquote(.(warned)(1.01, 0.1)), "auto", FALSE)))
})
