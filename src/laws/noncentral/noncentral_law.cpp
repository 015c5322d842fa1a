#include "laws/noncentral/noncentral_law.h"

#include "laws/core/method_choice.h"
#include "laws/noncentral/root_system.h"
#include "laws/noncentral/spike_inversion.h"
#include "laws/pooled/pooled_method.h"

namespace matpfq {

namespace {

std::unique_ptr<MethodChoice> exact_root(const Noncentral& problem, Meter& meter) {
  const RoughShape shape = root_shape(problem);
  auto law = std::make_unique<MethodChoice>(shape, meter);
  for (const bool is_direct : {false, true}) law->add(root_steps(problem, shape, is_direct, meter));
  law->add(root_series(problem, shape, meter));
  return law;
}

}  // namespace

std::unique_ptr<Method> noncentral_law(const Noncentral& problem, Meter& meter) {
  const auto law_of = [&meter](const Noncentral& own) { return exact_root(own, meter); };
  std::unique_ptr<MethodChoice> law = law_of(problem);
  law->add(spike_inversion(problem, meter));
  law->add(pooled_noncentral(problem, law->rough_shape(), root_pole(problem), law_of, meter));
  return law;
}

}  // namespace matpfq
