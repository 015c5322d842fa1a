# Base R's manners for d, p, q and r functions, once for every family.
#
# A family is a list:
#   parameters  its numeric parameters, by name, as the user gave them
#   rules       a function of those (recycled, none missing) that gives a list of `rule()`s
#   model       a function of one valid set that gives the core's model, or NULL for the constant 0
#   missing     TRUE if some other argument is NA
#   limit       optional: what to add to a warning about accuracy
#   constant    optional: the warning that goes with the constant 0
#
# A parameter named `ncp` goes to the core as a vector, since its values share their work.

new_model <- function(statistic, sigma, df, beta, repeats = 1L, error_df = 0, ncp = 0,
                      omega = double()) {
  list(
    statistic = match(statistic, c("max", "min", "trace", "roy", "wilks")) - 1L, sigma = sigma,
    repeats = repeats, df = df, error_df = error_df, beta = beta,
    ncp = if (any(ncp > 0)) ncp else double(), omega = omega
  )
}

# `holds` says which values of the parameter are in range, and `text()` what they must be.
rule <- function(name, holds, text) {
  list(name = name, holds = holds & !is.na(holds), text = function() text)
}

is_whole <- function(x) {
  is.finite(x) & x >= 1 & x == floor(x)
}

dim_rule <- function(dim) {
  rule("dim", is_whole(dim), "a whole number, 1 or more")
}

beta_rule <- function(beta) {
  rule("beta", is.finite(beta) & beta > 0, "positive and finite")
}

ncp_rule <- function(ncp) {
  rule("ncp", is.finite(ncp) & ncp >= 0, "finite, and 0 or more")
}

# The default is left out, which keeps the usual call quick.
with_ncp <- function(parameters, ncp) {
  if (identical(ncp, 0)) parameters else c(parameters, list(ncp = ncp))
}

is_noncentral <- function(ncp) is.numeric(ncp) && any(ncp > 0, na.rm = TRUE)

noncentral_limit <- ", or `ncp` times the dimension is too large for a sum within `matpfq.max_work`"

# A Wishart matrix exists for these degrees of freedom; for the whole ones below `dim` it is
# singular. `limit` names `dim - 1` to the user.
wishart_df_rule <- function(name, df, dim, limit) {
  holds <- is.finite(df) & (df > dim - 1 | is_whole(df))
  rule(name, holds, paste0("finite and above ", limit, ", or a positive whole number"))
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
  varying <- parameters[lengths(family$parameters) > 1L & names(parameters) != "ncp"]
  groups <- if (length(varying) == 0L) {
    list(positions)
  } else {
    codes <- lapply(varying, function(values) match(values[positions], values))
    key <- do.call(paste, unname(codes))
    split(positions, match(key, key))
  }
  constant <- FALSE
  for (group in groups[lengths(groups) > 0L]) {
    set <- lapply(parameters, `[[`, group[1L])
    set$ncp <- parameters$ncp[group]
    model <- family$model(set)
    constant <- constant || is.null(model)
    result[group] <- compute(model, group)
  }
  if (constant) warn("input", family$constant)
  result
}

# Which of the `known` positions keep all the `rules`, which are about those positions. One warning
# names each rule that is the first to be broken somewhere.
valid_positions <- function(rules, known, produced) {
  valid <- rep(TRUE, sum(known))
  broken <- character()
  for (one in rules) {
    holds <- rep_len(one$holds, length(valid))
    if (!all(holds[valid])) broken <- c(broken, paste0("`", one$name, "` must be ", one$text()))
    valid <- valid & holds
  }
  if (length(broken) > 0L) warn_out_of_range(produced, broken)
  known[known] <- valid
  known
}

warn_out_of_range <- function(produced, reasons) {
  warn("input", produced, " produced: ", paste(reasons, collapse = "; "), ".")
}

probability_rule <- function(p, log) {
  if (log) rule("p", p <= 0, "at most 0") else rule("p", p >= 0 & p <= 1, "from 0 to 1")
}

# The model, if each parameter is one plain number and in range, and else NULL.
plain_model <- function(family) {
  for (value in family$parameters) {
    if (length(value) != 1L || !is_plain_vector(value)) {
      return(NULL)
    }
  }
  holds <- !family$missing
  if (holds) for (one in family$rules(family$parameters)) holds <- holds && one$holds
  if (holds) family$model(family$parameters)
}

# `what` is "d", "p" or "q".
evaluate_distribution <- function(what, input, family, lower_tail, log) {
  name <- switch(what, d = "x", p = "q", q = "p")
  lower_tail <- as_flag(lower_tail, "lower.tail")
  log <- as_flag(log, if (what == "d") "log" else "log.p")
  # The usual call needs no recycling.
  is_plain <- is_plain_vector(input) && (what != "q" || all(probability_rule(input, log)$holds))
  model <- if (is_plain) plain_model(family)
  answer <- if (is.null(model)) {
    answer_recycled(what, name, input, family, lower_tail, log)
  } else {
    answer_from_core(model, what, input, lower_tail, log)
  }
  warn_if_inaccurate(answer$error, cause = function(i) {
    paste0("`", name, "` lies too far out in a tail for these parameters", family$limit)
  })
  answer$value
}

answer_recycled <- function(what, name, input, family, lower_tail, log) {
  given <- c(structure(list(input), names = name), family$parameters)
  size <- if (all(lengths(given) > 0L)) max(lengths(given)) else 0L
  arguments <- as_recycled(given, size)
  input <- arguments[[1L]]
  parameters <- arguments[-1L]

  # Arithmetic keeps NA and NaN apart.
  result <- Reduce(`+`, lapply(arguments, function(x) ifelse(is.na(x), x, 0)), double(size))
  if (family$missing) result[] <- NA
  known <- !is.na(result)
  rules <- family$rules(lapply(parameters, `[`, known))
  if (what == "q") rules <- c(rules, list(probability_rule(input[known], log)))
  valid <- valid_positions(rules, known, "NaNs")
  result[known & !valid] <- NaN

  error <- double(size)
  result <- for_each_model(result, family, parameters, valid, function(model, positions) {
    if (is.null(model)) {
      return(at_constant_zero(what, input[positions], lower_tail, log))
    }
    answer <- answer_from_core(model, what, input[positions], lower_tail, log)
    error[positions] <<- answer$error
    answer$value
  })
  list(value = shaped_like(result, given[[match(size, lengths(given))]]), error = error)
}

# A model may have a cheaper `stand_in`, which has the same law above the point `stand_in$from`.
answer_from_core <- function(model, what, input, lower_tail, log) {
  ask <- function(model, input) {
    cpp_distribution(model, switch(what, d = 0L, p = 1L, q = 2L), input, lower_tail, log)
  }
  if (is.null(model$stand_in)) {
    return(ask(model, input))
  }
  answer <- ask(model$stand_in, input)
  low <- which((if (what == "q") answer$value else input) < model$stand_in$from)
  if (length(low) > 0L) {
    full <- ask(model, input[low])
    answer$value[low] <- full$value
    answer$error[low] <- full$error
  }
  answer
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
  rules <- family$rules(lapply(parameters, `[`, known))
  valid <- valid_positions(rules, known, "NAs")
  if (!all(known) && all(valid[known])) warn_out_of_range("NAs", "a parameter is missing")
  result <- ifelse(known, NaN, NA_real_)
  storage.mode(result) <- "double"
  for_each_model(result, family, parameters, valid, function(model, positions) {
    if (is.null(model)) 0 else cpp_sample(model, length(positions))
  })
}
