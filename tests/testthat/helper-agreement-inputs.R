# The regions from which helper-agreement.R draws its cases.

any_beta <- function() one_of(c(1, 1, 1, 2, 2, 4, 0.5, decimal(log_uniform(1, 0.1, 10))))
classical_beta <- function() one_of(c(1, 1, 2, 2, 4))
some_top <- function() one_of(c(30, 300, 1e4, 1e7))
either_extreme <- function() one_of(c("wishart_max", "wishart_min"))

# Spread out, tied, nearly tied, or a bulk with a far outlier on either side.
some_spectrum <- function(n) {
  values <- spread(n, log_uniform(1, 1.05, one_of(c(10, 100, 1e4, 1e12))))
  switch(one_of(c(1, 1, 1, 2:4)),
    values,
    sample(values[1:2], n, TRUE),
    sample(values[1:2], n, TRUE) * (1 + seq_len(n) * log_uniform(1, 1e-12, 1e-2)),
    c(decimal(log_uniform(1, 2, 1e10)^signs(1)), 1 + seq_len(n - 1) / n)
  )
}

extreme_routes <- c(
  "steps", "series", "Fredholm", "wide Fredholm", "Khatri", "dual integral", "loops", "pooling"
)
noncentral_routes <- c("noncentral series", "noncentral steps", "spike inversion")

wishart_case <- function(Sigma, beta, routes = extreme_routes) {
  df <- any_df(length(Sigma), some_top())
  if (runif(1) < 0.4) df <- ceiling(df)
  law_case(either_extreme(), routes, list(df = df, Sigma = Sigma, beta = beta))
}

manova_parameters <- function(n, top = some_top()) {
  list(dim = n, df1 = hypothesis_df(n, top), df2 = any_df(n, top), beta = any_beta())
}

roy_case <- function(Sigma, beta, routes = extreme_routes) {
  p <- modifyList(manova_parameters(length(Sigma)), list(beta = beta, Sigma = Sigma))
  law_case("roy", routes, p)
}

# A tail of the beta law, from whichever of x and 1 - x has the digits. R's own function loses
# them further out.
beta_twin <- function(x, rest, first, second, lower) {
  if (x > rest) {
    return(beta_twin(rest, x, second, first, !lower))
  }
  log <- suppressWarnings(pbeta(x, first, second, lower.tail = lower, log.p = TRUE))
  if (x > 1e-300 && log > -600) log
}

law_twin <- function(family, x, lower, parameters) {
  as.call(c(as.name(paste0("p", family)), x, parameters, lower.tail = lower, log.p = TRUE))
}

# Up to the limit, where a closed form is there to compare with.
huge_top <- function() one_of(c(100, 1e6, 1e12))

one_root_case <- function() {
  p <- manova_parameters(1, huge_top())
  shapes <- p$beta / 2 * c(p$df1, p$df2)
  family <- one_of(c("pillai", "hotelling", "roy", "wilks"))
  routes <- c("chain", "steps", "wide steps", "Fredholm", "wide Fredholm", "inversion")
  law_case(family, routes, p, function(x, lower) {
    switch(family,
      hotelling = beta_twin(1 / (1 + 1 / x), 1 / (1 + x), shapes[1], shapes[2], lower),
      wilks = beta_twin(1 - x, x, shapes[1], shapes[2], !lower),
      beta_twin(x, 1 - x, shapes[1], shapes[2], lower)
    )
  })
}

# Sphericity's W is 4u(1 - u), for the share u.
two_variable_case <- function() {
  p <- list(df = any_df(2, huge_top()), dim = 2, beta = any_beta())
  shapes <- c(p$beta * (p$df - 1), p$beta + 1) / 2
  if (runif(1) < 0.3) {
    return(law_case("sphericity", "inversion", p, function(x, lower) {
      beta_twin(x, 1 - x, shapes[1], shapes[2], lower)
    }))
  }
  law_case("wishart_share", c("chain", "deconvolution"), p, function(x, lower) {
    beta_twin(4 * x * (1 - x), (2 * x - 1)^2, shapes[1], shapes[2], !lower)
  })
}

independence_case <- function() {
  blocks <- sample(8, 2, TRUE)
  p <- list(df = any_df(sum(blocks), huge_top()), blocks = blocks, beta = any_beta())
  wilks <- list(dim = blocks[1], df1 = blocks[2], df2 = p$df - blocks[2], beta = p$beta)
  law_case("independence", "inversion", p, function(x, lower) law_twin("wilks", x, lower, wilks))
}

