# Draws the README's picture from the README's example. Run from the package's root.
source("tests/testthat/helper-docs.R")
png("man/figures/largest-eigenvalue.png", width = 720, height = 400, res = 96)
par(mar = c(4, 4, 1, 1))
source(exprs = code_of("README.md"), echo = TRUE)
invisible(dev.off())
