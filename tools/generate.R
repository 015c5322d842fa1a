# Rewrites the generated files: the Rcpp exports, the lists of files in src/Makevars, NAMESPACE and
# man/. Run from the package's root.

write_if_changed <- function(lines, path) {
  if (!file.exists(path) || !identical(lines, readLines(path))) writeLines(lines, path)
}

# The glue needs neither Armadillo nor most of Rcpp, which take seconds to compile.
write_exports <- function(path = "src/RcppExports.cpp") {
  Rcpp::compileAttributes()
  lines <- sub("<Rcpp.h>", "<Rcpp/Lightest>", readLines(path), fixed = TRUE)
  write_if_changed(lines[lines != "#include <RcppArmadillo.h>"], path)
}

# Most files take less time to compile than their headers do, so each folder is compiled as one
# unit. The files that instantiate an engine for every scalar stand alone, to keep each unit small.
compiled_alone <- c(
  "RcppExports.cpp", "matrix/eigenvalues.cpp", "pfq/jack/jack_in_double.cpp",
  "pfq/jack/jack_in_double_double.cpp", "pfq/corners/corner_series.cpp",
  "pfq/labels/label_system.cpp"
)

source_files <- function(pattern) {
  files <- sort(dir("src", pattern, recursive = TRUE), method = "radix")
  files[!startsWith(files, "units/")]
}

write_units <- function() {
  files <- setdiff(source_files("[.]cpp$"), compiled_alone)
  folders <- split(files, sub("^[.]$", "top", chartr("/", "_", dirname(files))))
  paths <- paste0("src/units/", names(folders), ".cpp")
  dir.create("src/units", showWarnings = FALSE)
  unlink(setdiff(dir("src/units", "[.]cpp$", full.names = TRUE), paths))
  for (i in seq_along(folders)) {
    includes <- sprintf("#include \"%s\"", folders[[i]])
    write_if_changed(c("// Written by tools/generate.R.", includes), paths[i])
  }
  sort(sub("^src/", "", paths), method = "radix")
}

# R finds no source in a sub-folder by itself.
write_file_lists <- function(units, path = "src/Makevars") {
  assignment <- function(name, words) {
    lines <- strwrap(paste(name, "=", paste(words, collapse = " ")), 90, exdent = 2)
    paste0(lines, ifelse(seq_along(lines) < length(lines), " \\", ""))
  }
  objects <- function(files) sub("cpp$", "o", files)
  parts <- lapply(units, function(unit) {
    includes <- grep("^#include", readLines(file.path("src", unit)), value = TRUE)
    sub(" =", ":", assignment(objects(unit), gsub("#include |\"", "", includes)))
  })
  lines <- readLines(path)
  marks <- grep("^# (Start|End) of the lists", lines)
  write_if_changed(c(
    lines[seq_len(marks[1])],
    assignment("OBJECTS", objects(c(compiled_alone, units))),
    assignment("HEADERS", unique(sub("[^/]*$", "*.h", source_files("[.]h$")))),
    unlist(parts),
    lines[marks[2]:length(lines)]
  ), path)
}

write_exports()
write_file_lists(write_units())
roxygen2::roxygenise(load_code = "source", clean = TRUE)
