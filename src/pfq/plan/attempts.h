// The offers of the engines for one function, and the best result that their attempts have given.
#ifndef MATPFQ_PFQ_PLAN_ATTEMPTS_H
#define MATPFQ_PFQ_PLAN_ATTEMPTS_H

#include <optional>

#include "pfq/plan/engine_table.h"

namespace matpfq {

class Attempts {
 public:
  Attempts(const Request& request, const Series& given, Workspace& workspace, Planner& planner,
           Meter& meter)
      : request_(request), given_(given), workspace_(workspace), planner_(planner), meter_(meter) {}

  const Engines& engines() const { return engines_; }

  // Each is none if the engine cannot do the job, and refers to its form. The first takes the
  // cheapest of the first turn.
  std::optional<Offer> by_terms(const Form& form, bool may_subtract = true);
  std::optional<Offer> by_long_terms(const Engine& engine, const Form& form);
  std::optional<Offer> by_value(const Engine& engine, const Form& form);

  // Whether all the partitions may succeed where a recurrence, which subtracts, or the significant
  // partitions did not.
  bool partitions_may_help() const { return recurrence_cancelled_ || narrowed_; }
  // That one more series in double or double-double will do. Where the terms were enormous and left
  // no digit, it is unlikely to.
  double chance_of_series() const {
    constexpr double kHopelessBits = 4 * kDoubleDoubleBits;
    return cancelled_bits_ > kHopelessBits ? 0.1 : 1;
  }
  std::optional<Result> best;

 private:
  struct SeriesPlan;

  Offer offer_of(const Engine& engine, const Cost& cost, std::function<void()> run);
  SeriesPlan plan_series(const Form& form) const;
  void run_series(const Engine& engine, Form form, const SeriesPlan& plan);
  Sum sum_once(const Engine& engine, const Form& form, const SeriesPlan& plan, int bits);
  Sum sum_terms(const Engine& engine, const Series& series, int bits, const Goal& goal);
  // `engine` is null for a sum that needs none.
  void keep(const FactoredSum& found, const Form& form, const Engine* engine, double work);

  const Request& request_;
  const Series& given_;
  Workspace& workspace_;
  Planner& planner_;
  Meter& meter_;
  Engines engines_{request_.method, meter_.settings()};
  bool recurrence_cancelled_ = false;
  bool narrowed_ = false;
  double cancelled_bits_ = 0;  // the size of the largest error, in a run of no bits
};

}  // namespace matpfq

#endif
