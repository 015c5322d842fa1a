# Rewrites the generated files: the Rcpp exports, the lists of files in src/Makevars, NAMESPACE and
# man/. Run from the package's root.

write_if_changed <- function(lines, path) {
  if (!identical(lines, readLines(path))) writeLines(lines, path)
}

# The glue needs neither Armadillo nor most of Rcpp, which take seconds to compile.
write_exports <- function(path = "src/RcppExports.cpp") {
  Rcpp::compileAttributes()
  lines <- sub("<Rcpp.h>", "<Rcpp/Lightest>", readLines(path), fixed = TRUE)
  write_if_changed(lines[lines != "#include <RcppArmadillo.h>"], path)
}

# R finds no source in a sub-folder by itself.
write_file_lists <- function(path = "src/Makevars") {
  files <- function(pattern) sort(dir("src", pattern, recursive = TRUE), method = "radix")
  assignment <- function(name, words) {
    lines <- strwrap(paste(name, "=", paste(words, collapse = " ")), 90, exdent = 2)
    paste0(lines, ifelse(seq_along(lines) < length(lines), " \\", ""))
  }
  lines <- readLines(path)
  marks <- grep("^# (Start|End) of the lists", lines)
  write_if_changed(c(
    lines[seq_len(marks[1])],
    assignment("OBJECTS", sub("cpp$", "o", files("[.]cpp$"))),
    assignment("HEADERS", unique(sub("[^/]*$", "*.h", files("[.]h$")))),
    lines[marks[2]:length(lines)]
  ), path)
}

write_exports()
write_file_lists()
roxygen2::roxygenise(load_code = "source", clean = TRUE)
