// Written by tools/generate.R.
#include "laws/inversion/gamma_ratio.cpp"
#include "laws/inversion/gamma_sum.cpp"
#include "laws/inversion/inverted_law.cpp"
#include "laws/inversion/share_deconvolution.cpp"
