# The README's table of limits, as a section of the package's help. Rd does not wrap a table's
# cells, so each row becomes an item.
readme <- readLines("README.md", encoding = "UTF-8")
rows <- readme[-seq_len(match("## Limits", readme))]
rows <- grep("^[|]", rows[seq_len(grep("^## ", rows)[1])], value = TRUE)[-(1:2)]
plain <- c(
  "\u03b1" = "`alpha`", "\u03b2" = "`beta`", "\u039b" = "lambda", "\u2212" = "-", "\u2264" = "<="
)
for (symbol in names(plain)) rows <- gsub(symbol, plain[[symbol]], rows)
c("@section Limits:", sub("^[|] (.*) [|] (.*) [|] (.*) [|]$", "* \\1: \\2. *Beyond:* \\3.", rows))
