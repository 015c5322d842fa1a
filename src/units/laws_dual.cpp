// Written by tools/generate.R.
#include "laws/dual/contour.cpp"
#include "laws/dual/dual_integral.cpp"
#include "laws/dual/dual_law.cpp"
