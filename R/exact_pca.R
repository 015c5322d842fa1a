#' Is the first principal component more than noise?
#'
#' Tests whether the variables are uncorrelated and have one variance, against a first component
#' that stands out. The statistic is that component's share of the total variance.
#'
#' Exact means exact under normality. Unequal variances count against the null too, so the variables
#' should be in like units. Scaling them changes the law, and is an error, as are variances that
#' agree more closely than chance allows; [exact_independence()] tests the correlations alone. Rows
#' with a missing value are left out. The variables may be more than the rows.
#'
#' A result of [prcomp()] whose centre is not the data's mean is a test about that known centre, and
#' has one more degree of freedom.
#'
#' @inheritParams exact_independence
#' @param x A numeric matrix or a data frame of numbers, with a row for each observation; a
#'   covariance matrix, with `n.obs`; or an unscaled result of [prcomp()] or [princomp()].
#' @return An `htest`.
#' @family exact tests
#' @seealso [exact_rank()] for the later components; [pwishart_share()].
#' @examples
#' exact_pca(attitude[, 3:7])
#' exact_pca(prcomp(attitude[, 3:7]))
#' exact_pca(cov(attitude[, 3:7]), n.obs = 30)
#' @export
exact_pca <- function(x, n.obs = NULL) {
  pca <- components_of(x, n.obs, 2L)
  found <- share_test(pca, 0L)
  new_test(
    "Test of the first principal component against noise, exact", deparse1(substitute(x)),
    c(share = found$statistic), c(df = pca$df, dim = pca$dim), checked_p_values(list(found))
  )
}

# Of the component after the first `real` ones, among those that are left.
share_test <- function(pca, real) {
  left <- seq(real + 1, min(length(pca$d), pca$df))
  odds_at <- function(way) {
    d <- pmax(0, pca$d + way * ifelse(seq_along(pca$d) == left[1L], pca$error, -pca$error))[left]
    if (d[1L] > 0) sum((d[-1L] / d[1L])^2) else length(left) - 1
  }
  odds <- vapply(c(0, -1, 1), odds_at, 0)
  shares <- 1 / (1 + odds)
  law <- list(df = pca$df - real, dim = pca$dim - real)
  # The matrices of rank one have twice this codimension.
  power <- (law$df - 1) * (law$dim - 1) / 2
  tails <- tails_from_top("wishart_share", shares, 1 / (1 + 1 / odds), power, law)
  c(p_value_with_error(tails, error_in_range(shares), pca$cause), statistic = shares[1L])
}

# The singular values `d` of the centred data, with their `error` and its `cause`, the degrees of
# freedom and the dimension. The first `needed` have their own digits, where those can be had.
components_of <- function(x, n.obs, needed) {
  if (inherits(x, c("prcomp", "princomp"))) {
    require_no_size(n.obs)
    return(fitted_components(x, needed))
  }
  if (is_summarised(x, n.obs)) {
    return(sample_components(summarised_sample(x, n.obs), needed))
  }
  require_equal_scales(attr(x, "scaled:scale"))
  given <- as_observations(x)
  found <- sample_components(centred_sample(complete_rows(given)), needed)
  require_unscaled(given)
  found
}

# Below this share of the first, a component is found to its own last digits.
dominated <- 1e-2

sample_components <- function(sample, needed, size = ncol(high_part(sample$values))) {
  require_components(sample$df, size)
  high <- high_part(sample$values)
  if (all(column_norms(high) <= least_spread * sample$gross)) {
    abort("input", "No column of `x` varies.")
  }
  d <- svd(if (nrow(high) > piece_rows(high)) triangular_factor(high) else high, 0L, 0L)$d
  error <- factor_rounding(high) * d[1L] + max(sample$noise)
  blur <- sum(sample$blur^2)
  if (d[min(needed, sample$df, length(d))] < dominated * d[1L]) {
    found <- singular_values(best_values(sample))
    d <- found$d
    error <- found$error + column_norms(sample$noise * found$v)
    blur <- column_norms(sample$blur * found$v)^2
  }
  list(d = d, error = error + root_error(d, blur), cause = sample$cause, df = sample$df, dim = size)
}

# The error of `d`, where its square has the error `blur`.
root_error <- function(d, blur) pmin(sqrt(blur), blur / d, na.rm = TRUE)

require_components <- function(df, size) {
  if (min(df, size) < 2) {
    abort("input", "The test needs two or more variables, and three or more complete rows.")
  }
}

fitted_components <- function(fit, needed) {
  require_equal_scales(fit$scale)
  is_prcomp <- inherits(fit, "prcomp")
  axes <- unclass(if (is_prcomp) fit$rotation else fit$loadings)
  scores <- fit[[if (is_prcomp) "x" else "scores"]]
  if (!is.null(scores)) scores <- complete_rows(scores)
  rows <- if (is_prcomp) nrow(scores) else fit$n.obs
  if (!isTRUE(rows > 0)) {
    abort("input", "`x` does not say how many rows it had. Pass the data, or keep the scores.")
  }
  require_components(rows, nrow(axes))
  d <- unname(fit$sdev)
  if (!(d[1L] > 0)) abort("input", "No column of `x` varies.")
  centre <- rep_len(as.double(fit$center / if (is.numeric(fit$scale)) fit$scale else 1), nrow(axes))
  centre[is.na(centre)] <- 0
  # What rounding the centre does to the mean of the scores.
  shift <- .Machine$double.eps * column_norms(cbind(centre))
  df <- as.double(rows - (!is_prcomp || has_zero_means(scores, d[1L], shift)))
  if (NCOL(scores) == length(d) && is.null(fit$call$covmat)) {
    return(score_components(scores, axes, centre, df, needed))
  }
  require_components(df, nrow(axes))
  require_unscaled_variances(d, axes, rows)
  # princomp() finds the variances from cross products.
  blur <- shift^2 + if (is_prcomp) 0 else sum_rounding(rows) * d[1L]^2
  error <- sum_rounding(rows) * d[1L] + shift / sqrt(rows) + root_error(d, blur)
  unit <- sqrt(rows - (is_prcomp || !is.null(fit$call$covmat)))
  list(d = d * unit, error = error * unit, cause = lost_in_components, df = df, dim = nrow(axes))
}

lost_in_components <- "the components have lost digits to rounding. Pass the data instead"

# All the scores give the data back, to rounding.
score_components <- function(scores, axes, centre, df, needed) {
  about_centre <- tcrossprod(scores, axes)
  data <- about_centre + by_column(centre, scores)
  require_observations(data)
  centred <- if (df < nrow(scores)) centred_sample(scores) else list(values = scores)
  noise <- data_rounding(data) + 2 * .Machine$double.eps * column_norms(about_centre)
  sample <- new_sample(centred$values, df, NULL, 0, column_norms(noise * axes))
  sample$cause <- lost_in_components
  sample$refine <- centred$refine
  found <- sample_components(sample, needed, nrow(axes))
  require_unscaled(data)
  found
}

# The mean of data lies this near to a centre that was fixed beforehand, in standard deviations,
# too seldom to matter.
least_mean <- 1e-7

has_zero_means <- function(scores, largest_sd, rounding) {
  spreads <- column_norms(scores) / sqrt(nrow(scores))
  rounding <- rounding + sum_rounding(nrow(scores)) * largest_sd
  all(abs(colMeans(scores)) <= least_mean * spreads + rounding)
}
