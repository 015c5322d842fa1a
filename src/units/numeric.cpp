// Written by tools/generate.R.
#include "numeric/band_system.cpp"
#include "numeric/dense.cpp"
#include "numeric/double_double.cpp"
#include "numeric/gauss_legendre.cpp"
#include "numeric/log_gamma.cpp"
#include "numeric/long_float.cpp"
#include "numeric/long_matrix.cpp"
#include "numeric/scalar.cpp"
