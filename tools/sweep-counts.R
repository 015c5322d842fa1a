# The sweep of the whole spectrum in docs/accuracy.md: the k-th root, intervals, the condition
# number and Tracy-Widom, against determinants and Pfaffians of moments in high precision. Run from
# the package's root, with the package installed; needs the C++ headers of GMP and MPFR.
#
#   Rscript tools/sweep-counts.R [cache.rds] [seed] [--fixture]
#
# The references take ten minutes, and are kept in the cache file if one is named. --fixture also
# writes the slice that the tests use. Exits with 1 if a value is wrong in silence.
library(matpfq)
source("tools/oracle/fixtures.R")
source("tools/oracle/count_cases.R")
source("tests/testthat/helper.R")
source("tests/testthat/helper-draws.R")

find_references <- function(seed) {
  Sys.setenv(PKG_LIBS = "-lmpfr -lgmpxx -lgmp")
  Rcpp::sourceCpp("tools/oracle/counts.cpp")
  lapply(count_regions, function(region) {
    unlist(recursive = FALSE, parallel::mclapply(seq_len(region[[1]]), function(i) {
      set.seed(1e4 * seed + i)
      region[[2]]()()
    }))
  })
}

# A logarithm is promised to 1e-10 of itself.
judge_count <- function(value, route) {
  start <- Sys.time()
  found <- tryCatch(
    with_stated_error(by_route(route, eval(value$call))),
    matpfq_error = function(e) list(value = NA, stated = 0)
  )
  data.frame(
    error = abs(c(found$value) - value$log) / max(1, abs(value$log) / 100), stated = found$stated,
    seconds = as.double(Sys.time() - start, units = "secs")
  )
}

flags <- sweep_flags(seed = 1)
if (!file.exists(flags$cache)) saveRDS(find_references(flags$seed), flags$cache)
regions <- readRDS(flags$cache)
cat(sum(is.na(unlist(lapply(regions, lapply, `[[`, "log")))), "values have no reference.\n")
regions <- lapply(regions, Filter, f = function(value) !is.na(value$log))
values <- unlist(regions, recursive = FALSE, use.names = FALSE)
judge_all <- function(route) do.call(rbind, parallel::mclapply(values, judge_count, route))
results <- judge_all("auto")
region <- factor(rep(names(regions), lengths(regions)), names(regions))
in_doubles <- judge_all("counts")[!startsWith(as.character(region), "Tracy"), ]
tables <- c(split(results, region), list("the first five, held to doubles" = in_doubles))
print(knitr::kable(do.call(rbind, lapply(tables, count_outcomes, most_stated = 0.5))))

calls <- vapply(values, function(value) as_code(value$call), "")
reports <- sprintf("%s\n  error %.1e, %.1f s", calls, results$error, results$seconds)
writeLines(reports[with(results, is.na(error) | stated > 0 | error > 1e-9 | seconds > 2)])

if (flags$fixture) {
  slice <- which(seq_along(calls) %% 17 == 0 & results$seconds < 0.05 & results$stated == 0)
  write_fixture(calls[slice], lapply(values[slice], `[[`, "log"), "counts")
}
is_wrong <- function(judged) any(judged$stated == 0 & judged$error > 1e-8, na.rm = TRUE)
quit(status = as.integer(is_wrong(results) || is_wrong(in_doubles)))
