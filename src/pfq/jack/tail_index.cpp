#include "pfq/jack/tail_index.h"

#include <utility>

namespace matpfq {

int TailIndex::stack(int top, int below) {
  const int shortest = tails_[below].top;
  for (int u = shortest + static_cast<int>(tails_[below].above.size()); u <= top; ++u) {
    const std::size_t lower_corners = tails_[below].corners.size();
    std::vector<Corner> corners;
    corners.reserve(lower_corners + 1);
    if (u > shortest) corners.push_back({1, find(u - 1, below)});
    for (std::size_t i = 0; i < lower_corners; ++i) {
      const Corner corner = tails_[below].corners[i];  // a copy: the call below may move tails_
      corners.push_back({corner.row + 1, stack(u, corner.tail)});
    }
    Tail& base = tails_[below];
    base.above.push_back(count());
    tails_.push_back({u,
                      below,
                      base.size + u,
                      base.rows + 1,
                      base.strips * (u - shortest + 1),
                      std::move(corners),
                      {}});
  }
  return find(top, below);
}

}  // namespace matpfq
