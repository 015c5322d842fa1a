// Written by tools/generate.R.
#include "laws/counts/chances.cpp"
#include "laws/counts/condition_law.cpp"
#include "laws/counts/count_laws.cpp"
#include "laws/counts/white_ensemble.cpp"
