#' Box's test of equal covariance matrices, exactly
#'
#' Tests whether several groups have one covariance matrix, or whether one group has a given one, by
#' the exact law of Box's M.
#'
#' Exact means exact under normality, and this test is sensitive to it: heavy tails make it reject
#' too often, at any sample size. Rows with a missing value, and groups with no rows, are left out.
#' Each group needs more rows than there are variables.
#'
#' @param x One of these:
#'   - a numeric matrix or a data frame of numbers, with a row for each observation;
#'   - a list of the groups' covariance matrices with `n.obs`, or of results of [cov.wt()];
#'   - a fit of [lm()] or [manova()] with several responses. Its factors are crossed, and it may
#'     have no weights and no numeric predictor with more than two values.
#' @param group A vector or factor: the group of each row.
#' @param n.obs `NULL`, or a vector of whole numbers: the rows behind each matrix, or one for all.
#' @param Sigma `NULL`, or a known covariance matrix to test against. Then `x` is one group, as data
#'   or a matrix, or any fit, whose errors are tested.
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
#' exact_box_m(lapply(split(iris[, 1:4], iris$Species), cov), n.obs = 50)
#' exact_box_m(iris[1:50, 1:2], Sigma = toeplitz(c(0.13, 0.09)))
#' @export
exact_box_m <- function(x, ...) UseMethod("exact_box_m")

#' @rdname exact_box_m
#' @export
exact_box_m.default <- function(x, group, ..., n.obs = NULL, Sigma = NULL) {
  require_no_more(...)
  data_name <- deparse1(substitute(x))
  if (!missing(group)) {
    if (is_summarised(x, n.obs)) abort("input", "`group` goes with data, not with covariances.")
    return(box_m_of_data(x, group, Sigma, paste(data_name, "by", deparse1(substitute(group)))))
  }
  if (length(dim(x)) == 3L) x <- asplit(x, 3L)
  is_list <- is_batch_list(x) && length(x) > 0L && !is_covariance_list(x)
  if (is_summarised(if (is_list) x[[1L]] else x, n.obs)) {
    return(box_m_test(summarised_groups(if (is_list) x else list(x), n.obs), Sigma, data_name))
  }
  x <- as_observations(x)
  if (is.null(Sigma)) abort("input", "`group` is missing: it must name each row's group.")
  box_m_of_data(x, rep("all", nrow(x)), Sigma, data_name)
}

#' @rdname exact_box_m
#' @export
exact_box_m.mlm <- function(x, ..., Sigma = NULL) {
  require_no_more(...)
  data_name <- deparse1(substitute(x))
  if (!is.null(Sigma)) {
    return(box_m_test(list(checked_factor(fitted_factor(x), "The error matrix")), Sigma, data_name))
  }
  if (length(unique(fit_weights(x))) > 1L) abort("input", "Box's test takes no fit with weights.")
  frame <- model_frame(x)
  groups <- grouping_variables(frame, stats::terms(x))
  has_slope <- function(own) is.numeric(unclass(own)) && !is.factor(own) && NROW(unique(own)) > 2L
  is_slope <- vapply(groups, has_slope, NA)
  if (any(is_slope)) {
    abort(
      "input", "`", names(groups)[is_slope][1L], "` is numeric, so the fit does not group by it. ",
      "Make it a factor, or leave it out."
    )
  }
  responses <- stats::model.response(frame) - if (is.null(x$offset)) 0 else x$offset
  box_m_of_data(responses, groups, NULL, data_name)
}

#' @rdname exact_box_m
#' @export
exact_box_m.formula <- function(formula, data = NULL, ..., Sigma = NULL) {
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
  frame <- evaluated(stats::model.frame(grouping, data, na.action = NULL))
  responses <- evaluated(do.call(data.frame, c(responses, check.names = FALSE)))
  is_one <- !is.null(Sigma) && length(attr(grouping, "factors")) == 0L
  groups <- if (is_one) rep("all", nrow(responses)) else grouping_variables(frame, grouping)
  box_m_of_data(responses, groups, Sigma, paste(deparse1(left), "by", deparse1(formula[[3L]])))
}

# The columns of a model frame that are in some term.
grouping_variables <- function(frame, terms) {
  in_terms <- attr(terms, "factors")
  if (length(in_terms) == 0L) abort("input", "The `formula` must have a group on its right side.")
  frame[which(rowSums(in_terms) > 0)]
}

