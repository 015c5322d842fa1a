# Installs what is missing and the package, and runs the tests. Run from the package's root.
source("tools/packages.R")
install_missing(for_testing)
install_matpfq()

Sys.setenv(NOT_CRAN = "true")
results <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  package = "matpfq", load_package = "installed", reporter = "summary", stop_on_failure = FALSE
))
failed <- results$failed > 0 | results$error | results$warning > 0
passed <- !failed & !results$skipped
cat(sum(passed), "passed,", sum(failed), "failed,", sum(results$skipped), "skipped\n")
quit(status = as.integer(any(failed)))
