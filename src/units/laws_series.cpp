// Written by tools/generate.R.
#include "laws/series/series_law.cpp"
