# A forked child must not use threads, even if it is the first to load the package.
.onLoad <- function(libname, pkgname) {
  forked <- isNamespaceLoaded("parallel") &&
    get0("isChild", asNamespace("parallel"), ifnotfound = function() FALSE)()
  if (!forked) cpp_allow_threads()
}
