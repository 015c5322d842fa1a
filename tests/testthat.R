library(testthat)
library(matpfq)

test_check("matpfq")
