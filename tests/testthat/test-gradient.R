entries <- function(gradient) unlist(gradient[-1], use.names = FALSE)

expect_gradient <- function(actual, expected, tolerance = 1e-11, label = NULL) {
  if (is.list(actual)) actual <- entries(actual)
  testthat::expect_length(actual, length(expected))
  error <- max(Mod(actual - expected))
  testthat::expect_lte(error, tolerance * max(Mod(expected)), label = label)
}

test_that("every engine gives the exact derivative of the definition", {
  used <- character()
  run <- function(call) {
    found <- catch_warnings(eval(call))
    expect_length(found$warnings, as.integer(is.nan(found$value$log)))
    found$value
  }
  for (case in read_fixture("gradients")) {
    for (method in c("auto", "jack", "recurrence", "determinant")) {
      call <- case$call
      call$method <- method
      found <- tryCatch(run(call), matpfq_input = function(e) NULL)
      if (is.null(found)) next
      used <- c(used, method)
      expect_gradient(found, case$value, label = paste(method, case$label))
    }
    # The gradient in `x` alone has engines of its own.
    call <- case$call
    call$wrt <- "x"
    expect_gradient(run(call), case$value[seq_along(eval(call$x))], label = case$label)
  }
  expect_gt(min(table(used)), 8)
  expect_length(table(used), 4)
})

test_that("the engines agree at complex values, with ties and zeros", {
  set.seed(40)
  for (trial in 1:20) {
    x <- sample(c(0, complex(3, runif(3, -0.4, 0.4), runif(3, -0.4, 0.4))), 3, TRUE)
    y <- if (trial %% 2 == 0) sample(c(0, 0.7, -0.4 + 0.2i), 3, TRUE)
    q <- sample(0:2, 1)
    by <- function(method) {
      a <- c(1.3 + 0.5i, 2.7, 0.4)[seq_len(q + trial %% 3 %/% 2)]
      wrt <- c("x", if (!is.null(y)) "y", "a", "b")
      pfq_gradient(a, c(3.4 - 1i, 4.6)[seq_len(q)], x, y, 1, wrt = wrt, method = method)
    }
    expect_gradient(by("recurrence"), entries(by("determinant")))
    expect_gradient(by("jack"), entries(by("determinant")))
  }
})

test_that("steps give the derivatives of closed forms", {
  # 1F1(1; 2; x) = (e^x - 1) / x.
  for (x in c(-1e12, -3e4, -50, 7, 1e9)) {
    expect_gradient(pfq_gradient(1, 2, x), 1 / -expm1(-x) - 1 / x, 1e-9)
  }
  # Far out, 1F1(a; b; -x) is Gamma(b) / Gamma(b - a) x^-a, less a (1 + a - b) / x of that.
  far <- pfq_gradient(1.5, 19, -1e13, wrt = c("a", "b"))
  expect_gradient(far, c(digamma(17.5) - log(1e13), digamma(19) - digamma(17.5)), 1e-10)
  # 2F1(1, 1; 2; x) = -log(1 - x) / x.
  for (x in list(-1e7, 0.999, 3 + 1i)) {
    expect_gradient(pfq_gradient(c(1, 1), 2, x), -1 / (1 - x) / log(1 - x) - 1 / x, 1e-9)
  }
  expect_gradient(pfq_gradient(NULL, 0.5, 1e12), 1e-6, 1e-9)
  expect_gradient(pfq_gradient(NULL, 0.5, -484), tan(44) / 22, 1e-9)
  # Bingham's constant is a Gaussian integral, but for terms in 1 / x.
  x <- c(0, -4e8, -8e8, -9e8)
  moments <- -1 / 2 / x[-1]
  expect_gradient(pfq_gradient(0.5, 2, x), c(1 - sum(moments), moments), 1e-12)
})

test_that("steps and determinants agree at large arguments", {
  skip_on_cran()
  cases <- list(
    list(NULL, NULL, -50 / c(3, 0.2, 0.01, 1e-4), c(2.5, 0.3, 0.02, 2e-4)),
    list(40.5, NULL, -1 / c(3, 0.2, 0.01), c(2.5, 0.3, 0.02)),
    list(NULL, 4.5, c(4e4, 3e4, 0), c(11, 48, 25)),
    list(c(6.5, 4.2), 9.1, c(-1e6, -800, 0.3), NULL),
    list(c(5.5, 4.2), c(7.3, 6.1), c(2e3, 2e3, 6e3), NULL)
  )
  for (case in cases) {
    by <- function(method) {
      wrt <- c("x", if (!is.null(case[[4]])) "y", "a", "b")
      do.call(pfq_gradient, c(case, alpha = 1, list(wrt = wrt), method = method))
    }
    expect_gradient(by("recurrence"), entries(by("determinant")), 1e-9, deparse1(case))
  }
})

test_that("many eigenvalues give the determinant's gradient, on any vectors and threads", {
  skip_on_cran()
  x <- c(1:14 * 3.1, 6.2, 0)
  for (a in list(NULL, 16.5, 2.25)) {
    expected <- pfq_gradient(a, 19.2, x, alpha = 1, method = "determinant")
    by <- function(...) {
      with_options(list(...), pfq_gradient(a, 19.2, x, alpha = 1, method = "recurrence"))
    }
    for (simd in c("portable", "avx2", "avx512")) {
      found <- by(matpfq.simd = simd, matpfq.threads = 2)
      expect_gradient(found, expected$x, 1e-10)
      expect_lt(abs(found$log - expected$log), 1e-10)
    }
    expect_identical(found, by(matpfq.threads = 1))
  }
})

