# The sweep in docs/accuracy.md of the extreme eigenvalues of many distinct variances. Run from the
# package's root, with the package and knitr installed; needs the C++ headers of GMP and MPFR.
#
#   Rscript tools/sweep-spectra.R [cache.rds] [seed]
#
# The cases and their reference values are kept in the cache file if one is named. Exits with 1 if a
# value is wrong in silence, or if more than one warning in 100 understates its error.
library(matpfq)
for (part in c("fixtures", "sweep_inputs", "law_inputs", "law_references", "spectra")) {
  source(paste0("tools/oracle/", part, ".R"))
}
flags <- sweep_flags(seed = 1)
cache <- flags$cache

# Pooling takes what it is given. This is a twentieth of the default.
short_budget <- 3e9

whole_between <- function(low, high) round(log_uniform(1, low, high))

# The logarithm of a case's tail, NA if it is refused, and the error that a warning stated.
attempt <- function(case, route = NULL, max_work = NULL) {
  old <- options(matpfq.route = route, matpfq.max_work = max_work)
  on.exit(options(old))
  stated <- 0
  note <- function(w) {
    stated <<- w$error
    invokeRestart("muffleWarning")
  }
  arguments <- c(case$x, case$parameters, lower.tail = case$is_lower)
  seconds <- system.time(gcFirst = FALSE, value <- tryCatch(
    withCallingHandlers(do.call(paste0("p", case$family), arguments), matpfq_accuracy = note),
    matpfq_error = function(e) NA
  ))[["elapsed"]]
  data.frame(log = log(c(value)), stated, seconds)
}

by_route <- function(route) function(case) with(attempt(case, route), if (stated == 0) log else NA)

# Each has its number of cases, their laws, their reference and the routes that are held to it.
references <- list(
  Khatri = list(
    count = 1200, routes = c("auto", "pooling"),
    draw = function(spectrum) {
      n <- whole_between(8, 100)
      law(extreme(), df = n - 1 + whole_between(1, 1e5), Sigma = decimal(spectrum(n)), beta = 2)
    },
    value = function(case) law_reference(case)[2 - case$is_lower]
  ),
  steps = list(
    count = 700, routes = c("auto", "wide Fredholm", "pooling"),
    draw = function(spectrum) {
      Sigma <- if (runif(1) < 0.7) spectrum(one_of(6:12)) else rep(spectrum(4), sample(8, 4))
      law(extreme(), df = any_df(length(Sigma), 1e5), Sigma = Sigma, beta = 1)
    },
    value = by_route("steps")
  ),
  "dual integral" = list(
    count = 500, routes = c("auto", "wide Fredholm", "pooling"),
    draw = function(spectrum) {
      Sigma <- spectrum(whole_between(20, 300))
      law("wishart_max", df = whole_between(3, 200), Sigma = Sigma, beta = 1)
    },
    value = by_route("dual integral")
  ),
  # No exact reference reaches these. The default, where it does not warn, judges pooling's
  # whole budget.
  default = list(
    count = 100, routes = "pooling", max_work = 6e10,
    draw = function(spectrum) {
      n <- whole_between(20, 1000)
      law(extreme(), df = n + whole_between(n, 100 * n), Sigma = spectrum(n), beta = 1)
    },
    value = by_route("auto")
  )
)

draw_cases <- function(name) {
  lapply(rep_len(names(spectra), references[[name]]$count), function(kind) {
    case <- references[[name]]$draw(spectra[[kind]])
    c(case, reference = name, kind = kind, is_lower = runif(1) < 0.5, p = 10^(-30 * runif(1)^2) / 2)
  })
}

with_reference <- function(case) {
  arguments <- c(case$p, case$parameters, lower.tail = case$is_lower)
  case$x <- signif(suppressWarnings(do.call(paste0("q", case$family), arguments)), 9)
  c(case, log = references[[case$reference]]$value(case))
}

judge <- function(case) {
  reference <- references[[case$reference]]
  do.call(rbind, lapply(reference$routes, function(route) {
    found <- attempt(case, route, c(reference$max_work, if (route == "pooling") short_budget)[1])
    error <- abs(expm1(found$log - case$log))
    data.frame(case[c("reference", "kind", "family")], route, error, found[-1])
  }))
}

summarise <- function(results) {
  cbind(against = results$reference[1], route = results$route[1], count_outcomes(results, 1))
}

# The median, and in brackets the lowest tenth.
digits_reached <- function(results) {
  digits <- pmax(0, pmin(15, -log10(results$error)))
  digits <- quantile(replace(digits, is.na(digits), 0), c(0.5, 0.1))
  sprintf("%.0f (%.0f)", digits[1], digits[2])
}

if (!file.exists(cache)) {
  set.seed(flags$seed)
  compile_law_references()
  drawn <- unlist(lapply(names(references), draw_cases), recursive = FALSE)
  saveRDS(parallel::mclapply(drawn, with_reference), cache)
}
cases <- readRDS(cache)
is_known <- is.finite(vapply(cases, `[[`, 0, "log"))
print(table(vapply(cases, `[[`, "", "reference"), ifelse(is_known, "kept", "no reference value")))
results <- do.call(rbind, parallel::mclapply(cases[is_known], judge))

part <- with(results, paste(route, "against", reference))
parts <- split(results, factor(part, unique(part)))
counts <- do.call(rbind, lapply(parts, summarise))
print(knitr::kable(counts, row.names = FALSE))
for (family in c("wishart_max", "wishart_min")) {
  digits <- lapply(parts, function(one) {
    one <- one[one$family == family, ]
    if (nrow(one) > 0) vapply(split(one, factor(one$kind, names(spectra))), digits_reached, "")
  })
  print(knitr::kable(do.call(rbind, digits), caption = family))
}
is_understated <- sum(counts$understated) > sum(counts$warned) / 100
quit(status = as.integer(any(counts$`wrong in silence` > 0, is_understated)))
