// 1F1(j theta; c; X) for a whole j, the matrix Bingham constant, from a few tied eigenvalues. It is
// an integral over j variables in which X enters through prod (z - x_i)^-theta alone. Near the
// saddle point z, that depends on X through the first power sums of y_i = 1 / (z - x_i). So the y_i
// are pooled, into more and more groups until the result settles.
// Methods for pFq, "Pooling".
#include <algorithm>
#include <utility>

#include "matrix/pooling.h"
#include "matrix/pooling_task.h"
#include "numeric/bisection.h"
#include "pfq/plan/evaluate.h"
#include "run/costs.h"

namespace matpfq {

namespace {

constexpr double kMostPoolingWork = 3e9;
// Of the tied series.
constexpr double kPooledTolerance = 3e-13;
// Beyond this many, the moments can no longer be restored in doubles.
constexpr int kMostGroups = 32;
// The forecast is for this many more groups than rows.
constexpr int kUsualSpareGroups = 11;

Form fewest_rows(const Series& series) {
  if (series.is(1, 1) && !series.y && !series.restricted && !series.hides_pole()) {
    Form form = kummer(series);
    if (form.series.shape.rows() < series.shape.rows()) return form;
  }
  return {series};
}

const char* pooling_obstacle(const Job& job) {
  const Series& series = job.series;
  const bool is_bingham = series.is(1, 1) && !series.y && !series.restricted && series.is_real() &&
                          series.shape.rows() > 0 && !series.shape.has_short_rows() &&
                          series.has_positive_coefficients() && series.radius() < 1e15;
  return is_bingham && series.shape.rows() + 4 < static_cast<int>(series.x.groups().size())
             ? nullptr
             : "it needs a real 1F1 of one matrix, in which `a` or `b - a` is j / `alpha` for a "
               "whole j well below the number of distinct eigenvalues";
}

// In a row of the states, j eigenvalues are shared out among the groups.
double work_with(const Series& series, int groups) {
  double states = 1;
  for (int i = 1; i <= series.shape.rows() && states < 1e30; ++i) states *= (groups + i + 0.0) / i;
  const double degree = series.shape.rows() * (series.radius() + 20);
  return states * groups * std::min(degree, costs::kPooledSteps);
}

Cost pooling_cost(const Job& job) {
  const Series& series = job.series;
  const auto points = static_cast<double>(series.x.groups().size());
  return {costs::kPoolingSetup + 2000 * points +
              std::min(kMostPoolingWork,
                       2 * work_with(series, series.shape.rows() + kUsualSpareGroups)),
          100 * points};
}

class PooledSeries final : public PoolingTask<FactoredSum> {
 public:
  PooledSeries(const Job& job, Meter& meter)
      : series_(job.series), tolerance_(job.tolerance), meter_(meter) {
    for (const Group& group : series_.x.groups())
      places_.push_back({group.value.re.hi, group.count});
    std::sort(places_.begin(), places_.end(),
              [](const Tie& a, const Tie& b) { return a.value > b.value; });
    find_saddle();
    for (const Tie& place : places_) inverses_.push_back({inverse_of(place.value), place.count});
  }

 private:
  // The tied series foresees its own.
  Cost cost_of(int /*groups*/) override { return {}; }

  double error_of(const FactoredSum& found) const override {
    return std::max((found.sum.truncation + found.sum.rounding).value() /
                        sure_allowance(found.factor.log.re.hi),
                    relative_error(found.sum.slopes));
  }

  void add_error(FactoredSum& found, const FactoredSum& other, double distances,
                 double more) const override {
    constexpr double kNoDigit = 1e100;
    if (is_exact_) return;
    found.sum.truncation += Magnitude(distances * modulus(other.factor.log - found.factor.log) +
                                      std::min(more, kNoDigit));
    add_distance(found.sum.slopes, other.sum.slopes, distances);
  }

  bool is_within(const FactoredSum& found, double error) const override {
    return error_of(found) < std::max(error, tolerance_);
  }

