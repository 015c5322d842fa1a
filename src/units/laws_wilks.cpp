// Written by tools/generate.R.
#include "laws/wilks/wilks_law.cpp"
#include "laws/wilks/wilks_mixture.cpp"
