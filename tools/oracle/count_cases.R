# The inputs of tools/sweep-counts.R, and their references. A case is a function of no arguments
# that gives calls of the package, with the logarithms of their values.

log_between <- function(low, high) log_uniform(1, low, high)

# The first result that the next one confirms.
settled <- function(at, efforts = 2^(9:15)) {
  before <- NA
  for (effort in efforts) {
    logs <- at(effort)
    if (isTRUE(all(abs(logs - before) < 1e-13 * pmax(10, abs(logs))))) {
      return(logs)
    }
    before <- logs
  }
  NA * logs
}

# Degrees of freedom: square, next to their limit, ordinary or huge.
draw_df <- function(dim) {
  excess <- one_of(
    c(1, 2, log_between(0.01, 1), rep(log_between(1, 300), 4), log_between(1e3, 1e5))
  )
  dim - 1 + if (runif(1) < 0.5) ceiling(excess) else signif(excess, 3)
}

# `roots` is what the references take. The package may be given its singular twin.
draw_ensemble <- function(dims, has_error = runif(1) < 0.4) {
  beta <- one_of(c(1, 1, 2, 4))
  dim <- round(log_between(dims[1], if (beta == 4) max(dims[1], dims[2] / 2) else dims[2]))
  roots <- c(dim, draw_df(dim), if (has_error) draw_df(dim) else 0, beta)
  is_singular <- roots[2] %% 1 == 0 && roots[2] < 500 && roots[3] %% 1 == 0 && runif(1) < 0.3
  p <- if (is_singular) c(roots[2:1], roots[3] + roots[2] - dim) else roots
  sizes <- if (has_error) list(dim = p[1], df1 = p[2], df2 = p[3]) else list(df = p[2], dim = p[1])
  list(roots = roots, has_error = has_error, arguments = c(sizes, beta = beta))
}

law_call <- function(name, ...) as.call(c(as.name(name), ...))

order_call <- function(what, first, ensemble, k, ...) {
  p <- ensemble$arguments
  if (!ensemble$has_error) p <- list(df = p$df, Sigma = call("rep", 1, p$dim), beta = p$beta)
  law_call(paste0(what, if (ensemble$has_error) "roy" else "wishart_max"), first, p, k = k, ...)
}

# The package places the point, which is then rounded.
point_in_tail <- function(quantile_call, lower, deepest, top = Inf) {
  quantile_call[c("lower.tail", "log.p")] <- list(lower, TRUE)
  quantile_call[[2]] <- -log_between(0.7, one_of(c(5, 46, deepest)))
  min(max(signif(suppressWarnings(eval(quantile_call)), 13), 1e-300), top * (1 - 1e-13))
}

tail_and_density <- function(call_of, logs) {
  is_lower <- isTRUE(logs[1] < logs[2])
  list(
    list(call = call_of("p", lower.tail = is_lower, log.p = TRUE), log = min(logs[1:2])),
    list(call = call_of("d", log = TRUE), log = logs[3])
  )
}

order_case <- function(dims, most_k = Inf) {
  ensemble <- draw_ensemble(dims)
  k <- 1 + sample.int(min(ensemble$roots[1], most_k) - 1, 1)
  top <- if (ensemble$has_error) 1 else Inf
  deepest <- if (dims[2] > 50) 46 else 690
  x <- point_in_tail(order_call("q", 0, ensemble, k), runif(1) < 0.5, deepest, top)
  function() {
    logs <- settled(function(bits) order_at(x, k, ensemble$roots, bits))
    tail_and_density(function(what, ...) order_call(what, x, ensemble, k, ...), logs)
  }
}

between_case <- function(dims) {
  ensemble <- draw_ensemble(dims)
  top <- if (ensemble$has_error) 1 else Inf
  ends <- sort(vapply(c(ensemble$roots[1], 1), function(k) {
    is_outward <- runif(1) < 0.7
    deepest <- if (is_outward || dims[2] <= 50) 690 else 46
    point_in_tail(order_call("q", 0, ensemble, k), is_outward == (k > 1), deepest, top)
  }, 0))
  name <- if (ensemble$has_error) "proy_between" else "pwishart_between"
  function() {
    logs <- settled(function(bits) between_at(ends[1], ends[2], ensemble$roots, bits))
    outside <- isTRUE(logs[2] < logs[1])
    call <- law_call(name, ends[1], ends[2], ensemble$arguments, outside = outside, log.p = TRUE)
    list(list(call = call, log = min(logs)))
  }
}

# The trapezoid rule in the logarithm of the largest eigenvalue, at two thirds of the step that the
# trace's law asks for. It widens until both ends are negligible for the parts that are wanted.
condition_logs <- function(ratio, roots, bits) {
  step <- 0.5 / sqrt(prod(roots[c(1, 2, 4)]) / 2 + 10)
  at <- function(nodes) condition_at(ratio, log(roots[2]) + step * nodes, roots, bits)
  ends <- c(-5, 5)
  terms <- at(ends[1]:ends[2])
  repeat {
    peaks <- apply(terms, 2, max)
    is_open <- apply(sweep(terms[c(1, nrow(terms)), ], 2, peaks) > -36, 1, any)
    if (anyNA(terms) || !any(is_open)) break
    if (is_open[1]) terms <- rbind(at(ends[1] - 10:1), terms)
    if (is_open[2]) terms <- rbind(terms, at(ends[2] + 1:10))
    ends <- ends + c(-10, 10) * is_open
  }
  peaks + log(step * colSums(exp(sweep(terms, 2, peaks))))
}

condition_case <- function(dims) {
  ensemble <- draw_ensemble(dims, FALSE)
  call_of <- function(what, first, ...) {
    law_call(paste0(what, "wishart_condition"), first, ensemble$arguments, ...)
  }
  lower <- runif(1) < 0.5
  x <- max(point_in_tail(call_of("q", 0), lower, if (lower) 100 else 690, 1e300), 1 + 1e-12)
  function() {
    logs <- settled(function(bits) condition_logs(x, ensemble$roots, bits), 384 * 2^(0:6))
    tail_and_density(function(what, ...) call_of(what, x, ...), logs)
  }
}

tracy_widom_case <- function() {
  s <- round(if (runif(1) < 0.7) runif(1, -14, 4) else runif(1, 4, 24), 3)
  function() {
    logs <- settled(efforts = 3:5, function(effort) {
      tracy_widom_at(s, round(effort * (16 + 1.5 * max(0, -s))), 6 * effort - 2 * min(0, s), 1024)
    })
    unlist(recursive = FALSE, Map(function(beta, own) {
      x <- if (beta == 4) bquote(.(s) / sqrt(2)) else s
      call_of <- function(what, ...) law_call(paste0(what, "tracy_widom"), x, beta = beta, ...)
      tail_and_density(call_of, own)
    }, c(1, 2, 4), split(logs, rep(1:3, each = 3))))
  }
}

count_regions <- list(
  "the k-th of 2 to 30" = list(1000, function() order_case(c(2, 30))),
  "the first few of 60 to 120" = list(20, function() order_case(c(60, 120), 4)),
  "an interval for 1 to 50" = list(750, function() between_case(c(1, 50))),
  "an interval for 60 to 200" = list(20, function() between_case(c(60, 200))),
  "the condition number of 2 to 12" = list(200, function() condition_case(c(2, 12))),
  "Tracy-Widom, each at three beta" = list(30, tracy_widom_case)
)
