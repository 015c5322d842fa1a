// The states of the recurrence on labels. Each eigenvalue of X has a label: a class from 0 to q,
// and an eigenvalue of Y, each of which is used once. Equal eigenvalues cannot be told apart, so a
// state is a table of counts, by group of X, group of Y and class. A block holds the states with
// the same number in each class. Where either eigenvalue is zero, the class stays 0.
// Methods for pFq, "The recurrence on labels".
#ifndef MATPFQ_PFQ_LABELS_LABEL_STATES_H
#define MATPFQ_PFQ_LABELS_LABEL_STATES_H

#include <cstdint>
#include <memory>
#include <vector>

#include "numeric/key_index.h"
#include "ode/linear_system.h"
#include "run/meter.h"

namespace matpfq {

// With one argument, Y is the identity.
struct Layout {
  std::vector<int> x_counts;  // of the nonzero groups; zeros fill up to `dim`, as one more group
  std::vector<int> y_counts;
  int dim;
  int top_class;  // q
  int top_depth;  // the most eigenvalues outside class 0

  bool operator==(const Layout& other) const {
    return x_counts == other.x_counts && y_counts == other.y_counts && dim == other.dim &&
           top_class == other.top_class && top_depth == other.top_depth;
  }
  std::vector<int> with_zeros(std::vector<int> counts) const;
};

struct Cell {
  int x;
  int y;
  int level;  // the class
  int count;
};

// Calls visit(census) with the numbers in the classes 0 to q of each block, in the blocks' order:
// by depth, and so that lowering a class leads to an earlier block.
template <class Visit>
void for_each_census(const Layout& layout, const Visit& visit) {
  std::vector<int> census(layout.top_class + 1);
  const auto fill = [&](const auto& self, int level, int rest) -> void {
    for (int count = level > 1 ? 0 : rest; count <= rest; ++count) {
      census[level] = count;
      level > 1 ? self(self, level - 1, rest - count) : visit(census);
    }
  };
  census[0] = layout.dim;
  visit(census);
  for (int depth = 1; depth <= layout.top_depth && layout.top_class > 0; ++depth) {
    census[0] = layout.dim - depth;
    fill(fill, layout.top_class, depth);
  }
}

// The pairs of eigenvalues outside class 0 whose classes differ, less depth (depth - 1). The decay
// of a block is the sum of b over those eigenvalues, plus theta times this.
double theta_count(const std::vector<int>& census);

class LabelStates : public Blocks {
 public:
  // The cells of one state, from the highest class down, and by their groups within a class.
  struct Cells {
    const Cell* first;
    const Cell* last;
    const Cell* begin() const { return first; }
    const Cell* end() const { return last; }
  };

  LabelStates(Layout layout, Meter& meter);

  const Layout& layout() const { return layout_; }
  Cells cells(int state) const {
    return {cells_.data() + first_cell_[state], cells_.data() + first_cell_[state + 1]};
  }
  std::size_t cell_count() const { return cells_.size(); }
  bool is_nonzero(const Cell& cell) const { return cell.x < x_groups_ && cell.y < y_groups_; }
  double bytes() const {
    return bytes_of(cells_) + bytes_of(partners) + bytes_of(counts) + 40.0 * states();
  }

  // A state's key is the sum of a random code for each eigenvalue's cell. So a neighbour's key is a
  // few additions away, and two of a million states share one with a chance of 3e-8.
  std::uint64_t code(int x, int y, int level) const {
    return codes_[(static_cast<std::size_t>(x) * (y_groups_ + 1) + y) * (layout_.top_class + 1) +
                  level];
  }
  std::uint64_t key(int state) const { return index_.key(state); }
  // KeyIndex::kMissing for a state beyond the top depth.
  int find(std::uint64_t key) const { return index_.find(key); }

 private:
  void add_first_block(Meter& meter);
  void add_block_above(const Block& parent, int level, Meter& meter);
  // Adds the state in which one member of a cell has the next class, if it is new.
  void add_raised(int state, std::size_t position);
  void add_state();
  void link_partners(Block& block, Meter& meter);
  std::vector<int> orbits_of(const Block& block, int& size) const;
  void interleave_orbits(Block& block, Meter& meter);
  void charge(Meter& meter, double work) const;
  template <class Visit>
  void for_each_exchange(int state, const Visit& visit) const;

  Layout layout_;
  int x_groups_;
  int y_groups_;
  std::vector<std::uint64_t> codes_;
  KeyIndex index_;
  std::vector<Cell> cells_;
  std::vector<std::size_t> first_cell_{0};
  std::vector<Cell> table_;  // the state being made
};

}  // namespace matpfq

#endif
