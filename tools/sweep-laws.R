# The sweep of laws in docs/accuracy.md: tails, densities and quantiles against determinants,
# Pfaffians, series and contour integrals in high precision. Run from the package's root, with the
# package installed; needs the C++ headers of GMP and MPFR.
#
#   Rscript tools/sweep-laws.R [cache.rds] [seed] [--fixture]
#
# The reference values take half an hour, and are kept in the cache file if one is named.
# --fixture also writes the slice that the tests use. Exits with 1 if a value is wrong or warns.
library(matpfq)
for (part in c("fixtures", "sweep_inputs", "law_inputs", "law_references")) {
  source(paste0("tools/oracle/", part, ".R"))
}

# The scale on which quantiles are compared, as code: the logarithm of the distance from an end of
# the support, with room near the top for the spacing of doubles. Where 0 is inside the support,
# the scale is linear within the distance over which the tail changes by a factor e, and logarithmic
# beyond.
on_quantile_scale <- function(x, case, logs) {
  if (is_two_sided(case)) {
    return(bquote(asinh(.(x) / .(2^round((min(logs[1:2]) - logs[3]) / log(2))))))
  }
  top <- upper_end(case)
  if (case$x > top / 2) bquote(log(.(top) - .(x) + 2^-16)) else call("log", x)
}

# A long vector may take another method than one point does.
long_vector <- 1000

# The smaller tail, the density and the quantile: their calls, and the logarithms of their values.
# With `is_long`, the point is the first of a long vector that ends at the median.
law_calls <- function(case, logs, is_long = FALSE) {
  is_lower <- logs[1] < logs[2]
  law_call <- function(what, first, ...) {
    as.call(c(as.name(paste0(what, case$family)), first, case$parameters, ...))
  }
  call_at <- function(what, point, last, ...) {
    if (!is_long) {
      return(law_call(what, point, ...))
    }
    call("[", law_call(what, call("seq", point, last, length.out = long_vector), ...), 1)
  }
  median <- law_call("q", 0.5)
  tail <- call_at("p", case$x, median, lower.tail = is_lower, log.p = TRUE)
  quantile <- call_at("q", min(logs[1:2]), log(0.5), lower.tail = is_lower, log.p = TRUE)
  list(
    list(call = tail, log = min(logs[1:2])),
    list(call = call_at("d", case$x, median, log = TRUE), log = logs[3]),
    list(
      call = on_quantile_scale(quantile, case, logs),
      log = eval(on_quantile_scale(case$x, case, logs))
    )
  )
}

judge_law <- function(value) {
  start <- Sys.time()
  warned <- FALSE
  found <- withCallingHandlers(eval(value$call), matpfq_accuracy = function(w) {
    warned <<- TRUE
    invokeRestart("muffleWarning")
  })
  seconds <- as.double(Sys.time() - start, units = "secs")
  data.frame(error = abs(found - value$log), warned, seconds)
}

summarise_laws <- function(results) {
  errors <- results$error[!results$warned]
  data.frame(
    values = nrow(results), warned = sum(results$warned),
    "median error" = sprintf("%.0e", median(errors)), "worst error" = sprintf("%.0e", max(errors)),
    "slowest, s" = sprintf("%.2f", max(results$seconds)), check.names = FALSE
  )
}

flags <- sweep_flags(seed = 411)
cache <- flags$cache
cases <- draw_law_inputs(law_counts, flags$seed)
keys <- vapply(cases, as_code, "")
references <- if (file.exists(cache)) readRDS(cache) else list()
new <- !keys %in% names(references)
if (any(new)) {
  compile_law_references()
  references[keys[new]] <- parallel::mclapply(cases[new], law_reference)
  saveRDS(references, cache)
}
is_known <- !vapply(references[keys], anyNA, NA)
cat(sum(!is_known), "of", length(cases), "laws have no reference value.\n")
cases <- cases[is_known]
keys <- keys[is_known]
by_region <- split(seq_along(cases), vapply(cases, `[[`, "", "region"))
long <- sort(unlist(lapply(by_region, tail, 10), use.names = FALSE))
values <- unlist(recursive = FALSE, c(
  Map(law_calls, cases, references[keys]), Map(law_calls, cases[long], references[keys[long]], TRUE)
))
calls <- vapply(values, function(value) as_code(value$call), "")
in_vectors <- "ten laws of each, in a vector of 1,000"
region <- c(vapply(cases, `[[`, "", "region"), rep(in_vectors, length(long)))
region <- factor(rep(region, each = 3), c(names(law_regions), in_vectors))
results <- do.call(rbind, parallel::mclapply(values, judge_law))
by_region <- lapply(split(results, region), summarise_laws)
print(knitr::kable(do.call(rbind, c(by_region, all = list(summarise_laws(results))))))

reports <- sprintf("%s\n  error %.1e, %.1f s", calls, results$error, results$seconds)
writeLines(reports[results$warned | results$error > 1e-9 | results$seconds > 2])

if (flags$fixture) {
  is_quick <- region != in_vectors & nchar(calls) < 1500
  slice <- which(seq_along(calls) %% 13 == 0 & !results$warned & is_quick)
  write_fixture(calls[slice], lapply(values[slice], `[[`, "log"), "law-sweep")
}
quit(status = as.integer(any(results$warned | !(results$error <= 1e-8))))