# Two variances with equal df have M = -df log(4B(1 - B)), for a beta variable B.
two_variance_case <- function() {
  df <- any_df(1, huge_top())
  beta <- any_beta()
  law_case("box_m", "inversion", list(df = c(df, df), dim = 1, beta = beta), function(x, lower) {
    beta_twin(-expm1(-x / df), exp(-x / df), 1 / 2, beta * df / 2, lower)
  })
}

likelihood_ratio_case <- function() {
  n <- one_of(2:20)
  family <- one_of(c("sphericity", "box_m", "wilks"))
  p <- switch(family,
    sphericity = list(df = any_df(n, some_top()), dim = n, beta = any_beta()),
    box_m = list(df = replicate(one_of(2:5), any_df(n, some_top())), dim = n, beta = any_beta()),
    manova_parameters(n)
  )
  law_case(family, "inversion", p)
}

# Against the form with all signs turned.
quadform_case <- function() {
  count <- one_of(2:12)
  p <- list(
    lambda = some_spectrum(count) * if (runif(1) < 0.5) signs(count) else 1,
    df = decimal(log_uniform(count, 0.05, some_top())), ncp = some_ncp(count) * (runif(count) < 0.3)
  )
  if (runif(1) < 0.2) p$sigma <- decimal(max(abs(p$lambda)) * log_uniform(1, 1e-3, 100))
  turned <- modifyList(p, list(lambda = -p$lambda))
  law_case("quadform", "inversion", p, function(x, lower) law_twin("quadform", -x, !lower, turned))
}

# The trace of one variable is its largest eigenvalue.
one_variable_case <- function() {
  p <- list(df = any_df(1, huge_top()), Sigma = 1, beta = any_beta())
  if (runif(1) < 0.5) {
    return(law_case("wishart_trace", c("inversion", "gamma"), p, function(x, lower) {
      law_twin(either_extreme(), x, lower, p)
    }))
  }
  p$ncp <- some_ncp(1, 1e4)
  form <- list(lambda = 1 / p$beta, df = p$beta * p$df, ncp = p$beta * p$ncp)
  law_case("wishart_max", noncentral_routes, p, function(x, lower) {
    law_twin("quadform", x, lower, form)
  })
}

noncentral_case <- function() {
  n <- one_of(2:8)
  df1 <- if (runif(1) < 0.7) n + decimal(log_uniform(1, 80, 1e5)) else hypothesis_df(n, 100)
  rest <- list(beta = any_beta(), ncp = some_ncp(1, 300))
  if (runif(1) < 0.5) {
    return(law_case("wishart_max", noncentral_routes, c(list(df = df1, Sigma = rep(1, n)), rest)))
  }
  law_case("roy", noncentral_routes, c(list(dim = n, df1 = df1, df2 = any_df(n, 1e5)), rest))
}

# The twin has one more root, which is next to nothing, and so a system with other states.
any_rank_case <- function(families, top) {
  n <- one_of(2:5)
  p <- manova_parameters(n, one_of(c(30, 300, 1e4)))
  roots <- min(n, ceiling(p$df1))
  p$Omega <- some_omega(one_of(seq_len(min(roots, 4))), top)
  family <- one_of(families)
  routes <- c(noncentral_routes, "steps", "wide steps", "chain", "pooling")
  if (family == "wishart_max") p <- c(list(df = p$df1, Sigma = rep(1, n)), p[c("beta", "Omega")])
  longer <- modifyList(p, list(Omega = c(p$Omega, 1e-14 * min(1, p$Omega))))
  twin <- function(x, lower) law_twin(family, x, lower, longer)
  law_case(family, routes, p, if (length(p$Omega) < roots && runif(1) < 0.7) twin)
}

# With one row in the hypothesis, Wilks' lambda is 1 less Roy's root.
noncentral_wilks_case <- function() {
  n <- one_of(4:6)
  p <- manova_parameters(n, 1e4)
  if (runif(1) < 0.2) {
    p <- modifyList(p, list(df1 = any_df(n, 100), Omega = some_ncp(n, 10)))
    return(law_case("wilks", c("inversion", "fitted moments", "pooling"), p))
  }
  p <- modifyList(p, list(df1 = 1, Omega = some_ncp(1, 300)))
  law_case("wilks", c("inversion", "fitted moments"), p, function(x, lower) {
    if (x > 1e-3) law_twin("roy", 1 - x, !lower, p)
  })
}

pfq_routes <- c(
  "identity", "jack", "corners", "jack derivatives", "long jack derivatives", "small",
  "minors", "vector minors", "labels", "long labels", "implicit steps", "refined steps",
  "Taylor steps", "long Taylor steps", "determinant", "asymptotic", "loops", "direct loops",
  "pooling", "Pfaffian", "long Pfaffian", "row Pfaffian"
)

