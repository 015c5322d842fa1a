// Written by tools/generate.R.
#include "laws/stepped/frozen_start.cpp"
#include "laws/stepped/integration_plan.cpp"
#include "laws/stepped/law_integrator.cpp"
#include "laws/stepped/law_system.cpp"
#include "laws/stepped/stepped_law.cpp"
#include "laws/stepped/trace_integrator.cpp"
