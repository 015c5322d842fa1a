threaded_call <- function(i = 1) {
  matpfq::pfq(c(5.4, 5.8), c(6.3, 7.1), i * (1:5) / 20, m = 45, method = "jack")
}

test_that("results are the same to the bit at every thread count", {
  skip_on_cran()
  set.seed(13)
  draws <- rWishart(3000, 4, diag(2))
  results <- lapply(1:2, function(threads) {
    with_options(list(matpfq.threads = threads), list(
      threaded_call(),
      pfq(1:2 + 0.3, 13:14, 1:12 / 30, m = 24),
      pfq(5.4, 7.3, 1:5 / 10, y = 5:1 / 7, alpha = 1, m = 50),
      pfq(NULL, 3.5, c(10, 6, 3, 0.5), y = c(45, -30, 12, 3), method = "jack"),
      pfq(NULL, NULL, draws[, , 1:200], y = c(-1e6, 1), log = TRUE),
      pfq(c(-90, 3), 4.5, draws[, , 1:200] / 9),
      pfq(NULL, 1.5, draws),
      pfq_gradient(NULL, 1.5, draws),
      pfq(9.3, 12, 1:16 / 50, method = "recurrence"),
      pfq(c(20, 21), c(30, 31), lapply(1:8, function(i) 1:23 / (40 + i)), m = 20),
      pquadform(1:400, lapply(1:400, function(i) 1 / (1:30 + i / 400))),
      pfq(NULL, 2.5, draws[, , 1:400], y = c(3, 1))
    ))
  })
  expect_identical(results[[1]], results[[2]])
})

test_that("the default is at most two threads", {
  expect_lte(with_options(list(matpfq.threads = NULL), cpp_settings()$threads), 2L)
})

test_that("a worker thread's error reaches R", {
  batch <- c(rep(list(c(1, 0)), 5000), list(1:2), rep(list(c(2, 0)), 5000))
  expect_error(pfq(1, 0.5, batch), "Element 5001", class = "matpfq_pole")
})

test_that("forked workers run after threads have run in the parent", {
  skip_on_os("windows")
  expected <- lapply(1:2, threaded_call)
  expect_identical(parallel::mclapply(1:2, threaded_call, mc.cores = 2), expected)
})

test_that("socket workers and futures give the same values", {
  skip_on_cran()
  skip_if_no_new_r()
  expected <- lapply(1:2, threaded_call)
  environment(threaded_call) <- globalenv()
  cluster <- parallel::makePSOCKcluster(2)
  on.exit(parallel::stopCluster(cluster))
  parallel::clusterCall(cluster, eval, call(".libPaths", .libPaths()))
  expect_identical(parallel::parLapply(cluster, 1:2, threaded_call), expected)

  skip_if_not_installed("future.apply")
  old_plan <- future::plan(future::cluster, workers = cluster)
  on.exit(future::plan(old_plan), add = TRUE, after = FALSE)
  expect_identical(future.apply::future_lapply(1:2, threaded_call), expected)
})

test_that("OMP_NUM_THREADS caps the default", {
  skip_on_cran()
  skip_on_os("windows")
  skip_if_no_new_r()
  libraries <- paste0("R_LIBS=", shQuote(paste(.libPaths(), collapse = ":")))
  threads <- system2(
    file.path(R.home("bin"), "Rscript"), c("-e", shQuote("cat(matpfq:::cpp_settings()$threads)")),
    stdout = TRUE, env = c(libraries, "OMP_NUM_THREADS=1")
  )
  expect_identical(threads, "1")
})
