#include "laws/series/series_law.h"

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "pfq/minors/vector_recurrence.h"
#include "run/costs.h"

namespace matpfq {

namespace {

constexpr double kNegligible = 1e-18;
// The terms fall like Poisson's, so this many standard deviations pass kNegligible.
constexpr double kDeviations = 9;

class SeriesLaw final : public Method {
 public:
  SeriesLaw(RoughShape rough_shape, const Ensemble& ensemble, Meter& meter)
      : Method(rough_shape),
        ensemble_(ensemble),
        meter_(meter),
        rows_(VectorMinorRecurrence::outer_part(ensemble.b, parameters())),
        size_(StateGraph::size_of(graph_spectrum(), graph_spectrum().rank())),
        trace_(ensemble.trace()) {}

  Cost cost(const Magnitude& w, Part part) const override;
  double share_of_cost() const override { return 1 / points(); }
  void discard() override {
    next_term_ = nullptr;
    ratios_.clear();
  }
  Estimate at(const Magnitude& w, Part part, double floor) override;
  const Route& route() const override { return routes::kSeries; }

 private:
  Parameters parameters() const {
    return {{ensemble_.r()}, {ensemble_.a + ensemble_.r()}, ensemble_.theta};
  }
  const Spectrum& graph_spectrum() const { return rows_ ? *rows_ : ensemble_.b; }
  void start();

  const Ensemble& ensemble_;
  Meter& meter_;
  std::optional<Spectrum> rows_;  // if the recurrence runs in vectors
  GraphSize size_;
  DoubleDouble trace_;
  std::function<Magnitude()> next_term_;
  Magnitude last_term_ = Magnitude::one();
  DoubleDouble log_constant_ = 0;
  std::vector<double> ratios_;  // of each term to the one before, at w = 1
};

Cost SeriesLaw::cost(const Magnitude& w, Part /*part*/) const {
  const double mean = w.value() * trace_.hi;
  const double terms =
      std::max(0.0, mean - rough_shape().power) + kDeviations * (std::sqrt(mean) + 2);
  const double term = costs::kLawTerm + costs::kLawTermLevel * ensemble_.dim() +
                      (rows_ ? VectorMinorRecurrence::work(size_) : sweep_work(size_, false));
  const double unknown = std::max(0.0, terms - static_cast<double>(ratios_.size()));
  return {unknown * term + terms * costs::kLawTermAtPoint * points(),
          (rows_ ? VectorMinorRecurrence::bytes(size_) : size_.bytes(0)) + sizeof(double) * terms};
}

void SeriesLaw::start() {
  const auto graph =
      std::make_shared<StateGraph>(graph_spectrum(), graph_spectrum().rank(), meter_);
  const auto take = [this](auto recurrence) {
    next_term_ = [recurrence] { return recurrence->next(); };
  };
  if (rows_) {
    take(std::make_shared<VectorMinorRecurrence>(graph, parameters(), ensemble_.b, 1, 0, false, 0,
                                                 meter_));
  } else {
    std::vector<double> values;
    for (const Group& group : ensemble_.b.groups()) values.push_back(group.value.re.hi);
    take(std::make_shared<MinorRecurrence<double>>(graph, parameters(), std::move(values), meter_));
  }
  log_constant_ = ensemble_.log_leading_constant();
  last_term_ = Magnitude::one();
}

Estimate SeriesLaw::at(const Magnitude& w, Part part, double /*floor*/) {
  constexpr int kRescale = 500;  // bits
  if (!next_term_) start();
  const double point = w.value();
  const DoubleDouble power = ensemble_.a * ensemble_.dim();
  const DoubleDouble mean = trace_ * point;
  const double lead = (power - mean).hi;
  // Term k has the slope k + na - w tr B in log w.
  double term = 1;
  double sum = 1;
  double flow = lead;
  double halvings = 0;
  double k = 0;
  for (std::size_t i = 0; !(term < kNegligible * sum && k + lead > 0); ++i) {
    if (i == ratios_.size()) {
      meter_.set_position("term", k, 0);
      const Magnitude next = next_term_();
      ratios_.push_back((next / std::exchange(last_term_, next)).value());
    }
    term *= ratios_[i] * point;
    sum += term;
    flow += term * (++k + lead);
    if (sum < power_of_two(kRescale)) continue;
    for (double* value : {&term, &sum, &flow}) *value *= power_of_two(-kRescale);
    halvings += kRescale;
  }
  meter_.spend(costs::kLawTermAtPoint * k);
  const DoubleDouble log_w = precise_log(w.mantissa) + kLog2 * static_cast<double>(w.exponent);
  const double log =
      (log_constant_ + power * log_w - mean + kLog2 * halvings + precise_log(sum)).hi;
  const double error = kEpsilon<double> * (4 + 4 * k + std::fabs(log));
  if (part == Part::lower) return {std::min(log, 0.0), error};
  if (part == Part::upper) return complement({std::min(log, -error), error});
  // Terms near the largest have nearly the same error, which drops out of the slope.
  const double noise = kEpsilon<double> * (4 + mean.hi);
  const double slope = std::max(flow / sum, noise);
  return {log + std::log(slope) - log_w.hi, error + noise / slope};
}

}  // namespace

std::unique_ptr<Method> series_method(const ExtremeProblem& problem, const RoughShape& rough_shape,
                                      Meter& meter) {
  if (problem.direction < 0 || problem.b) return nullptr;
  return std::make_unique<SeriesLaw>(rough_shape, problem.ensemble, meter);
}

}  // namespace matpfq
