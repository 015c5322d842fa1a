// Each way to a value, as an attempt that knows its cost before it runs.
#ifndef MATPFQ_PFQ_PLAN_ATTEMPTS_H
#define MATPFQ_PFQ_PLAN_ATTEMPTS_H

#include <functional>
#include <optional>
#include <utility>

#include "pfq/engine/engine.h"
#include "pfq/engine/request.h"
#include "pfq/series/result.h"
#include "run/costs.h"

namespace matpfq {

// Above this error another attempt is worth its time.
constexpr double kGoodEnough = 1e-10;

// Keeps the best result of one evaluation.
class Attempts {
 public:
  struct Attempt {
    double work;                // foreseen; the attempts are ordered by it
    std::function<void()> run;  // raises an error if it cannot start
  };

  Attempts(const Request& request, const Series& given, Workspace& workspace, Meter& meter)
      : request_(request), given_(given), workspace_(workspace), meter_(meter) {}

  // An attempt refers to its form.
  Attempt by_series(const Form& form, Method excluded = Method::automatic);
  Attempt by_long_series(const Form& form, Method method = Method::recurrence);
  Attempt by_steps(const Form& form);
  Attempt by_continuation(const Form& form, int bits);
  Attempt by_determinant(const Form& form);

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
  void run_series(Method method, Form form, const SeriesPlan& plan);
  Sum sum_once(Method method, const Form& form, const SeriesPlan& plan, int bits);
  Sum run_engine(Method method, const Series& series, int bits, const Goal& goal);
  // `compute` gives the value of the form's series.
  Attempt without_terms(const Form& form, Method method, Cost cost,
                        std::function<FactoredSum()> compute);
  void keep_sum(const Sum& sum, const Form& form, Method method);
  void keep_if_better(Result result, const Sum& sum, const Form& form);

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
