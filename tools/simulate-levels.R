# The levels in docs/accuracy.md: how often each test rejects data from its null, by its exact
# p-value and by the usual approximation. Run from the package's root, with the package and knitr
# installed.
#
#   Rscript tools/simulate-levels.R [seed]
#
# Exits with 1 if an exact test misses its level, or a conservative one passes it, by more than four
# standard errors.
library(matpfq)
draws <- 20000
later_draws <- 4000
levels <- c(0.05, 0.01)

noise <- function(rows, columns) matrix(rnorm(rows * columns), rows)
correlated <- function(rows, columns) noise(rows, columns) %*% chol(toeplitz(0.5^(1:columns - 1)))
one_way <- function(groups, each, columns) {
  exact_manova(lm(correlated(groups * each, columns) ~ gl(groups, each)))
}
three_groups <- function(each, columns) exact_box_m(correlated(3 * each, columns), gl(3, each))
two_blocks <- function(rows, each) {
  exact_independence(cbind(correlated(rows, each), correlated(rows, each)), gl(2, each))
}

designs <- alist(
  "MANOVA, 4 groups of 4, 6 variables" = one_way(4, 4, 6),
  "MANOVA, 4 groups of 25, 6 variables" = one_way(4, 25, 6),
  "Mauchly, 16 rows, 15 variables" = exact_mauchly(lm(noise(16, 15) ~ 1), X = ~1),
  "Mauchly, 50 rows, 4 variables" = exact_mauchly(lm(noise(50, 4) ~ 1), X = ~1),
  "Box's M, 3 groups of 8, 6 variables" = three_groups(8, 6),
  "Box's M, 3 groups of 40, 3 variables" = three_groups(40, 3),
  "independence, 12 rows, blocks of 5 and 5" = two_blocks(12, 5),
  "independence, 50 rows, blocks of 2 and 2" = two_blocks(50, 2),
  "first component, 20 rows, 5 variables" = exact_pca(noise(20, 5)),
  "first component, 8 rows, 30 variables" = exact_pca(noise(8, 30)),
  "a known covariance, 8 rows, 6 variables" = exact_box_m(noise(8, 6), Sigma = 1)
)

# The share of rejections, by test, kind of p-value and level.
rejections <- function(design) {
  results <- replicate(draws, eval(design), simplify = FALSE)
  shares <- lapply(c(exact = "p.value", approximate = "approx.p.value"), function(field) {
    p_values <- do.call(cbind, lapply(results, `[[`, field))
    if (is.null(p_values)) p_values <- matrix(NA)
    do.call(cbind, lapply(levels, function(level) rowMeans(p_values <= level)))
  })
  c(shares, list(tests = results[[1]]$test))
}

set.seed(as.integer(c(commandArgs(trailingOnly = TRUE), 1)[1]))
found <- lapply(designs, rejections)
rows <- Map(function(design, shares) {
  percents <- with(shares, cbind(exact, approximate)[, c(1, 3, 2, 4), drop = FALSE])
  cells <- matrix(ifelse(is.na(percents), "", sprintf("%.2f", 100 * percents)), ncol = 4)
  colnames(cells) <- paste0(c("exact", "approximate"), ", ", rep(100 * levels, each = 2), "%")
  cbind(test = paste0(design, if (!is.null(shares$tests)) paste0(": ", shares$tests)), cells)
}, names(found), found)
print(knitr::kable(do.call(rbind, rows)))

score_of <- function(shares, level, count) (shares - level) / sqrt(level * (1 - level) / count)
scores <- score_of(t(do.call(rbind, lapply(found, `[[`, "exact"))), levels, draws)
cat(sprintf("\nThe largest miss is %.1f standard errors.\n", max(abs(scores))))

# The size of the first row of `exact_rank()` whose null is true, behind `real` dimensions of this
# strength, with 40 rows. It is a slope on the other set, or a further standard deviation.
later_size <- function(test, real, strength) {
  mean(replicate(later_draws, {
    x <- noise(40, 5)
    signal <- strength * x[, 1:4] * rep(1:4 <= real, each = 40)
    y <- noise(40, 4) + signal
    (if (test == "components") exact_rank(y) else exact_rank(x, y, test))$p.value[real + 1]
  }) <= 0.05)
}
rows <- expand.grid(real = 1:2, test = c("Wilks", "Roy", "components"), stringsAsFactors = FALSE)
strengths <- c(0.5, 1, 2, 10)
sizes <- sapply(strengths, function(strength) mapply(later_size, rows$test, rows$real, strength))
colnames(sizes) <- paste("strength", strengths)
print(knitr::kable(cbind(rows[2:1], 100 * sizes), digits = 2, row.names = FALSE))
quit(status = as.integer(any(abs(scores) > 4, score_of(sizes, 0.05, later_draws) > 4)))
