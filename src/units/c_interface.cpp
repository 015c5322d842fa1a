// Written by tools/generate.R.
#include "c_interface/handle.cpp"
#include "c_interface/values.cpp"
