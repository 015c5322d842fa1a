// Written by tools/generate.R.
#include "api/law_call.cpp"
#include "api/law_table.cpp"
#include "api/pfq_call.cpp"