some_alpha <- function() one_of(c(1, 1, 2, 2, 2, 0.5, decimal(log_uniform(1, 0.2, 5))))

# Of one sign or both, complex, tied or nearly tied.
some_eigenvalues <- function(n, top) {
  x <- top * if (runif(1) < 0.3) log_uniform(n, 1e-4, 1) else runif(n)
  x <- decimal(x * switch(one_of(c(1, 1, 2, 2:4)), 1, -1, signs(n), phases(n)))
  if (runif(1) < 0.2) sample(x[c(1, n)], n, TRUE) * (1 + one_of(c(0, 1e-9, 1e-4)) * 1:n) else x
}

# Most lie above (n - 1) / alpha. The others have any sign, and some end the series.
some_parameters <- function(count, n, alpha) {
  values <- (n - 1) / alpha + log_uniform(count, 0.02, one_of(c(10, 100)))
  if (runif(1) < 0.2) values <- runif(count, -6, 6)
  if (count > 0) decimal(values)
}

# `top` is about the degree that one eigenvalue calls for.
series_case <- function(n, p, q, top, two_arguments = FALSE, ...) {
  alpha <- some_alpha()
  a <- some_parameters(p, n, alpha)
  if (p > 0 && runif(1) < 0.1) a[1] <- -one_of(1:12)
  size <- if (p > q) runif(1, 0.05, 0.9) else log_uniform(1, 0.1, top)^(q + 1 - p)
  y <- if (two_arguments) some_eigenvalues(n, 1)
  pfq_case(a, some_parameters(q, n, alpha), some_eigenvalues(n, size), y = y, alpha = alpha, ...)
}

any_order_case <- function(n, top, q = one_of(0:2), ...) {
  series_case(n, one_of(0:(q + 1)), q, top, ...)
}

# The routes that do not go through every partition or in long floats, which would take too long.
far_routes <- setdiff(pfq_routes, grep("jack|corners|identity|long", pfq_routes, value = TRUE))

far_case <- function() {
  n <- one_of(1:3)
  alpha <- some_alpha()
  p <- one_of(1:2)
  a <- decimal((n - 1) / alpha + log_uniform(p, 0.05, 30))
  b <- decimal((n - 1) / alpha + log_uniform(p, 0.05, 100))
  x <- decimal(signs(1) * log_uniform(n, 1, 30) * log_uniform(1, 10, 1e8))
  routes <- c("implicit steps", "refined steps", "determinant", "asymptotic", "loops")
  pfq_case(a, b, x, alpha = alpha, routes = routes)
}

# A few distinct values keep the exact routes in reach. Bingham's constants can be pooled.
wide_case <- function() {
  alpha <- one_of(c(1, 2, 2, decimal(log_uniform(1, 0.5, 4))))
  routes <- c(
    "vector minors", "minors", "determinant", "loops", "direct loops", "pooling", "Pfaffian",
    "row Pfaffian"
  )
  if (runif(1) < 0.2) {
    n <- one_of(7:10)
    x <- decimal(runif(n) * log_uniform(1, 1, 100))
    return(pfq_case(one_of(1:2) / alpha, n / alpha, x, alpha = alpha, routes = routes))
  }
  n <- one_of(c(10:40, 100))
  p <- one_of(0:2)
  parameters <- decimal(n / alpha + log_uniform(p + 1, 0.5, 1000))
  size <- if (p == 2) 0.7 else log_uniform(1, 1, 300)^(2 - p)
  x <- sample(decimal(signs(1) * size * runif(one_of(1:3))), n, TRUE)
  pfq_case(parameters[-1], parameters[1], x, alpha = alpha, routes = routes)
}

# Parameters that are whole or half, with `b` near (n - 1) / alpha, as in the classical densities.
half_case <- function() {
  n <- one_of(2:9)
  alpha <- one_of(c(1, 2, 2, 2))
  b <- (n - 1) / alpha + one_of(1:6) / 2
  a <- one_of(c(-8:-1, 1:40 / 2)) + c(0, one_of(0:30) / 2)[seq_len(one_of(c(1, 1, 2)))]
  x <- some_eigenvalues(n, if (length(a) == 2) runif(1, 0.1, 0.95) else log_uniform(1, 1, 60))
  routes <- c("vector minors", "minors", "determinant", grep("Pfaffian", pfq_routes, value = TRUE))
  pfq_case(a, b, x, alpha = alpha, routes = routes)
}

count_routes <- c("counts", "long counts")

