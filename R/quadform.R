quadform_family <- function(lambda, df, ncp) {
  if (sum(dim(lambda) > 1L) > 1L) {
    abort("input", "`lambda` must be a vector: for the form of a matrix, pass its eigenvalues.")
  }
  lambda <- as_numbers(lambda, "lambda", complex = FALSE)
  if (length(lambda) == 0L) abort("input", "`lambda` is empty: it must have at least one weight.")
  df <- as_per_weight(df, "df", length(lambda))
  ncp <- as_per_weight(ncp, "ncp", length(lambda))
  list(
    parameters = list(),
    missing = anyNA(lambda) || anyNA(df) || anyNA(ncp),
    constant = "All the weights in `lambda` are zero, so the form is zero.",
    rules = function(p) {
      list(
        rule("df", all(df > 0 & df < Inf), "positive and finite"),
        rule("ncp", all(ncp >= 0 & ncp < Inf), "finite, and 0 or more")
      )
    },
    model = function(p) {
      kept <- which(!is_zero_weight(lambda, df + ncp))
      if (length(kept) > 0L) list(lambda = lambda[kept], df = df[kept], ncp = ncp[kept])
    }
  )
}

as_per_weight <- function(value, name, size) {
  if (length(value) != 1L && length(value) != size) {
    abort(
      "input", "`", name, "` must have length 1 or that of `lambda`, which is ", size, ", not ",
      length(value), "."
    )
  }
  rep_len(as_numbers(value, name, complex = FALSE, finite = FALSE), size)
}

# If one sign occurs only at the level of rounding, the weights are the eigenvalues of a
# semi-definite matrix, and all that small are its zeros. `means` are the chi-squares'.
is_zero_weight <- function(lambda, means) {
  ends <- c(min(lambda), max(lambda))
  level <- rounding_level(ends, length(lambda))
  if (ends[1L] >= 0 || ends[2L] <= 0 || min(abs(ends)) > level) {
    return(lambda == 0)
  }
  abs(lambda) <= level & abs(lambda) * means <= rounding_level(lambda * means)
}

#' Quadratic forms in normal variables
#'
#' Density, distribution function, quantiles and random draws of
#' \deqn{Q = \sum_i \lambda_i \, \chi^2(\mathrm{df}_i, \mathrm{ncp}_i),}{Q = sum lambda_i
#'   chisq(df_i, ncp_i),}
#' with independent terms and weights of either sign: the generalised chi-squared distribution.
#'
#' For a normal vector \eqn{z} with mean zero and covariance \eqn{V}, the form \eqn{z' A z} has this
#' law with the eigenvalues of \eqn{AV} for `lambda`. They can be passed as [eigen()] leaves them.
#' Zero weights are dropped, and if one sign occurs only at the level of rounding (\eqn{4n} times
#' the machine's epsilon, relative to the largest of the \eqn{n} weights), so are all that small.
#'
#' Both tails and the density are right to eight digits or more, however small they are, or come
#' with a warning of class `matpfq_accuracy`. The cost is linear in the number of weights, and does
#' not grow in the tails.
#'
#' @inheritParams wishart_max
#' @inheritSection wishart_max Conventions
#' @param lambda A numeric vector: the weights.
#' @param df,ncp Numeric vectors of length 1 or that of `lambda`: each term's degrees of freedom,
#'   which are positive, and its noncentrality, as in [stats::pchisq()]. With `lambda` they describe
#'   one law, and are not recycled over the points.
#' @return A numeric vector.
#' @family distributions
#' @seealso `vignette("power")`
#' @examples
#' pquadform(40, c(7, 3, -7, -3), df = c(6, 2, 1, 1), ncp = c(6, 2, 6, 2))
#' qquadform(1e-30, 1 / (1:5000), lower.tail = FALSE)
#'
#' # Durbin and Watson's statistic for a constant mean is below 1 with this probability.
#' pquadform(0, 2 - 2 * cos(pi * (1:29) / 30) - 1)
#' @name quadform
NULL

#' @rdname quadform
#' @export
dquadform <- function(x, lambda, df = 1, ncp = 0, log = FALSE) {
  evaluate_distribution("d", x, quadform_family(lambda, df, ncp), TRUE, log)
}

#' @rdname quadform
#' @export
pquadform <- function(q, lambda, df = 1, ncp = 0, lower.tail = TRUE, log.p = FALSE) {
  plain <- cpp_plain_pquadform(q, lambda, df, ncp, lower.tail, log.p)
  if (!is.null(plain)) {
    return(plain)
  }
  evaluate_distribution("p", q, quadform_family(lambda, df, ncp), lower.tail, log.p)
}

#' @rdname quadform
#' @export
qquadform <- function(p, lambda, df = 1, ncp = 0, lower.tail = TRUE, log.p = FALSE) {
  evaluate_distribution("q", p, quadform_family(lambda, df, ncp), lower.tail, log.p)
}

#' @rdname quadform
#' @export
rquadform <- function(n, lambda, df = 1, ncp = 0) {
  sample_distribution(n, quadform_family(lambda, df, ncp))
}
