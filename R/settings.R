# The user's options, as the core takes them. They are documented with the package.

# The process in which OpenMP may be used. A forked child inherits a thread pool that no longer
# exists, and would wait for it for ever.
home <- new.env(parent = emptyenv())

.onLoad <- function(libname, pkgname) {
  forked <- isNamespaceLoaded("parallel") &&
    get0("isChild", asNamespace("parallel"), ifnotfound = function() FALSE)()
  home$process <- if (forked) -1L else Sys.getpid()
}

positive_option <- function(name, default) {
  value <- getOption(name)
  if (is.null(value)) {
    return(default)
  }
  if (!is_number(value) || value < 1) {
    abort("input", "Option `", name, "` must be one number, 1 or more.")
  }
  value
}

core_settings <- function() {
  simd <- getOption("matpfq.simd")
  progress <- getOption("matpfq.progress")
  threads <- positive_option("matpfq.threads", 2)
  c(
    max_work = positive_option("matpfq.max_work", 6e10),
    max_memory = positive_option("matpfq.max_memory", 2e9),
    threads = if (Sys.getpid() == home$process) threads else 1,
    simd = if (is.null(simd)) 2 else as_choice(simd, "matpfq.simd", simd_names),
    progress = if (is.null(progress)) interactive() else as_flag(progress, "matpfq.progress")
  )
}

simd_names <- c("portable", "avx2", "avx512")
