// Written by tools/generate.R.
#include "laws/core/distribution.cpp"
#include "laws/core/ensemble.cpp"
#include "laws/core/family.cpp"
