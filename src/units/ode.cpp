// Written by tools/generate.R.
#include "ode/collocation.cpp"
#include "ode/degree_recurrence.cpp"
#include "ode/implicit_steps.cpp"
#include "ode/radau.cpp"
#include "ode/refined_steps.cpp"
