// Written by tools/generate.R.
#include "pfq/jack/asymptotic.cpp"
#include "pfq/jack/census.cpp"
#include "pfq/jack/identity_series.cpp"
#include "pfq/jack/jack_series.cpp"
#include "pfq/jack/partition_cost.cpp"
#include "pfq/jack/partition_tree.cpp"
#include "pfq/jack/tail_index.cpp"
