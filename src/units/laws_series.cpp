// Written by tools/generate.R.
#include "laws/series/loop_law.cpp"
#include "laws/series/positive_series.cpp"
#include "laws/series/series_law.cpp"
