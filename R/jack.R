#' Jack functions, and series in them
#'
#' `jack()` evaluates the Jack function of a partition at the eigenvalues of a matrix.
#' `jack_series()` sums them with coefficients of your choice:
#' \deqn{\sum_{|\kappa| \le m} \mathrm{coef}(\kappa) \, C_\kappa(X).}{sum over |kappa| <= m of
#'   coef(kappa) C_kappa(X).}
#'
#' The three normalizations are multiples of one another. The \eqn{C_\kappa} of the partitions of
#' \eqn{k} add up to \eqn{(\mathrm{tr} X)^k}{(tr X)^k}; for `alpha = 2` they are the zonal
#' polynomials. In \eqn{J_\kappa} the coefficient of \eqn{x_1 \cdots x_k}{x_1 ... x_k} is
#' \eqn{k!}. In \eqn{P_\kappa} that of \eqn{x^\kappa} is 1; for `alpha = 1` it is the Schur
#' function. All are zero if \eqn{\kappa} has more parts than \eqn{X} has nonzero eigenvalues, and
#' `coef` is not called for such partitions.
#'
#' The cost is linear in the dimension, and grows quickly with the number of partitions inside
#' `kappa`, or up to `m`. Conventions, warnings and limits are those of [pfq()].
#'
#' @inheritParams pfq
#' @param kappa A partition: a vector of whole numbers that do not rise.
#' @param x A square matrix or a vector of its eigenvalues, as in [pfq()]. `jack()` also takes a
#'   batch.
#' @param normalization A string: `"C"`, `"J"` or `"P"`.
#' @param coef A function that takes a partition (an integer vector without zeros, `integer(0)` for
#'   the empty one) and returns one real or complex number. It may be called twice for a partition.
#' @param m A whole number: the highest degree.
#' @return A numeric or complex vector, with one element for each matrix.
#' @examples
#' x <- c(0.2, 0.5, 1.1)
#' jack(2, x) + jack(c(1, 1), x) # the square of the trace
#' jack(c(2, 1), x, alpha = 1, normalization = "P")
#'
#' # The series of exp(tr X).
#' jack_series(function(kappa) 1 / factorial(sum(kappa)), x, m = 20)
#' @export
jack <- function(kappa, x, alpha = 2, normalization = c("C", "J", "P")) {
  if (identical(normalization, c("C", "J", "P"))) normalization <- "C"
  x <- as_eigenvalues(x, "x")
  result <- cpp_jack(as_partition(kappa, "kappa"), without_missing(x$values), alpha, normalization)
  values <- checked_values(result, missing_columns(x$values), x$real)
  names(values) <- x$names
  values
}

#' @rdname jack
#' @export
jack_series <- function(coef, x, m, alpha = 2) {
  if (!is.function(coef)) {
    abort("input", "`coef` must be a function of a partition.")
  }
  x <- as_one_matrix(x, "x")
  real <- x$real
  missing <- anyNA(x$values)
  checked_coef <- function(kappa) {
    value <- as_numbers(coef(kappa), paste0("coef(c(", toString(kappa), "))"))
    if (length(value) != 1L) {
      abort("input", "`coef` must return one number, but did not at (", toString(kappa), ").")
    }
    real <<- real && !is.complex(value)
    missing <<- missing || is.na(value)
    if (missing) 0i else as.complex(value)
  }
  result <- cpp_jack_series(checked_coef, without_missing(x$values), as_count(m, "m"), alpha)
  checked_values(result, missing, real)
}
