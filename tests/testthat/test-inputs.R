clean <- matrix(c(4, 1, 0, 1, 3, 2, 0, 2, 5), 3)

# `x`, `y` and `Sigma` all go through one conversion.
in_every_role <- function(matrix) {
  c(pfq(1.5, 4, matrix), pfq(NULL, 4, 1:3, y = matrix), pwishart_max(30, 5, matrix))
}

test_that("the same matrix in any container gives the same result", {
  expected <- in_every_role(eigen(clean)$values)
  csv <- c("u,v,w", apply(clean, 1, paste, collapse = ","))
  forms <- list(
    clean,
    matrix(as.integer(clean), 3),
    structure(clean, dimnames = list(letters[1:3], NULL)),
    read.csv(text = csv),
    as.table(clean),
    I(clean),
    clean + 1e-15 * upper.tri(clean),
    solve(solve(clean)),
    as.table(eigen(clean)$values)
  )
  for (form in forms) expect_close(in_every_role(form), expected, 1e-13)

  skip_if_not_installed("Matrix")
  for (sparse in c(FALSE, TRUE)) {
    expect_close(in_every_role(Matrix::Matrix(clean, sparse = sparse)), expected, 1e-13)
  }
  expect_close(in_every_role(Matrix::Diagonal(x = 1:3)), in_every_role(1:3), 1e-13)
  huge <- Matrix::Diagonal(1e6)
  expect_error(pfq(1, 2, huge), "dense", class = "matpfq_too_large")
})

test_that("real and Hermitian matrices give real results", {
  hermitian <- matrix(c(2, 1i, -1i, 2), 2)
  expect_equal(pfq(1.5, 4, hermitian), pfq(1.5, 4, c(1, 3)))
  expect_equal(pwishart_max(9, 4, hermitian, beta = 2), pwishart_max(9, 4, c(1, 3), beta = 2))
  expect_equal(pfq(1.5, 4, matrix(c(1, 0, 7, 3), 2)), pfq(1.5, 4, c(1, 3)))
  rotation <- matrix(c(0, 1, -1, 0), 2)
  expect_equal(pfq(1.5, 4, rotation), Re(pfq(1.5, 4, c(1i, -1i))))
  expect_equal(pfq(1.5, 4, 1i * hermitian), pfq(1.5, 4, c(1i, 3i)))
})

test_that("a matrix is taken at its rank, and a vector as it is", {
  set.seed(8)
  rank_one <- tcrossprod(c(0.3, 0.7, 1.1))
  # b = 1 / 2 is a pole only for a rank of two or more.
  expect_close(pfq(1, 0.5, rank_one), classical_pfq(1, 0.5, 1.79))
  expect_error(pfq(1, 0.5, c(1.79, 1e-17)), class = "matpfq_pole")
  expect_close(pwishart_max(9, 4, rank_one), pchisq(9 / 1.79, 4))
  expect_close(pwishart_trace(9, 4, with_eigenvalues(c(2, 2, 0, 0))), pchisq(4.5, 8))
})

test_that("eigenvalues that are equal up to rounding count as equal", {
  set.seed(9)
  values <- c(1e4, rep(1, 39))
  Sigma <- with_eigenvalues(values)
  expected <- pwishart_max(2000, 45, values)
  expect_close(pwishart_max(2000, 45, Sigma), expected, 1e-9)
  expect_close(pwishart_max(2000, 45, eigen(Sigma)$values), expected, 1e-9)
  expect_identical(pfq_series(1:2, 30:31, with_eigenvalues(rep(0.1, 30)))$method, "identity")
})

test_that("a parameter within rounding of a pole or a terminating value counts as one", {
  almost <- (0.1 + 0.2) * 10
  expect_false(almost == 3)
  expect_identical(pfq(c(-almost, 2), NULL, 1:2), pfq(c(-3, 2), NULL, 1:2))
  expect_error(pfq(1, -almost, 1), class = "matpfq_pole")
  expect_error(pfq(1, 1 / 0.3, 1:2, alpha = 0.3), class = "matpfq_pole")
  # 10.3 - 11.3 is not quite -1 in binary.
  expect_close(pfq(11.3, 10.3, -200), exp(-200) * (1 - 200 / 10.3))
})

test_that("NA gives NA", {
  expect_identical(pfq(1, 2, NA), NA_real_)
  expect_identical(pfq(NA, 2, 1:2), NA_real_)
  expect_identical(pfq(1, 2, 1:2, y = matrix(c(1, NA, NA, 1), 2)), NA_real_)
  expect_identical(is.na(pfq(1, 2, list(1, NA, 2), log = TRUE)), c(FALSE, TRUE, FALSE))
  expect_identical(is.na(pfq_identity(1, 2, c(1, NA), 2)), c(FALSE, TRUE))
  expect_identical(pfq_series(1, 2, c(1, NA))$value, NA_real_)
  expect_identical(jack(2, c(1, NA)), NA_real_)
  expect_identical(jack_series(function(kappa) NA, 1:2, 2), NA_real_)
  expect_identical(pwishart_max(1, 5, c(1, NA)), NA_real_)
})
