# From each kind of object that `exact_rank()` takes to its canonical roots: a list of the `roots`
# as `term_roots()` gives them, the `law` of all of them, and the `cause` of their errors.

manova_classes <- c(
  "mlm", "summary.manova", "Anova.mlm", "summary.Anova.mlm", "linearHypothesis.mlm", "afex_aov"
)

# NULL for what has principal components instead.
canonical_roots <- function(x, y, n.obs) {
  is_cancor <- is_batch_list(x) && all(c("cor", "xcoef", "ycoef") %in% names(x))
  is_model <- inherits(x, c("lda", manova_classes))
  if (!is.null(y) && (is_cancor || is_model || inherits(x, c("prcomp", "princomp")))) {
    abort("input", "`y` goes only with data or a covariance matrix. Name the argument `test`.")
  }
  if (is_model) require_no_size(n.obs)
  if (is_cancor) {
    cancor_roots(x, n.obs)
  } else if (is_model) {
    if (inherits(x, "lda")) discriminant_roots(x) else one_term_roots(x)
  } else if (!is.null(y)) {
    two_set_roots(x, y, n.obs)
  }
}

one_term_roots <- function(object) {
  terms <- manova_terms(object, FALSE)
  names <- vapply(terms, `[[`, "", "name")
  if (length(terms) > 1L) terms <- terms[names != intercept_name]
  if (length(terms) != 1L) {
    abort(
      "input", "`x` must have one term, but has ", length(terms), ". To test several together or ",
      "one after others, pass the result of car's `linearHypothesis()`."
    )
  }
  term <- terms[[1L]]
  checked_factor(term$error, "The error matrix")
  list(roots = term_roots(term), law = term_law(term), cause = term$error$cause)
}

# With the odds of correlations that have this `error`, and the roots of 1 less their squares, which
# have `rest_error`.
correlation_roots <- function(correlations, error, rests, rest_error, sizes, df, cause) {
  odds_at <- function(way) {
    (pmax(0, correlations + way * error) / pmax(rests - way * rest_error, .Machine$double.eps^2))^2
  }
  list(
    roots = cbind(odds_at(0), odds_at(-1), odds_at(1)), cause = cause,
    law = list(dim = sizes[2L], df1 = sizes[1L], df2 = df - sizes[1L])
  )
}

two_set_roots <- function(x, y, n.obs) {
  if (is_summarised(x, n.obs)) {
    sample <- summarised_sample(x, n.obs, needs_scales = FALSE)
    is_second <- second_set(y, sample$names)
    sample <- reordered(sample, order(is_second))
  } else {
    sets <- data_sets(as_observations(x), y)
    both <- do.call(cbind, sets)
    require_observations(both, "`x` with `y`")
    is_second <- rep(c(FALSE, TRUE), vapply(sets, ncol, 0L))
    sample <- centred_sample(complete_rows(both))
  }
  factor <- checked_factor(sample_factor(sample), "The covariance of the two sets")
  sets <- unname(split(seq_along(is_second), sort(is_second)))
  relative <- relative_factor(factor, block_steps(factor, sets))
  singular <- function(set) svd(relative[set, sets[[2L]], drop = FALSE], 0L, 0L)$d
  correlations <- singular(sets[[1L]])
  rests <- rev(singular(sets[[2L]]))[seq_along(correlations)]
  rounding <- 4 * .Machine$double.eps
  correlation_roots(
    correlations, factor$error * rests^2 + rounding, rests, factor$error * rests + rounding,
    as.double(lengths(sets)), factor$df, factor$cause
  )
}

# `y` is a second set, some of the columns of `x`, or each row's group. The groups' indicators go
# first, so that the law's parameters are those of MANOVA.
data_sets <- function(x, y) {
  if (is.character(y) && length(y) != nrow(x)) {
    is_second <- second_set(y, colnames(x))
    return(list(x[, !is_second, drop = FALSE], x[, is_second, drop = FALSE]))
  }
  if (NROW(y) != nrow(x)) abort("input", "`x` has ", nrow(x), " rows, but `y` has ", NROW(y), ".")
  labels <- if (is.data.frame(y) && ncol(y) == 1L) y[[1L]] else y
  if (!is.factor(labels) && !is.character(labels)) {
    return(list(x, as_data_matrix(y, "y")))
  }
  group <- factor(replace(labels, !stats::complete.cases(x), NA))
  if (nlevels(group) < 2L) abort("input", "`y` must have two or more groups with complete rows.")
  list(stats::contr.treatment(levels(group))[group, , drop = FALSE], x)
}

