#include "pfq/plan/evaluate.h"

#include <algorithm>
#include <utility>

#include "pfq/determinant/determinant.h"
#include "pfq/engine/rising_precision.h"
#include "pfq/labels/taylor_continuation.h"
#include "pfq/plan/attempts.h"
#include "run/failure.h"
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
        meter_(meter),
        given_{std::move(series)},
        attempts_(request, given_.series, workspace, meter) {}

  Result run() && {
    forms_ = request_.degree ? std::vector<Form>{given_}
                             : convergent_forms(given_.series, is_automatic());
    if (!forms_.empty()) list_.push_back(attempts_.by_series(forms_[0]));
    const double series_work = list_.empty() ? 0 : list_[0].work;
    const bool is_quick =
        !list_.empty() && series_work < (request_.keep_terms ? costs::kQuickSumWithTerms : costs::kQuickSum);
    if (!is_quick) {
      if (!list_.empty() && !forms_[0].series.has_positive_terms())
        list_[0].work *= kCancellingShare;
      add_rivals();
    }
    if (list_.empty()) {
      throw Failure(Fault::divergent, "The series diverges: " + divergence(given_.series) +
                                          ". Give `m` to truncate it.");
    }
    if (cheapest()->work < kInfinity) make_cheapest();
    if (!is_done()) {
      if (is_quick) add_rivals();
      add_repairs(series_work);
    }
    while (!list_.empty() && !is_done()) make_cheapest();
    if (!attempts_.best()) throw Failure(*failure_);
    return std::move(*attempts_.best());
  }

 private:
  bool is_automatic() const { return request_.method == Method::automatic; }
  bool may_recur() const { return is_automatic() || request_.method == Method::recurrence; }

  // The ways that sum no series, and may be quicker than the first form's.
  void add_rivals() {
    const Series& series = given_.series;
    if (request_.degree || series.shape.rows() == 0) return;
    if (request_.method == Method::determinant && forms_.empty() && series.order() == 0 &&
        series.avoids_cut()) {
      list_.push_back(attempts_.by_series(given_));
    }
    if (may_recur() && can_continue(series)) {
      Form form = form_to_continue(series);
      if (can_continue(form.series)) continued_.emplace(std::move(form));
    }
    if (continued_) {
      list_.push_back(attempts_.by_steps(*continued_));
      list_.push_back(attempts_.by_continuation(*continued_, kDoubleDoubleBits));
    }
    // The shift of 0F0 puts the pairs that lead the determinant at its largest entries.
    const Form& form = series.y && series.is(0, 0) ? forms_[0] : given_;
    if (is_automatic() && form.series.shape.rows() > 0 &&
        determinant_obstacle(form.series) == nullptr) {
      list_.push_back(attempts_.by_determinant(form));
    }
  }

  // The ways that are worth their cost only once another has failed.
  void add_repairs(double series_work) {
    if (continued_) list_.push_back(attempts_.by_continuation(*continued_, kUsualBits));
    if (forms_.empty() || forms_[0].series.shape.rows() == 0 ||
        request_.method == Method::determinant)
      return;
    for (const Form& form : forms_) {
      if (&form != forms_.data()) {
        list_.push_back(attempts_.by_series(form));
        list_.back().work = attempts_.series_penalty() * kCancellingShare *
                            std::max(list_.back().work, series_work);
      }
      if (may_recur() && form.series.shape.rows() > 0 && label_obstacle(form.series) == nullptr) {
        list_.push_back(attempts_.by_long_series(form));
      }
      if (form.series.wanted.any() && form.series.shape.rows() > 0) {
        list_.push_back(attempts_.by_long_series(form, Method::jack));
      }
    }
    if (!is_automatic() && request_.method != Method::jack) return;
    Attempt partitions = attempts_.by_series(forms_[0], Method::recurrence);
    list_.push_back({2 * kCancellingShare * std::max(partitions.work, series_work),
                     [this, run = std::move(partitions.run)] {
                       if (attempts_.partitions_may_help()) run();
                     }});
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
    const double in_logarithm =
        best->error < 1e-3 ? 100 * kEpsilon<double> * std::fabs(best->log_modulus.hi) : 0;
    const double enough = std::max({kGoodEnough, request_.tolerance, long_sum});
    // The logarithm of zero has no derivative.
    return best->error <= std::max(enough, best->value.is_zero() ? 0 : in_logarithm) &&
           (best->slope_error <= enough || best->value.is_zero() || overflows(best->slopes));
  }

  void make_cheapest() {
    const auto place = cheapest();
    const Attempt attempt = std::move(*place);
    list_.erase(place);
    const std::optional<Result>& best = attempts_.best();
    const double spare = best && best->worst_error() < kTrustedError
                             ? std::max(costs::kToPolish, 3 * first_work_)
                             : std::max(costs::kToMend, 20 * first_work_);
    meter_.allow_only(best ? first_work_ + spare - meter_.job_work() : kInfinity);
    const bool is_first = !best;
    try {
      attempt.run();
    } catch (const Failure& failure) {
      if (!failure_) failure_ = failure;
    }
    if (std::optional<Attempt> postponed = attempts_.take_postponed())
      list_.push_back(std::move(*postponed));
    if (is_first) first_work_ = meter_.job_work();
  }

  const Request& request_;
  Meter& meter_;
  Form given_;
  Attempts attempts_;
  std::vector<Form> forms_;
  std::optional<Form> continued_;
  std::vector<Attempt> list_;       // those still to be made
  std::optional<Failure> failure_;  // the first
  double first_work_ = 0;           // up to the first result
};

}  // namespace

Result evaluate(const Request& request, Series series, const std::vector<ComplexDD>& lower,
                Workspace& workspace, Meter& meter) {
  meter.begin_job();
  check_poles(series, lower, request.degree ? *request.degree : kInfinity);
  return Evaluation(request, std::move(series), workspace, meter).run();
}

}  // namespace matpfq
