// The last few small things that were built, kept from one call to the next, since a likelihood
// asks for the same ones again and again. They never change a result.
#ifndef MATPFQ_RUN_RECENT_H
#define MATPFQ_RUN_RECENT_H

#include <cstddef>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

namespace matpfq {

template <class Key, class Value>
class Recent {
 public:
  // make() returns a shared pointer to a Value, which has bytes(). Only a caller that holds the
  // last pointer may change the value.
  template <class Make>
  std::shared_ptr<Value> find_or(const Key& key, const Make& make) {
    std::unique_lock<std::mutex> lock(mutex_);
    for (const auto& [known, value] : kept_) {
      if (known == key) return value;
    }
    lock.unlock();
    std::shared_ptr<Value> value = make();
    if (value->bytes() > kMostBytes) return value;
    lock.lock();
    if (kept_.size() == kCount) kept_.pop_back();
    kept_.emplace(kept_.begin(), key, value);
    return value;
  }

 private:
  static constexpr std::size_t kCount = 3;
  static constexpr double kMostBytes = 2e6;

  std::mutex mutex_;
  std::vector<std::pair<Key, std::shared_ptr<Value>>> kept_;
};

}  // namespace matpfq

#endif
