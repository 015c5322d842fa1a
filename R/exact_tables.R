# The data frames that the tests give: how they print, and their plain form.

new_table <- function(class, ...) {
  structure(data.frame(..., row.names = NULL), class = c(class, "data.frame"))
}

# A part of a table that lacks these columns prints as any data frame.
has_columns <- function(x, names) nrow(x) > 0L && all(names %in% names(x))

# `headings` are named by their columns, of which the last is the p-value.
print_p_values <- function(x, rows, headings, digits, ...) {
  headings <- headings[names(headings) %in% names(x)]
  table <- as.matrix(as.data.frame(x)[names(headings)])
  dimnames(table) <- list(rows, headings)
  stats::printCoefmat(
    table, digits,
    cs.ind = NULL, tst.ind = which(names(headings) == "statistic"), has.Pvalue = TRUE,
    P.values = TRUE, eps.Pvalue = 1e-300, ...
  )
}

#' @export
print.exact_manova <- function(x, digits = max(getOption("digits") - 2L, 3L), ...) {
  if (!has_columns(x, c("term", "test", "statistic", "p.value"))) {
    return(NextMethod())
  }
  cat("Exact multivariate tests\n")
  tests <- unique(x$test)
  for (test in tests) {
    rows <- x[x$test == test, ]
    headings <- c(
      df1 = "Df", df2 = "Error Df", statistic = test, partial.eta.squared = "Eta^2",
      approx.p.value = "Approx p", p.value = "Exact p"
    )
    cat("\n")
    print_p_values(rows, rows$term, headings, digits, signif.legend = test == rev(tests)[1L], ...)
  }
  invisible(x)
}

#' @export
print.exact_mauchly <- function(x, digits = max(getOption("digits") - 2L, 3L), ...) {
  if (!has_columns(x, c("term", "statistic", "p.value"))) {
    return(NextMethod())
  }
  cat("Mauchly's tests of sphericity, exact\n\n")
  headings <- c(
    dim = "Contrasts", df = "Error Df", statistic = "W", approx.p.value = "Approx p",
    p.value = "Exact p"
  )
  print_p_values(x, x$term, headings, digits, ...)
  invisible(x)
}

#' @export
print.exact_rank <- function(x, digits = max(getOption("digits") - 2L, 3L), ...) {
  if (!has_columns(x, c("dimension", "test", "statistic", "p.value"))) {
    return(NextMethod())
  }
  cat("How many dimensions are real?\n\n")
  headings <- c(
    root = if (x$test[1L] == "Share") "Variance" else "Root", correlation = "Correlation",
    statistic = x$test[1L], p.value = "p"
  )
  print_p_values(x, x$dimension, headings, digits, na.print = "", ...)
  cat(
    "\nRow 1 is exact, and the later rows are conservative.",
    "\nStop at the first row that is not significant.\n"
  )
  invisible(x)
}

tidy_table <- function(x, ...) as.data.frame(x)

# nolint start: object_name_linter.
#' @exportS3Method generics::tidy
tidy.exact_manova <- tidy_table

#' @exportS3Method generics::tidy
tidy.exact_mauchly <- tidy_table

#' @exportS3Method generics::tidy
tidy.exact_rank <- tidy_table
# nolint end
