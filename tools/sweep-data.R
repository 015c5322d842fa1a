# The sweep of data in docs/accuracy.md: awkward data sets, passed to the six tests in every way,
# against exact rational arithmetic. Run from the package's root, with the package installed; needs
# Rmpfr, car and MASS.
#
#   Rscript tools/sweep-data.R [data sets] [seed]
#
# Exits with 1 if a value is wrong in silence, a warning understates, or ordinary data warn, other
# than where the object hides its loss.
library(matpfq)
source("tools/oracle/data_references.R")

given <- as.integer(commandArgs(trailingOnly = TRUE))
count <- c(given, 400)[1]
set.seed(c(given[-1], 1)[1])

whole <- function(rows, columns, sd = 8) as.bigq(matrix(round(rnorm(rows * columns, 0, sd)), rows))
large <- function(least = 2, most = 12) as.bigq(round(10^runif(1, least, most)))
each_row <- function(row, y) matrix(rep(c(row), each = nrow(y)), nrow(y))
along <- function(column, y) as.bigq(matrix(as.double(column))) %*% (whole(1, ncol(y), 2) + 0.5)
nearly_dependent <- function(y) {
  y[, ncol(y)] <- y[, 1] - y[, 2] * 2 + y[, ncol(y)] / 2^sample(5:38, 1)
  y
}

# Each takes responses and their design, and makes the responses awkward.
kinds <- list(
  ordinary = function(y, design) y + 50,
  means = function(y, design) y + each_row(whole(1, ncol(y), 2) * large(), y),
  units = function(y, design) y * each_row(as.bigq(2)^sample(-14:14, ncol(y)), y),
  dependent = function(y, design) nearly_dependent(y),
  subjects = function(y, design) y + whole(nrow(y), 1)[, rep(1, ncol(y))] * large(1, 10),
  effect = function(y, design) y + along(design[[sample(2, 1)]] == 2, y) * large(1, 10),
  one_group = function(y, design) {
    y[design$a == 1, ] <- nearly_dependent(y[design$a == 1, ])
    y
  },
  several = function(y, design) kinds$units(nearly_dependent(y * 2^20) + large(2, 9), design),
  predictor = function(y, design) y
)

draw_case <- function(kind) {
  rows <- 9 * sample(c(2:6, 20, 400), 1, prob = c(rep(4, 5), 2, 1))
  size <- sample(3:5, 1)
  design <- data.frame(a = gl(3, 1, rows), b = gl(3, 3, rows), x = sample(20, rows, TRUE), w = 1)
  if (kind == "predictor") design$x <- design$x + round(10^runif(1, 2, 7))
  if (runif(1) < 0.3) design$w <- c(0, sample(c(0.3, 1, 7), rows - 1, TRUE))
  y <- kinds[[kind]](whole(rows, size) + along(design$a == 3, whole(1, size)), design)
  # Tenths are rounded as doubles, and the reference is that of the data before rounding.
  is_rounded <- runif(1) < 0.3
  if (is_rounded) y <- y / 10
  design$y <- matrix(asNumeric(as_long(c(y))), rows)
  list(kind = kind, y = y, design = design, is_exact = all(as.bigq(design$y) == y))
}

# One way to pass the data. It `is_blind` if its object does not show what it has lost. Of a table,
# the rows of `term` count. R's and car's own functions refuse some data, which gives NULL.
way <- function(name, expected, code, is_blind = FALSE, term = NULL) {
  stated <- 0
  note <- function(w) {
    error <- if (is.null(w$error)) 1 else w$error
    if (inherits(w, "matpfq_accuracy")) stated <<- pmax(stated, error)
    invokeRestart("muffleWarning")
  }
  found <- tryCatch(withCallingHandlers(code, matpfq_warning = note), error = identity)
  if (inherits(found, "simpleError")) {
    return(NULL)
  }
  rows <- if (is.null(term) || inherits(found, "error")) TRUE else found[[1]] == term
  p <- if (inherits(found, "error")) NA else found$p.value[rows]
  if (length(stated) > 1) stated <- stated[rows]
  error <- abs(pmax(p, 1e-300) / pmax(expected, 1e-300) - 1)
  data.frame(
    way = name, call = deparse1(substitute(code)), is_blind = is_blind, refused = anyNA(p),
    error = max(error), stated = max(stated),
    is_covered = all(error <= pmax(stated, 1e-8) | stated >= 1)
  )
}

