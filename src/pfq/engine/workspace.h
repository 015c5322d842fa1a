// What the sums of one batch share on one thread. Nothing in it changes a result.
#ifndef MATPFQ_PFQ_ENGINE_WORKSPACE_H
#define MATPFQ_PFQ_ENGINE_WORKSPACE_H

#include <algorithm>
#include <memory>
#include <typeinfo>
#include <utility>
#include <vector>

#include "pfq/jack/tail_index.h"

namespace matpfq {

class Workspace {
 public:
  explicit Workspace(bool batch) : batch_(batch) {}

  bool serves_batch() const { return batch_; }
  TailIndex& index() { return index_; }

  // The kept T that `matches`, or else a new one from `arguments`. The two latest of each type are
  // kept: one for each argument, or for each of two transformations. A small T is kept outside a
  // batch too.
  template <class T, bool IsSmall = false, class Matches, class... Arguments>
  std::shared_ptr<T> shared(const Matches& matches, Arguments&&... arguments) {
    int others = 0;
    for (auto entry = entries_.begin(); entry != entries_.end(); ++entry) {
      if (*entry->type != typeid(T)) continue;
      if (matches(*static_cast<const T*>(entry->object.get()))) {
        std::rotate(entries_.begin(), entry, entry + 1);
        return std::static_pointer_cast<T>(entries_.front().object);
      }
      if (++others == 2) {
        entries_.erase(entry);
        break;
      }
    }
    auto object = std::make_shared<T>(std::forward<Arguments>(arguments)...);
    if (batch_ || IsSmall) entries_.insert(entries_.begin(), {&typeid(T), object});
    return object;
  }

  template <class T, class Matches>
  bool holds(const Matches& matches) const {
    return std::any_of(entries_.begin(), entries_.end(), [&](const Entry& entry) {
      return *entry.type == typeid(T) && matches(*static_cast<const T*>(entry.object.get()));
    });
  }

 private:
  struct Entry {
    const std::type_info* type;
    std::shared_ptr<void> object;
  };

  bool batch_;
  TailIndex index_;
  std::vector<Entry> entries_;  // latest first
};

}  // namespace matpfq

#endif
