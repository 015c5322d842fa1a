// All the engines, and which of them a call may use.
#ifndef MATPFQ_PFQ_PLAN_ENGINE_TABLE_H
#define MATPFQ_PFQ_PLAN_ENGINE_TABLE_H

#include <vector>

#include "pfq/engine/engine.h"

namespace matpfq {

// Null for "auto". An unknown name is an error.
const char* method_named(const char* name);

// The engines that the user's `method` and option `matpfq.route` leave.
class Engines {
 public:
  Engines(const char* method, const Settings& settings) : method_(method), settings_(settings) {}

  bool are_all() const { return method_ == nullptr && settings_.route == nullptr; }
  Engines of_method(const char* method) const { return {method, settings_}; }
  // `is_fallback` says that the user's `method` has had its try.
  std::vector<const Engine*> of_turn(Turn turn, bool is_fallback = false) const;
  // The cheapest of the first turn that can do the job, or null. It leaves out those that subtract,
  // if asked.
  const Engine* cheapest(const Job& job, bool may_subtract = true) const;
  // The error for a job that none of them can do.
  Failure refusal(const Job& job) const;

 private:
  bool admits(const Route& route) const;

  const char* method_;
  Settings settings_;
};

// Lets the engines that take a whole batch do so. Returns which elements they took.
std::vector<char> sum_in_batches(const Call& call, bool with_gradient, const Settings& settings,
                                 const Keeper& keep);

}  // namespace matpfq

#endif
