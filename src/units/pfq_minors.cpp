// Written by tools/generate.R.
#include "pfq/minors/minor_series.cpp"
#include "pfq/minors/small.cpp"
#include "pfq/minors/state_graph.cpp"
#include "pfq/minors/vector_recurrence.cpp"
