#' How many dimensions are real?
#'
#' Tests the canonical correlations of two sets of variables, the discriminant functions of several
#' groups, or the principal components of one set. Row k tests that fewer than k are real. Read from
#' the top, and stop at the first row that is not significant.
#'
#' The first row is exact under normality. A later one takes the roots before it to be infinite, and
#' is conservative if they are not: at the 5% level its size is close to 5% behind strong roots, and
#' can be below 1% behind weak ones.
#'
#' For components, the null is that the rest have one variance, as in [exact_pca()], whose rules for
#' scaled data hold here too. The last component has no test. An `lda` fit does not record that its
#' variables were collinear: if `lda()` warned of that, leave one out and fit it again.
#'
#' @param x One of these:
#'   - with `y`, a numeric matrix or a data frame of numbers, with a row for each observation. Rows
#'     with a missing value in either are left out;
#'   - a result of [cancor()], with `n.obs`;
#'   - anything that [exact_manova()] takes, if it has one term; or a fit of [MASS::lda()];
#'   - for principal components, anything that [exact_pca()] takes.
#'
#'   For `plot`, a result of `exact_rank`.
#' @param y `NULL`; the second set of variables, or the names of its columns in `x`; or a factor of
#'   each row's group. For a covariance or correlation matrix, the names or numbers of that set.
#' @param test A string: `"Wilks"`, `"Pillai"`, `"Hotelling-Lawley"` or `"Roy"`. Components have one
#'   test, and ignore it.
#' @param n.obs `NULL`, or a whole number: the rows behind a result of [cancor()], or behind a
#'   covariance or correlation matrix.
#' @return A data frame of class `exact_rank`, with a row for each root from the largest down.
#' \describe{
#'   \item{`dimension`}{The root's place.}
#'   \item{`root`, `correlation`}{The squared canonical correlation, which is the root that [proy()]
#'     takes, and its square root. For a component, its variance alone.}
#'   \item{`test`, `statistic`}{Of this root and the later ones, as in [exact_manova()]. For a
#'     component it is the share of their total.}
#'   \item{`dim`, `df1`, `df2`}{The parameters of the statistic's law; for a component, `dim` and
#'     `df`.}
#'   \item{`p.value`}{Its tail.}
#' }
#' `plot` draws each root beside its critical value: the size at which its row would reject, with
#' the later roots as they are. It returns those values invisibly.
#' @family exact tests
#' @examples
#' savings <- exact_rank(LifeCycleSavings[, 2:3], LifeCycleSavings[, -(2:3)])
#' savings
#' plot(savings)
#' exact_rank(manova(cbind(mpg, hp, qsec) ~ factor(gear), mtcars), test = "Roy")
#' exact_rank(attitude)
#' exact_rank(ability.cov, c("reading", "vocab"))
#' @export
exact_rank <- function(x, y = NULL, test = "Wilks", n.obs = NULL) {
  test <- as_manova_tests(test, most = 1)
  found <- canonical_roots(x, y, n.obs)
  if (is.null(found)) component_ranks(components_of(x, n.obs, Inf)) else root_ranks(found, test)
}

root_ranks <- function(found, test) {
  count <- nrow(found$roots)
  real <- seq_len(count) - 1
  results <- lapply(real, function(k) {
    law <- list(dim = found$law$dim - k, df1 = found$law$df1 - k, df2 = found$law$df2)
    root_test(test, found$roots[(k + 1):count, , drop = FALSE], law, found$cause)
  })
  roots <- 1 / (1 + 1 / found$roots[, 1L])
  new_table(
    "exact_rank",
    dimension = seq_len(count), root = roots, correlation = sqrt(roots), test = test,
    statistic = field_of(results, "statistic"), dim = found$law$dim - real,
    df1 = found$law$df1 - real, df2 = found$law$df2, p.value = checked_p_values(results)
  )
}

component_ranks <- function(pca) {
  count <- min(pca$df, pca$dim)
  real <- seq_len(count) - 1
  results <- lapply(real[-count], share_test, pca = pca)
  new_table(
    "exact_rank",
    dimension = seq_len(count), root = pca$d[seq_len(count)]^2 / pca$df, test = "Share",
    statistic = c(field_of(results, "statistic"), 1), dim = pca$dim - real, df = pca$df - real,
    p.value = c(checked_p_values(results), NA)
  )
}

# What each row's root must be for its statistic to be the critical one.
critical_roots <- function(x, level) {
  if (x$test[1L] == "Share") {
    rows <- x[!is.na(x$p.value), ]
    share <- qwishart_share(level, rows$df, rows$dim, lower.tail = FALSE)
    critical <- rows$root * (1 / rows$statistic - 1) / (1 / share - 1)
    return(critical[match(x$dimension, rows$dimension)])
  }
  point <- function(quantile, lower = FALSE) {
    quantile(level, x$dim, x$df1, x$df2, lower.tail = lower)
  }
  critical <- switch(x$test[1L],
    Roy = point(qroy),
    Wilks = 1 - point(qwilks, TRUE) * (1 - x$root) / x$statistic,
    Pillai = point(qpillai) - x$statistic + x$root,
    1 / (1 + 1 / pmax(0, point(qhotelling) - x$statistic + x$root / (1 - x$root)))
  )
  pmin(1, pmax(0, critical))
}

#' @rdname exact_rank
#' @param sig.level A number between 0 and 1: the level of the critical values.
#' @param ... Graphical parameters, for [graphics::matplot()].
#' @export
plot.exact_rank <- function(x, sig.level = 0.05, ...) {
  if (!is.numeric(sig.level) || !isTRUE(sig.level > 0 & sig.level < 1)) {
    abort("input", "`sig.level` must be one number between 0 and 1.")
  }
  critical <- critical_roots(x, sig.level)
  heights <- cbind(x$root, critical)
  draw <- function(type = "b", pch = c(19, 4), lty = 1:2, col = 1, xlab = "dimension",
                   ylab = if (x$test[1L] == "Share") "variance" else "squared correlation",
                   ylim = range(0, heights, na.rm = TRUE), ...) {
    graphics::matplot(
      x$dimension, heights, type, lty,
      pch = pch, col = col, xlab = xlab, ylab = ylab, ylim = ylim, xaxt = "n", ...
    )
    graphics::axis(1, x$dimension)
    labels <- c("root", paste0("critical at ", 100 * sig.level, "%"))
    graphics::legend("topright", labels, pch = pch, lty = lty, col = col, bty = "n")
  }
  draw(...)
  invisible(critical)
}
