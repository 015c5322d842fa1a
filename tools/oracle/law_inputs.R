# The inputs of the sweep of laws, by region. Each region is a function that draws a family and its
# parameters. Needs sweep_inputs.R.

one_of <- function(values) values[sample.int(length(values), 1)]
extreme <- function() one_of(c("wishart_max", "wishart_min"))
any_df <- function(n, top = 1e6) n - 1 + decimal(log_uniform(1, 0.01, top))

# Eigenvalues with this condition number.
spread <- function(n, condition) {
  decimal(condition^c(0, 1, runif(n - 2)) * log_uniform(1, 1e-3, 1e3))
}

law <- function(family, ...) list(family = family, parameters = list(...))

isotropic_law <- function(n) {
  law(extreme(), df = any_df(n), Sigma = rep(1, n), beta = one_of(c(1, 1, 2, 4)))
}

complex_law <- function(Sigma, family = extreme(), df = any_df(length(Sigma))) {
  law(family, df = df, Sigma = Sigma, beta = 2)
}

# The reference for the smallest eigenvalue needs a series that ends.
any_beta_law <- function(beta) {
  n <- one_of(2:5)
  if (runif(1) < 0.5) {
    return(law("wishart_max", df = any_df(n, 100), Sigma = spread(n, runif(1, 1, 10)), beta = beta))
  }
  df <- n - 1 + one_of(1:30) * 2 / beta
  law("wishart_min", df = df, Sigma = spread(n, log_uniform(1, 1.1, 1e12)), beta = beta)
}

law_regions <- list(
  "Sigma = I, dimension to 12" = function() isotropic_law(one_of(2:12)),
  "Sigma = I, dimension 13 to 60" = function() isotropic_law(one_of(13:60)),
  "Roy's root" = function() {
    n <- one_of(c(1:8, 2:30))
    law("roy", dim = n, df1 = any_df(n, 1e4), df2 = any_df(n), beta = one_of(c(1, 1, 2, 4)))
  },
  "complex, condition to 100" = function() complex_law(spread(one_of(2:10), runif(1, 1, 100))),
  "complex, condition to 1e12" = function() {
    complex_law(spread(one_of(2:10), log_uniform(1, 100, 1e12)))
  },
  "complex, near ties" = function() {
    n <- one_of(3:8)
    centres <- sample(spread(3, log_uniform(1, 1.1, 1e4)), n, TRUE)
    complex_law(signif(centres * (1 + seq_len(n) * log_uniform(1, 1e-13, 1e-3)), 15))
  },
  "complex, ties" = function() {
    groups <- one_of(2:3)
    complex_law(rep(spread(groups, log_uniform(1, 1.1, 1e6)), sample(12, groups)))
  },
  "real, any Sigma" = function() any_beta_law(1),
  "any beta, any Sigma" = function() any_beta_law(one_of(c(0.0625, 0.25, 0.5, 4, 8))),
  "complex, 20 to 60 distinct" = function() {
    Sigma <- spread(one_of(20:60), log_uniform(1, 2, 1e12))
    complex_law(Sigma, "wishart_max", round(log_uniform(1, 1, 300)))
  }
)

# The package chooses each point, so that a tail there is about as small as was drawn. With many
# distinct eigenvalues the upper tail is a difference, and warns when it is small.
draw_law_inputs <- function(each) {
  set.seed(411)
  lapply(rep(names(law_regions), each = each), function(region) {
    case <- as_printed(law_regions[[region]]())
    is_lower <- runif(1) < 0.5
    digits <- if (!is_lower && endsWith(region, "distinct")) 8 else 100
    p <- 0.5 * 10^(-digits * runif(1)^2)
    arguments <- c(p, case$parameters, lower.tail = is_lower)
    x <- suppressWarnings(do.call(paste0("q", case$family), arguments))
    x <- if (case$family == "roy" && x > 0.99) 1 - 2^max(-50, round(log2(1 - x))) else signif(x, 7)
    c(case, region = region, x = max(x, 1e-250))
  })
}