test_that("a polynomial that cancels keeps its gradient", {
  # Legendre's polynomial has the slope n (n + 1) / 2 at 1.
  expect_gradient(pfq_gradient(c(-100, 101), 1, 1), 10100)
  # 2F0(-k, b;) is a polynomial in any dimension, and in dimension one a classical one.
  k <- 0:30
  terms <- exp(lchoose(30, k) + lgamma(2.5 + k) - lgamma(2.5)) * 0.7^k
  expect_gradient(pfq_gradient(c(-30, 2.5), NULL, -0.7), sum(k * terms) / sum(terms) / -0.7)
  x <- -c(40, 0.5, 0.01)
  gradient <- pfq_gradient(c(-12, 2.5), NULL, x)$x
  series <- pfq_series(c(-12, 2.5), NULL, x)
  expect_close(sum(x * gradient), sum(0:36 * series$terms) / series$value, 1e-10)
})

test_that("a matrix gets the matrix of its derivatives", {
  set.seed(41)
  # For 1F0(a; X) it is a (I - X)^-1.
  hermitian <- matrix(c(0.2, 0.1 - 0.3i, 0.1 + 0.3i, -0.5), 2)
  for (X in list(with_eigenvalues(c(0.5, -2, -2, 0)), hermitian, matrix(0, 2, 2))) {
    expect_gradient(pfq_gradient(1.5, NULL, X)$x, 1.5 * solve(diag(nrow(X)) - X))
  }
  expect_gradient(pfq_gradient(2i, NULL, hermitian)$x, 2i * solve(diag(2) - hermitian))
  scales <- 10^c(0, 7, 3, 9)
  graded <- -outer(scales, scales) * cor(iris[, 1:4])
  inverse <- solve(diag(scales^-2) + cor(iris[, 1:4])) / outer(scales, scales)
  expect_gradient(pfq_gradient(1, NULL, graded)$x, inverse)
  S <- cov(iris[, 1:2])
  expect_identical(dimnames(pfq_gradient(NULL, 2, S)$x), dimnames(S))
  expect_identical(pfq_gradient(NULL, 2, as.data.frame(S)), pfq_gradient(NULL, 2, S))
  expect_error(pfq_gradient(1, 2, matrix(1:4, 2)), "symmetric", class = "matpfq_input")
  expect_error(pfq_gradient(1, 2, 1:2, list(1:2, matrix(1:4, 2))), "`y` must be a symmetric")
})

test_that("a batch adds a dimension", {
  set.seed(42)
  draws <- rWishart(5, 4, diag(3))
  batch <- pfq_gradient(2.5, list(4, 5, 6, 7, NA), draws, 1:3, wrt = c("b", "y", "x"))
  expect_named(batch, c("log", "b", "y", "x"))
  expect_identical(lapply(batch[-1], dim), list(b = c(1L, 5L), y = c(3L, 5L), x = c(3L, 3L, 5L)))
  one <- pfq_gradient(2.5, 6, draws[, , 3], 1:3, wrt = c("b", "y", "x"))
  expect_equal(list(batch$log[3], batch$b[, 3], batch$y[, 3], batch$x[, , 3]), unname(one))
  expect_true(all(is.na(c(batch$log[5], batch$b[, 5], batch$x[, , 5]))))

  shapes <- list(u = c(p = 0.1, q = 0.2), v = diag(2) / 3)
  mixed <- pfq_gradient(list(1, 1:2), 3, shapes, wrt = c("x", "a"))
  expect_named(mixed$x$u, c("p", "q"))
  expect_identical(dim(mixed$x$v), c(2L, 2L))
  expect_identical(lengths(mixed$a), c(u = 1L, v = 2L))
  expect_length(pfq_gradient(1, 2, list())$log, 0)
})

test_that("a gradient that its method cannot afford is left to the partitions", {
  with_options(list(matpfq.max_work = 1e7), {
    found <- pfq_gradient(NULL, NULL, 1:9 / 9, sqrt(1:9), m = 1, method = "recurrence")
    expect_close(found$x, rep(mean(sqrt(1:9)) / (1 + 5 * mean(sqrt(1:9))), 9))
  })
})

test_that("bad input is an error, and a gradient that has lost its digits warns", {
  expect_error(pfq_gradient(1, 2, 3, wrt = "z"), "`wrt`", class = "matpfq_input")
  expect_error(pfq_gradient(1, 2, 3, wrt = "y"), "there is none", class = "matpfq_input")
  # The function has no pole at rank 2, but its derivative at the zero has.
  expect_error(pfq_gradient(NULL, 1, c(1, 2, 0)), class = "matpfq_pole")
  # Far out the function falls like x^-2, and the gradient is a small difference.
  expect_close(expect_no_warning(pfq_gradient(2:3, c(4.5, 6), -1e12))$x, 2e-12, 1e-9)
  expect_warning(pfq_gradient(2:3, c(4.5, 6), -1e30), "gradient", class = "matpfq_accuracy")
})
