// All that the core asks of R. Call these from the main thread only, unless they say otherwise.
#ifndef MATPFQ_RUN_HOST_H
#define MATPFQ_RUN_HOST_H

#include <string>

namespace matpfq::host {

// Throws if the user has interrupted, so that destructors run.
void check_interrupt();
bool wants_progress();
// Replaces the progress line; an empty text removes it.
void show_progress(const std::string& text);

// Of the Gamma(shape, rate 1) law. It has no state, so a handle may call it on any thread.
double gamma_log_tail(double x, double shape, bool upper);

double draw_normal();
double draw_chi_squared(double df);
double draw_beta(double first, double second);
double draw_poisson(double mean);

}  // namespace matpfq::host

#endif
