#include "laws/series/series_law.h"

#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "laws/series/positive_series.h"
#include "pfq/minors/vector_recurrence.h"
#include "run/costs.h"

namespace matpfq {

namespace {

class SeriesLaw final : public PositiveSeries {
 public:
  SeriesLaw(const RoughShape& rough_shape, const Ensemble& ensemble, Meter& meter)
      : PositiveSeries(rough_shape, {ensemble.a * ensemble.dim(), ensemble.trace(), false}, meter),
        ensemble_(ensemble),
        rows_(VectorMinorRecurrence::outer_part(ensemble.b, parameters())),
        size_(StateGraph::size_of(graph_spectrum(), graph_spectrum().rank())) {}

  const Route& route() const override { return routes::kSeries; }

 private:
  Parameters parameters() const {
    return {{ensemble_.r()}, {ensemble_.a + ensemble_.r()}, ensemble_.theta};
  }
  const Spectrum& graph_spectrum() const { return rows_ ? *rows_ : ensemble_.b; }

  Cost term_cost() const override {
    return {costs::kLawTerm + costs::kLawTermLevel * ensemble_.dim() +
                (rows_ ? VectorMinorRecurrence::work(size_) : sweep_work(size_, false)),
            rows_ ? VectorMinorRecurrence::bytes(size_) : size_.bytes(0)};
  }
  DoubleDouble start() override;
  double next_ratio() override {
    const Magnitude next = next_term_();
    return (next / std::exchange(last_term_, next)).value();
  }

  const Ensemble& ensemble_;
  std::optional<Spectrum> rows_;  // if the recurrence runs in vectors
  GraphSize size_;
  std::function<Magnitude()> next_term_;
  Magnitude last_term_ = Magnitude::one();
};

DoubleDouble SeriesLaw::start() {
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
  last_term_ = Magnitude::one();
  return ensemble_.log_leading_constant();
}

}  // namespace

std::unique_ptr<Method> series_method(const ExtremeProblem& problem, const RoughShape& rough_shape,
                                      Meter& meter) {
  if (problem.direction < 0 || problem.b) return nullptr;
  return std::make_unique<SeriesLaw>(rough_shape, problem.ensemble, meter);
}

}  // namespace matpfq
