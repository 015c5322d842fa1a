// The derivative of a LinearSystem's solution in a parameter solves the same system, with the
// derivatives of the coefficients as a source. So the two together are again a LinearSystem.
// Methods for pFq, "Gradients".
#ifndef MATPFQ_ODE_TANGENTS_H
#define MATPFQ_ODE_TANGENTS_H

#include <memory>
#include <vector>

#include "ode/linear_system.h"

namespace matpfq {

// Each block is followed by its tangent.
inline Blocks doubled(const Blocks& old) {
  Blocks blocks;
  for (const Block& block : old.list) {
    const std::size_t end =
        block.first_partner + static_cast<std::size_t>(block.end - block.begin) * block.width;
    for (const int shift : {block.begin, block.end}) {
      Block& copy = blocks.list.emplace_back(block);
      copy.begin += shift;
      copy.end += shift;
      copy.first_partner = blocks.partners.size();
      copy.is_tangent = shift == block.end;
      blocks.block_of.resize(copy.end, static_cast<int>(blocks.list.size()) - 1);
      for (std::size_t e = block.first_partner; e < end; ++e) {
        blocks.partners.push_back(old.partners[e] + shift);
        if (!old.counts.empty()) blocks.counts.push_back(old.counts[e]);
      }
    }
  }
  return blocks;
}

// The derivatives are those of the weights, by entry, and of the decays, by block. It has no
// products yet.
template <class T>
LinearSystem<T> with_tangents(const LinearSystem<T>& old, const std::vector<T>& weight_slopes,
                              const std::vector<double>& decay_slopes) {
  const Blocks& blocks = *old.blocks;
  LinearSystem<T> system;
  system.blocks = std::make_shared<Blocks>(doubled(blocks));
  system.theta = old.theta;
  system.saturates = old.saturates;
  system.shares = old.shares;
  const auto add_entry = [&](int column, bool is_tangent, const T& weight) {
    if (size_exponent(weight) == kZeroSize<T>) return;
    const Block& block = blocks.list[blocks.block_of[column]];
    system.columns.push_back(column + (is_tangent ? block.end : block.begin));
    system.weights.push_back(weight);
  };
  for (std::size_t copy = 0; copy < 2 * blocks.list.size(); ++copy) {
    const std::size_t b = copy / 2;
    const bool is_tangent = copy % 2 == 1;
    system.decay.push_back(old.decay[b]);
    system.exponents.push_back(old.exponents[b]);
    for (int s = blocks.list[b].begin; s < blocks.list[b].end; ++s) {
      system.first_segment.push_back(static_cast<int>(system.segments.size()));
      for (int i = old.first_segment[s]; i < old.first_segment[s + 1]; ++i) {
        system.segments.push_back({old.segments[i].rate, static_cast<int>(system.columns.size())});
        if (is_tangent && old.segments[i].rate == 0) add_entry(s, false, T(-decay_slopes[b]));
        for (int e = old.segments[i].first_entry; e < old.segments[i + 1].first_entry; ++e) {
          add_entry(old.columns[e], is_tangent, old.weights[e]);
          if (is_tangent) add_entry(old.columns[e], false, weight_slopes[e]);
        }
      }
    }
  }
  system.first_segment.push_back(static_cast<int>(system.segments.size()));
  system.segments.push_back({0, static_cast<int>(system.columns.size())});
  return system;
}

}  // namespace matpfq

#endif
