# The accuracy sweep of docs/accuracy.md: pfq_series() against high-precision values.
# Run from the package's root, with the package installed; needs GMP's C++ headers and Rmpfr.
#
#   Rscript tools/sweep.R [cache.rds] [seed] [--fixture]
#
# The reference values take some minutes, and are kept in the cache file if one is named.
# --fixture also writes the slice that the tests use. Exits with 1 if a promise is broken.
library(matpfq)
for (part in c("big_determinant", "definition", "far_references", "fixtures", "sweep_inputs")) {
  source(paste0("tools/oracle/", part, ".R"))
}

# The real logarithm of an Rmpfr number in the three pieces of `reference_at()`.
as_pieces <- function(log) {
  halvings <- log / log(Rmpfr::mpfr(2, 256))
  twos <- round(as.double(halvings))
  c(twos, as.double(halvings - twos) * log(2), 0)
}

# 0F0 and 1F0 of two real arguments at alpha = 1 are determinants of elementary functions. With both
# spectra in order the diagonal leads, and is divided out.
elementary_reference <- function(a, x, y, bits) {
  n <- length(x)
  x <- Rmpfr::mpfr(sort(x), bits)
  y <- Rmpfr::mpfr(sort(y), bits)
  lowered <- if (!is.null(a)) Rmpfr::mpfr(a, bits) - n + 1
  log_entry <- function(i, j) if (is.null(a)) x[i] * y[j] else -lowered * log1p(-x[i] * y[j])
  k <- seq_len(n - 1)
  column <- cumsum(c(0 * x[1], log_entry(k, k + 1) - log_entry(k, k)))
  scaled <- function(i, j) exp(log_entry(i, j) - log_entry(i, i) + column[i] - column[j])
  pairs <- utils::combn(n, 2)
  gaps <- (x[pairs[2, ]] - x[pairs[1, ]]) * (y[pairs[2, ]] - y[pairs[1, ]])
  ratios <- (if (is.null(a)) Rmpfr::mpfr(1, bits) else lowered + k - 1) / k
  as_pieces(
    log(big_determinant(n, scaled)) + sum(log_entry(1:n, 1:n)) - sum(log(gaps)) -
      sum((n - k) * log(ratios))
  )
}

# log F in three pieces: multiples of log 2, the rest of the real part, and the phase.
reference_at <- function(arguments, region, bits) {
  if (region == "likelihoods") {
    return(elementary_reference(arguments$a, arguments$x, arguments$y, bits))
  }
  if (startsWith(region, "far negative")) {
    far <- (if (arguments$alpha == 1) far_determinant else far_confluent)(arguments, bits)
    return(as_pieces(far$log) + c(0, 0, Arg(far$sign)))
  }
  series_reference(arguments, region, bits)
}

series_reference <- function(arguments, region, bits) {
  a <- as.complex(arguments$a)
  b <- as.complex(arguments$b)
  x <- arguments$x
  y <- as.complex(arguments$y)
  # Terms can rise again until every row is past the zeros of the parameters.
  least <- 3 * length(x) * max(0, length(x) / arguments$alpha - Re(c(a, b)))
  if (arguments$alpha == 1 && !endsWith(region, "ties and zeros")) {
    by_determinant(a, b, as.complex(x), y, least, bits)
  } else if (length(y) > 0 || length(b) != 1) {
    by_labels(a, b, as.complex(x), y, arguments$alpha, least, bits)
  } else if (length(a) == 2 && max(Mod(x)) > 0.96 && all(Re(x) < 0)) {
    # Pfaff's relation, with its factor det(I - X)^-b.
    by_recurrence(a, b, as.complex(x), arguments$alpha, TRUE, least, bits) +
      as_pieces(-Re(a[2]) * sum(log1p(-Rmpfr::mpfr(x, 128))))
  } else {
    by_recurrence(a, b, as.complex(x), arguments$alpha, FALSE, least, bits)
  }
}

# The relative difference between a reference and a value given by its logarithm and sign.
difference <- function(reference, log, sign, twos = 0) {
  gap <- (twos - reference[1]) * 0.6931471803691238 + log +
    (twos - reference[1]) * 1.9082149292705877e-10 - reference[2]
  Mod(sign * exp(gap - 1i * reference[3]) - 1)
}

# Raises the precision until two runs agree.
reference_value <- function(arguments, region) {
  bits <- 256
  previous <- reference_at(arguments, region, 128)
  repeat {
    value <- reference_at(arguments, region, bits)
    if (isTRUE(difference(value, previous[2], exp(1i * previous[3]), previous[1]) < 1e-14)) break
    previous <- value
    bits <- 2 * bits
  }
  value
}

# The value is compared where it fits a double, and else its logarithm, whose rounding is forgiven.
judge <- function(arguments, reference) {
  warned <- FALSE
  start <- Sys.time()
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
  data.frame(
    error,
    estimate = series$error, warned, redone = series$precision != "double",
    seconds = as.double(Sys.time() - start, units = "secs")
  )
}

summarise <- function(results) {
  silent <- results[!results$warned, ]
  data.frame(
    inputs = nrow(results), warned = sum(results$warned), "beyond a double" = sum(results$redone),
    "median error" = sprintf("%.0e", median(silent$error)),
    "worst error" = sprintf("%.0e", max(silent$error)),
    covered = sprintf("%.1f%%", 100 * mean(results$covered)),
    "slowest, s" = sprintf("%.2f", max(results$seconds)), check.names = FALSE
  )
}

flags <- sweep_flags(seed = 833)
cache <- flags$cache
inputs <- draw_inputs(200, flags$seed)
calls <- vapply(inputs$arguments, call_code, "", name = "pfq_series")
references <- if (file.exists(cache)) readRDS(cache) else list()
if (!all(calls %in% names(references))) {
  Sys.setenv(PKG_LIBS = "-lgmpxx -lgmp")
  for (file in c("high_precision", "labels")) Rcpp::sourceCpp(paste0("tools/oracle/", file, ".cpp"))
}
for (region in names(regions)) {
  new <- which(inputs$region == region & !calls %in% names(references))
  references[calls[new]] <- parallel::mclapply(inputs$arguments[new], reference_value, region)
  saveRDS(references, cache)
}
references <- unname(references[calls])
results <- do.call(rbind, Map(judge, inputs$arguments, references))
results$covered <- results$error <= 10 * results$estimate

by_region <- lapply(split(results, factor(inputs$region, names(regions))), summarise)
print(knitr::kable(do.call(rbind, c(by_region, all = list(summarise(results))))))

# Only a call that is kept from its best engine may warn, and few of those.
is_forced <- !vapply(lapply(inputs$arguments, `[[`, "method"), is.null, NA)
broken <- ifelse(results$warned, !is_forced, results$error > 1e-8)
reports <- with(results, sprintf(
  "%s\n  error %.1e, estimate %.1e, %.1f s", calls, error, estimate, seconds
))
writeLines(reports[broken | results$warned | !results$covered | results$seconds > 2])

if (flags$fixture) {
  slice <- seq(1, length(calls), by = 17)
  logs <- lapply(references[slice], function(r) r[1] * log(2) + r[2] + 1i * r[3])
  write_fixture(calls[slice], logs, "sweep")
}
is_kept <- !any(broken) && mean(results$covered) >= 0.99 && mean(results$warned[is_forced]) < 0.01
quit(status = as.integer(!is_kept))
