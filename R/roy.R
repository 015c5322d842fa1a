roy_family <- function(dim, df1, df2, beta) {
  list(
    parameters = list(dim = dim, df1 = df1, df2 = df2, beta = beta),
    missing = FALSE,
    rules = function(p) {
      list(
        dim_rule(p$dim), beta_rule(p$beta), wishart_df_rule("df1", p$df1, p$dim, "`dim - 1`"),
        rule("df2", is.finite(p$df2) & p$df2 > p$dim - 1, "finite and above `dim - 1`")
      )
    },
    model = function(p) new_model("roy", 1, p$df1, p$beta, as_count(p$dim, "dim"), p$df2)
  )
}

#' Roy's largest root
#'
#' Density, distribution function, quantiles and random draws of the largest eigenvalue of
#' \eqn{H (H + E)^{-1}}, for independent Wishart matrices \eqn{H} and \eqn{E} with one covariance.
#' This is the exact null distribution of Roy's test in MANOVA.
#'
#' The root lies between 0 and 1. [stats::summary.manova()] prints the largest eigenvalue \eqn{l} of
#' \eqn{H E^{-1}}; the root is \eqn{l / (1 + l)}. With \eqn{\theta = \beta / 2},
#' \eqn{a = \theta \, \mathrm{df1}}{a = theta df1}, \eqn{b = \theta \, \mathrm{df2}}{b = theta df2}
#' and \eqn{r = 1 + (n - 1) \theta}, its density is proportional to
#' \deqn{x^{na - 1} (1 - x)^{nb - 1} \, {}_2F_1(a + b, r + \theta; a + r; x I_{n - 1}).}{x^(na - 1)
#'   (1 - x)^(nb - 1) 2F1(a + b, r + theta; a + r; x I).}
#'
#' The relative error is below 1e-9 in both tails. The cost is linear in the smaller of `dim` and
#' `df1`, and does not grow with the degrees of freedom.
#'
#' @inheritParams wishart_max
#' @inheritSection wishart_max Conventions
#' @param dim A vector of whole numbers: the dimension \eqn{n}, or the number of responses.
#' @param df1 A numeric vector: the degrees of freedom of the hypothesis matrix \eqn{H}, above
#'   `dim - 1` or whole.
#' @param df2 A numeric vector: those of the error matrix \eqn{E}, above `dim - 1`.
#' @return A numeric vector.
#' @family distributions
#' @examples
#' fit <- manova(cbind(mpg, qsec, drat) ~ factor(carb), data = mtcars)
#' l <- summary(fit, test = "Roy")$stats[1, "Roy"]
#' proy(l / (1 + l), dim = 3, df1 = 5, df2 = 26, lower.tail = FALSE)
#' qroy(0.95, dim = 3, df1 = 5, df2 = 26)
#' @name roy
NULL

#' @rdname roy
#' @export
droy <- function(x, dim, df1, df2, beta = 1, log = FALSE) {
  evaluate_distribution("d", x, roy_family(dim, df1, df2, beta), TRUE, log)
}

#' @rdname roy
#' @export
proy <- function(q, dim, df1, df2, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  evaluate_distribution("p", q, roy_family(dim, df1, df2, beta), lower.tail, log.p)
}

#' @rdname roy
#' @export
qroy <- function(p, dim, df1, df2, beta = 1, lower.tail = TRUE, log.p = FALSE) {
  evaluate_distribution("q", p, roy_family(dim, df1, df2, beta), lower.tail, log.p)
}

#' @rdname roy
#' @export
rroy <- function(n, dim, df1, df2, beta = 1) {
  sample_distribution(n, roy_family(dim, df1, df2, beta))
}
