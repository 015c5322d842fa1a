// Written by tools/generate.R.
#include "laws/core/distribution.cpp"
#include "laws/core/ensemble.cpp"
#include "laws/core/family.cpp"
#include "laws/core/interpolated_method.cpp"
#include "laws/core/method_choice.cpp"
#include "laws/core/noncentral.cpp"
