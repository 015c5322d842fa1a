# Builds the pkgdown site, without the network. Run from the package's root, with the package and
# pkgdown installed.
#
#   Rscript tools/site.R [folder]
destination <- c(commandArgs(trailingOnly = TRUE), "site")[1]
dir.create(destination, showWarnings = FALSE)

# pkgdown renders the pages that lie beside the README, so a copy gets those of docs/.
copy <- tempfile()
dir.create(copy)
parts <- c("DESCRIPTION", "NAMESPACE", "_pkgdown.yml", "inst", "man", "vignettes")
stopifnot(file.copy(c(parts, Sys.glob(c("*.md", "docs/*.md"))), copy, recursive = TRUE))
for (page in Sys.glob(file.path(copy, "*.md"))) {
  lines <- gsub("[(](../)?vignettes/([a-z-]+).Rmd", "(articles/\\2.html", readLines(page))
  writeLines(gsub("(docs/", "(", lines, fixed = TRUE), page)
}

options(pkgdown.internet = FALSE, repos = character())
pkgdown::build_site(
  copy,
  override = list(destination = normalizePath(destination)), preview = FALSE, install = FALSE,
  new_process = FALSE
)
