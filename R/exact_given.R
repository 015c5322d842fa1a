# From a covariance matrix and its sample size, which stand in for data, to a sample.

is_covariance_list <- function(x) is_batch_list(x) && !is.null(x[["cov"]])

is_summarised <- function(x, n.obs) !is.null(n.obs) || is_covariance_list(x)

# `name` is that of the argument. A correlation matrix is an error if the test `needs_scales`.
summarised_sample <- function(x, n.obs, needs_scales = TRUE, name = "x") {
  is_centred <- TRUE
  if (is_covariance_list(x)) {
    n.obs <- listed_size(x, n.obs, name)
    # That is how cov.wt() marks cross products about zero.
    is_centred <- !identical(x[["center"]], 0) || NCOL(x[["cov"]]) == 1L
    x <- x[["cov"]]
  }
  rows <- as_count(n.obs, "n.obs", lowest = 2)
  covariance <- given_covariance(x, name)
  if (needs_scales && is_correlation(covariance, rows)) {
    abort(
      "input", "`", name, "` is a correlation matrix, but this test needs the covariances. ",
      "Multiply it by `outer(sd, sd)`, or use `exact_independence()`."
    )
  }
  df <- rows - is_centred
  squares <- covariance * (rows - 1)
  root <- square_root(squares, sum_rounding(0), rank = min(df, ncol(squares)))
  new_sample(
    root$rows, df, colnames(covariance), diagonal_norms(squares), 0, root$blur,
    paste0("`", name, "` is so near singular that its rounding counts. Pass the data instead")
  )
}

listed_size <- function(x, n.obs, name) {
  if (length(unique(x[["wt"]])) > 1L || any(c("best", "iter") %in% names(x))) {
    abort("input", "`", name, "` is a weighted or robust covariance, which has another law.")
  }
  size <- unique(c(n.obs, x[["n.obs"]]))
  if (length(size) == 0L) refuse_covariance(paste0("`", name, "`"))
  if (length(size) > 1L) {
    abort("input", "`n.obs` is ", toString(n.obs), ", but `", name, "` says ", x[["n.obs"]], ".")
  }
  size
}

# One triangle, as a paper prints it, stands for both.
given_covariance <- function(x, name) {
  x <- as_data_matrix(x, name)
  if (nrow(x) != ncol(x)) {
    abort(
      "input", "With `n.obs`, `", name, "` must be a covariance or correlation matrix, but it is ",
      nrow(x), " x ", ncol(x), ". Data need no `n.obs`."
    )
  }
  for (side in list(upper.tri(x), lower.tri(x))) {
    if (all(x[side] %in% c(0, NA))) x[side] <- t(x)[side]
  }
  structure(as_covariance(x, ncol(x), name), dimnames = dimnames(x))
}

# Scaled data have variances of 1, by either divisor.
is_correlation <- function(covariance, rows) {
  is_all <- function(target) all(abs(diag(covariance) / target - 1) < same_variance)
  ncol(covariance) > 1L && any(vapply((1 - 1 / rows)^(-1:1), is_all, NA))
}

# The order in which something with these `own` names follows the `wanted` ones.
matching_order <- function(own, wanted) {
  is_shuffled <- length(own) > 0L && identical(sort(own), sort(wanted)) && !anyDuplicated(own)
  if (is_shuffled) match(wanted, own) else TRUE
}
