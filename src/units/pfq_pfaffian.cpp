// Written by tools/generate.R.
#include "pfq/pfaffian/dual_value.cpp"
#include "pfq/pfaffian/interpolation.cpp"
#include "pfq/pfaffian/pfaffian_engine.cpp"
#include "pfq/pfaffian/row_pfaffian.cpp"
