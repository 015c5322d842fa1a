cases <- read_fixture("definition")

test_that("truncated sums and Jack functions match the exact definition", {
  for (case in cases) {
    expect_no_warning(value <- eval(case$call))
    expect_close(value, case$value, 1e-11, case$label)
  }
})

test_that("so does Algorithm 4.2 on every instruction set", {
  for (simd in c("portable", "avx2", "avx512")) {
    for (case in Filter(function(case) case$call[[1]] == "pfq", cases)) {
      case$call$method <- "jack"
      value <- with_options(list(matpfq.simd = simd), eval(case$call))
      expect_close(value, case$value, 1e-11, paste(simd, case$label))
    }
  }
})

test_that("the portable path can be forced", {
  expect_identical(with_options(list(matpfq.simd = "portable"), cpp_settings()$simd), "portable")
})