# The last root is 1 less the first of the exchanged matrices, and the last eigenvalue the smallest.
order_case <- function() {
  n <- one_of(2:12)
  p <- list(dim = n, df1 = any_df(n, some_top()), df2 = any_df(n, some_top()))
  p <- c(p, beta = classical_beta(), k = one_of(2:n))
  if (runif(1) < 0.5) {
    exchanged <- modifyList(p, list(df1 = p$df2, df2 = p$df1, k = n + 1 - p$k))
    twin <- function(x, lower) if (1 - (1 - x) == x) law_twin("roy", 1 - x, !lower, exchanged)
    return(law_case("roy", count_routes, p, if (runif(1) < 0.5) twin))
  }
  p <- list(df = p$df1, Sigma = rep(1, n), beta = p$beta, k = p$k)
  twin <- function(x, lower) law_twin("wishart_min", x, lower, modifyList(p, list(k = 1)))
  law_case("wishart_max", count_routes, p, if (p$k == n) twin)
}

# Of two eigenvalues, it is a function of the share.
condition_case <- function() {
  n <- one_of(c(2, 2:6))
  p <- list(df = any_df(n, one_of(c(30, 1e4))), dim = n, beta = classical_beta())
  shapes <- c(p$beta * (p$df - 1), p$beta + 1) / 2
  twin <- function(x, lower) {
    x <- pmax(x, 1)
    beta_twin(4 / (x + 2 + 1 / x), ((x - 1) / (x + 1))^2, shapes[1], shapes[2], !lower)
  }
  law_case("wishart_condition", count_routes, p, if (n == 2) twin)
}

slow_regions <- list(
  "0F1, 1F1 and 2F1" = function() series_case(one_of(1:3), one_of(0:2), 1, 30),
  "the same, 4 to 8 eigenvalues" = function() {
    series_case(one_of(4:8), one_of(0:2), 1, 30, routes = setdiff(far_routes, "Taylor steps"))
  },
  "any pFq" = function() any_order_case(one_of(1:3), 10),
  "far arguments" = far_case,
  "many eigenvalues" = wide_case,
  "whole and half parameters" = half_case,
  "extremes, Sigma = I" = function() wishart_case(rep(1, one_of(2:25)), any_beta()),
  "extremes, any Sigma" = function() wishart_case(some_spectrum(one_of(2:6)), any_beta()),
  "extremes, complex" = function() wishart_case(some_spectrum(one_of(2:7)), 2),
  "extremes, many variances" = function() {
    routes <- setdiff(extreme_routes, c("steps", "series", "pooling"))
    wishart_case(some_spectrum(one_of(10:40)), classical_beta(), routes)
  },
  "Laguerre's extremes" = function() {
    p <- list(dim = one_of(2:12), beta = any_beta())
    p$a <- p$beta / 2 * any_df(p$dim, some_top())
    law_case(one_of(c("laguerre_max", "laguerre_min")), extreme_routes, p)
  },
  "Roy's root" = function() roy_case(rep(1, one_of(2:25)), any_beta()),
  "Roy's root, any Sigma" = function() roy_case(some_spectrum(one_of(2:6)), any_beta()),
  "Roy's root, many variances" = function() {
    routes <- c("Fredholm", "wide Fredholm", "loops")
    roy_case(some_spectrum(one_of(c(10:40, 100))), classical_beta(), routes)
  },
  "noncentral extremes" = noncentral_case,
  "the same at any rank" = function() any_rank_case(c("wishart_max", "roy"), 1e4),
  "noncentral traces" = function() any_rank_case(c("hotelling", "pillai"), 1000),
  "the k-th root" = order_case,
  "the condition number" = condition_case
)

quick_regions <- list(
  "two arguments" = function() any_order_case(one_of(2:3), 8, one_of(0:1), two_arguments = TRUE),
  "truncated" = function() {
    any_order_case(one_of(1:5), 10, two_arguments = runif(1) < 0.2, m = one_of(1:14))
  },
  "noncentral Wilks" = noncentral_wilks_case,
  "Pillai's trace" = function() law_case("pillai", "chain", manova_parameters(one_of(2:12))),
  "Hotelling-Lawley" = function() {
    law_case("hotelling", c("steps", "wide steps"), manova_parameters(one_of(2:10)))
  },
  "the largest share" = function() {
    n <- one_of(c(3:20, 3:12 * 10))
    p <- list(df = hypothesis_df(n, some_top()) + 1, dim = n, beta = any_beta())
    law_case("wishart_share", c("chain", "deconvolution"), p)
  },
  "likelihood ratios" = likelihood_ratio_case,
  "independence of two blocks" = independence_case,
  "quadratic forms" = quadform_case,
  "one variable" = one_variable_case,
  "one root" = one_root_case,
  "two variables" = two_variable_case,
  "two variances" = two_variance_case
)

agreement_regions <- c(slow_regions, quick_regions)
