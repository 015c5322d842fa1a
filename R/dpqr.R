# Every d, p, q and r function goes through these. The core recycles and checks the arguments.
# `law` is a name in its table, and `arguments` a named list in which NULL is one not given.

# `what` is "d", "p" or "q".
evaluate_law <- function(law, what, input, arguments, lower_tail, log) {
  answer <- cpp_law(law, what, input, arguments, lower_tail, log)
  if (is.double(answer)) {
    return(answer)
  }
  warn_if_inaccurate(answer$error, cause = function(i) answer$cause)
  shaped_like(answer$value, answer$template)
}

sample_law <- function(law, n, arguments) {
  count <- if (length(n) == 1L) as_count(if (is.numeric(n)) trunc(n) else n, "n") else length(n)
  cpp_draw(law, count, arguments)
}

# The glue calls this by name, for what is not a plain vector. `holder` is a list of it.
as_law_numbers <- function(holder, name) {
  as_numbers(holder[[1L]], name, finite = FALSE, wanted = "numeric")
}
