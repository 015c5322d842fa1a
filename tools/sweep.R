# The accuracy sweep of docs/accuracy.md: pfq_series() against high-precision values.
# Run from the package's root, with the package installed; needs GMP's C++ headers and Rmpfr.
#
#   Rscript tools/sweep.R [cache.rds] [--fixture]
#
# The reference values take some minutes, and are kept in the cache file if one is named.
# --fixture also writes the slice that the tests use. Exits with 1 if a promise is broken.
library(matpfq)
source("tools/oracle/fixtures.R")
source("tools/oracle/sweep_inputs.R")

# log F in three pieces: multiples of log 2, the rest of the real part, and the phase.
reference_at <- function(arguments, bits) {
  a <- as.complex(arguments$a)
  b <- as.complex(arguments$b)
  x <- arguments$x
  pfaff <- length(a) == 2 && length(b) == 1 && is.null(arguments$y) && max(Mod(x)) > 0.96 &&
    all(Re(x) < 0)
  # Terms can rise again until every row is past the zeros of the parameters.
  least <- 3 * length(x) * max(0, length(x) / arguments$alpha - Re(c(a, b)))
  value <- if (arguments$alpha == 1) {
    by_determinant(a, b, as.complex(x), as.complex(arguments$y), pfaff, least, bits)
  } else {
    by_recurrence(a, b, as.complex(x), arguments$alpha, pfaff, least, bits)
  }
  if (!pfaff) {
    return(value)
  }
  # The factor det(I - X)^-b, whose logarithm needs more than a double.
  factor <- -Re(a[2]) * sum(log1p(-Rmpfr::mpfr(x, 128))) / log(Rmpfr::mpfr(2, 128))
  twos <- round(as.double(factor))
  value + c(twos, as.double(factor - twos) * log(2), 0)
}

# The relative difference between a reference and a value given by its logarithm and sign.
difference <- function(reference, log, sign, twos = 0) {
  gap <- (twos - reference[1]) * 0.6931471803691238 + log +
    (twos - reference[1]) * 1.9082149292705877e-10 - reference[2]
  Mod(sign * exp(gap - 1i * reference[3]) - 1)
}

# Raises the precision until two runs agree.
reference_value <- function(arguments) {
  bits <- 256
  previous <- reference_at(arguments, 128)
  repeat {
    value <- reference_at(arguments, bits)
    if (isTRUE(difference(value, previous[2], exp(1i * previous[3]), previous[1]) < 1e-14)) break
    previous <- value
    bits <- 2 * bits
  }
  value
}

# The value is compared where it fits a double, and else its logarithm, whose rounding is forgiven.
judge <- function(arguments, reference) {
  warned <- FALSE
  series <- withCallingHandlers(do.call(pfq_series, arguments), matpfq_accuracy = function(w) {
    warned <<- TRUE
    invokeRestart("muffleWarning")
  })
  error <- if (abs(series$log) < 700) {
    twos <- round(series$log / log(2))
    difference(reference, log(Mod(series$value) / 2^twos), series$sign, twos)
  } else {
    max(0, difference(reference, series$log, series$sign) - 2^-52 * abs(series$log))
  }
  data.frame(error, estimate = series$error, warned, redone = series$precision != "double")
}

summarise <- function(results) {
  silent <- results[!results$warned, ]
  data.frame(
    inputs = nrow(results), warned = sum(results$warned), "in double-double" = sum(results$redone),
    "median error" = sprintf("%.0e", median(silent$error)),
    "worst error" = sprintf("%.0e", max(silent$error)),
    covered = sprintf("%.1f%%", 100 * mean(results$covered)), check.names = FALSE
  )
}

flags <- commandArgs(trailingOnly = TRUE)
cache <- c(setdiff(flags, "--fixture"), tempfile())[1]
inputs <- draw_inputs(200)
if (!file.exists(cache)) {
  Sys.setenv(PKG_LIBS = "-lgmpxx -lgmp")
  Rcpp::sourceCpp("tools/oracle/high_precision.cpp")
  saveRDS(parallel::mclapply(inputs$arguments, reference_value), cache)
}
references <- readRDS(cache)
results <- do.call(rbind, Map(judge, inputs$arguments, references))
results$covered <- results$error <= 10 * results$estimate

by_region <- lapply(split(results, factor(inputs$region, names(regions))), summarise)
print(knitr::kable(do.call(rbind, c(by_region, all = list(summarise(results))))))

calls <- vapply(inputs$arguments, call_code, "", name = "pfq_series")
broken <- (!results$warned & results$error > 1e-8) |
  (results$warned & startsWith(inputs$region, "positive"))
reports <- sprintf("%s\n  error %.1e, estimate %.1e", calls, results$error, results$estimate)
writeLines(reports[broken | results$warned | !results$covered])

if ("--fixture" %in% flags) {
  slice <- seq(1, length(calls), by = 17)
  logs <- lapply(references[slice], function(r) r[1] * log(2) + r[2] + 1i * r[3])
  write_fixture(calls[slice], logs, "sweep")
}
quit(status = as.integer(any(broken) || mean(results$covered) < 0.99))
