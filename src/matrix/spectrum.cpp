#include "matrix/spectrum.h"

#include <algorithm>
#include <tuple>

#include "run/failure.h"

namespace matpfq {

namespace {

constexpr double kSameEigenvalue = 1e-11;

}  // namespace

Spectrum::Spectrum(std::vector<Group> eigenvalues, double widest)
    : groups_(std::move(eigenvalues)) {
  for (const Group& group : groups_) {
    dim_ += group.count;
    if (!std::isfinite(modulus(group.value))) {
      throw Failure(Fault::too_large, "The job is too large: an eigenvalue of `x` overflows.");
    }
  }
  const auto precedes = [](const Group& a, const Group& b) {
    return std::tie(a.value.re.hi, a.value.re.lo, a.value.im.hi) <
           std::tie(b.value.re.hi, b.value.re.lo, b.value.im.hi);
  };
  if (!std::is_sorted(groups_.begin(), groups_.end(), precedes))
    std::sort(groups_.begin(), groups_.end(), precedes);
  auto kept = groups_.begin();
  for (auto next = groups_.begin(); next != groups_.end();) {
    Group merged = *next;
    const double near = kSameEigenvalue * modulus(merged.value);
    const double reach = std::min(near, widest);
    ComplexDD excess(0);
    for (++next; next != groups_.end() && modulus(next->value - merged.value) <= reach; ++next) {
      excess += (next->value - merged.value) * static_cast<double>(next->count);
      merged.count += next->count;
    }
    if (next != groups_.end() && modulus(next->value - merged.value) <= near) has_near_ties_ = true;
    if (!is_zero(excess)) merged.value += excess * (1.0 / merged.count);
    if (is_zero(merged.value) || merged.count == 0) continue;
    rank_ += merged.count;
    *kept++ = merged;
  }
  groups_.erase(kept, groups_.end());
  if (is_real() && rank_ > 0 && groups_[0].value.re.hi > 0) {
    std::reverse(groups_.begin(), groups_.end());
    return;
  }
  std::sort(groups_.begin(), groups_.end(),
            [](const Group& a, const Group& b) { return modulus(a.value) > modulus(b.value); });
}

DoubleDouble largest_product(const Spectrum& x, const Spectrum& y, double sign) {
  const auto larger = [](DoubleDouble first, DoubleDouble second) {
    return (first - second).hi > 0 ? first : second;
  };
  const auto furthest = [&](const Spectrum& spectrum, double side) {
    DoubleDouble found = 0;
    for (const Group& group : spectrum.groups()) found = larger(group.value.re * side, found);
    return found;
  };
  return larger(furthest(x, 1) * furthest(y, sign), furthest(x, -1) * furthest(y, -sign));
}

Spectrum merged_spectrum(const std::vector<double>& values) {
  std::vector<Group> groups;
  groups.reserve(values.size());
  for (const double value : values) groups.push_back({ComplexDD(value), 1});
  Spectrum spectrum(std::move(groups));
  return spectrum.has_near_ties() ? spectrum.merged() : spectrum;
}

bool Spectrum::is_real() const {
  return std::all_of(groups_.begin(), groups_.end(),
                     [](const Group& group) { return matpfq::is_real(group.value); });
}

bool Spectrum::has_one_sign() const {
  return is_real() && std::all_of(groups_.begin(), groups_.end(), [&](const Group& group) {
           return (group.value.re.hi > 0) == (groups_[0].value.re.hi > 0);
         });
}

std::vector<Group> Spectrum::with_zeros() const {
  std::vector<Group> all = groups_;
  if (rank_ < dim_) all.push_back({ComplexDD(0), dim_ - rank_});
  return all;
}

DoubleDouble Spectrum::log_determinant() const {
  DoubleDouble sum = 0;
  for (const auto& [value, count] : groups_)
    sum += precise_log(value.re.hi < 0 ? -value.re : value.re) * count;
  return sum;
}

ComplexDD Spectrum::trace() const {
  ComplexDD sum(0);
  for (const Group& group : groups_) sum += group.value * static_cast<double>(group.count);
  return sum;
}

}  // namespace matpfq
