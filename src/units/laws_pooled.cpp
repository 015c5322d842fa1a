// Written by tools/generate.R.
#include "laws/pooled/pooled_extreme.cpp"
#include "laws/pooled/pooled_method.cpp"
