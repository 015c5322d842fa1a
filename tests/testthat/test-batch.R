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

test_that("a list of parameters is a batch", {
  X <- cov(iris[, 1:3])
  a <- list(u = 0.5 + 1i, v = 2, w = NA)
  expected <- c(u = pfq(0.5 + 1i, NULL, -X), v = det(diag(3) + X)^-2)
  expect_equal(pfq(a, NULL, -X)[1:2], expected)
  # Versions of R differ in the imaginary part of a missing number.
  expect_identical(is.na(pfq(a, NULL, -X)), c(u = FALSE, v = FALSE, w = TRUE))
  expect_close(pfq(list(NULL, 1:2), list(NULL, 1), list(0.5, 0.25)), c(exp(0.5), 0.75^-2))
  expect_close(pfq_identity(list(1, 2), NULL, c(0.5, 0.75), 2), c(4, 256))
  expect_close(pfq_identity(list(1, 2), NULL, 0.5, 2), c(4, 16))
  expect_identical(pfq(list(), 2, X), numeric())
  expect_error(pfq(list(1, 2), list(1, 2, 3), X), "same length", class = "matpfq_input")
  expect_error(pfq(list(1, "a"), 2, X), "a[[2]]", fixed = TRUE, class = "matpfq_input")
  expect_error(pfq(1.5, list(2, -1), X), "Element 2", class = "matpfq_pole")
})
