# The inputs of the sweep of laws, by region. Each region is a function that draws a family and its
# parameters. Needs sweep_inputs.R.

extreme <- function() one_of(c("wishart_max", "wishart_min"))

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

some_beta <- function() one_of(c(0.5, 1, 1, 2, 4))
some_dim <- function(least = 1) if (runif(1) < 0.1) one_of(13:30) else one_of(least:12)

# The series for Roy's root is too long near 1. So either df2 makes it end, or the point is kept to
# where its argument is at most 0.9.
series_roy <- function(n, top, ends, beta = some_beta(), ...) {
  df1 <- hypothesis_df(n, top)
  roy <- function(df2) law("roy", dim = n, df1 = df1, df2 = n - 1 + df2, beta = beta, ...)
  if (ends) {
    return(roy(round(log_uniform(1, 1, min(200, 600 / n))) * 2 / beta))
  }
  odds <- 9 * min(list(...)$Sigma, 1)
  c(roy(decimal(log_uniform(1, max(df1, 10), 1e5))), highest = odds / (1 + odds))
}

wilks_law <- function(n, df1, ...) {
  law("wilks", dim = n, df1 = df1, df2 = any_df(n, 1e5), beta = some_beta(), ...)
}

quadform_law <- function(count, has_signs, df = mixed_df(count)) {
  lambda <- spread(max(count, 2), log_uniform(1, 1.1, one_of(c(100, 1e12))))[seq_len(count)]
  if (has_signs) lambda <- lambda * sample(c(1, -1, signs(count - 2)))
  ncp <- some_ncp(count, one_of(c(10, 1e4))) * (runif(count) < one_of(c(0, 0.3, 1)))
  law("quadform", lambda = lambda, df = df, ncp = if (any(ncp > 0)) ncp else 0)
}

mixed_df <- function(count) {
  switch(one_of(1:4),
    1,
    sample(10, count, TRUE),
    decimal(log_uniform(count, 0.05, 10)),
    decimal(log_uniform(count, 0.5, 1e5))
  )
}

