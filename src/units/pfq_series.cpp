// Written by tools/generate.R.
#include "pfq/series/result.cpp"
#include "pfq/series/series.cpp"
#include "pfq/series/summation.cpp"
#include "pfq/series/tail_bound.cpp"
#include "pfq/series/transform.cpp"
