#' Exact MANOVA
#'
#' Tests each term of a fitted multivariate linear model, with p-values from the exact laws of the
#' four statistics. R's own come from F approximations, which can be far off in small samples.
#'
#' Exact means exact under the model: independent rows that are normal, with one covariance.
#'
#' The terms of a fit are tested in sequence, as [summary.manova()] and [anova.mlm()] do, with its
#' weights, and without the rows and aliased terms that it left out. For tests of type II or III,
#' repeated measures or a hypothesis of your own, pass the result of car's `Anova()` or
#' `linearHypothesis()`, or of afex. A term of repeated measures whose contrasts have a singular
#' error matrix gets `NA` and a warning.
#'
#' Pass the fit where you can. If it has kept its data, large means, unlike units and nearly
#' dependent responses cost no digits. The other objects hold only cross products, which can lose
#' some. A warning says how many, as far as the object shows: a summary does not show nearly
#' dependent predictors, nor large means unless it tests the intercept.
#'
#' @param object A fit of [manova()], or of [lm()] with several responses; the [summary.manova()] of
#'   one; the result of car's `Anova()` for one, or its summary; that of `linearHypothesis()`; or
#'   an `afex_aov`.
#' @param test A character vector: the tests to give, by default all four.
#' @param intercept `TRUE` to test the intercept of a fit too. That of a model with no other term is
#'   always tested. A summary that lacks the intercept gives a warning.
#' @param null `NULL`, or a fit to the same rows that is nested in the fit `object`. The test is
#'   then the one between the two, with the error of `object`.
#' @return A data frame of class `exact_manova`, with one row for each term and test.
#' \describe{
#'   \item{`term`, `test`}{Their names.}
#'   \item{`statistic`}{As R prints it. Roy's is the largest eigenvalue of \eqn{H E^{-1}}.}
#'   \item{`df1`, `df2`}{The degrees of freedom of the hypothesis and of the error.}
#'   \item{`p.value`}{The exact p-value.}
#'   \item{`approx.p.value`}{R's approximation, or `NA` where it has none. Roy's is a lower bound.}
#'   \item{`partial.eta.squared`}{The size of the effect. With s roots, it is Pillai's trace over s,
#'     1 less the s-th root of Wilks' lambda, T / (s + T) for the Hotelling-Lawley trace T, or the
#'     largest root.}
#' }
#' `tidy()`, of generics or broom, gives this and the other tests' tables as plain data frames.
#' @family exact tests
#' @seealso [ppillai()], [pwilks()], [photelling()] and [proy()] for the laws;
#'   `vignette("analysis")`.
#' @examples
#' fit <- lm(cbind(mpg, hp, qsec) ~ wt + factor(gear), mtcars)
#' exact_manova(fit)
#' exact_manova(fit, "Pillai")$p.value
#' exact_manova(fit, "Wilks", null = update(fit, ~1))
#' @export
exact_manova <- function(object, test = c("Pillai", "Wilks", "Hotelling-Lawley", "Roy"),
                         intercept = FALSE, null = NULL) {
  tests <- as_manova_tests(test)
  if (!isTRUE(intercept) && !isFALSE(intercept)) {
    abort("input", "`intercept` must be TRUE or FALSE.")
  }
  if (intercept && !is.null(null)) abort("input", "Give `intercept = TRUE` or `null`, not both.")
  terms <- if (is.null(null)) manova_terms(object, intercept) else list(nested_term(object, null))
  if (length(terms) == 0L) abort("input", "`object` has no term to test.")
  require_some_error(terms)
  results <- unlist(lapply(unname(terms), term_tests, tests), recursive = FALSE)
  of_terms <- function(get) rep(unlist(lapply(terms, get), use.names = FALSE), each = length(tests))
  new_table(
    "exact_manova",
    term = of_terms(function(term) term$name), test = tests,
    statistic = field_of(results, "statistic"), df1 = of_terms(function(term) term$df1),
    df2 = of_terms(function(term) term$error$df), p.value = checked_p_values(results),
    approx.p.value = field_of(results, "approximation"),
    partial.eta.squared = field_of(results, "size")
  )
}

# A singular error matrix stops the table only if it leaves no row.
require_some_error <- function(terms) {
  singular <- Filter(function(term) !is.null(term$error$singular), terms)
  if (length(singular) == length(terms)) checked_factor(terms[[1L]]$error, "The error matrix")
  if (length(singular) > 0L) {
    warn(
      "input", "The tests of ", toString(paste0("`", lapply(singular, `[[`, "name"), "`")),
      " are NA. The error matrix is singular: ", singular[[1L]]$error$singular, "."
    )
  }
}

