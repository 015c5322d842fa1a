// Written by tools/generate.R.
#include "laws/statistics/laguerre.cpp"
#include "laws/statistics/quadform.cpp"
#include "laws/statistics/roy.cpp"
#include "laws/statistics/wilks.cpp"
#include "laws/statistics/wishart.cpp"
#include "laws/statistics/wishart_max.cpp"
#include "laws/statistics/wishart_min.cpp"
#include "laws/statistics/wishart_trace.cpp"
