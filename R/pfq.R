#' Hypergeometric function of a matrix argument
#'
#' `pfq()` evaluates the hypergeometric function of one or two matrices, to a tolerance or
#' truncated at a degree. `pfq_identity()` does so at multiples of the identity, for a whole
#' vector of multiples and any dimension.
#'
#' @section Definition:
#' \deqn{{}_pF_q^{(\alpha)}(a; b; X) = \sum_{k \ge 0} \sum_{\kappa \vdash k}
#'   \frac{(a_1)_\kappa \cdots (a_p)_\kappa}{(b_1)_\kappa \cdots (b_q)_\kappa}
#'   \frac{C_\kappa(X)}{k!},}{pFq(a; b; X) = sum over k and the partitions kappa of k of
#'   prod (a_i)_kappa / prod (b_j)_kappa * C_kappa(X) / k!,}
#' where \eqn{(a)_\kappa} is [pochhammer()] and \eqn{C_\kappa} is [jack()]. With two arguments,
#' \eqn{C_\kappa(X) C_\kappa(Y) / C_\kappa(I)} takes the place of \eqn{C_\kappa(X)}. Use
#' `alpha = 2` for real symmetric matrices, `1` for Hermitian and `1 / 2` for quaternion ones.
#'
#' The series converges everywhere if \eqn{p \le q}, for eigenvalues of modulus below 1 if
#' \eqn{p = q + 1}, and otherwise only if it terminates. Without `m`, a function with
#' \eqn{p = q + 1} is continued to all eigenvalues but the real ones above 1. With two arguments
#' that goes for each product of an eigenvalue of \eqn{X} and one of \eqn{Y}. At 1 itself there
#' is a value where the series would converge.
#'
#' @section Conventions:
#' * The result is real if `a` and `b` are real and each matrix is real or Hermitian.
#' * `NA` in `a`, `b`, `x` or `y` gives `NA`.
#' * A matrix that is symmetric or rank-deficient up to rounding is taken to be exactly so. Each
#'   entry is judged by its own row and column, so the units of the variables do not matter, and
#'   small eigenvalues keep their digits. A vector of eigenvalues is taken as it is.
#' * A parameter within rounding of a zero of its Pochhammer symbol counts as that zero: in `a` it
#'   ends the series, and in `b` it is a pole, if the sum reaches it with a term that is not zero.
#'   A value that is in both `a` and `b` cancels, unless it is 0 or a negative whole number.
#'
#' @section Accuracy and limits:
#' A result whose estimated relative error is above 1e-8 (or `tol`, if that is larger) comes with
#' a warning of class `matpfq_accuracy`; so does one that overflows or underflows. With `m` given,
#' the error is that of the truncated sum. A real logarithm beyond 100 in size is held to 1e-10 of
#' itself instead. A sum whose terms cancel is done again in as many digits as it needs, except
#' with `within` or on the paper's algorithms, which stop at about 32.
#'
#' For \eqn{p \le q + 1} the size of a real argument hardly matters, unless the function
#' oscillates. What counts is the number of distinct eigenvalues: see "Limits" in [matpfq-package],
#' and `vignette("methods")`.
#'
#' @section Many eigenvalues:
#' \eqn{{}_0F_1}{0F1}, \eqn{{}_1F_1}{1F1} and \eqn{{}_2F_1}{2F1} of one matrix take many
#' eigenvalues in these cases. Each method estimates its error, and warns like any other.
#' * At `alpha` 1 or 2, with positive eigenvalues and `b` above \eqn{(n - 1) / \alpha}:
#'   \eqn{{}_0F_1}{0F1}, and the others if `a` is above `b`. These are the matrix Langevin constant
#'   and the noncentral densities. They take milliseconds up to about 100 eigenvalues and an `a - b`
#'   of 300. An `a - b` below about 10 that is not whole may warn.
#' * At those `alpha`, a polynomial, whatever its eigenvalues.
#' * At `alpha = 2`, \eqn{{}_1F_1}{1F1} if `2 * a` or `2 * (b - a)` is a positive whole number, as
#'   in a Bingham constant. Eigenvalues up to a few hundred take a second or less, and with an `a`
#'   up to about 2 they may be of any size.
#' * For any `alpha`, real arguments and `b` above \eqn{(n - 1) / \alpha}, an expansion takes up to
#'   a tenth of a second, even for a million. Its logarithm usually has 12 digits where the
#'   parameters, and `b - a`, are 10 or more above \eqn{n / \alpha}, or the argument is moderate.
#'   Elsewhere it keeps fewer, or refuses if not two are right, and that can take seconds. So it
#'   does where the function is about to oscillate: \eqn{{}_0F_1}{0F1} below about
#'   \eqn{-b^2 / 10}, for one.
#'
#' @param a,b Numeric or complex vectors: the upper and the lower parameters. `NULL` for none. A
#'   list of such vectors is a batch. All batches in a call are paired, and must have one length.
#' @param x For `pfq()`, a square matrix (also as a data frame, a table or a class of the Matrix
#'   package) or a vector of its eigenvalues, real or complex. A list of these, or an
#'   \eqn{n \times n \times N}{n x n x N} array, is a batch. For `pfq_identity()`, a numeric or
#'   complex vector: each element is one multiple of the identity.
#' @param y `NULL`, or a second matrix argument in any form that `x` takes, of the same dimension.
#' @param dim A whole number: the dimension of the identity matrix.
#' @param alpha A positive number: the Jack parameter \eqn{\alpha = 2 / \beta}.
#' @param m `NULL` for the function's value, or a whole number: the sum then runs over exactly the
#'   partitions of size up to `m`.
#' @param within `NULL`, or a partition (a vector of whole numbers that do not rise): only the
#'   partitions that fit inside it are summed.
#' @param tol A number below 1: the relative error at which the sum stops when `m` is `NULL`. One
#'   above 1e-8 also lets an approximation stand in for a slower exact method.
#' @param log `TRUE` for the logarithm, which is right even where the value is beyond a double. A
#'   negative value gives `NaN` and a warning, a complex one the principal branch.
#' @param method A string: `"auto"` for the cheapest engine that applies, `"identity"` (Algorithm
#'   4.1 of the paper), `"jack"` (Algorithm 4.2), `"corners"` (the same partitions, at a cost that
#'   does not grow with the dimension), `"recurrence"` (for \eqn{p \le q + 1}; its series or its
#'   steps), `"determinant"` (for `alpha = 1`), `"asymptotic"` (for a real 1F1 far out at negative
#'   eigenvalues), `"pfaffian"` (the first three cases under "Many eigenvalues"), `"loops"` (the
#'   last) or `"pooling"` (for the matrix Bingham constant). The last five do not take `m`.
#' @return A numeric or complex vector, with one element for each element of the batch.
#' @references Koev, P. and Edelman, A. (2006). The efficient evaluation of the hypergeometric
#'   function of a matrix argument. *Mathematics of Computation* 75, 833-846.
#' @seealso [pfq_series()] for the error estimate and the terms, and [pfq_gradient()].
#' @examples
#' S <- cov(iris[, 1:4])
#' pfq(2.5, 4, S)
#' pfq(2.5, 4, S, m = 10) # the truncation at degree 10 is still 0.2% short
#' pfq(NULL, 3.5, 1e4 * S, log = TRUE)
#' pfq(NULL, 3.5, S, y = cor(iris[, 1:4]))
#' pfq(NULL, NULL, -149 / 2 * solve(S), y = S, log = TRUE) # in the density of S's eigenvalues
#' pfq(300, 600, toeplitz(0.5^(0:199)) * 100, log = TRUE) # 200 variables
#'
#' # A batch runs in one call.
#' pfq(NULL, 1.5, rWishart(3, df = 4, Sigma = diag(2)))
#' pfq(as.list(2.5 + 1i * 1:3), 4, S)
#'
#' pfq_identity(31, 98, x = c(0.5, 1, 2), dim = 60, log = TRUE)
#' @export
pfq <- function(a, b, x, y = NULL, alpha = 2, m = NULL, within = NULL, tol = 1e-14, log = FALSE,
                method = "auto") {
  plain <- cpp_plain_pfq(a, b, x, y, alpha, m, within, tol, log, method)
  if (is.double(plain)) {
    return(plain)
  }
  log <- as_flag(log, "log")
  if (!is.null(plain)) {
    return(final_values(checked_sum(plain, TRUE, m, tol, log), log))
  }
  call <- as_call(a, b, as_eigenvalues(x, "x"), if (!is.null(y)) as_eigenvalues(y, "y"))
  values <- final_values(sum_pfq(call, alpha, m, within, tol, method, log = log), log)
  names(values) <- call$names
  values
}