# What stands for a test whose error matrix is singular.
no_result <- as.list(
  c(p_value = NA_real_, error = NA, statistic = NA, approximation = NA, size = NA)
)

term_law <- function(term) list(dim = length(term$error$names), df1 = term$df1, df2 = term$error$df)

term_tests <- function(term, tests) {
  if (!is.null(term$error$singular)) {
    return(rep(list(no_result), length(tests)))
  }
  lapply(tests, root_test, term_roots(term), term_law(term), term$error$cause)
}

# The exact p-value with its error, the statistic, R's approximation and the size of the effect.
root_test <- function(test, roots, law, cause) {
  logs <- colSums(log1p(roots))
  statistics <- switch(test,
    Pillai = colSums(roots / (1 + roots)),
    Wilks = exp(-logs),
    "Hotelling-Lawley" = colSums(roots),
    Roy = roots[1L, ]
  )
  mean_statistic <- statistics[1L] / if (test == "Roy") 1 else nrow(roots)
  error <- if (test == "Wilks") error_in_logs(logs) else error_in_range(statistics)
  c(
    p_value_with_error(root_tails(test, roots, statistics, law), error, cause),
    statistic = statistics[1L],
    approximation = approximate_p_value(test, roots[, 1L], law$dim, law$df1, law$df2),
    size = switch(test,
      Pillai = mean_statistic,
      Wilks = -expm1(-logs[1L] / nrow(roots)),
      mean_statistic / (1 + mean_statistic)
    )
  )
}

# The nonzero eigenvalues of H E^-1 as a column, beside the lower and the upper ends of their
# ranges. Each is v'Hv / v'Ev for its own vector v, along which the errors of H and E count.
term_roots <- function(term) {
  error <- term$error
  found <- singular_values(Reduce(precise_product, error$steps, term$effects))
  vectors <- error$directions %*% found$v
  along <- function(sizes) column_norms(sizes * vectors)
  slack <- found$error + along(error$noise)
  share <- error$arithmetic + 2 * along(error$noise) + along(error$blur)^2 + error$error^2
  blur <- along(term$blur)^2
  cbind(
    found$d^2, pmax(0, pmax(0, found$d - slack)^2 - blur) / (1 + share),
    ((found$d + slack)^2 + blur) * (1 + share)
  )
}

# The tails for each column of `roots`. With one root the four tests are the same.
root_tails <- function(test, roots, statistics, law) {
  count <- nrow(roots)
  if (count == 1L || test == "Hotelling-Lawley") {
    law_tails("hotelling", colSums(roots), law)
  } else if (test == "Wilks") {
    determinant_tails("wilks", colSums(log1p(roots)), law)
  } else if (test == "Roy") {
    distances <- 1 / (1 + statistics)
    power <- (law$df2 - law$dim + 1) / 2
    tails_from_top("roy", statistics * distances, distances, power, c(law, ncp = 0, k = 1))
  } else if (statistics[1L] < count / 2) {
    law_tails("pillai", statistics, law)
  } else {
    # The distance from the top keeps its digits, and has the law with H and E exchanged.
    exchanged <- list(dim = count, df1 = law$df2 - law$dim + count, df2 = max(law$dim, law$df1))
    law_tails("pillai", colSums(1 / (1 + roots)), exchanged, lower_tail = TRUE)
  }
}

# Each takes a ratio of two sums of squares for the hypothesis and the error: Pillai's (1955) for
# the traces, Rao's (1951) for Wilks' lambda, and for Roy's root that of one response.
approximate_p_value <- function(test, roots, size, df1, df2) {
  count <- length(roots)
  product <- size * df1
  room <- df2 - size + count
  order <- if (count > 1L) sqrt((product^2 - 4) / (size^2 + df1^2 - 5)) else 1
  f <- switch(test,
    Pillai = c(sum(roots / (1 + roots)) / sum(1 / (1 + roots)), product, count * room),
    Wilks = c(
      expm1(sum(log1p(roots)) / order), product,
      order * (df2 + (df1 - size - 1) / 2) + 1 - product / 2
    ),
    "Hotelling-Lawley" = c(mean(roots), product, count * (df2 - size - 1) + 2),
    Roy = c(roots[1L], max(size, df1), room)
  )
  if (f[3L] > 0) stats::pf(f[1L] * f[3L] / f[2L], f[2L], f[3L], lower.tail = FALSE) else NA_real_
}
