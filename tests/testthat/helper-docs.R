# The R code of a Markdown page or a vignette, without its setup chunk.
code_of <- function(path) {
  lines <- readLines(path, encoding = "UTF-8")
  fences <- grep("^```", lines)
  opens <- grep("^```(r|[{]r[}])$", lines)
  chunks <- lapply(opens, function(open) lines[(open + 1):(min(fences[fences > open]) - 1)])
  parse(text = unlist(chunks), keep.source = FALSE)
}
