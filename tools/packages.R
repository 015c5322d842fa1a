# Installation, shared by the scripts here and by CI. Needs nothing but R and a compiler.

for_building <- c(Rcpp = "1.0.10", RcppArmadillo = "0.11")
for_testing <- c(testthat = "3.1.5", fitdistrplus = "1.1", future.apply = "1.0")

use_writable_library <- function() {
  if (file.access(.libPaths()[1], 2) == 0) {
    return(invisible())
  }
  personal <- path.expand(strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1])
  dir.create(personal, recursive = TRUE, showWarnings = FALSE)
  .libPaths(c(personal, .libPaths()))
}

# `wanted` gives each package's least version, by name.
install_missing <- function(wanted) {
  is_there <- function(name) {
    nzchar(system.file(package = name)) && utils::packageVersion(name) >= wanted[[name]]
  }
  missing <- Filter(Negate(is_there), names(wanted))
  if (length(missing) == 0) {
    return(invisible())
  }
  use_writable_library()
  repositories <- getOption("repos")
  if (length(repositories) == 0 || "@CRAN@" %in% repositories) utils::chooseCRANmirror(ind = 1)
  # testthat needs fs, which would otherwise stop at a missing system library.
  Sys.setenv(USE_BUNDLED_LIBUV = "1")
  utils::install.packages(missing, Ncpus = 2)
  missing <- Filter(Negate(is_there), missing)
  if (length(missing) > 0) stop("Could not install ", toString(missing), call. = FALSE)
}

# Installs the package in the working directory. Its object files stay, so that a later call
# compiles only what has changed.
install_matpfq <- function() {
  install_missing(for_building)
  use_writable_library()
  if (!nzchar(Sys.getenv("MAKEFLAGS"))) Sys.setenv(MAKEFLAGS = "-j2")
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  # Debugging symbols would be nine tenths of the size, and a quarter of the time.
  makevars <- tempfile("Makevars")
  writeLines(c(unlist(lapply(tools::makevars_user(), readLines)), "CXX17FLAGS += -g0"), makevars)
  Sys.setenv(R_MAKEVARS_USER = makevars)
  status <- system2(file.path(R.home("bin"), "R"), "CMD INSTALL .")
  if (status != 0) stop("Could not install matpfq", call. = FALSE)
}