#' @rdname pfq
#' @export
pfq_identity <- function(a, b, x, dim, alpha = 2, m = NULL, within = NULL, tol = 1e-14,
                         log = FALSE, method = "auto") {
  log <- as_flag(log, "log")
  multiples <- list(
    values = matrix(as_numbers(x, "x"), nrow = 1L), real = !is.complex(x), batch = length(x) != 1L
  )
  call <- as_call(a, b, multiples, NULL)
  result <- sum_pfq(call, alpha, m, within, tol, method, as_count(dim, "dim", 1L), log = log)
  values <- final_values(result, log)
  names(values) <- call$names
  shaped_like(values, x)
}

# `call` comes from `as_call()`; each eigenvalue of its `x` occurs `repeats` times.
sum_pfq <- function(call, alpha, m, within, tol, method, repeats = 1L, detailed = FALSE,
                    log = FALSE) {
  result <- cpp_pfq(
    call$a, call$b, call$x$values, call$y$values, repeats, alpha, m,
    if (!is.null(within)) as_partition(within, "within"), tol, method, detailed
  )
  checked_sum(result, call$real, m, tol, log)
}

checked_sum <- function(result, real, m, tol, log) {
  result <- as_type(mark_missing(result, is.na(result$error)), real)
  if (log && !is.complex(result$sign)) {
    result$error <- errors_of_logarithms(result$error, result$log, result$approximate)
  }
  warn_about_error(result, allowed_error(m, tol))
  result
}
