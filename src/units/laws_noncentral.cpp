// Written by tools/generate.R.
#include "laws/noncentral/ncp_law.cpp"
#include "laws/noncentral/noncentral_law.cpp"
#include "laws/noncentral/root_series.cpp"
#include "laws/noncentral/root_steps.cpp"
#include "laws/noncentral/root_system.cpp"
#include "laws/noncentral/spike_inversion.cpp"
