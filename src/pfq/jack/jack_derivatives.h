// A series by its partitions, with its derivatives. It takes any p and q, and two arguments.
#ifndef MATPFQ_PFQ_JACK_JACK_DERIVATIVES_H
#define MATPFQ_PFQ_JACK_JACK_DERIVATIVES_H

#include "pfq/engine/engine.h"

namespace matpfq {

Cost corner_cost(const Series& series, double degree, int bits);
std::unique_ptr<TermSource> make_corner_terms(const TermSetup& setup);

}  // namespace matpfq

#endif