model_ways <- function(case) {
  design <- case$design
  x <- model.matrix(~ a + x + b, design)
  left <- lapply(0:3, function(last) {
    residual_products(case$y, as.bigq(x[, attr(x, "assign") <= last, drop = FALSE]), design$w)
  })
  error <- left[[4]]
  df2 <- sum(design$w > 0) - 6
  in_turn <- c(vapply(1:3, function(j) {
    manova_reference(left[[j]] - left[[j + 1]], error, c(2, 1, 2)[j], df2)
  }, double(4)))
  last <- in_turn[9:12]
  size <- ncol(case$y)
  steps <- t(diff(diag(size)))
  of_steps <- function(squares) t(as.bigq(steps)) %*% squares %*% as.bigq(steps)
  within <- manova_reference(of_steps(left[[3]] - error), of_steps(error), 2, df2)
  sphericity <- function(contrasts) mauchly_reference(error, as.bigq(contrasts), df2)
  of_differences <- sphericity(steps)

  fit <- manova(y ~ a + x + b, design, weights = if (any(w != 1)) w)
  bare <- lm(y ~ a + x + b, design, weights = if (any(w != 1)) w, model = FALSE)
  times <- data.frame(t = gl(size, 1))
  repeated <- function(type) car::Anova(fit, type = type, idata = times, idesign = ~t)
  hypothesis <- function(...) car::linearHypothesis(fit, c("b2", "b3"), singular.ok = TRUE, ...)
  blind <- function(...) case$kind %in% c("predictor", ...)
  no_means <- blind("means", "several")
  no_effects <- no_means || blind("effect")
  no_subjects <- no_effects || blind("subjects", "units")
  three <- diag(size)[, 1:3]
  rbind(
    way("fit", in_turn, exact_manova(fit)),
    way("fit", of_differences, exact_mauchly(fit, X = ~1)),
    way("fit", of_differences, exact_mauchly(fit, T = t(contr.poly(size)))),
    way("fit", sphericity(steps[, 1:2]), exact_mauchly(fit, M = three, X = rowSums(three))),
    way("fit", sphericity(diag(size)), exact_mauchly(fit)),
    way("fit", last, exact_manova(fit, null = update(bare, ~ x + a, model = TRUE))),
    way("fit without data", in_turn, exact_manova(bare)),
    way("fit without data", of_differences, exact_mauchly(bare, X = ~1)),
    way("cross products", in_turn, exact_manova(summary(fit, tol = 0)), no_means),
    way("cross products", of_differences, exact_mauchly(SSD(fit), X = ~1), no_effects),
    way("cross products", last, exact_manova(hypothesis()), no_effects),
    way("cross products", within, exact_manova(hypothesis(P = steps)), no_subjects),
    way("cross products", last, exact_manova(car::Anova(fit)), no_means, "b"),
    way("cross products", last, exact_manova(car::Anova(fit, type = 3)), blind(), "b"),
    way("cross products", within, exact_manova(repeated(2)), blind(), "b:t"),
    way("cross products", of_differences, exact_mauchly(repeated(3)), blind()),
    way("cross products", within, exact_manova(repeated(3)), blind(), "b:t")
  )
}

data_ways <- function(case) {
  y <- case$design$y
  blocks <- c(1, sample(2, ncol(y) - 2, TRUE), 2)[sample(ncol(y))]
  share <- pca_reference(case$y)
  a <- case$design$a
  by_box <- box_m_reference(case$y, a)
  of_blocks <- independence_reference(case$y, blocks)
  sets <- lapply(1:2, function(block) y[, blocks == block, drop = FALSE])
  left <- lapply(c(~1, ~a), function(model) {
    residual_products(case$y, as.bigq(model.matrix(model, case$design)), rep(1, nrow(y)))
  })
  of_groups <- manova_reference(left[[1]] - left[[2]], left[[2]], 2, nrow(y) - 3)[2]
  # A covariance shows neither the means nor the data's rounding. lda() warns when it drops a
  # dependent variable, and keeps no record of that.
  no_means <- !case$is_exact || case$kind %in% c("means", "several")
  has_dropped <- inherits(tryCatch(MASS::lda(y, a), condition = identity), "warning")
  covariances <- lapply(split.data.frame(y, a), cov)
  canonical <- function() cancor(sets[[1]], sets[[2]])
  rbind(
    way("data", by_box, exact_box_m(y ~ a, case$design)),
    way("data", by_box, exact_box_m(lm(y ~ a))),
    way("data", of_blocks, exact_independence(y, blocks)),
    way("data", of_blocks, exact_rank(sets[[1]], sets[[2]]), term = 1),
    way("data", independence_reference(case$y, seq_len(ncol(y))), exact_independence(y)),
    way("fit", of_groups, exact_rank(lm(y ~ a)), term = 1),
    way("cross products", share, exact_pca(cov(y), nrow(y)), no_means),
    way("cross products", of_blocks, exact_independence(cov(y), blocks, nrow(y)), no_means),
    way("cross products", by_box, exact_box_m(covariances, n.obs = table(a)), no_means),
    way("cancor, lda", of_blocks, exact_rank(canonical(), n.obs = nrow(y)), term = 1),
    way("cancor, lda", of_groups, exact_rank(suppressWarnings(MASS::lda(y, a))), has_dropped, 1),
    way("data", share, exact_pca(y)),
    way("components", share, exact_pca(prcomp(y))),
    way("components", share, exact_pca(princomp(y)))
  )
}

results <- do.call(rbind, lapply(seq_len(count), function(i) {
  case <- draw_case(names(kinds)[1 + i %% length(kinds)])
  found <- rbind(model_ways(case), data_ways(case))
  cbind(case = i, kind = case$kind, rows = nrow(case$y), is_exact = case$is_exact, found)
}))

results <- within(results, {
  way <- paste0(way, ifelse(is_blind, ", loss hidden", ifelse(is_exact, "", ", rounded")))
  warned <- !refused & stated > 1e-8
  silent <- !refused & !warned & !is_covered
  understated <- warned & !is_covered
  needless <- warned & error < 1e-10
  right <- !refused & !warned & !silent
})
counted <- c("right", "warned", "needless", "understated", "silent", "refused")
print(aggregate(results[counted], results["way"], sum), row.names = FALSE)
faults <- subset(results, !is_blind & (silent | understated) | kind == "ordinary" & !right)
if (nrow(faults) > 0) print(head(faults, 50), width = 250)
quit(status = as.integer(nrow(faults) > 0))
