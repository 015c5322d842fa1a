// A series by its partitions, with its derivatives. It takes any p and q, and two arguments.
#ifndef MATPFQ_PFQ_JACK_CORNERS_H
#define MATPFQ_PFQ_JACK_CORNERS_H

#include "pfq/engine/engine.h"

namespace matpfq {

Cost corner_cost(const Series& series, double degree, int bits);
std::unique_ptr<Engine> make_corner_engine(const EngineSetup& setup);

}  // namespace matpfq

#endif
