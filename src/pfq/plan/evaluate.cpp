#include "pfq/plan/evaluate.h"

#include <algorithm>
#include <list>
#include <utility>

#include "pfq/plan/attempts.h"
#include "run/costs.h"

namespace matpfq {

namespace {

// That a series which may cancel is good enough in doubles, and that the partitions mend one.
constexpr double kChanceInDoubles = 1.0 / 3;
constexpr double kChanceOfPartitions = 0.5;

class Evaluation final : public Task {
 public:
  Evaluation(const Request& request, Series series, Workspace& workspace, Meter& meter)
      : request_(request),
        given_{std::move(series)},
        planner_(*this, meter),
        attempts_(request, given_.series, workspace, planner_, meter) {}

  Result run() && {
    forms_ = request_.degree ? std::vector<Form>{given_}
                             : convergent_forms(given_.series, attempts_.engines().are_all());
    planner_.run(request_.keep_terms ? costs::kQuickWithTerms : costs::kQuick);
    if (!attempts_.best) throw planner_.failure().value_or(refusal());
    return std::move(*attempts_.best);
  }

 private:
  void make_offers(Turn turn, Planner& /*planner*/) override {
    if (turn == Turn::first) offer_first_series();
    if (turn == Turn::rival || turn == Turn::repair) offer_values(turn);
    if (turn == Turn::repair) offer_other_series();
  }

  void add(std::optional<Offer> offer) {
    if (offer) planner_.add(std::move(*offer));
  }

  void offer_first_series() {
    std::optional<Offer> offer = forms_.empty() ? std::nullopt : attempts_.by_terms(forms_[0]);
    if (!offer) return;
    series_work_ = offer->cost.work;
    if (!forms_[0].series.has_positive_terms()) offer->chance = kChanceInDoubles;
    add(std::move(offer));
  }

  // The engines that sum no series.
  void offer_values(Turn turn) {
    if (request_.degree || given_.series.shape.rows() == 0) return;
    for (const Engine* engine : attempts_.engines().of_turn(turn)) {
      if (engine->value == nullptr) continue;
      add(attempts_.by_value(*engine, own_forms_.emplace_back(engine->form(given_.series))));
    }
  }

  // The first form is the best, so a later series needs at least its work.
  void add_later(std::optional<Offer> offer, double chance) {
    if (!offer) return;
    offer->cost.work = std::max(offer->cost.work, series_work_);
    offer->chance = chance * kChanceInDoubles;
    add(std::move(offer));
  }

  // The other forms, long floats, and the partitions.
  void offer_other_series() {
    if (forms_.empty() || forms_[0].series.shape.rows() == 0) return;
    const bool has_tried = attempts_.best || planner_.failure();
    for (const Form& form : forms_) {
      if (&form != forms_.data()) add_later(attempts_.by_terms(form), attempts_.chance_of_series());
      for (const Engine* engine : attempts_.engines().of_turn(Turn::repair, has_tried)) {
        if (engine->terms != nullptr) add(attempts_.by_long_terms(*engine, form));
      }
    }
    std::optional<Offer> partitions = attempts_.by_terms(forms_[0], false);
    if (!partitions) return;
    partitions->run = [this, run = std::move(partitions->run)] {
      if (attempts_.partitions_may_help()) run();
    };
    add_later(std::move(partitions), kChanceOfPartitions);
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

  const Route* best_route() const override {
    return attempts_.best ? attempts_.best->route : nullptr;
  }

  // A long sum's own rounding is not worth a second attempt, and neither is what the result's
  // logarithm cannot hold.
  bool is_within(double error) const override {
    const std::optional<Result>& best = attempts_.best;
    if (!best) return false;
    const double long_sum = std::min(2 * term_error(best->degree, kDoubleBits).value(), 3e-9);
    const double log = best->log_modulus.hi - request_.log_unit;
    const double in_logarithm = best->is_approximation     ? error * sure_allowance(log)
                                : best->error < kFewDigits ? 100 * kEpsilon<double> * std::fabs(log)
                                                           : 0;
    const double enough = std::max({error, request_.tolerance, long_sum});
    // The logarithm of zero has no derivative.
    return best->error <= std::max(enough, best->value.is_zero() ? 0 : in_logarithm) &&
           (best->slope_error <= enough || best->value.is_zero() || overflows(best->slopes));
  }

  const Request& request_;
  Form given_;
  Planner planner_;
  Attempts attempts_;
  std::vector<Form> forms_;
  std::list<Form> own_forms_;  // of the engines that choose theirs
  double series_work_ = 0;     // of the first form
};

}  // namespace

Result evaluate(const Request& request, Series series, const std::vector<ComplexDD>& lower,
                Workspace& workspace, Meter& meter) {
  check_poles(series, lower, request.degree ? *request.degree : kInfinity);
  return Evaluation(request, std::move(series), workspace, meter).run();
}

}  // namespace matpfq
