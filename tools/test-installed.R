# Runs the tests, or the files that match a pattern, on the package as it is installed.
# A sanitizer that R itself was started with must not reach the compilers that the tests start.
pattern <- commandArgs(trailingOnly = TRUE)
if (nzchar(Sys.getenv("TSAN_OPTIONS"))) Sys.unsetenv("LD_PRELOAD")
testthat::test_dir(
  "tests/testthat",
  filter = if (length(pattern) > 0) pattern, package = "matpfq", load_package = "installed",
  reporter = "summary"
)