# With `n` roots, in a dimension that may be higher.
shifted_law <- function(family, n, beta, top, top_df = 1e6, top_df1 = 1000, least_room = 0.01) {
  sizes <- if (runif(1) < 0.6) sample(n + c(0, one_of(0:12))) else c(n, any_df(n, top_df1))
  Omega <- some_omega(one_of(c(n, seq_len(n))), top)
  if (family == "wishart_max") {
    return(law(family, df = sizes[2], Sigma = rep(1, sizes[1]), beta = beta, Omega = Omega))
  }
  df2 <- sizes[1] - 1 + decimal(log_uniform(1, least_room, top_df))
  law(family, dim = sizes[1], df1 = sizes[2], df2 = df2, beta = beta, Omega = Omega)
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
  "complex, 20 to 100 distinct" = function() {
    Sigma <- spread(round(log_uniform(1, 20, 100)), log_uniform(1, 2, 1e12))
    if (runif(1) < 0.7) {
      return(complex_law(Sigma))
    }
    complex_law(Sigma, "wishart_max", round(log_uniform(1, 1, 300)))
  },
  "largest, noncentral" = function() {
    n <- some_dim()
    Sigma <- rep(one_of(c(1, decimal(log_uniform(1, 1e-3, 1e3)))), n)
    df <- hypothesis_df(n, 1e5)
    law("wishart_max", df = df, Sigma = Sigma, beta = some_beta(), ncp = some_ncp())
  },
  "Roy, noncentral" = function() series_roy(some_dim(), 1e4, runif(1) < 0.5, ncp = some_ncp()),
  "Roy, complex, any Sigma" = function() {
    n <- one_of(2:10)
    Sigma <- spread(n, log_uniform(1, 1.1, one_of(c(100, 1e12))))
    law("roy", dim = n, df1 = hypothesis_df(n, 1e4), df2 = any_df(n, 1e5), beta = 2, Sigma = Sigma)
  },
  "Roy, any beta, any Sigma" = function() {
    ends <- runif(1) < 0.6
    condition <- log_uniform(1, 1.1, if (ends) 1e8 else 5)
    is_spiked <- ends && runif(1) < 0.3
    n <- one_of(if (is_spiked) 3:12 else if (ends) 2:6 else 2:4)
    Sigma <- if (is_spiked) c(decimal(condition), rep(1, n - 1)) else spread(n, condition)
    if (!ends) Sigma <- decimal(Sigma / max(Sigma) * runif(1, 0.5, 3))
    series_roy(n, if (ends) 1e3 else 50, ends, one_of(c(0.5, 1, 1, 4)), Sigma = Sigma)
  },
  "Wilks, null" = function() {
    n <- one_of(c(1:12, 1:12, some_dim(), 30, 100))
    wilks_law(n, hypothesis_df(n, 1e5))
  },
  "Wilks, noncentral" = function() {
    n <- some_dim()
    df1 <- hypothesis_df(n, 1e4)
    rank <- one_of(seq_len(min(4, n, ceiling(df1))))
    wilks_law(n, df1, Omega = c(some_ncp(rank), numeric(n - rank)))
  },
  "quadratic forms, positive" = function() quadform_law(one_of(1:12), FALSE),
  "quadratic forms, both signs" = function() quadform_law(one_of(2:12), TRUE),
  "quadratic forms, 50 to 500 terms" = function() {
    quadform_law(round(log_uniform(1, 50, 500)), runif(1) < 0.5, one_of(c(1, 1, 2, 0.3)))
  },
  "quadratic forms, a normal term" = function() {
    form <- quadform_law(one_of(2:8), runif(1) < 0.5)
    form$parameters$sigma <- decimal(max(abs(form$parameters$lambda)) * log_uniform(1, 1e-4, 100))
    form
  },
  "Pillai, two roots" = function() {
    df <- 1 + decimal(log_uniform(2, 1, 100))
    law("pillai", dim = 2, df1 = df[1], df2 = df[2], beta = one_of(c(0.5, 1, 1, 2, 4)))
  },
  "Pillai, 6 to 14 roots" = function() {
    n <- one_of(6:14)
    df <- n + 6 + decimal(log_uniform(2, 1, 30))
    c(law("pillai", dim = n, df1 = df[1], df2 = df[2], beta = one_of(1:2)), digits = 20)
  },
  "Hotelling-Lawley" = function() {
    n <- one_of(c(1:10, 2:25))
    df2 <- n - 1 + decimal(log_uniform(1, 1, 2000 / n))
    law("hotelling", dim = n, df1 = hypothesis_df(n, 1000 / n), df2 = df2, beta = some_beta())
  },
  "the largest share" = function() {
    size <- sample(one_of(10:14) + c(0, one_of(0:15)))
    c(law("wishart_share", df = size[1], dim = size[2], beta = one_of(1:2)), digits = 8)
  },
  sphericity = function() {
    n <- some_dim(2)
    law("sphericity", df = any_df(n, 1e7), dim = n, beta = some_beta())
  },
  independence = function() {
    blocks <- sample(one_of(1:5), one_of(2:6), TRUE)
    law("independence", df = any_df(sum(blocks), 1e7), blocks = blocks, beta = some_beta())
  },
  "Box's M" = function() {
    n <- some_dim()
    df <- n - 1 + ceiling(16 * log_uniform(one_of(2:5), 0.05, one_of(c(30, 1e3, 1e7)))) / 16
    law("box_m", df = df, dim = n, beta = some_beta())
  },
  "largest, any rank, complex" = function() shifted_law("wishart_max", one_of(2:5), 2, 1e4),
  "Roy, any rank, complex" = function() shifted_law("roy", one_of(2:5), 2, 1e4),
  "Hotelling-Lawley, noncentral" = function() {
    form <- shifted_law("hotelling", one_of(c(1:4, 2:3)), some_beta(), 1000, top_df1 = 30)
    c(form, highest = if (form$parameters$df2 < 100) 1e4 else 2000 / form$parameters$df2)
  },
  "Pillai, noncentral, one root" = function() shifted_law("pillai", 1, 2, 1e4),
  "Pillai, noncentral, two roots" = function() {
    form <- shifted_law("pillai", 2, one_of(c(0.5, 1, 1, 4)), 30, 60, 30, 1)
    form$parameters$df1 <- form$parameters$df1 + (form$parameters$df1 < 2)
    c(form, digits = 30)
  },
  "Pillai, noncentral, complex" = function() {
    c(shifted_law("pillai", one_of(c(2:3, 3:4)), 2, 100, top_df1 = 30), digits = 30, highest = 0.45)
  }
)

# How many laws each region has. The last six have 3,000, most where the reference is quick.
law_counts <- c(rep(100, length(law_regions) - 6), 800, 800, 500, 400, 50, 450)

is_two_sided <- function(case) any(case$parameters$lambda < 0, case$parameters$sigma > 0)
upper_end <- function(case) {
  if (case$family == "pillai") {
    return(min(case$parameters$dim, ceiling(case$parameters$df1)))
  }
  if (case$family %in% c("roy", "wilks", "wishart_share", "sphericity", "independence")) 1 else Inf
}

# Seven digits of the point or of its distance from the top. For Roy's null law, a power of 2.
round_point <- function(x, case) {
  if (is_two_sided(case)) {
    return(signif(x, 7))
  }
  top <- upper_end(case)
  if (x <= 0.99 * top) {
    return(max(signif(x, 7), 1e-250))
  }
  gap <- if (case$region == "Roy's root") 2^round(log2(1 - x)) else signif(top - x, 7)
  top - max(gap, top * 2^-50)
}

# The package chooses each point, so that a tail there is about as small as was drawn.
draw_law_inputs <- function(counts, seed) {
  set.seed(seed)
  lapply(rep(names(law_regions), counts), function(region) {
    case <- c(as_printed(law_regions[[region]]()), region = region)
    is_lower <- runif(1) < 0.5
    p <- 0.5 * 10^(-min(100, case$digits) * runif(1)^2)
    arguments <- c(p, case$parameters, lower.tail = is_lower)
    x <- suppressWarnings(do.call(paste0("q", case$family), arguments))
    c(case, x = round_point(min(x, case$highest), case))
  })
}
