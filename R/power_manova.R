#' Power and sample size for MANOVA
#'
#' Gives the power of a test of the groups' mean vectors, or the least sample size that reaches a
#' power. Leave one of `n` and `power` as `NULL`, and it is found from the other.
#'
#' The hypothesis is that `between %*% means %*% within` is zero, for normal data with the
#' covariance `Sigma` in every group.
#'
#' The critical value is always exact. So is the power for Wilks' test, for Roy's test if the means
#' differ along one line, and for every test if the hypothesis has one row or one column. Otherwise
#' the power is simulated from 250,000 draws, which has a standard error of at most 0.001. The draws
#' come from R's generator, and all the sample sizes of a call share them. Option
#' `matpfq.max_work` bounds the whole call, with all its sizes.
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
#' @return A `power.htest`, as from [power.t.test()]. When `n` is found, it is the least whole
#'   number that is enough, and `power` is what it reaches. A simulated power has a `std.error`.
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
#' @export
power_manova <- function(n = NULL, means, Sigma, sig.level = 0.05, power = NULL, test = "Wilks",
                         ratio = 1, between = NULL, within = NULL) {
  if (is.null(n) == is.null(power)) abort("input", "Exactly one of `n` and `power` must be NULL.")
  require_between(sig.level, "sig.level", 0, "0")
  design <- c(
    manova_design(means, Sigma, ratio, between, within),
    list(test = as_manova_tests(test, most = 1), level = sig.level)
  )
  rank <- sum(design$omega > 0)
  is_exact <- length(design$omega) == 1L || design$test == "Wilks" || rank <= (design$test == "Roy")
  power_at <- if (is_exact) exact_power(design) else simulated_power(design)
  found <- with_one_limit(if (is.null(n)) {
    require_between(power, "power", sig.level, "`sig.level`")
    sample_size(design, power_at, power, is_exact)
  } else {
    list(n = checked_sizes(n, design), power = power_at(n))
  })
  structure(
    c(
      list(n = found$n, groups = length(design$shares), dim = design$dim, df1 = design$df1),
      list(sig.level = sig.level, power = found$power),
      if (!is_exact) list(std.error = sqrt(found$power * (1 - found$power) / power_draws)),
      note = size_note(design),
      method = paste0(
        "MANOVA power calculation: ", design$test, ", ", if (is_exact) "exact" else "simulated"
      )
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

# A function of the sizes. A noncentrality costs in proportion to its size, so a large one is first
# tried in part, in case that already rounds the power to 1.
exact_power <- function(design) {
  is_roy <- design$test == "Roy" && length(design$omega) > 1L
  one_size <- function(n) {
    omega <- n * design$omega
    law <- list(design$dim, design$df1, error_df(n, design))
    critical <- do.call(if (is_roy) qroy else qwilks, c(design$level, law, lower.tail = !is_roy))
    for (share in 4^-(max(0, ceiling(log(sum(omega) / cheap_noncentrality, 4))):0)) {
      arguments <- c(critical, law, lower.tail = !is_roy, Omega = list(share * omega))
      power <- c(do.call(if (is_roy) proy else pwilks, arguments))
      if (power > 1 - 1e-11) break
    }
    power
  }
  function(n) vapply(n, one_size, 0)
}
cheap_noncentrality <- 200

power_draws <- 250000
pilot_draws <- 10000

# A function of the sizes, whose calls all start from the same state of the generator.
simulated_power <- function(design) {
  if (!exists(".Random.seed", globalenv(), inherits = FALSE)) stats::runif(1L)
  state <- get(".Random.seed", globalenv())
  roots <- length(design$omega)
  df1 <- max(design$dim, design$df1)
  tails <- stats::pnorm(seq(-1, 1, length.out = 257L) * widest_score())
  function(n, draws = power_draws) {
    df2 <- error_df(n, design) - design$dim + roots
    quantile <- switch(design$test, Pillai = qpillai, Roy = qroy, qhotelling)
    critical <- quantile(design$level, roots, df1, df2, lower.tail = FALSE)
    if (design$test == "Roy") critical <- critical / (1 - critical)
    diagonal <- sqrt(outer(tails, outer(1 - seq_len(roots), df2, `+`), stats::qchisq))
    assign(".Random.seed", state, globalenv())
    cpp_rejections(design$test, df1, sqrt(outer(design$omega, n)), critical, diagonal, draws)
  }
}

most_size <- 1e9

# The search starts from the chi-squared limit.
sample_size <- function(design, power_at, power, is_exact) {
  if (all(design$omega == 0)) {
    abort("input", "`means` satisfies the hypothesis, so no `n` gives more power than `sig.level`.")
  }
  rough <- if (is_exact) power_at else function(n) power_at(n, pilot_draws)
  lowest <- least_size(design)
  df <- design$dim * design$df1
  critical <- stats::qchisq(design$level, df, lower.tail = FALSE)
  is_near <- function(n) {
    stats::pchisq(critical, df, min(n * sum(design$omega), 1e5)) <= 1 - power
  }
  if (!is_near(most_size)) abort("too_large", "The effect is too small: `n` would be above 1e9.")
  near <- least_whole(is_near, lowest - 1, most_size)
  n <- least_from(function(n) rough(n) >= power, near, lowest)
  if (is_exact) list(n = n, power = power_at(n)) else refined_size(n, design, power_at, power)
}

# The least whole number from `lowest` on at which `holds` does, in few calls if it is near `start`.
least_from <- function(holds, start, lowest) {
  way <- if (holds(start)) -1 else 1
  repeat {
    end <- max(lowest - 1, start + way)
    if (end < lowest || holds(end) == (way > 0)) {
      return(least_whole(holds, min(start, end), max(start, end)))
    }
    start <- end
    way <- 2 * way
  }
}

# The least whole number above `low` at which `holds` does. It does at `high`.
least_whole <- function(holds, low, high) {
  while (high - low > 1) {
    middle <- floor((low + high) / 2)
    if (holds(middle)) high <- middle else low <- middle
  }
  high
}

# The pilot's size is off by a few percent. A full run takes several sizes for little more than one.
refined_size <- function(n, design, power_at, power) {
  low <- least_size(design) - 1
  found <- list(n = Inf)
  stride <- max(1, round(n / 50))
  sizes <- n + stride * (-2:2)
  while (found$n - low > 1) {
    sizes <- unique(sizes[sizes > low & sizes < found$n])
    powers <- power_at(sizes)
    first <- which(powers >= power)[1L]
    if (!is.na(first)) found <- list(n = sizes[first], power = powers[first])
    low <- max(low, sizes[sizes < found$n])
    stride <- 2 * stride
    sizes <- low + stride * 1:4
    if (is.finite(found$n)) sizes <- round(seq(low, found$n, length.out = 8L))
  }
  found
}
