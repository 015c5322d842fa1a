# Installation, shared by the scripts here and by CI. Needs nothing but R and a compiler.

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

# Installs the package in the working directory, leaving no object files behind.
install_matpfq <- function() {
  install_missing(c(Rcpp = "1.0.10", RcppArmadillo = "0.11"))
  use_writable_library()
  if (!nzchar(Sys.getenv("MAKEFLAGS"))) Sys.setenv(MAKEFLAGS = "-j2")
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  status <- system2(file.path(R.home("bin"), "R"), "CMD INSTALL --preclean --clean .")
  if (status != 0) stop("Could not install matpfq", call. = FALSE)
}
