quadform_arguments <- function(lambda, df, ncp, sigma) {
  if (!is.list(lambda)) {
    return(list(lambda = lambda, df = df, ncp = ncp, sigma = sigma))
  }
  sizes <- lengths(lambda)
  if (any(sizes == 0L)) {
    abort("input", "Element ", which(sizes == 0L)[1L], " of `lambda` has no weights.")
  }
  terms <- list(
    lambda = joined_terms(lambda, "lambda", sizes), df = joined_terms(df, "df", sizes),
    ncp = joined_terms(ncp, "ncp", sizes)
  )
  law <- stats::setNames(as.double(seq_along(lambda)), names(lambda))
  for (values in Filter(anyNA, terms)) {
    law[rep.int(seq_along(sizes), sizes)[is.na(values)]] <- NA
  }
  c(terms, list(sigma = sigma, sizes = sizes, law = law))
}

# The terms of several laws in a row, or one value for all of them. `sizes` counts each law's.
joined_terms <- function(values, name, sizes) {
  if (!is.list(values)) {
    if (length(values) == 1L) {
      return(values)
    }
    values <- rep(list(values), length(sizes))
  }
  if (length(values) != length(sizes) || !all(lengths(values) == 1L | lengths(values) == sizes)) {
    abort(
      "input", "With a list for `lambda`, `", name, "` must be one number, or a list with one ",
      "number or one for each weight in each of its ", length(sizes), " elements."
    )
  }
  for (i in which(!vapply(values, is.double, NA) | vapply(values, is.array, NA))) {
    element <- paste0(name, "[[", i, "]]")
    if (sum(dim(values[[i]]) > 1L) > 1L) {
      abort("input", "`", element, "` must be a vector: for a matrix, pass its eigenvalues.")
    }
    values[[i]] <- as_numbers(values[[i]], element, finite = FALSE, wanted = "numeric")
  }
  if (any(lengths(values) != sizes)) values <- Map(rep_len, values, sizes)
  c(double(), unlist(values, use.names = FALSE))
}

#' Quadratic forms in normal variables
#'
#' Density, distribution function, quantiles and random draws of
#' \deqn{Q = \sum_i \lambda_i \, \chi^2(\mathrm{df}_i, \mathrm{ncp}_i) + \sigma Z,}{Q = sum
#'   lambda_i chisq(df_i, ncp_i) + sigma Z,}
#' with independent terms, weights of either sign and a standard normal \eqn{Z}: the generalised
#' chi-squared distribution.
#'
#' For a normal vector \eqn{z} with mean zero and covariance \eqn{V}, the form \eqn{z' A z} has this
#' law with the eigenvalues of \eqn{AV} for `lambda`. They can be passed as [eigen()] leaves them,
#' complex by rounding or with noise for zeros. Every weight counts as given, so noise of the wrong
#' sign does put a little mass beyond zero.
#'
#' Both tails and the density are right to eight digits or more, however small they are, or come
#' with a warning of class `matpfq_accuracy`. The cost is linear in the number of weights, and does
#' not grow in the tails.
#'
#' @inheritParams wishart_max
#' @inheritSection wishart_max Conventions
#' @param lambda A numeric vector: the weights. Or a list of them, with one law for each element,
#'   which is recycled with the points as a parameter is. Its laws share the threads.
#' @param df,ncp Numeric vectors of length 1 or that of `lambda`: each term's degrees of freedom,
#'   from 2e-9 to 2e30, and its noncentrality, as in [stats::pchisq()]. With `lambda` they describe
#'   one law, and are not recycled over the points. For a list of weights, they may be lists too.
#' @param sigma A numeric vector: the standard deviation of the normal term.
#' @return A numeric vector.
#' @family distributions
#' @seealso `vignette("power")`, `vignette("recipes")`
#' @examples
#' pquadform(40, c(7, 3, -7, -3), df = c(6, 2, 1, 1), ncp = c(6, 2, 6, 2))
#' qquadform(1e-30, 1 / (1:5000), lower.tail = FALSE)
#' pquadform(c(9, 30), list(c(2, 1), c(4, 2, -1)), lower.tail = FALSE)
#'
#' # Durbin and Watson's statistic for a constant mean is below 1 with this probability.
#' pquadform(0, 2 - 2 * cos(pi * (1:29) / 30) - 1)
#' @name quadform
NULL

#' @rdname quadform
#' @export
dquadform <- function(x, lambda, df = 1, ncp = 0, log = FALSE, sigma = 0) {
  evaluate_law("quadform", "d", x, quadform_arguments(lambda, df, ncp, sigma), TRUE, log)
}

#' @rdname quadform
#' @export
pquadform <- function(q, lambda, df = 1, ncp = 0, lower.tail = TRUE, log.p = FALSE, sigma = 0) {
  evaluate_law("quadform", "p", q, quadform_arguments(lambda, df, ncp, sigma), lower.tail, log.p)
}

#' @rdname quadform
#' @export
qquadform <- function(p, lambda, df = 1, ncp = 0, lower.tail = TRUE, log.p = FALSE, sigma = 0) {
  evaluate_law("quadform", "q", p, quadform_arguments(lambda, df, ncp, sigma), lower.tail, log.p)
}

#' @rdname quadform
#' @export
rquadform <- function(n, lambda, df = 1, ncp = 0, sigma = 0) {
  sample_law("quadform", n, quadform_arguments(lambda, df, ncp, sigma))
}
