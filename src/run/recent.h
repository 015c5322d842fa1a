// The last few small things of each kind that were built, kept from one call to the next, since a
// likelihood asks for the same ones again and again. They never change a result.
#ifndef MATPFQ_RUN_RECENT_H
#define MATPFQ_RUN_RECENT_H

#include <cstddef>
#include <map>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

namespace matpfq {

class Recent {
 public:
  // make() returns a shared pointer to a Value, which has bytes(). Only a caller that holds the
  // last pointer may change the value.
  template <class Value, class Key, class Make>
  std::shared_ptr<Value> find_or(const Key& key, const Make& make) {
    std::unique_lock<std::mutex> lock(mutex_);
    auto& kept = list_of<std::pair<Key, std::shared_ptr<Value>>>();
    for (const auto& [known, value] : kept) {
      if (known == key) return value;
    }
    lock.unlock();
    std::shared_ptr<Value> value = make();
    if (value->bytes() > kMostBytes) return value;
    lock.lock();
    if (kept.size() == kCount) kept.pop_back();
    kept.emplace(kept.begin(), key, value);
    return value;
  }

 private:
  static constexpr std::size_t kCount = 3;
  static constexpr double kMostBytes = 2e6;

  template <class Entry>
  std::vector<Entry>& list_of() {
    static char kind;  // its address names the type
    std::shared_ptr<void>& list = lists_[&kind];
    if (list == nullptr) list = std::make_shared<std::vector<Entry>>();
    return *static_cast<std::vector<Entry>*>(list.get());
  }

  std::mutex mutex_;
  std::map<const char*, std::shared_ptr<void>> lists_;
};

// For the callers that have none of their own.
inline Recent& common_recent() {
  static Recent recent;
  return recent;
}

}  // namespace matpfq

#endif
