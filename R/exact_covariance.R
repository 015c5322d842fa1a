# Box's test and the test of independence.

#' Box's test of equal covariance matrices, exactly
#'
#' Tests whether several groups have one covariance matrix, by the exact law of Box's M.
#'
#' Exact means exact under normality, and this test is sensitive to it: heavy tails make it reject
#' too often, at any sample size. Rows with a missing value, and groups with no rows, are left out.
#' Each group needs more rows than there are variables. A covariance matrix in place of the data is
#' an error.
#'
#' @param x A numeric matrix or a data frame of numbers, with a row for each observation.
#' @param group A vector or factor: the group of each row.
#' @param formula A formula such as `cbind(y1, y2) ~ group`. Several variables on the right are
#'   crossed, without offsets and those that the formula removes. A dot stands for all the other
#'   columns of `data`.
#' @param data A data frame, or `NULL` for the formula's environment.
#' @param ... Nothing.
#' @return An `htest`. Its field `approx.p.value` is from Box's chi-squared approximation.
#' @family exact tests
#' @seealso [pbox_m()]
#' @examples
#' exact_box_m(iris[, 1:4], iris$Species)
#' exact_box_m(cbind(mpg, hp, wt) ~ cyl, mtcars)
#' @export
exact_box_m <- function(x, ...) UseMethod("exact_box_m")

#' @rdname exact_box_m
#' @export
exact_box_m.default <- function(x, group, ...) {
  require_no_more(...)
  if (missing(group)) abort("input", "`group` is missing: it must name each row's group.")
  box_m_test(x, group, paste(deparse1(substitute(x)), "by", deparse1(substitute(group))))
}

#' @rdname exact_box_m
#' @export
exact_box_m.formula <- function(formula, data = NULL, ...) {
  require_no_more(...)
  if (length(formula) != 3L) abort("input", "`formula` must have the form `responses ~ group`.")
  if (is.matrix(data)) data <- as.data.frame(data)
  left <- formula[[2L]]
  evaluated <- function(code) with_input_errors(code, "`formula`: ")
  # Each response is taken alone, since cbind() would turn a factor into its codes.
  is_bound <- is.call(left) && identical(left[[1L]], quote(cbind))
  parts <- if (is_bound) as.list(left)[-1L] else list(left)
  if (identical(left, quote(.))) parts <- lapply(setdiff(names(data), all.vars(formula)), as.name)
  responses <- evaluated(lapply(parts, eval, data, environment(formula)))
  names(responses) <- vapply(parts, deparse1, "")
  grouping <- stats::delete.response(evaluated(stats::terms(formula, data = data)))
  groups <- evaluated(stats::model.frame(grouping, data, na.action = NULL))
  in_terms <- attr(grouping, "factors")
  groups <- groups[if (length(in_terms) > 0L) rowSums(in_terms) > 0 else FALSE]
  if (ncol(groups) == 0L) abort("input", "`formula` must have a group on its right side.")
  box_m_test(
    evaluated(do.call(data.frame, c(responses, check.names = FALSE))),
    interaction(groups, drop = TRUE, sep = ":"),
    paste(deparse1(left), "by", deparse1(formula[[3L]]))
  )
}

require_no_more <- function(...) {
  if (...length() > 0L) {
    abort("input", "Unused argument: ", sub("^c", "", deparse1(substitute(c(...)))), ".")
  }
}

