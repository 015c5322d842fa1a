test_that("a batch gives exactly what a loop gives", {
  set.seed(12)
  draws <- rWishart(25, 4, diag(3) / 4)
  matrices <- asplit(draws, 3)
  fixed <- c(2, 1, 0.3)
  calls <- list(
    function(x) pfq(NULL, 1.5, x),
    function(x) pfq(1:2 + 0.3, 3:4 + 0.5, x, m = 12),
    function(x) pfq(NULL, 3.5, x, y = fixed),
    function(x) pfq(NULL, 3.5, -fixed, y = x, alpha = 1, m = 20),
    function(x) pfq(NULL, NULL, x, y = x),
    function(x) jack(c(3, 1), x)
  )
  for (call in calls) {
    expected <- vapply(matrices, call, 0)
    expect_identical(call(draws), expected)
    expect_identical(call(matrices), expected)
  }
  multiples <- seq(-3, 3, by = 0.5)
  expect_identical(
    pfq_identity(1:2 + 0.3, 3:4 + 0.2, multiples, 4),
    vapply(multiples, function(x) pfq(1:2 + 0.3, 3:4 + 0.2, diag(x, 4)), 0)
  )
})

test_that("a batch keeps its names, and may mix forms or be empty", {
  values <- pfq(NULL, NULL, list(a = diag(2), b = c(1, 2), c = as.data.frame(diag(3, 2))))
  expect_equal(values, exp(c(a = 2, b = 3, c = 6)))
  expect_identical(pfq(1, 2, list()), numeric())
  expect_identical(pfq(1, 2, 1:2, y = array(0, c(2, 2, 0))), numeric())
  expect_identical(pfq_identity(1, 2, numeric(), 3), numeric())
})

test_that("the rows of a matrix can be a batch of eigenvalues", {
  expect_equal(pfq(NULL, NULL, asplit(matrix(1:6, 2), 1)), exp(c(9, 12)))
})
