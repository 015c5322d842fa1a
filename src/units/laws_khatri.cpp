// Written by tools/generate.R.
#include "laws/khatri/khatri_law.cpp"