require_no_more <- function(...) {
  if (...length() > 0L) {
    abort("input", "Unused argument: ", sub("^c", "", deparse1(substitute(c(...)))), ".")
  }
}

box_m_of_data <- function(x, group, Sigma, data_name) {
  x <- as_observations(x)
  if (is.data.frame(group)) group <- interaction(group, drop = TRUE, sep = ":")
  if (!is.atomic(group) || length(group) != nrow(x)) {
    abort("input", "`group` must be a vector with one value for each of the ", nrow(x), " rows.")
  }
  kept <- which(stats::complete.cases(x) & !is.na(group))
  rows <- split(kept, group[kept], drop = TRUE)
  require_group_count(length(rows), Sigma)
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
  samples <- lapply(rows, function(own) centred_sample(x[own, , drop = FALSE]))
  box_m_test(group_factors(samples), Sigma, data_name)
}

require_group_count <- function(count, Sigma) {
  if (is.null(Sigma) && count < 2L) {
    abort("input", "The test needs two or more groups with complete rows, or a known `Sigma`.")
  }
  if (!is.null(Sigma) && count != 1L) {
    abort("input", "`Sigma` is for one group with complete rows, but there are ", count, ".")
  }
}

group_factors <- function(samples) {
  Map(function(sample, name) {
    checked_factor(sample_factor(sample), paste0("The covariance of the group `", name, "`"))
  }, samples, if (is.null(names(samples))) seq_along(samples) else names(samples))
}

# Sizes and variables that have the same names in another order are matched by them.
summarised_groups <- function(x, n.obs) {
  if (!length(n.obs) %in% c(0L, 1L, length(x))) {
    abort("input", "`n.obs` must have one size, or one for each of the ", length(x), " matrices.")
  }
  sizes <- unname(c(n.obs)[matching_order(names(n.obs), names(x))])
  samples <- Map(summarised_sample, x, if (is.null(sizes)) list(NULL) else sizes)
  names <- samples[[1L]]$names
  group_factors(lapply(samples, function(own) {
    if (length(own$names) != length(names)) abort("input", "The matrices differ in their size.")
    reordered(own, matching_order(own$names, names))
  }))
}

# M is stationary in the pooled covariance, whose own error thus does not count.
pooled_factor <- function(factors, df) {
  stacked <- do.call(Map, c(rbind, unname(lapply(factors, function(own) as_precise(own$values)))))
  pooled <- sample_factor(new_sample(stacked, sum(df), factors[[1L]]$names, 0, 0))
  list(steps = pooled$steps, df = sum(df), error = 0)
}

known_factor <- function(Sigma, names) {
  Sigma <- as_covariance(Sigma, length(names))
  order <- matching_order(colnames(Sigma), names)
  known <- covariance_factor(Sigma[order, order, drop = FALSE])
  list(steps = known$steps, df = 1, error = known$error)
}

box_m_test <- function(factors, Sigma, data_name) {
  require_group_count(length(factors), Sigma)
  df <- field_of(factors, "df")
  size <- length(factors[[1L]]$names)
  is_known <- !is.null(Sigma)
  common <- if (is_known) known_factor(Sigma, factors[[1L]]$names) else pooled_factor(factors, df)
  losses <- vapply(factors, function(own) {
    relative <- relative_factor(own, common$steps) * sqrt(common$df / own$df)
    own$df * stein_loss(relative, own$error + common$error)
  }, double(2L))
  m <- with_range(sum(losses["value", ]), sum(losses["error", ]))
  law <- list(df = c(df, if (is_known) Inf), dim = size)
  found <- p_value_with_error(law_tails("box_m", m, law), error_in_range(m), factors[[1L]]$cause)
  others <- length(law$df) - 1
  inverses <- sum(1 / df) - 1 / sum(law$df)
  excess <- inverses * (2 * size^2 + 3 * size - 1) / (6 * (size + 1) * others)
  null <- if (is_known) "a known covariance matrix" else "equal covariance matrices"
  new_test(
    paste0("Box's test of ", null, ", exact"), data_name, c(M = m[1L]),
    c(groups = length(df), df = sum(df), dim = size),
    checked_p_values(list(found)),
    approx.p.value = chi_squared_tail(m[1L] * (1 - excess), others * size * (size + 1) / 2)
  )
}
