// Written by tools/generate.R.
#include "laws/noncentral/noncentral_law.cpp"
#include "laws/noncentral/poisson_mixture.cpp"
#include "laws/noncentral/root_moments.cpp"
#include "laws/noncentral/root_series.cpp"
#include "laws/noncentral/root_steps.cpp"
#include "laws/noncentral/root_system.cpp"
#include "laws/noncentral/spike_inversion.cpp"
