#include "pfq/engine/engine.h"

#include "pfq/engine/multiples.h"
#include "pfq/jack/corners.h"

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

std::unique_ptr<Engine> make_engine(Method method, const EngineSetup& setup) {
  const Wanted& wanted = setup.series.wanted;
  if (method == Method::jack) return (wanted.any() ? make_corner_engine : make_jack_engine)(setup);
  if (setup.series.y || setup.bits > kDoubleDoubleBits || wanted.direction.moves()) {
    return make_label_engine(setup);
  }
  const EngineMaker make =
      method == Method::identity ? make_identity_engine : make_recurrence_engine;
  return setup.series.x.groups().size() == 1 ? make_multiple_engine(make, setup) : make(setup);
}

}  // namespace matpfq
