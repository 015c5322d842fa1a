// 1F1(j theta; c; X) for a whole j, the matrix Bingham constant, from a few tied eigenvalues. It is
// an integral over j variables in which X enters through prod (z - x_i)^-theta alone. Near the
// saddle point z, that depends on X through the first power sums of y_i = 1 / (z - x_i). So the y_i
// are pooled, into more and more groups until the result settles.
#include <algorithm>
#include <deque>
#include <utility>

#include "matrix/pooling.h"
#include "pfq/plan/evaluate.h"
#include "run/costs.h"

namespace matpfq {

namespace {

// The most work: to gain digits beyond those that are promised, and to gain those.
constexpr double kPoolingToPolish = 1e8;
constexpr double kPoolingToMend = 3e9;
constexpr double kLeastPoolingError = 3e-11;
// Beyond this many, the moments can no longer be restored in doubles.
constexpr int kMostGroups = 32;
// The forecast is for this many more groups than rows.
constexpr int kUsualSpareGroups = 11;

// The error does not fall evenly, so it is taken from three successive results.
constexpr std::size_t kComparedResults = 3;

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
  return {
      costs::kPoolingSetup + 2000 * points +
          std::min(kPoolingToMend, 2 * work_with(series, series.shape.rows() + kUsualSpareGroups)),
      100 * points};
}

class PooledSeries {
 public:
  PooledSeries(const Series& series, Meter& meter) : series_(series), meter_(meter) {
    for (const Group& group : series.x.groups())
      places_.push_back({group.value.re.hi, group.count});
    std::sort(places_.begin(), places_.end(),
              [](const Tie& a, const Tie& b) { return a.value > b.value; });
    find_saddle();
    for (const Tie& place : places_) inverses_.push_back({inverse_of(place.value), place.count});
  }

  // What the pooled y_i lack of prod y_i^(j theta) is put back.
  FactoredSum with_groups(int groups, double work) {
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
    const Meter::Subjob subjob(meter_, work);
    const Result result = evaluate({std::nullopt, kLeastPoolingError / 100, "recurrence"}, tied,
                                   series_.parameters.lower, workspace, meter_);
    FactoredSum found{{}, {result.log_modulus + series_.parameters.upper[0].re * lack}};
    found.sum.rounding = Magnitude(result.value.mantissa.re > 0 ? result.error : 1e100);
    found.sum.is_approximation = true;
    found.sum.slopes = series_.wanted.in_x ? interpolated(tied.x, result.slopes) : result.slopes;
    return found;
  }

 private:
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
    double low = theta;
    double high = theta * series_.x.rank() + std::max(0.0, at_zero);
    for (int i = 0; i < kBisections; ++i) {
      const double gap = std::sqrt(low * high);
      double sum = at_zero > 0 ? at_zero / (edge + gap) : 0;
      for (const auto& [x, count] : places_) sum += theta * count / (edge - x + gap);
      (sum > 1 ? low : high) = gap;
    }
    // The j variables repel each other, by about j theta.
    saddle_ = exact_sum(edge, high + series_.parameters.upper[0].re.hi);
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
  Meter& meter_;
  std::vector<Tie> places_;  // the eigenvalues, falling
  std::vector<Tie> inverses_;
  DoubleDouble saddle_ = 0;
};

// The last result, with its distances from those before as its error.
FactoredSum with_error(const std::deque<FactoredSum>& results) {
  FactoredSum last = results.back();
  for (std::size_t i = 0; i + 1 < results.size(); ++i) {
    last.sum.truncation += Magnitude(modulus(results[i].factor.log - last.factor.log));
    add_distance(last.sum.slopes, results[i].sum.slopes, 1);
  }
  return last;
}

double worst_error(const FactoredSum& found) {
  return std::max(
      (found.sum.truncation + found.sum.rounding).value() / sure_allowance(found.factor.log.re.hi),
      relative_error(found.sum.slopes));
}

FactoredSum pooled_value(const Job& job, Meter& meter) {
  const Series& series = job.series;
  PooledSeries pooled(series, meter);
  std::deque<FactoredSum> results;
  std::optional<FactoredSum> best;
  const double work_before = meter.job_work();

  for (int groups = series.shape.rows() / 2 + 2; groups <= kMostGroups; groups += 1 + groups / 8) {
    const double error = best ? worst_error(*best) : kInfinity;
    if (error < std::max(job.tolerance / 3, kLeastPoolingError)) break;
    const double budget = error < kTrustedError / 3 ? kPoolingToPolish : kPoolingToMend;
    try {
      results.push_back(pooled.with_groups(groups, budget - (meter.job_work() - work_before)));
    } catch (const Failure&) {
      break;
    }

    // Then nothing was pooled.
    if (groups >= static_cast<int>(series.x.groups().size())) return std::move(results.back());
    if (results.size() < kComparedResults) continue;
    FactoredSum found = with_error(results);
    if (worst_error(found) < error) best = std::move(found);
    results.pop_front();
  }
  if (best && has_two_digits(*best)) return std::move(*best);
  throw too_large(describe_spectrum(job) + ", and pooling them gives no two digits");
}

}  // namespace

extern const Engine kPooling{"pooling",        "pooling",    Turn::rival,
                             pooling_obstacle, pooling_cost, describe_spectrum,
                             nullptr,          fewest_rows,  pooled_value};

}  // namespace matpfq
