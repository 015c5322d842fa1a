#' Power and sample size for MANOVA
#'
#' Gives the power of a test of the groups' mean vectors, or the least sample size that reaches a
#' power. Leave one of `n` and `power` as `NULL`, and it is found from the other.
#'
#' The hypothesis is that `between %*% means %*% within` is zero, for normal data with the
#' covariance `Sigma` in every group.
#'
#' The critical value and the power are exact, for all four tests. Option `matpfq.max_work` bounds
#' the whole call, with all its sizes.
#'
#' @param n `NULL`, or a numeric vector: the size of the first group. A vector gives a curve.
#' @param means A numeric matrix, with a row for each group and a column for each variable. A vector
#'   is one group.
#' @param Sigma A numeric matrix: the covariance within a group. A vector stands for a diagonal one.
#' @param sig.level A number between 0 and 1: the level of the test.
#' @param power `NULL`, or a number between `sig.level` and 1.
#' @param test A string: `"Wilks"`, `"Pillai"`, `"Hotelling-Lawley"` or `"Roy"`.
#' @param ratio A numeric vector: the groups' relative sizes. Group `i` has
#'   `n * ratio[i] / ratio[1]` rows, which is not rounded.
#' @param between `NULL`, or a numeric matrix with a column for each group, whose rows are
#'   contrasts. By default all groups are compared, and a single one is compared with zero.
#' @param within `NULL` for all variables, or a numeric matrix with a row for each variable, whose
#'   columns are contrasts. Either matrix is transposed if it fits only that way.
#' @param f2 `NULL`, or a numeric vector in place of `means` and `Sigma`: the eigenvalues of the
#'   noncentrality matrix over the total sample size, one for each root, whose zeros may be left
#'   out. One number stands for every root, as Cohen's \eqn{f^2} does in G*Power; for an effect
#'   along one line, write `c(f2, 0)`.
#' @param groups,dim With `f2`, whole numbers: how many groups, and how many variables.
#' @return A `power.htest`, as from [power.t.test()]. When `n` is found, it is the least whole
#'   number that is enough, and `power` is what it reaches.
#' @family exact tests
#' @seealso `vignette("power")`
#' @examples
#' means <- rbind(c(0, 0, 0), c(1, 0.5, 0), c(0.2, 1, -0.4))
#' Sigma <- toeplitz(c(1, 0.4, 0.2))
#' power_manova(means = means, Sigma = Sigma, power = 0.9)
#' power_manova(5:10, means, Sigma)$power
#'
#' # Are the three profiles parallel?
#' power_manova(10, means, Sigma, within = contr.sum(3))
#'
#' # From an effect size.
#' power_manova(f2 = 0.0625, groups = 4, dim = 5, power = 0.8, test = "Pillai")
#' @export
power_manova <- function(n = NULL, means, Sigma, sig.level = 0.05, power = NULL, test = "Wilks",
                         ratio = 1, between = NULL, within = NULL, f2 = NULL, groups = NULL,
                         dim = NULL) {
  if (is.null(n) == is.null(power)) abort("input", "Exactly one of `n` and `power` must be NULL.")
  require_between(sig.level, "sig.level", 0, "0")
  has_means <- !c(missing(means), missing(Sigma), is.null(between), is.null(within))
  has_size <- !c(is.null(f2), is.null(groups), is.null(dim))
  if (if (any(has_size)) any(has_means) || !all(has_size) else !all(has_means[1:2])) {
    abort(
      "input", "Give the effect as `means` and `Sigma`, which may have contrasts, or as `f2`, ",
      "`groups` and `dim`."
    )
  }
  design <- c(
    if (any(has_size)) {
      sized_design(f2, groups, dim, ratio)
    } else {
      manova_design(means, Sigma, ratio, between, within)
    },
    list(test = as_manova_tests(test, most = 1), level = sig.level)
  )
  found <- with_one_limit(if (is.null(n)) {
    require_between(power, "power", sig.level, "`sig.level`")
    sample_size(design, power)
  } else {
    list(n = checked_sizes(n, design), power = vapply(n, power_at, 0, design))
  })
  structure(
    list(
      n = found$n, groups = length(design$shares), dim = design$dim, df1 = design$df1,
      sig.level = sig.level, power = found$power, note = size_note(design),
      method = paste0("MANOVA power calculation: ", design$test, ", exact")
    ),
    class = "power.htest"
  )
}

size_note <- function(design) {
  if (all(design$shares == 1)) {
    return("n is the size of each group")
  }
  paste0("the groups have n times ", toString(signif(design$shares, 4)), " rows")
}

require_between <- function(value, name, lowest, lowest_name) {
  if (!is.numeric(value) || length(value) != 1L || !isTRUE(value > lowest && value < 1 - 1e-10)) {
    abort("input", "`", name, "` must be one number above ", lowest_name, " and below 1 - 1e-10.")
  }
}

error_df <- function(n, design) n * sum(design$shares) - length(design$shares)

least_size <- function(design) {
  max(1, ceiling((design$dim + length(design$shares)) / sum(design$shares) - 1e-9))
}

checked_sizes <- function(n, design) {
  if (!is.numeric(n) || length(n) == 0L || !all(is.finite(n))) {
    abort("input", "`n` must be a vector of finite numbers.")
  }
  if (any(error_df(n, design) < design$dim - 1e-9)) {
    abort(
      "input", "`n` must be at least ", least_size(design), ": the error needs as many degrees of ",
      "freedom as the test has variables."
    )
  }
  n
}

# With one root the four tests are the same. Each statistic is unbounded and rejects above, where it
# can be. A large noncentrality is first tried in part, in case that already rounds the power to 1.
power_at <- function(n, design, omega = design$omega) {
  test <- if (length(omega) == 1L) "Wilks" else design$test
  law <- switch(test, Wilks = "wilks", Pillai = "pillai", Roy = "roy", "hotelling")
  arguments <- list(
    dim = design$dim, df1 = design$df1, df2 = error_df(n, design), beta = 1, ncp = 0, k = 1,
    unbounded = 1
  )
  upper <- function(what, x, ...) {
    c(evaluate_law(law, what, x, c(arguments, list(...)), lower_tail = FALSE, log = FALSE))
  }
  critical <- upper("q", design$level)
  if (test == "Pillai") {
    shift <- .Machine$double.eps * critical / (length(omega) - critical)
    warn_if_inaccurate(shift * length(omega) * arguments$df2, cause = function(i) {
      "`sig.level` is so small that Pillai's critical value is next to the largest possible one"
    })
  }
  for (share in 4^-(max(0, ceiling(log(n * sum(omega) / cheap_noncentrality, 4))):0)) {
    power <- upper("p", critical, Omega = share * n * omega)
    if (power > 1 - 1e-11) break
  }
  power
}
cheap_noncentrality <- 200
