#include "pfq/jack/jack_tiers.h"

namespace matpfq {

template class JackValues<DoubleDouble>;
template class JackValues<Complex<DoubleDouble>>;

}  // namespace matpfq
