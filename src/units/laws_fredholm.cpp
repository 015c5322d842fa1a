// Written by tools/generate.R.
#include "laws/fredholm/edge_weight.cpp"
#include "laws/fredholm/fredholm_determinant.cpp"
#include "laws/fredholm/fredholm_law.cpp"
#include "laws/fredholm/hazard_finder.cpp"
#include "laws/fredholm/paths.cpp"
#include "laws/fredholm/tracer.cpp"
