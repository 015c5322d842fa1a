# The references of the sweep of laws: the logarithms of both tails and of the density of a case.

compile_law_references <- function() {
  Sys.setenv(PKG_LIBS = "-lmpfr -lgmpxx -lgmp")
  for (file in c("laws.cpp", "inversion.cpp")) Rcpp::sourceCpp(file.path("tools/oracle", file))
}

# A function of the effort, and the efforts to try: bits, or nodes on each side of a contour.
law_method <- function(family, x, parameters) {
  p <- modifyList(list(ncp = 0, Omega = 0), parameters)
  nodes <- c(16, 22, 32, 64)
  if (family == "wilks") {
    at <- function(effort) wilks_at(x, p$dim, p$df1, p$df2, p$beta, p$Omega, effort)
    return(list(at = at, efforts = nodes))
  }
  if (family == "quadform") {
    terms <- data.frame(p[c("lambda", "df", "ncp")])
    at <- function(effort) quadform_at(x, terms$lambda, terms$df, terms$ncp, effort)
    return(list(at = at, efforts = nodes))
  }
  sigma <- if (is.null(p$Sigma)) rep(1, p$dim) else p$Sigma
  df <- unlist(p[startsWith(names(p), "df")])
  at <- function(effort) law_at(family, x, sigma, df, p$beta, p$ncp, effort)
  list(at = at, efforts = 2^(9:16))
}

# Raises the effort until two runs agree.
law_reference <- function(case) {
  method <- law_method(case$family, case$x, case$parameters)
  previous <- NaN
  for (effort in method$efforts) {
    logs <- method$at(effort)
    if (isTRUE(all(abs(logs - previous) < 1e-14 * pmax(1, abs(logs))))) {
      return(logs)
    }
    previous <- logs
  }
  stop("No reference value for ", deparse1(case))
}
