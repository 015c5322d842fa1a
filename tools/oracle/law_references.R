# The references of the sweep of laws: the logarithms of both tails and of the density of a case.

compile_law_references <- function() {
  Sys.setenv(PKG_LIBS = "-lmpfr -lgmpxx -lgmp")
  for (file in c("laws", "inversion", "traces", "noncentral")) {
    Rcpp::sourceCpp(paste0("tools/oracle/", file, ".cpp"))
  }
  source("tools/oracle/two_roots.R")
}

# The gamma functions of a likelihood ratio: their scales, dimensions and powers, and the origin.
gamma_factors <- function(family, p) {
  switch(family,
    sphericity = list(c(1, p$dim), c(p$dim, 1), c(1, -1), p$df),
    independence = list(
      c(1, p$blocks * 0 + 1), c(sum(p$blocks), p$blocks), c(1, p$blocks * 0 - 1), p$df
    ),
    box_m = list(c(p$df, sum(p$df)), rep(p$dim, length(p$df) + 1), c(p$df * 0 + 1, -1), 1)
  )
}

# Its dimension is the number of roots, and its `Omega` has as many eigenvalues.
with_full_rank <- function(family, p) {
  if (family == "wishart_max") p[c("dim", "df1", "df2")] <- c(length(p$Sigma), p$df, 0)
  if (p$df1 <= p$dim - 1) p[c("dim", "df1", "df2")] <- c(p$df1, p$dim, p$df2 + p$df1 - p$dim)
  modifyList(p, list(Omega = c(p$Omega, numeric(p$dim))[seq_len(p$dim)]))
}

# The traces, and any law with an `Omega`.
roots_method <- function(family, x, p) {
  if (family == "pillai" && p$dim == 2 && !all(p$Omega[1] > 0, p$beta == 2, x < 0.5)) {
    at <- function(effort) two_roots_at(x, p$df1, p$df2, p$beta, effort, p$Omega)
    return(list(at = at, efforts = 2^-(4:7), tolerance = 1e-12))
  }
  if (any(p$Omega > 0)) {
    if (all(family == "pillai", p$dim == 1)) family <- "roy"
    at <- function(effort) noncentral_at(family, x, p$Omega, p$df1, p$df2, p$beta, effort)
    return(list(at = at, efforts = round(2^seq(8, if (family == "pillai") 10.5 else 12, 0.5))))
  }
  at <- function(effort) trace_at(family, x, p$dim, p$df1, p$df2, p$beta, effort)
  list(at = at, efforts = 2^(9:14))
}

# A function of the effort, and the efforts to try: bits, or nodes on each side of a contour.
law_method <- function(family, x, parameters) {
  p <- modifyList(list(ncp = 0, Omega = 0, sigma = 0), parameters)
  nodes <- c(16, 22, 32, 64)
  if (family == "wilks") {
    at <- function(effort) wilks_at(x, p$dim, p$df1, p$df2, p$beta, p$Omega, effort)
    return(list(at = at, efforts = nodes))
  }
  if (family == "quadform") {
    terms <- data.frame(p[c("lambda", "df", "ncp")])
    at <- function(effort) quadform_at(x, terms$lambda, terms$df, terms$ncp, p$sigma, effort)
    return(list(at = at, efforts = nodes))
  }
  if (family %in% c("pillai", "hotelling") || any(p$Omega > 0)) {
    return(roots_method(family, x, with_full_rank(family, p)))
  }
  if (family == "wishart_share") {
    size <- if (p$df > p$dim - 1) c(p$dim, p$df) else c(p$df, p$dim)
    at <- function(effort) share_at(x, size[1], size[2], p$beta, 8, effort)
    return(list(at = at, efforts = 2^(11:13)))
  }
  if (!is.null(factors <- gamma_factors(family, p))) {
    arguments <- c(list(x, family != "box_m"), factors, p$beta)
    at <- function(effort) do.call(gamma_ratio_at, c(arguments, effort))
    return(list(at = at, efforts = nodes))
  }
  sigma <- if (is.null(p$Sigma)) rep(1, p$dim) else p$Sigma
  df <- unlist(p[startsWith(names(p), "df")])
  at <- function(effort) law_at(family, x, sigma, df, p$beta, p$ncp, effort)
  list(at = at, efforts = 2^(9:16))
}

# Raises the effort until two runs agree. NA if none do.
law_reference <- function(case) {
  method <- law_method(case$family, case$x, case$parameters)
  previous <- NaN
  for (effort in method$efforts) {
    logs <- method$at(effort)
    if (isTRUE(all(abs(logs - previous) < max(1e-14, method$tolerance) * pmax(1, abs(logs))))) {
      return(logs)
    }
    previous <- logs
  }
  rep(NA, 3)
}
