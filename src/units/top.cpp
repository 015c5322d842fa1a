// Written by tools/generate.R.
#include "glue.cpp"
#include "glue_c.cpp"
#include "glue_distribution.cpp"
#include "glue_eigenvalues.cpp"
#include "glue_series.cpp"
