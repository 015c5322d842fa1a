# The sweep in docs/accuracy.md of the methods for many eigenvalues, against the exact engines.
# Run from the package's root, with the package and knitr installed.
#
#   Rscript tools/sweep-wide.R [cache.rds] [seed]
#
# The reference values take some minutes, and are kept in the cache file if one is named. Exits with
# 1 if a promise is broken.
library(matpfq)
source("tools/oracle/fixtures.R")
source("tools/oracle/wide_inputs.R")
options(matpfq.threads = 1)
flags <- sweep_flags(seed = 1)
cache <- flags$cache
inputs <- wide_inputs(flags$seed)

# The value, or NULL for a refusal, and the largest error that a warning stated.
attempt <- function(f, arguments, ...) {
  stated <- 0
  note <- function(w) {
    stated <<- max(stated, w$error, if (is.null(w$error)) Inf)
    invokeRestart("muffleWarning")
  }
  value <- tryCatch(
    withCallingHandlers(do.call(f, c(arguments, list(...))), matpfq_accuracy = note),
    matpfq_error = function(e) NULL
  )
  list(value = value, stated = stated)
}

# The three things that are swept. Every second input has the second, and every sixth the third.
quantities <- list(
  value = function(arguments) attempt(pfq, arguments, log = TRUE),
  "in x" = function(arguments) attempt(function(...) pfq_gradient(...)$x, arguments),
  "in a and b" = function(arguments) {
    attempt(function(...) unlist(pfq_gradient(...)[-1]), arguments, wrt = c("a", "b"))
  }
)

reference <- function(i) {
  old <- options(matpfq.max_work = 1e9)
  on.exit(options(old))
  # Algorithm 4.2 has no gradient, and pooling none in `a`.
  most <- c(corners = 1, pooling = 2, loops = 3, pfaffian = 3)[inputs$method[i]]
  is_known <- i %% c(1, 2, 6) == 0 & 1:3 <= most
  lapply(quantities[is_known], function(quantity) {
    found <- quantity(inputs$arguments[[i]])
    if (found$stated == 0) found$value
  })
}

# A logarithm's error is in the units of the promise, and a gradient's in its largest entry.
judge <- function(i, name) {
  want <- references[[i]][[name]]
  arguments <- utils::modifyList(inputs$arguments[[i]], list(method = inputs$method[i]))
  seconds <- system.time(got <- quantities[[name]](arguments), gcFirst = FALSE)[["elapsed"]]
  unit <- if (name == "value") max(1, abs(want) / 100) else max(abs(want))
  error <- if (is.null(got$value)) NA else max(abs(got$value - want)) / unit
  data.frame(i, region = inputs$region[i], name, error, stated = got$stated, seconds)
}

references <- if (file.exists(cache)) readRDS(cache) else list()
while (length(references) < length(inputs$region)) {
  next_ones <- utils::head(setdiff(seq_along(inputs$region), seq_along(references)), 200)
  references <- c(references, parallel::mclapply(next_ones, reference))
  saveRDS(references, cache)
}
results <- do.call(rbind, lapply(names(quantities), function(name) {
  known <- which(!vapply(references, function(one) is.null(one[[name]]), NA))
  do.call(rbind, parallel::mclapply(known, judge, name))
}))

values <- results[results$name == "value", ]
slopes <- results[results$name != "value", ]
parts <- c(
  split(values, factor(values$region, names(wide_regions))), list("all values" = values),
  split(slopes, paste("gradients", slopes$name))
)
print(knitr::kable(do.call(rbind, lapply(parts, count_outcomes))))
broken <- which(results$error > pmax(1e-8, 10 * results$stated))
if (length(broken) > 0) print(results[broken, ], digits = 2)

is_wide <- startsWith(values$region, "wide") & !endsWith(values$region, "< 1")
quiet_share <- mean((values$stated == 0 & !is.na(values$error))[is_wide])
cat(sprintf("With wide margins and alpha >= 1, %.1f%% need no warning.\n", 100 * quiet_share))
quit(status = as.integer(length(broken) > 0 || quiet_share < 0.95))
