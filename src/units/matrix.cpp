// Written by tools/generate.R.
#include "matrix/covariance.cpp"
#include "matrix/lapack.cpp"
#include "matrix/model.cpp"
#include "matrix/pooling.cpp"
#include "matrix/random_matrix.cpp"
#include "matrix/singular.cpp"
#include "matrix/spectrum.cpp"
