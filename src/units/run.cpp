// Written by tools/generate.R.
#include "run/failure.cpp"
#include "run/meter.cpp"
#include "run/numbers.cpp"
#include "run/planner.cpp"
