# A fixture is a table of calls and their values, both as R code.

as_code <- function(x) deparse1(x, collapse = "", control = "digits17")

# Inputs are rounded to a few decimals, so that 15 digits give them back.
call_code <- function(name, arguments) {
  gsub(" +", " ", deparse1(as.call(c(as.name(name), arguments)), control = "niceNames"))
}

write_fixture <- function(calls, values, name) {
  path <- file.path("tests", "testthat", "fixtures", paste0(name, ".csv"))
  write.csv(data.frame(call = calls, value = vapply(values, as_code, "")), path, row.names = FALSE)
  cat("Wrote", length(calls), "cases to", path, "\n")
}

# The command line of a sweep: [cache.rds] [seed] [--fixture]. `seed` is that of its fixture.
sweep_flags <- function(seed) {
  flags <- commandArgs(trailingOnly = TRUE)
  given <- setdiff(flags, "--fixture")
  list(
    cache = c(given, tempfile())[1], seed = if (length(given) > 1) as.integer(given[2]) else seed,
    fixture = "--fixture" %in% flags
  )
}

# A sweep's counts, from each result's `error` (NA if refused), `stated` error (0 without a warning)
# and `seconds`. No warning need state more than `most_stated`.
count_outcomes <- function(results, most_stated = Inf) {
  given <- results[!is.na(results$error), ]
  warned <- given[given$stated > 0, ]
  quiet <- given$error[given$stated == 0]
  data.frame(
    inputs = nrow(results), refused = nrow(results) - nrow(given), warned = nrow(warned),
    "without need" = sum(warned$error <= 1e-8),
    understated = sum(pmin(warned$error, most_stated) > warned$stated),
    "wrong in silence" = sum(quiet > 1e-8),
    "worst in silence" = if (length(quiet) > 0) sprintf("%.0e", max(quiet)) else "",
    "slowest, s" = round(max(results$seconds), 2), check.names = FALSE
  )
}
