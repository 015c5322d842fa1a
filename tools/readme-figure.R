# Draws the README's picture from the README's example. Run from the package's root.
readme <- readLines("README.md")
start <- which(readme == "```r")[1]
end <- start + which(readme[-seq_len(start)] == "```")[1]
png("docs/largest-eigenvalue.png", width = 720, height = 400, res = 96)
par(mar = c(4, 4, 1, 1))
source(exprs = parse(text = readme[(start + 1):(end - 1)]), echo = TRUE)
invisible(dev.off())
