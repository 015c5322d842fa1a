// Written by tools/generate.R.
#include "pfq/determinant/classical.cpp"
#include "pfq/determinant/determinant.cpp"
#include "pfq/determinant/far_expansion.cpp"
#include "pfq/determinant/long_series.cpp"
