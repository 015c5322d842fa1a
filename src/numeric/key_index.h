// A hash table for keys that are already random.
#ifndef MATPFQ_NUMERIC_KEY_INDEX_H
#define MATPFQ_NUMERIC_KEY_INDEX_H

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace matpfq {

// Steele, Lea and Flood's mixing function.
inline std::uint64_t random_code(std::uint64_t number) {
  std::uint64_t z = (number + 1) * 0x9E3779B97F4A7C15;
  z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
  z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
  return z ^ (z >> 31);
}

// Numbers by key, in the order of insertion.
class KeyIndex {
 public:
  static constexpr int kMissing = -1;

  int find(std::uint64_t key) const { return slots_[slot_of(key)]; }
  void insert(std::uint64_t key);
  // Gives the last numbers to the keys that had the numbers `old`, in that order.
  void renumber(const std::vector<int>& old);
  std::uint64_t key(int number) const { return keys_[number]; }

 private:
  std::size_t slot_of(std::uint64_t key) const {
    std::size_t slot = key >> shift_;
    while (slots_[slot] != kMissing && keys_[slots_[slot]] != key)
      slot = (slot + 1) & (slots_.size() - 1);
    return slot;
  }
  void place(int number) { slots_[slot_of(keys_[number])] = number; }

  int shift_ = 58;
  std::vector<int> slots_ = std::vector<int>(64, kMissing);
  std::vector<std::uint64_t> keys_;
};

inline void KeyIndex::insert(std::uint64_t key) {
  keys_.push_back(key);
  const auto count = static_cast<int>(keys_.size());
  if (3 * keys_.size() <= slots_.size()) return place(count - 1);
  slots_.assign(4 * slots_.size(), kMissing);
  shift_ -= 2;
  for (int number = 0; number < count; ++number) place(number);
}

inline void KeyIndex::renumber(const std::vector<int>& old) {
  std::vector<std::pair<std::size_t, std::uint64_t>> moved;
  moved.reserve(old.size());
  for (const int number : old) moved.emplace_back(slot_of(keys_[number]), keys_[number]);
  auto number = static_cast<int>(keys_.size() - old.size());
  for (const auto& [slot, key] : moved) {
    keys_[number] = key;
    slots_[slot] = number++;
  }
}

}  // namespace matpfq

#endif
