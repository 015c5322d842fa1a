// Written by tools/generate.R.
#include "pfq/engine/call.cpp"
#include "pfq/engine/engine.cpp"
#include "pfq/engine/multiples.cpp"
#include "pfq/engine/rising_precision.cpp"
