// Runs the engines on one function, each as an attempt that knows its cost before it runs, and
// keeps the best result.
#ifndef MATPFQ_PFQ_PLAN_ATTEMPTS_H
#define MATPFQ_PFQ_PLAN_ATTEMPTS_H

#include <functional>
#include <optional>
#include <utility>

#include "pfq/plan/engine_table.h"

namespace matpfq {

class Attempts {
 public:
  struct Attempt {
    double work;                // foreseen; the attempts are ordered by it
    std::function<void()> run;  // raises an error if it cannot start
  };

  Attempts(const Request& request, const Series& given, Workspace& workspace, Meter& meter)
      : request_(request), given_(given), workspace_(workspace), meter_(meter) {}

  Engines engines() const { return {request_.method, meter_.settings()}; }

  // Each is none if the engine cannot do the job, and refers to its form. The first takes the
  // cheapest of the first turn.
  std::optional<Attempt> by_terms(const Form& form, bool may_subtract = true);
  std::optional<Attempt> by_long_terms(const Engine& engine, const Form& form);
  std::optional<Attempt> by_value(const Engine& engine, const Form& form);

  // Whether all the partitions may succeed where a recurrence, which subtracts, or the significant
  // partitions did not.
  bool partitions_may_help() const { return recurrence_lost_digits_ || narrowed_; }
  // A second sum in double-double that was too long to start without a look at the other ways.
  std::optional<Attempt> take_postponed() { return std::exchange(postponed_, std::nullopt); }
  // What the work of one more series in double or double-double should be multiplied by. Where the
  // terms were enormous and left no digit, it is unlikely to help.
  double series_penalty() const {
    constexpr double kHopelessBits = 4 * kDoubleDoubleBits;
    return cancelled_bits_ > kHopelessBits ? 10 : 1;
  }
  std::optional<Result>& best() { return best_; }

 private:
  struct SeriesPlan;

  SeriesPlan plan_series(const Form& form) const;
  void run_series(const Engine& engine, Form form, const SeriesPlan& plan);
  Sum sum_once(const Engine& engine, const Form& form, const SeriesPlan& plan, int bits);
  Sum sum_terms(const Engine& engine, const Series& series, int bits, const Goal& goal);
  // `engine` is null for a sum that needs none.
  void keep(const FactoredSum& found, const Form& form, const Engine* engine, double work);

  const Request& request_;
  const Series& given_;
  Workspace& workspace_;
  Meter& meter_;
  std::optional<Result> best_;
  bool recurrence_lost_digits_ = false;
  bool narrowed_ = false;
  std::optional<Attempt> postponed_;
  double cancelled_bits_ = 0;  // the size of the largest error, in a run of no bits
};

}  // namespace matpfq

#endif
