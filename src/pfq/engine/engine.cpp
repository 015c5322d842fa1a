#include "pfq/engine/engine.h"

#include "pfq/engine/multiples.h"
#include "pfq/jack/jack_derivatives.h"

namespace matpfq {

const char* method_name(Method method) {
  switch (method) {
    case Method::identity:
      return "identity";
    case Method::jack:
      return "jack";
    case Method::recurrence:
      return "recurrence";
    case Method::determinant:
      return "determinant";
    case Method::automatic:
      break;
  }
  return "auto";
}

std::unique_ptr<TermSource> make_engine(Method method, const TermSetup& setup) {
  const Wanted& wanted = setup.series.wanted;
  if (method == Method::jack) return (wanted.any() ? make_corner_terms : make_jack_terms)(setup);
  if (setup.series.y || setup.bits > kDoubleDoubleBits || wanted.direction.moves()) {
    return make_label_terms(setup);
  }
  const TermMaker make = method == Method::identity ? make_identity_terms : make_recurrence_terms;
  return setup.series.x.groups().size() == 1 ? make_multiple_terms(make, setup) : make(setup);
}

}  // namespace matpfq