box_m_test <- function(x, group, data_name) {
  x <- as_observations(x)
  if (is.data.frame(group)) group <- interaction(group, drop = TRUE, sep = ":")
  if (!is.atomic(group) || length(group) != nrow(x)) {
    abort("input", "`group` must be a vector with one value for each of the ", nrow(x), " rows.")
  }
  kept <- which(stats::complete.cases(x) & !is.na(group))
  rows <- split(kept, group[kept], drop = TRUE)
  if (length(rows) < 2L) abort("input", "`group` must have two or more groups with complete rows.")
  size <- ncol(x)
  df <- as.double(lengths(rows)) - 1
  if (any(df < size)) {
    smallest <- which.min(df)
    require_observations(x[rows[[smallest]], , drop = FALSE], "A group")
    abort(
      "input", "The group `", names(rows)[smallest], "` is too small: it has ", min(df) + 1,
      " complete rows, and ", size, " variables need ", size + 1, "."
    )
  }
  factors <- Map(function(own, name) {
    factor <- sample_factor(centred_sample(x[own, , drop = FALSE]))
    checked_factor(factor, paste0("The covariance of the group `", name, "`"))
  }, rows, names(rows))
  # M is stationary in the pooled covariance, whose own error thus does not count.
  stacked <- do.call(Map, c(rbind, unname(lapply(factors, function(own) as_precise(own$values)))))
  pooled <- sample_factor(new_sample(stacked, sum(df), colnames(x), 0, 0))
  losses <- vapply(factors, function(own) {
    own$df * stein_loss(relative_factor(own, pooled$steps) * sqrt(sum(df) / own$df), own$error)
  }, double(2L))
  m <- with_range(sum(losses["value", ]), sum(losses["error", ]))
  tails <- law_tails("box_m", m, list(df = df, dim = size))
  p_value <- checked_p_value(tails, error_in_range(m), pooled$cause)
  others <- length(df) - 1
  excess <- (sum(1 / df) - 1 / sum(df)) * (2 * size^2 + 3 * size - 1) / (6 * (size + 1) * others)
  new_test(
    "Box's test of equal covariance matrices, exact", data_name, c(M = m[1L]),
    c(groups = length(df), df = sum(df), dim = size), p_value,
    approx.p.value = chi_squared_tail(m[1L] * (1 - excess), others * size * (size + 1) / 2)
  )
}

#' The test of independence between variables, exactly
#'
#' Tests whether blocks of variables are independent of each other, by the exact law of the
#' likelihood ratio. With each variable in a block of its own, this is Bartlett's test that the
#' correlation matrix is the identity.
#'
#' Exact means exact under normality. Rows with a missing value are left out, and those that remain
#' must be more than the variables. A covariance or correlation matrix in place of the data is an
#' error.
#'
#' @inheritParams exact_box_m
#' @param blocks `NULL` for a block for each variable, or a vector or factor that names each
#'   column's block.
#' @return An `htest`. Its field `approx.p.value` is from Box's chi-squared approximation.
#' @family exact tests
#' @seealso [pindependence()]
#' @examples
#' exact_independence(attitude)
#' exact_independence(swiss, blocks = c("a", "a", "b", "b", "b", "b"))
#' @export
exact_independence <- function(x, blocks = NULL) {
  data_name <- deparse1(substitute(x))
  x <- complete_rows(as_observations(x))
  if (is.null(blocks)) blocks <- seq_len(ncol(x))
  if (!is.atomic(blocks) || length(blocks) != ncol(x) || anyNA(blocks)) {
    abort("input", "`blocks` must name the block of each of the ", ncol(x), " columns.")
  }
  columns <- split(seq_len(ncol(x)), blocks, drop = TRUE)
  if (length(columns) < 2L) abort("input", "The test needs two or more blocks of variables.")
  factor <- checked_factor(sample_factor(centred_sample(x)), "The covariance matrix")
  loss <- stein_loss(relative_factor(factor, block_steps(factor, columns)), factor$error)
  losses <- with_range(loss[["value"]], loss[["error"]])
  log_w <- -losses[1L]
  df <- nrow(x) - 1
  sizes <- as.double(lengths(columns))
  law <- list(df = df, blocks = sizes)
  between <- function(power) ncol(x)^power - sum(sizes^power)
  new_test(
    "Likelihood ratio test of independence, exact", data_name, c(W = exp(log_w)),
    c(df = df, blocks = length(sizes)),
    determinant_p_value("independence", losses, law, factor$cause),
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