second_set <- function(y, names) {
  chosen <- if (is.character(y)) match(y, names) else if (is.numeric(y) && is.null(dim(y))) y
  if (!all(chosen %in% seq_along(names)) || length(unique(chosen)) %in% c(0L, length(names))) {
    abort("input", "Here `y` must name some of the columns of `x`, but not all.")
  }
  seq_along(names) %in% chosen
}

# The fit has the rounding of the variables' means and factors.
cancor_roots <- function(fit, n.obs) {
  if (is.null(n.obs)) {
    abort("input", "A result of `cancor()` does not say how many rows it had: give `n.obs`.")
  }
  sizes <- as.double(c(ncol(fit$xcoef), ncol(fit$ycoef)))
  rows <- as_count(n.obs, "n.obs", lowest = sum(sizes) + 1)
  is_blank <- function(centre) identical(centre, double(length(centre)))
  if (is_blank(fit$xcenter) || is_blank(fit$ycenter)) {
    abort("input", "`x` may have been made without centring. Pass the two sets of variables.")
  }
  dropped <- length(fit$xcenter) + length(fit$ycenter) - sum(sizes)
  if (dropped > 0) {
    warn(
      "accuracy", "`cancor()` left out ", dropped, " of the variables, as dependent on the others ",
      "or nearly so. The tests are of the rest."
    )
  }
  growth <- function(weights, centre) {
    centre <- centre[if (is.null(names(centre))) seq_len(nrow(weights)) else rownames(weights)]
    norm((column_norms(solve(weights, tol = 0)) + sqrt(rows) * abs(centre)) * weights, "F")
  }
  error <- reflection_rounding(rows) *
    (growth(fit$xcoef, fit$xcenter) + growth(fit$ycoef, fit$ycenter))
  rests <- sqrt(pmax(0, (1 - fit$cor) * (1 + fit$cor)))
  rounding <- 4 * .Machine$double.eps
  correlation_roots(
    fit$cor, error * rests + rounding, rests, error + rounding / pmax(rests, rounding), sizes,
    rows - 1,
    "`cancor()` has lost digits to rounding. Pass the two sets of variables instead"
  )
}

# lda() drops the functions whose singular values are below this share of the first, and the
# variables' directions likewise, which bounds what its factor loses.
lda_tolerance <- 1e-4

# Its functions have unit variances within the groups, and span the means whatever the prior.
discriminant_roots <- function(fit) {
  groups <- length(fit$counts)
  spreads <- function(weights) {
    centred <- fit$means - by_column(colSums(weights * fit$means) / sum(weights), fit$means)
    svd(sqrt(weights) * centred %*% fit$scaling, 0L, 0L)$d
  }
  method <- fit$call$method
  if (!is.null(method) && !(is.character(method) && !is.na(pmatch(method, c("moment", "mle"))))) {
    abort("input", "`x` may be a robust `lda()`, which has another law. Pass the `manova()` fit.")
  }
  is_mle <- !is.null(method) && startsWith("mle", method)
  unit <- sqrt(fit$N - if (is_mle) 0 else groups)
  law <- list(dim = ncol(fit$means), df1 = groups - 1, df2 = fit$N - groups)
  if (law$df2 < law$dim) abort("input", "The error matrix is singular: `x` has too few rows.")
  count <- min(law$dim, law$df1)
  d <- c(spreads(fit$counts) / unit, double(count))[seq_len(count)]
  share <- .Machine$double.eps / lda_tolerance / 10
  error <- share * d + .Machine$double.eps * norm(abs(fit$means) %*% abs(fit$scaling), "F")
  error[d == 0] <- lda_tolerance * d[1L]
  list(
    roots = cbind(d, pmax(0, d - error), d + error, deparse.level = 0)^2, law = law,
    cause = "`lda()` has dropped a function, or lost digits. Pass the `manova()` fit instead"
  )
}
