# What the exact tests share: users' data as a matrix, the names of tests, and the result.

# Numeric columns with names. Missing values stay.
as_data_matrix <- function(x, name = "x") {
  if (isS4(x)) x <- without_class(x, name)
  if (is.data.frame(x)) {
    is_numeric <- vapply(x, function(column) is.numeric(column) || all(is.na(column)), NA)
    if (!all(is_numeric)) {
      first <- which(!is_numeric)[1L]
      abort(
        "input", "The column `", names(x)[first], "` must be numeric, not ",
        describe_type(x[[first]]), "."
      )
    }
    x <- data.matrix(as.matrix(x))
  } else if (!is.numeric(x) || length(dim(x)) > 2L) {
    abort("input", "`", name, "` must be a numeric matrix or a data frame of numbers.")
  }
  x <- as.matrix(x)
  if (ncol(x) == 0L) abort("input", "`", name, "` has no columns.")
  colnames(x) <- variable_names(x)
  infinite <- which(colSums(is.infinite(x)) > 0)
  if (length(infinite) > 0L) {
    abort("input", "The column `", colnames(x)[infinite[1L]], "` has an infinite value.")
  }
  x
}

variable_names <- function(x, kind = "column") {
  given <- colnames(x)
  if (is.null(given)) given <- character(ncol(x))
  ifelse(is.na(given) | !nzchar(given), paste(kind, seq_along(given)), given)
}

complete_rows <- function(x) x[stats::complete.cases(x), , drop = FALSE]

# A data matrix whose rows are observations.
as_observations <- function(x) {
  if (is_batch_list(x) && length(x) > 0L && is.matrix(x[[1L]])) require_observations(x[[1L]])
  x <- as_data_matrix(x)
  require_observations(x)
  x
}

refuse_covariance <- function(name) {
  abort(
    "input", name, " is a covariance or correlation matrix, not data. Pass such a matrix with ",
    "`n.obs`, the number of rows behind it."
  )
}

require_no_size <- function(n.obs) {
  if (!is.null(n.obs)) abort("input", "`n.obs` goes with a matrix: a fit knows its own rows.")
}

require_observations <- function(x, name = "`x`") {
  if (is_plainly_covariance(x)) refuse_covariance(name)
}

# What typing does to a correlation, as a share of the range of them all: a unit or two in the
# second decimal. Data whose entries are all much alike are thus not symmetric.
typing_error <- 0.02

# It is square and symmetric, or one triangle, and no correlation is much above 1 in size. Rounding
# can put one well above, so a symmetric matrix with its rows named as its columns always counts.
is_plainly_covariance <- function(x) {
  variances <- if (is.numeric(x) && nrow(x) == ncol(x) && nrow(x) > 1L) diag(x)
  if (!any(variances > 0, na.rm = TRUE) || any(variances < 0, na.rm = TRUE)) {
    return(FALSE)
  }
  names <- lapply(unname(dimnames(x)), make.names)
  is_named_alike <- length(names) == 2L && identical(names[[1L]], names[[2L]])
  correlations <- x / outer(sqrt(variances), sqrt(variances))
  slack <- typing_error * diff(range(correlations, finite = TRUE))
  is_near <- x == t(x) | abs(correlations - t(correlations)) <= slack | is.na(x + t(x))
  is_bounded <- all(abs(correlations) <= 1 + slack + 1e-8, na.rm = TRUE)
  isTRUE(all(is_near)) & (is_named_alike | is_bounded) |
    is_triangle(x) & (is_named_alike | all(variances %in% 1))
}

is_triangle <- function(x) isTRUE(all(x[upper.tri(x)] == 0) | all(x[lower.tri(x)] == 0))

new_test <- function(method, data_name, statistic, parameter, p_value, ...) {
  structure(
    list(
      statistic = statistic, parameter = parameter, p.value = p_value, method = method,
      data.name = data_name, ...
    ),
    class = "htest"
  )
}

# One of the four tests of MANOVA, or several, by the start of its name.
manova_tests <- c("Pillai", "Wilks", "Hotelling-Lawley", "Roy")
as_manova_tests <- function(test, most = Inf) {
  found <- if (is.character(test)) {
    pmatch(tolower(test), tolower(manova_tests), duplicates.ok = TRUE)
  }
  if (length(found) == 0L || length(found) > most || anyNA(found)) {
    abort(
      "input", "`test` must be ", if (most == 1) "one" else "one or more", " of ",
      toString(dQuote(manova_tests, FALSE)), "."
    )
  }
  manova_tests[unique(found)]
}
