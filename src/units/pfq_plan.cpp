// Written by tools/generate.R.
#include "pfq/plan/attempts.cpp"
#include "pfq/plan/blocks.cpp"
#include "pfq/plan/engine_table.cpp"
#include "pfq/plan/evaluate.cpp"
#include "pfq/plan/forecast.cpp"
#include "pfq/plan/gradient.cpp"
#include "pfq/plan/pooled_series.cpp"
