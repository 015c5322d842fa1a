#include "pfq/plan/evaluate.h"

#include <algorithm>
#include <list>
#include <utility>

#include "pfq/plan/attempts.h"
#include "run/costs.h"

namespace matpfq {

namespace {

using Attempt = Attempts::Attempt;

// A series that may cancel is likely to be summed again in double-double.
constexpr double kCancellingShare = 3;

class Evaluation {
 public:
  Evaluation(const Request& request, Series series, Workspace& workspace, Meter& meter)
      : request_(request),
        workspace_(workspace),
        meter_(meter),
        given_{std::move(series)},
        attempts_(request, given_.series, workspace, meter) {}

  Result run() && {
    forms_ = request_.degree ? std::vector<Form>{given_}
                             : convergent_forms(given_.series, attempts_.engines().are_all());
    if (!forms_.empty()) add(attempts_.by_terms(forms_[0]));
    const double series_work = list_.empty() ? 0 : list_[0].work;
    const double quick = request_.keep_terms ? costs::kQuickSumWithTerms : costs::kQuickSum;
    const bool is_quick = !list_.empty() && series_work < quick;
    if (!is_quick) {
      if (!list_.empty() && !forms_[0].series.has_positive_terms())
        list_[0].work *= kCancellingShare;
      add_values(Turn::rival);
    }
    if (!list_.empty() && cheapest()->work < kInfinity) make_cheapest();
    if (!is_done()) {
      if (is_quick) add_values(Turn::rival);
      add_values(Turn::repair);
      add_other_series(series_work);
    }
    while (!list_.empty() && !is_done() && !meter_.is_exhausted()) make_cheapest();
    if (!attempts_.best()) throw failure_ ? Failure(*failure_) : refusal();
    return std::move(*attempts_.best());
  }

 private:
  bool add(std::optional<Attempt> attempt) {
    if (attempt) list_.push_back(std::move(*attempt));
    return attempt.has_value();
  }

  // The engines that sum no series.
  void add_values(Turn turn) {
    if (request_.degree || given_.series.shape.rows() == 0) return;
    for (const Engine* engine : attempts_.engines().of_turn(turn)) {
      if (engine->value == nullptr) continue;
      add(attempts_.by_value(*engine, own_forms_.emplace_back(engine->form(given_.series))));
    }
  }

  // The other forms, long floats, and the partitions.
  void add_other_series(double series_work) {
    if (forms_.empty() || forms_[0].series.shape.rows() == 0) return;
    const auto no_sooner_than_first = [&](double share) {
      list_.back().work = share * kCancellingShare * std::max(list_.back().work, series_work);
    };
    for (const Form& form : forms_) {
      if (&form != forms_.data() && add(attempts_.by_terms(form)))
        no_sooner_than_first(attempts_.series_penalty());
      for (const Engine* engine : attempts_.engines().of_turn(Turn::repair)) {
        if (engine->terms != nullptr) add(attempts_.by_long_terms(*engine, form));
      }
      const Engine* const last = attempts_.engines().last_resort();
      if (last != nullptr && (attempts_.best() || failure_))
        add(attempts_.by_long_terms(*last, form));
    }
    if (!add(attempts_.by_terms(forms_[0], false))) return;
    no_sooner_than_first(2);
    list_.back().run = [this, run = std::move(list_.back().run)] {
      if (attempts_.partitions_may_help()) run();
    };
  }

  // Why there was nothing to attempt.
  Failure refusal() const {
    const Series& series = given_.series;
    if (forms_.empty()) {
      return {Fault::divergent,
              "The series diverges: " + divergence(series) + ". Give `m` to truncate it."};
    }
    return attempts_.engines().refusal(
        {series, {1.0 * request_.degree.value_or(0), request_.degree.has_value(), series.shape}});
  }

  std::vector<Attempt>::iterator cheapest() {
    return std::min_element(list_.begin(), list_.end(),
                            [](const Attempt& a, const Attempt& b) { return a.work < b.work; });
  }

  // A long sum's own rounding is not worth a second attempt, and neither is what the result's
  // logarithm cannot hold.
  bool is_done() {
    const std::optional<Result>& best = attempts_.best();
    if (!best) return false;
    const double long_sum = std::min(2 * term_error(best->degree, kDoubleBits).value(), 3e-9);
    const double log_size = std::fabs(best->log_modulus.hi);
    const double in_logarithm = best->is_approximation     ? kGoodEnough * log_allowance(log_size)
                                : best->error < kFewDigits ? 100 * kEpsilon<double> * log_size
                                                           : 0;
    const double enough = std::max({kGoodEnough, request_.tolerance, long_sum});
    // The logarithm of zero has no derivative.
    return best->error <= std::max(enough, best->value.is_zero() ? 0 : in_logarithm) &&
           (best->slope_error <= enough || best->value.is_zero() || overflows(best->slopes));
  }

  double own_work() const { return meter_.job_work() - work_before_; }

  // For all the attempts after the first.
  double spare_work(const Result& best) const {
    const double allowance = best.is_approximation ? sure_allowance(best.log_modulus.hi) : 1;
    if (!(std::max(best.error / allowance, best.slope_error) < kTrustedError))
      return std::max(costs::kToMend, 20 * first_work_);
    return std::max(best.is_approximation ? costs::kToPolishEstimate : costs::kToPolish,
                    3 * first_work_);
  }

  void make_cheapest() {
    const auto place = cheapest();
    const Attempt attempt = std::move(*place);
    list_.erase(place);
    const std::optional<Result>& best = attempts_.best();

    meter_.allow_only(best ? first_work_ + spare_work(*best) - own_work() : kInfinity);
    const bool is_first = !best;
    try {
      attempt.run();
    } catch (const Failure& failure) {
      if (!failure_ || meter_.is_exhausted()) failure_ = failure;
      // Its shared tables may be half built.
      if (meter_.is_exhausted()) workspace_ = Workspace(workspace_.serves_batch());
    }
    if (std::optional<Attempt> postponed = attempts_.take_postponed())
      list_.push_back(std::move(*postponed));
    if (is_first) first_work_ = own_work();
  }

  const Request& request_;
  Workspace& workspace_;
  Meter& meter_;
  Form given_;
  Attempts attempts_;
  std::vector<Form> forms_;
  std::list<Form> own_forms_;       // of the engines that choose theirs
  std::vector<Attempt> list_;       // those still to be made
  std::optional<Failure> failure_;  // the first
  double work_before_ = meter_.job_work();
  double first_work_ = 0;  // up to the first result
};

}  // namespace

Result evaluate(const Request& request, Series series, const std::vector<ComplexDD>& lower,
                Workspace& workspace, Meter& meter) {
  const Meter::Budget budget(meter);
  check_poles(series, lower, request.degree ? *request.degree : kInfinity);
  return Evaluation(request, std::move(series), workspace, meter).run();
}

}  // namespace matpfq
