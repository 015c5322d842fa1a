# R's types as the core takes them. The rules for the numbers themselves are the core's.

# Numbers as doubles or complex numbers. A bare `NA` is logical, and is let through.
as_numbers <- function(value, name, finite = TRUE, wanted = "numeric or complex") {
  if (is.complex(value)) {
    numbers <- as.complex(value)
  } else if (is.numeric(value) || (is.logical(value) && all(is.na(value)))) {
    numbers <- as.double(value)
  } else {
    abort("input", "`", name, "` must be ", wanted, ", not ", describe_type(value), ".")
  }
  if (finite) require_finite(numbers, name)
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

# A partition without its zeros.
as_partition <- function(value, name) {
  parts <- if (is.null(value)) double() else as_numbers(value, name, wanted = "numeric")
  is_whole <- !is.complex(parts) && !anyNA(parts) && all(parts >= 0 & parts == floor(parts))
  if (!is_whole || is.unsorted(-parts)) {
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
