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
  std::vector<const Engine*> of_turn(Turn turn) const;
  // The cheapest of the first turn that can do the job, or null. It leaves out the recurrences,
  // which subtract, if asked.
  const Engine* cheapest(const Job& job, bool may_subtract = true) const;
  // What may mend a gradient although the `method` does not admit it, or null.
  const Engine* last_resort() const;
  // The error for a job that none of them can do.
  Failure refusal(const Job& job) const;

 private:
  bool admits(const Engine& engine) const;

  const char* method_;
  const Settings& settings_;
};

// Work that does not fit in memory comes after any that does.
double ranked_work(const Cost& cost, const Settings& settings);

// Lets the engines that take a whole batch do so. Returns which elements they took.
std::vector<char> sum_in_batches(const Call& call, bool with_gradient, const Settings& settings,
                                 const Keeper& keep);

}  // namespace matpfq

#endif
