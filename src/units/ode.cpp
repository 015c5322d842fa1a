// Written by tools/generate.R.
#include "ode/degree_recurrence.cpp"
#include "ode/lattice.cpp"
#include "ode/level_growth.cpp"
#include "ode/perturbation.cpp"
#include "ode/radau.cpp"
#include "ode/step_solution.cpp"
#include "ode/step_solver.cpp"
#include "ode/stepper.cpp"
