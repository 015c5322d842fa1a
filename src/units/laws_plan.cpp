// Written by tools/generate.R.
#include "laws/plan/extreme_law.cpp"
#include "laws/plan/tail_bounds.cpp"