  // What the pooled y_i lack of prod y_i^(j theta) is put back.
  std::optional<FactoredSum> value_with(int groups) override {
    is_exact_ = groups == static_cast<int>(inverses_.size());
    const Pooled pooled = pool(inverses_, groups, meter_);
    std::vector<Group> eigenvalues;
    DoubleDouble lack = 0;
    for (std::size_t i = 0; i < pooled.ties.size(); ++i) {
      const auto [y, count] = pooled.ties[i];
      eigenvalues.push_back(
          {i < pooled.kept ? DoubleDouble(places_[i].value) : saddle_ - 1 / y, count});
      if (i >= pooled.kept) lack += -count * std::log(y);
    }
    for (std::size_t i = pooled.kept; i < inverses_.size(); ++i)
      lack += inverses_[i].count * std::log(inverses_[i].value);
    if (const int zeros = omitted_zeros(); zeros > 0) eigenvalues.push_back({ComplexDD(0), zeros});
    const Series tied(series_.parameters, Spectrum(std::move(eigenvalues)), std::nullopt,
                      std::nullopt, series_.wanted);
    Workspace workspace(false);
    const Result result = evaluate({std::nullopt, kPooledTolerance, methods::kRecurrence}, tied,
                                   series_.parameters.lower, workspace, meter_);
    FactoredSum found{{}, {result.log_modulus + series_.parameters.upper[0].re * lack}};
    found.sum.rounding = Magnitude(result.value.mantissa.re > 0 ? result.error : 1e100);
    found.sum.is_approximation = true;
    found.sum.slopes = series_.wanted.in_x ? interpolated(tied.x, result.slopes) : result.slopes;
    return found;
  }

  double inverse_of(double x) const { return 1 / (saddle_ - x).hi; }

  // Zeros change no value. With c / theta eigenvalues in all, negative ones can be shifted away.
  int omitted_zeros() const {
    constexpr int kMostDimension = 1e9;
    const Parameters& parameters = series_.parameters;
    const auto box = vanishing_box(parameters.lower[0], parameters.theta, kMostDimension);
    return box && box->column == 0 ? box->row - series_.x.rank() : 0;
  }

  // (c - n theta) / z + theta sum 1 / (z - x_i) = 1 for n nonzero x_i, to the right of all poles.
  void find_saddle() {
    constexpr int kBisections = 12;
    const double theta = series_.parameters.theta.hi;
    const double at_zero = series_.parameters.lower[0].re.hi - theta * series_.x.rank();
    const double edge = at_zero > 0 ? std::max(0.0, places_[0].value) : places_[0].value;
    const double widest = theta * series_.x.rank() + std::max(0.0, at_zero);
    const double gap =
        std::exp(first_beyond(std::log(theta), std::log(widest), kBisections, [&](double log) {
          const double tried = std::exp(log);
          double sum = at_zero > 0 ? at_zero / (edge + tried) : 0;
          for (const auto& [x, count] : places_) sum += theta * count / (edge - x + tried);
          return sum <= 1;
        }));
    // The j variables repel each other, by about j theta.
    saddle_ = exact_sum(edge, gap + series_.parameters.upper[0].re.hi);
  }

  // The derivative in an eigenvalue is y times a smooth function of y.
  std::vector<Slope> interpolated(const Spectrum& tied, const std::vector<Slope>& known) const {
    std::vector<double> nodes;
    for (const Group& group : tied.groups()) nodes.push_back(inverse_of(group.value.re.hi));
    std::vector<Slope> slopes;
    for (const Group& group : series_.x.groups()) {
      const double y = inverse_of(group.value.re.hi);
      Slope& slope = slopes.emplace_back();
      for (std::size_t k = 0; k < nodes.size(); ++k) {
        double weight = y / nodes[k];
        for (std::size_t l = 0; l < nodes.size(); ++l)
          weight *= l == k ? 1 : (y - nodes[l]) / (nodes[k] - nodes[l]);
        slope = {slope.value + known[k].value * weight,
                 slope.error + known[k].error * std::fabs(weight)};
      }
      meter_.spend(5.0 * static_cast<double>(nodes.size() * nodes.size()));
    }
    return slopes;
  }

  const Series& series_;
  double tolerance_;
  Meter& meter_;
  bool is_exact_ = false;    // whether the last value pooled nothing
  std::vector<Tie> places_;  // the eigenvalues, falling
  std::vector<Tie> inverses_;
  DoubleDouble saddle_ = 0;
};

FactoredSum pooled_value(const Job& job, Meter& meter) {
  const int distinct = static_cast<int>(job.series.x.groups().size());
  std::optional<FactoredSum> found =
      PooledSeries(job, meter)
          .settle(job.series.shape.rows() / 2 + 2, std::min(kMostGroups, distinct),
                  kMostPoolingWork, meter);
  if (found && has_two_digits(*found)) return std::move(*found);
  throw too_large(describe_spectrum(job) + ", and pooling them gives no two digits");
}

}  // namespace

extern const Engine kPooling{routes::kPooling, pooling_obstacle, pooling_cost, describe_spectrum,
                             nullptr,          fewest_rows,      pooled_value};

}  // namespace matpfq
