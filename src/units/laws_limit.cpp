// Written by tools/generate.R.
#include "laws/limit/painleve.cpp"
