# Base R's manners for d, p, q and r functions, once for every family.
#
# A family is a list:
#   parameters  its numeric parameters, by name, as the user gave them
#   in_range    a function of those (recycled, none missing) that says which sets are valid
#   model       a function of one valid set that gives the core's model, or NULL for the constant 0
#   missing     TRUE if some other argument is NA

new_model <- function(statistic, sigma, df, beta, repeats = 1L, error_df = 0) {
  list(
    statistic = match(statistic, c("max", "min", "trace", "roy")) - 1L, sigma = sigma,
    repeats = repeats, df = df, error_df = error_df, beta = beta
  )
}

is_whole <- function(x) {
  is.finite(x) & x >= 1 & x == floor(x)
}

# A Wishart matrix exists for these degrees of freedom; for the whole ones below `dim` it is
# singular.
is_wishart_df <- function(df, dim) {
  is.finite(df) & (df > dim - 1 | is_whole(df))
}

is_positive <- function(x) {
  is.finite(x) & x > 0
}

as_recycled <- function(arguments, size) {
  for (name in names(arguments)) {
    numbers <- as_numbers(arguments[[name]], name, complex = FALSE, finite = FALSE)
    arguments[[name]] <- rep_len(numbers, size)
  }
  arguments
}

# Calls `compute(model, positions)` once for each distinct parameter set among the `usable`
# positions, and puts what it returns into `result`.
for_each_model <- function(result, family, parameters, usable, compute) {
  positions <- which(usable)
  varying <- parameters[lengths(family$parameters) > 1L]
  groups <- if (length(varying) == 0L) {
    list(positions)
  } else {
    codes <- lapply(varying, function(values) match(values[positions], values))
    key <- do.call(paste, unname(codes))
    split(positions, match(key, key))
  }
  singular <- FALSE
  for (group in groups[lengths(groups) > 0L]) {
    model <- family$model(lapply(parameters, `[[`, group[1L]))
    singular <- singular || is.null(model)
    result[group] <- compute(model, group)
  }
  if (singular) {
    warn(
      "input", "The matrix is singular, because `df` is below the dimension or `Sigma` is ",
      "singular, so its smallest eigenvalue is zero."
    )
  }
  result
}

# Which positions are neither missing nor out of range.
valid_positions <- function(family, parameters, known) {
  known[known] <- family$in_range(lapply(parameters, `[`, known))
  known
}

warn_out_of_range <- function(family, what, also = NULL) {
  names <- paste0("`", c(also, names(family$parameters)), "`")
  warn("input", what, " produced: one of ", toString(names), " is out of range.")
}

# `what` is "d", "p" or "q".
evaluate_distribution <- function(what, input, family, lower_tail, log) {
  name <- c(d = "x", p = "q", q = "p")[[what]]
  as_flag(lower_tail, "lower.tail")
  as_flag(log, if (what == "d") "log" else "log.p")
  given <- c(structure(list(input), names = name), family$parameters)
  size <- if (all(lengths(given) > 0L)) max(lengths(given)) else 0L
  arguments <- as_recycled(given, size)
  input <- arguments[[1L]]
  parameters <- arguments[-1L]

  # Arithmetic keeps NA and NaN apart.
  result <- Reduce(`+`, lapply(arguments, function(x) ifelse(is.na(x), x, 0)), double(size))
  if (family$missing) result[] <- NA
  known <- !is.na(result)
  valid <- valid_positions(family, parameters, known)
  if (what == "q") valid <- valid & (if (log) input <= 0 else input >= 0 & input <= 1)
  result[known & !valid] <- NaN
  if (any(known & !valid)) warn_out_of_range(family, "NaNs", if (what == "q") name)

  error <- double(size)
  allowed <- rep(trusted_error, size)
  result <- for_each_model(result, family, parameters, valid, function(model, positions) {
    if (is.null(model)) {
      return(at_constant_zero(what, input[positions], lower_tail, log))
    }
    answer <- cpp_distribution(
      model, match(what, c("d", "p", "q")) - 1L, input[positions], lower_tail, log
    )
    error[positions] <<- answer$error
    # The far tails of a general Sigma are promised six digits.
    if (answer$refined) allowed[positions] <<- 1e-6
    answer$value
  })
  warn_if_inaccurate(error, allowed = allowed, cause = function(i) {
    paste0("`", name, "` lies too far out in a tail, or the degrees of freedom at their limit")
  })
  shaped_like(result, given[[match(size, lengths(given))]])
}

at_constant_zero <- function(what, input, lower_tail, log) {
  value <- switch(what,
    d = ifelse(input == 0, Inf, 0),
    p = as.double((input >= 0) == lower_tail),
    q = 0
  )
  if (log && what != "q") base::log(value) else value
}

sample_distribution <- function(n, family) {
  size <- if (length(n) == 1L) as_count(if (is_number(n)) trunc(n) else n, "n") else length(n)
  if (8 * (3 + length(family$parameters)) * size > cpp_settings()$max_memory) {
    abort("too_large", "The job is too large: `n` needs more than `matpfq.max_memory` allows.")
  }
  parameters <- as_recycled(family$parameters, size)
  known <- !Reduce(`|`, lapply(parameters, is.na), rep(family$missing, size))
  valid <- valid_positions(family, parameters, known)
  if (!all(valid)) warn_out_of_range(family, "NAs")
  result <- ifelse(known, NaN, NA_real_)
  storage.mode(result) <- "double"
  for_each_model(result, family, parameters, valid, function(model, positions) {
    if (is.null(model)) 0 else cpp_sample(model, length(positions))
  })
}
