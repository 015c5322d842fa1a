#include "laws/core/noncentral.h"

#include <utility>

namespace matpfq {

Noncentral::Noncentral(ExtremeProblem central, const Spectrum& eigenvalues)
    : null(std::move(central)) {
  for (const Group& group : eigenvalues.groups())
    omega.push_back({theta().hi * group.value.re.hi, group.count});
}

int Noncentral::rank() const {
  int total = 0;
  for (const Tie& tie : omega) total += tie.count;
  return total;
}

DoubleDouble Noncentral::trace() const {
  DoubleDouble total = 0;
  for (const auto& [value, count] : omega) total += exact_product(value, count);
  return total;
}

Noncentral Noncentral::pooled(int groups, double pole, Meter& meter) const {
  Noncentral fewer = *this;
  if (static_cast<int>(omega.size()) <= groups) return fewer;
  for (Tie& tie : fewer.omega) tie.value /= std::fabs(tie.value - pole);
  fewer.omega = pool(fewer.omega, groups, meter).ties;
  for (Tie& tie : fewer.omega) tie.value *= pole / (tie.value + (pole > 0 ? 1 : -1));
  return fewer;
}

Spectrum Noncentral::spectrum() const {
  std::vector<Group> groups;
  groups.reserve(omega.size());
  for (const auto& [value, count] : omega) groups.push_back({ComplexDD(value), count});
  return Spectrum(std::move(groups));
}

std::string Noncentral::description() const {
  if (omega.empty()) return null.description();
  return null.description() + ", and a noncentrality with " + std::to_string(omega.size()) +
         " distinct nonzero eigenvalue(s) and the trace " + text((trace() / theta()).hi, 3);
}

}  // namespace matpfq
