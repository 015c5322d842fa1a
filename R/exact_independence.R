#' The test of independence between variables, exactly
#'
#' Tests whether blocks of variables are independent of each other, by the exact law of the
#' likelihood ratio. With each variable in a block of its own, this is Bartlett's test that the
#' correlation matrix is the identity.
#'
#' Exact means exact under normality. Rows with a missing value are left out, and those that remain
#' must be more than the variables.
#'
#' @param x A numeric matrix or a data frame of numbers, with a row for each observation; or a
#'   covariance or correlation matrix, with `n.obs`.
#' @param n.obs `NULL`, or a whole number. It says that the first argument is a matrix as from
#'   [cov()], or one triangle of it, and of how many rows. A list with `cov` and `n.obs`, as from
#'   [cov.wt()], needs none.
#' @param blocks `NULL` for a block for each variable, or a vector or factor that names each
#'   column's block.
#' @return An `htest`. Its field `approx.p.value` is from Box's chi-squared approximation.
#' @family exact tests
#' @seealso [pindependence()]
#' @examples
#' exact_independence(attitude)
#' exact_independence(swiss, blocks = c("a", "a", "b", "b", "b", "b"))
#' exact_independence(ability.cov)
#' @export
exact_independence <- function(x, blocks = NULL, n.obs = NULL) {
  data_name <- deparse1(substitute(x))
  sample <- if (is_summarised(x, n.obs)) {
    summarised_sample(x, n.obs, needs_scales = FALSE)
  } else {
    centred_sample(complete_rows(as_observations(x)))
  }
  size <- length(sample$names)
  if (is.null(blocks)) blocks <- seq_len(size)
  if (!is.atomic(blocks) || length(blocks) != size || anyNA(blocks)) {
    abort("input", "`blocks` must name the block of each of the ", size, " columns.")
  }
  columns <- split(seq_len(size), blocks, drop = TRUE)
  if (length(columns) < 2L) abort("input", "The test needs two or more blocks of variables.")
  factor <- checked_factor(sample_factor(sample), "The covariance matrix")
  loss <- stein_loss(relative_factor(factor, block_steps(factor, columns)), factor$error)
  losses <- with_range(loss[["value"]], loss[["error"]])
  log_w <- -losses[1L]
  df <- factor$df
  sizes <- as.double(lengths(columns))
  law <- list(df = df, blocks = sizes)
  between <- function(power) size^power - sum(sizes^power)
  new_test(
    "Likelihood ratio test of independence, exact", data_name, c(W = exp(log_w)),
    c(df = df, blocks = length(sizes)),
    checked_p_values(list(determinant_p_value("independence", losses, law, factor$cause))),
    approx.p.value = chi_squared_tail(
      -log_w * (df - 1 / 2 - between(3) / (3 * between(2))), between(2) / 2
    )
  )
}

# The steps that make the `columns` of each block orthonormal among themselves.
block_steps <- function(factor, columns) {
  values <- as_precise(factor$values)
  steps <- list()
  for (own in columns) {
    block <- new_sample(precise_part(values, TRUE, own), factor$df, factor$names[own], 0, 0)
    found <- sample_factor(block)$steps
    for (i in seq_along(found)) {
      if (i > length(steps)) steps[[i]] <- diag(length(factor$names))
      steps[[i]][own, own] <- found[[i]]
    }
  }
  steps
}
