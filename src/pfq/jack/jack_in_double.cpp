#include "pfq/jack/jack_tiers.h"

namespace matpfq {

template class JackValues<double>;
template class JackValues<Complex<double>>;

}  // namespace matpfq
