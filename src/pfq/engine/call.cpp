#include "pfq/engine/call.h"

#include <utility>

namespace matpfq {

Spectrum Spectra::operator[](std::size_t i) const {
  const Numbers own = column(i);
  std::vector<Group> groups(rows);
  for (std::size_t row = 0; row < rows; ++row) groups[row] = {own[row], repeats};
  return Spectrum(std::move(groups));
}

std::size_t Call::count() const {
  for (const std::size_t count : {upper.size(), lower.size(), x.count(), y ? y->count() : 1}) {
    if (count != 1) return count;
  }
  return 1;
}

Parameters Call::parameters(std::size_t i) const {
  return {upper[i % upper.size()].all(), lower[i % lower.size()].all(), theta};
}

bool Call::is_missing(std::size_t i) const {
  return upper[i % upper.size()].has_nan() || lower[i % lower.size()].has_nan() ||
         x.column(i).has_nan() || (y && y->column(i).has_nan());
}

}  // namespace matpfq
