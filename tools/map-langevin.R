# The map in docs/accuracy.md of where the matrix Langevin constant of many columns warns.
# Run from the package's root, with the package and knitr installed.
library(matpfq)

# "." for no warning, or the error that the warning states, or "none" for a refusal.
outcome <- function(rows, concentrations) {
  tryCatch(
    {
      pfq(NULL, rows / 2, concentrations^2 / 4, log = TRUE)
      "."
    },
    matpfq_accuracy = function(w) sprintf("%.0e", w$error),
    matpfq_too_large = function(e) "none"
  )
}

sizes <- c(0.3, 0.6, 0.8, 1, 1.25, 1.6, 2.5, 10, 1000)
spreads <- list("1 to 2" = c(2, 4) / 3, "1 to 100" = c(0.1, 10))
cases <- expand.grid(spare = c(0, 2, 6, 12), spread = names(spreads), columns = c(30, 200))
map <- do.call(rbind, Map(function(spare, spread, columns) {
  shape <- exp(seq(log(spreads[[spread]][1]), log(spreads[[spread]][2]), length.out = columns))
  cells <- vapply(sizes, function(size) outcome(columns + spare, size * columns * shape), "")
  names(cells) <- sizes
  data.frame(n = columns, spread, "rows - n" = spare, t(cells), check.names = FALSE)
}, cases$spare, as.character(cases$spread), cases$columns))
print(knitr::kable(map, row.names = FALSE))
