# Rewrites the generated files: the Rcpp exports, NAMESPACE and man/. Run from the package's root.
Rcpp::compileAttributes()
roxygen2::roxygenise(load_code = "source", clean = TRUE)
