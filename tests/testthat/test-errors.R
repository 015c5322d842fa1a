test_that("bad arguments get a classed error that names them", {
  bad <- alist(
    "`x` must be square" = pfq(1, 2, matrix(1:6, 2)),
    "pass `asplit(x, 1)`" = pfq(1, 2, matrix(1:6, 2)),
    "`x` and `y` must have the same size" = pfq(1, 2, 1:2, y = 1:3),
    "`x` is empty" = pfq(1, 2, numeric()),
    "`x` must be numeric or complex, not text" = pfq(1, 2, "1"),
    "`x` must be numeric or complex, not a factor" = pfq(1, 2, factor(1:2)),
    "`x` must be numeric or complex, not of type NULL" = pfq(1, 2, NULL),
    "`x[, 2]` must be numeric or complex, not text" = pfq(1, 2, data.frame(1:2, c("a", "b"))),
    "`x[[2]]` must be numeric" = pfq(1, 2, list(1:2, c("a", "b"))),
    "`x[[1]]` must be one matrix" = pfq(1, 2, list(list(1))),
    "`y` has an infinite entry" = pfq(1, 2, 1:2, y = diag(c(1, Inf))),
    "`x` is a ragged batch" = pfq(1, 2, list(diag(2), diag(3))),
    "`x` is a ragged batch" = pfq(1, 2, list(1:2, 1:3)),
    "`x` must be a vector, a matrix or" = pfq(1, 2, array(0, rep(2, 4))),
    "must have the same length" = pfq(1, 2, list(1, 2), y = list(1, 2, 3)),
    "`x` must be one matrix" = pfq_series(1, 2, list(1, 2)),
    "`a` must be numeric" = pfq("1", 2, 1),
    "`b` has an infinite entry" = pfq(1, Inf, 1),
    "`alpha`" = pfq(1, 2, 1, alpha = 0),
    "`alpha`" = pfq(1, 2, 1, alpha = c(1, 2)),
    "`m`" = pfq(1, 2, 1, m = -1),
    "`m`" = pfq(1, 2, 1, m = 2.5),
    "`within`" = pfq(1, 2, 1, within = 1:2),
    "`tol`" = pfq(1, 2, 1, tol = 0),
    "`log`" = pfq(1, 2, 1, log = NA),
    "`method`" = pfq(1, 2, 1, method = "fast"),
    "`dim`" = pfq_identity(1, 2, 1, dim = 0),
    "`kappa`" = jack(c(2, -1), 1:2),
    "`normalization`" = jack(1, 1:2, normalization = "Q"),
    "`coef` must be a function" = jack_series(1, 1:2, 3),
    "`coef` must return one number" = jack_series(function(kappa) kappa, 1:2, 3),
    "`Sigma` must be a symmetric" = pwishart_max(1, 5, matrix(c(2, 1, 0, 2), 2)),
    "`Sigma` must be positive semi-definite" = pwishart_max(1, 5, matrix(c(1, 2, 2, 1), 2)),
    "`Sigma` must be positive semi-definite" = dwishart_trace(1, 5, c(1, -1)),
    "`Sigma` must be numeric" = qwishart_min(0.5, 5, "1"),
    "`q` must be numeric" = proy("a", 2, 3, 4),
    "`lower.tail`" = proy(0.5, 2, 3, 4, lower.tail = "no"),
    "`n`" = rroy(-1, 2, 3, 4),
    "`beta` to be 1, 2 or 4" = rwishart_max(1, 5, 1:2, beta = 3)
  )
  for (i in seq_along(bad)) {
    expect_error(eval(bad[[i]]), names(bad)[i], fixed = TRUE, class = "matpfq_input")
  }
})

test_that("a pole names its parameter and its partition", {
  expect_error(pfq(1, c(3, 0.5), 1:2, m = 5), "`b\\[2\\]`.*\\(1, 1\\)", class = "matpfq_pole")
  expect_error(pfq(1, -2, 1:2), "`b\\[1\\]`.*\\(3\\)", class = "matpfq_pole")
  expect_error(pfq(1, 0.5, list(c(1, 0), c(1, 2))), "Element 2", class = "matpfq_pole")
})

test_that("a pole that the sum does not reach is none", {
  expect_close(pfq(1, -2, 3, m = 2), classical_pfq(1, -2, 3, 2))
  expect_close(pfq(1, 0.5, c(2, 0)), classical_pfq(1, 0.5, 2))
  expect_close(pfq(-1, -2, 3), 2.5)
  expect_close(pfq(0.5, 0.5, 1:2), exp(3))
})

test_that("an engine that cannot do the job says why", {
  expect_bad(pfq(1, 2, 1:2, method = "identity"), "multiple of the identity")
  expect_bad(pfq(1:3, 4, 1:2, m = 3, method = "recurrence"), "at most one more parameter")
  expect_bad(pfq(1, 2, 1:2, within = 3, method = "recurrence"), "within")
  expect_bad(pfq(1, 2, 1:2, method = "determinant"), "alpha = 1")
  expect_bad(pfq(1, 2, 1:2, alpha = 1, m = 3, method = "determinant"), "truncate")
  expect_bad(pfq(1, 2.5, 1:2, y = 3:4, alpha = 1, method = "determinant"), "whole number")
})
