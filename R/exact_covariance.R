# The exact tests of a covariance matrix that take data.

#' Box's test of equal covariance matrices, exactly
#'
#' Tests whether several groups have one covariance matrix, by the exact law of Box's M.
#'
#' Exact means exact under normality, and this test is sensitive to it: heavy tails make it reject
#' too often, at any sample size. Rows with a missing value, and groups with no rows, are left out.
#' Each group needs more rows than there are variables.
#'
#' @param x A numeric matrix or a data frame of numbers, with a row for each observation.
#' @param group A vector or factor: the group of each row.
#' @param formula A formula such as `cbind(y1, y2) ~ group`. Several variables on the right are
#'   crossed, and a dot on the left stands for all the other columns of `data`.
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
  x <- as_data_matrix(x)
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
    abort(
      "input", "The group `", names(rows)[which.min(df)], "` is too small: it has ", min(df) + 1,
      " complete rows, and ", size, " variables need ", size + 1, "."
    )
  }
  factors <- Map(function(own, name) {
    centred_factor(x[own, , drop = FALSE], paste0("The covariance of the group `", name, "`"))
  }, rows, names(rows))
  pooled <- chol(Reduce(`+`, lapply(factors, crossprod)))
  logs <- vapply(factors, function(own) log_determinant(own) - log_determinant(pooled), 0)
  m <- max(0, -sum(df * (logs + size * log(sum(df) / df))))
  others <- length(df) - 1
  excess <- (sum(1 / df) - 1 / sum(df)) * (2 * size^2 + 3 * size - 1) / (6 * (size + 1) * others)
  new_test(
    "Box's test of equal covariance matrices, exact", data_name, c(M = m),
    c(groups = length(df), df = sum(df), dim = size), c(pbox_m(m, df, size, lower.tail = FALSE)),
    approx.p.value = chi_squared_tail(m * (1 - excess), others * size * (size + 1) / 2)
  )
}

centred_factor <- function(x, where) {
  checked_factor(crossprod(centred(x)), max(nrow(x) - 1, 0), where, colSums(x^2))
}

chi_squared_tail <- function(x, df) stats::pchisq(x, df, lower.tail = FALSE)

#' The test of independence between variables, exactly
#'
#' Tests whether blocks of variables are independent of each other, by the exact law of the
#' likelihood ratio. With each variable in a block of its own, this is Bartlett's test that the
#' correlation matrix is the identity.
#'
#' Exact means exact under normality. Rows with a missing value are left out, and those that remain
#' must be more than the variables.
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
  x <- complete_rows(as_data_matrix(x))
  if (is.null(blocks)) blocks <- seq_len(ncol(x))
  if (!is.atomic(blocks) || length(blocks) != ncol(x) || anyNA(blocks)) {
    abort("input", "`blocks` must name the block of each of the ", ncol(x), " columns.")
  }
  columns <- split(seq_len(ncol(x)), blocks, drop = TRUE)
  if (length(columns) < 2L) abort("input", "The test needs two or more blocks of variables.")
  factor <- centred_factor(x, "The covariance matrix")
  own_log <- function(own) log_determinant(chol(crossprod(factor[, own, drop = FALSE])))
  log_w <- min(0, log_determinant(factor) - sum(vapply(columns, own_log, 0)))
  df <- nrow(x) - 1
  sizes <- as.double(lengths(columns))
  between <- function(power) ncol(x)^power - sum(sizes^power)
  new_test(
    "Likelihood ratio test of independence, exact", data_name, c(W = exp(log_w)),
    c(df = df, blocks = length(sizes)),
    determinant_p_value("independence", log_w, df = df, blocks = sizes),
    approx.p.value = chi_squared_tail(
      -log_w * (df - 1 / 2 - between(3) / (3 * between(2))), between(2) / 2
    )
  )
}

#' Is the first principal component more than noise?
#'
#' Tests whether the variables are uncorrelated and have one variance, against a first component
#' that stands out. The statistic is that component's share of the total variance.
#'
#' Exact means exact under normality. Unequal variances count against the null too, so the variables
#' should be in like units. Scaling them changes the law, and is an error; [exact_independence()]
#' tests the correlations alone. Rows with a missing value are left out. The variables may be more
#' than the rows.
#'
#' @param x A numeric matrix or a data frame of numbers, with a row for each observation; or an
#'   unscaled result of [prcomp()] or [princomp()].
#' @return An `htest`.
#' @family exact tests
#' @seealso [pwishart_share()]
#' @examples
#' exact_pca(attitude[, 3:7])
#' exact_pca(prcomp(attitude[, 3:7]))
#' @export
exact_pca <- function(x) {
  data_name <- deparse1(substitute(x))
  pca <- principal_variances(x)
  if (min(pca$df, pca$dim) < 2) {
    abort("input", "The test needs two or more variables, and three or more complete rows.")
  }
  if (!(pca$roots[1L] > 0)) abort("input", "No column of `x` varies.")
  share <- 1 / sum((pca$roots / pca$roots[1L])^2)
  new_test(
    "Test of the first principal component against noise, exact", data_name, c(share = share),
    c(df = pca$df, dim = pca$dim), c(pwishart_share(share, pca$df, pca$dim, lower.tail = FALSE))
  )
}

# The components' standard deviations up to a factor, the degrees of freedom and the dimension.
principal_variances <- function(x) {
  is_fit <- inherits(x, c("prcomp", "princomp"))
  scale <- if (is_fit) x$scale else attr(x, "scaled:scale")
  if (is.numeric(scale) && any(scale != scale[1L])) {
    abort(
      "input", "`x` is scaled, and the share of a correlation matrix has another law. Pass the ",
      "unscaled data, or use `exact_independence()`."
    )
  }
  if (!is_fit) {
    x <- complete_rows(as_data_matrix(x))
    roots <- if (nrow(x) > 0L) svd(centred(x), 0L, 0L)$d
    return(list(roots = roots, df = nrow(x) - 1, dim = ncol(x)))
  }
  rows <- if (inherits(x, "princomp")) x$n.obs else if (!is.null(x[["x"]])) sum(!is.na(x$x[, 1L]))
  if (!isTRUE(rows > 0)) {
    abort("input", "`x` does not say how many rows it had. Pass the data, or keep the scores.")
  }
  list(
    roots = unname(x$sdev), df = as.double(rows - !isFALSE(x$center)),
    dim = nrow(if (inherits(x, "prcomp")) x$rotation else x$loadings)
  )
}
