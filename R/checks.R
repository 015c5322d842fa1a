# Checks of the arguments that are not matrices. Each returns the argument as the core takes it.

# Numbers as doubles or complex numbers. A bare `NA` is logical, and is let through.
as_numbers <- function(value, name, complex = TRUE, finite = TRUE) {
  if (is.complex(value) && complex) {
    numbers <- as.complex(value)
  } else if (is.numeric(value) || (is.logical(value) && all(is.na(value)))) {
    numbers <- as.double(value)
  } else {
    abort(
      "input", "`", name, "` must be ", if (complex) "numeric or complex" else "numeric",
      ", not ", describe_type(value), "."
    )
  }
  if (finite && any(is.infinite(numbers))) {
    abort("input", "`", name, "` has an infinite entry.")
  }
  numbers
}

describe_type <- function(value) {
  if (is.character(value)) {
    "text"
  } else if (is.factor(value)) {
    "a factor"
  } else if (is.object(value) && !is.table(value)) {
    paste("of class", class(value)[1L])
  } else {
    paste("of type", typeof(value))
  }
}

as_parameters <- function(value, name) {
  if (is.null(value)) double() else as_numbers(value, name)
}

is_number <- function(value) {
  is.numeric(value) && length(value) == 1L && !is.na(value)
}

as_number_within <- function(value, name, lowest, highest) {
  if (!is_number(value) || value < lowest || value > highest) {
    abort("input", "`", name, "` must be one positive number, from ", lowest, " to ", highest, ".")
  }
  value
}

as_alpha <- function(alpha) {
  as_number_within(alpha, "alpha", 1e-100, 1e100)
}

as_count <- function(value, name, lowest = 0L) {
  if (!is_number(value) || value < lowest || value != floor(value) || value == Inf) {
    abort("input", "`", name, "` must be one whole number, ", lowest, " or more.")
  }
  if (value > 2e9) {
    abort("too_large", "The job is too large: `", name, "` is above 2e9.")
  }
  as.integer(value)
}

# As in base R, a number is true unless it is zero.
as_flag <- function(value, name) {
  if (!(is.logical(value) || is.numeric(value)) || length(value) != 1L || is.na(value)) {
    abort("input", "`", name, "` must be TRUE or FALSE.")
  }
  as.logical(value)
}

# The position of `value` among `choices`, counted from 0.
as_choice <- function(value, name, choices) {
  position <- if (is.character(value) && length(value) == 1L) match(value, choices) else NA
  if (is.na(position)) {
    abort("input", "`", name, "` must be one of ", toString(dQuote(choices, FALSE)), ".")
  }
  position - 1L
}

# A partition without its zeros.
as_partition <- function(value, name) {
  parts <- if (is.null(value)) double() else as_numbers(value, name, complex = FALSE)
  if (anyNA(parts) || any(parts < 0 | parts != floor(parts)) || is.unsorted(-parts)) {
    abort(
      "input", "`", name, "` must be a partition: whole numbers, none negative, that do not rise."
    )
  }
  if (sum(parts) > 2e9) {
    abort("too_large", "The job is too large: the parts of `", name, "` add up to more than 2e9.")
  }
  as.integer(parts[parts > 0])
}

# Gives `result` the names and shape of `template`.
shaped_like <- function(result, template) {
  if (!is.null(attributes(template)) && length(template) == length(result)) {
    dim(result) <- dim(template)
    dimnames(result) <- dimnames(template)
    if (length(dim(template)) != 1L) names(result) <- names(template)
  }
  result
}
