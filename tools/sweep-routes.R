# The sweep of routes in docs/accuracy.md: the long form of tests/testthat/test-agreement.R. Run
# from the package's root, with the package installed; needs knitr.
#
#   Rscript tools/sweep-routes.R [inputs] [seed]
#
# Exits with 1 if two ways to one value differ by more than their stated errors.
library(matpfq)
for (part in c("draws", "agreement", "agreement-inputs")) {
  source(paste0("tests/testthat/helper-", part, ".R"))
}

given <- as.double(commandArgs(trailingOnly = TRUE))
inputs <- c(given, 1e5)[1]
seed <- c(given[-1], 1)[1]

# A region whose routes are quick gets this many times the inputs of another.
quick_weight <- 3
weights <- ifelse(names(agreement_regions) %in% names(quick_regions), quick_weight, 1)
regions <- rep_len(rep(names(agreement_regions), weights), inputs)

judged <- function(i) {
  own_seed <- seed * 1e6 + i
  name_input <- function(e) message(regions[i], ", ", own_seed, ": ", conditionMessage(e))
  row <- withCallingHandlers(judge_agreement(regions[i], own_seed), error = name_input)
  if (row$conflicts) message(row$report)
  row
}
rows <- parallel::mclapply(seq_len(inputs), judged)
stopifnot(vapply(rows, is.data.frame, NA))
results <- do.call(rbind, rows)

counted <- cbind(inputs = 1, as.matrix(Filter(Negate(is.character), results)))
by_region <- rowsum(counted, results$region, reorder = FALSE)
counts <- rbind(by_region, all = colSums(counted))
print(knitr::kable(counts, format.args = list(scientific = FALSE, big.mark = ",")))
quit(status = as.integer(any(results$conflicts)))
