// Summed over the degrees, the minor recurrence for F(tX) is a differential system in t:
//   t J'[s] = -p (c - (p - 1) theta) J[s] + A sum s_i J[s - e_i] + sum y_i E[s, i].
// 0F1 has y = t x and E[s, i] = (n_i - s_i) J[s + e_i]; 1F1 adds s_i J[s] to E. 2F1 has
// y = t x / (1 - t x) and
//   E[s, i] = (n_i - s_i) (b - p theta) (J[s] - J[s + e_i]) + s_i A (J[s - e_i] - J[s]).
// The series gives J at a small t, and Taylor steps carry it to t = 1. No step cancels much, and
// for 2F1 their number grows only like the logarithm of |x| and of 1 / |1 - x|.
#include "engines/continuation.h"

#include <memory>
#include <vector>

#include "engines/recurrence.h"
#include "states/minor_recurrence.h"

namespace matpfq {

namespace {

// A step goes this share of the way to the nearest singular point. It is shorter if a solution
// would change by more than e^kReach.
constexpr double kLongestStep = 0.3;
constexpr double kReach = 10;
constexpr int kMostTerms = 400;

// Where the series neither cancels nor is long.
double starting_point(const Series& series) {
  double growth = series.x.rank() / (1 + modulus(series.parameters.lower[0]));
  for (const ComplexDD& a : series.parameters.upper) growth *= 1 + modulus(a);
  const double most = series.is(0, 1) ? kInfinity : series.is(1, 1) ? 2.0 / series.x.rank() : 0.25;
  return std::min(1.0, std::min(most, 2 / growth) / series.x.radius());
}

ComplexDD y_at(const Series& series, const ComplexDD& x, DoubleDouble t) {
  if (!series.is(2, 1)) return x * t;
  return (Scaled<ComplexDD>(x * t) / Scaled<ComplexDD>(ComplexDD(1) - x * t)).value();
}

// A step, relative to t: as far as the singular points allow, and as far as is taken.
struct Step {
  double free;
  double taken;
};

Step step_at(const Series& series, DoubleDouble t) {
  const auto& [upper, lower, theta] = series.parameters;
  const double n = series.x.rank();
  double exponent = modulus(lower[0]);
  for (const ComplexDD& a : upper) exponent = std::max(exponent, modulus(a));
  double rate = n * (exponent + n * theta.hi);
  double nearness = 1;
  for (const Group& group : series.x.groups()) {
    const double y = modulus(y_at(series, group.value, t));
    if (series.is(2, 1)) nearness = std::max(nearness, y);
    if (!series.is(2, 1)) rate += group.count * (series.is(1, 1) ? y : std::sqrt(y));
  }
  return {kLongestStep / nearness, std::min(kLongestStep, kReach / rate) / nearness};
}

template <class T>
class Continuation {
 public:
  Continuation(const Series& series, std::shared_ptr<const StateGraph> graph, Meter& meter)
      : series_(series),
        parameters_(in_stable_order(series.parameters)),
        graph_(std::move(graph)),
        meter_(meter),
        values_(graph_->states(), T(0)),
        next_(graph_->states()),
        carried_(graph_->edges().size()) {
    for (int p = 0; p < graph_->levels(); ++p) {
      levels_.push_back(MinorCoefficients<T>(parameters_, p, 0));
    }
  }

  Scaled<ComplexDD> value() && {
    const double start = starting_point(series_);
    sum_series(start);
    for (DoubleDouble t = start; (t - 1.0).hi < 0;) {
      DoubleDouble next = t + t * step_at(series_, t).taken;
      if ((next - 1.0).hi > 0) next = 1;
      y_.clear();
      for (const Group& group : series_.x.groups()) {
        y_.push_back(convert<T>(y_at(series_, group.value, t)));
      }
      dispatch<Scaled<T>>(meter_.settings().simd,
                          [&](auto /*lanes*/) { step(convert<Real>((next - t) / t)); });
      normalise();
      t = next;
    }
    return Scaled<ComplexDD>(convert<ComplexDD>(values_[0]), exponent_);
  }

 private:
  using Real = RealOf<T>;

  bool is_negligible(const T& term, int s) const {
    return rough_size(term) <= kEpsilon<T> / 4 * rough_size(values_[s]);
  }

  // It runs past every degree at which a divisor is small.
  void sum_series(double t) {
    std::vector<T> x;
    for (const Group& group : series_.x.groups()) x.push_back(convert<T>(group.value * t));
    MinorRecurrence<T> recurrence(graph_, parameters_, std::move(x), meter_);
    const double n = graph_->levels() - 1;
    const double least_degree =
        3 * n * std::max(0.0, n * parameters_.theta.hi - parameters_.lower[0].re.hi);
    for (double k = 0, quiet = 0; k < least_degree || (quiet < 3 && k < least_degree + 1e4);
         ++k, ++quiet) {
      for (int p = 0; p < graph_->levels(); ++p) {
        for (int s = graph_->first_state(p); s < graph_->first_state(p + 1); ++s) {
          const T term = recurrence.state(s, p).value();
          values_[s] += term;
          if (!is_negligible(term, s)) quiet = 0;
        }
      }
      recurrence.next();
    }
  }

  // In t = t_0 (1 + h u), y is y_0 (1 + h u), for 2F1 over 1 - h y_0 u. So y E has the coefficients
  // V_k = y_0 (E_k + h E_{k-1}), for 2F1 with h V_{k-1} added in the bracket.
  MATPFQ_INLINE void step(const Real h) {
    term_ = values_;
    std::fill(carried_.begin(), carried_.end(), T(0));
    for (int k = 0, quiet = 0; quiet < 3 && k < kMostTerms; ++k, ++quiet) {
      for (int p = 0; p < graph_->levels(); ++p) {
        for (int s = graph_->first_state(p); s < graph_->first_state(p + 1); ++s) {
          next_[s] = derivative(s, levels_[p], k, h) * (h / (k + 1.0));
          values_[s] += next_[s];
          if (!is_negligible(next_[s], s)) quiet = 0;
        }
      }
      std::swap(term_, next_);
      meter_.spend(2 * sweep_work(graph_->size(), true) * kStepCost<T>);
    }
  }

  MATPFQ_INLINE T derivative(int s, const MinorCoefficients<T>& level, double k, const Real h) {
    T sum = -(level.divisor + T(k)) * term_[s];
    const std::size_t kind = parameters_.upper.size();
    for (int e = graph_->first_down(s); e < graph_->first_down(s + 1); ++e) {
      const StateGraph::Label& label = graph_->labels()[graph_->edges()[e].label];
      const bool down = e < graph_->first_up(s);
      const double count = down ? label.taken : label.free;
      const T neighbour = term_[graph_->edges()[e].state] * count;
      if (down) sum += level.lower * neighbour;
      if (down && kind == 0) continue;
      T coupling = down ? term_[s] * count : neighbour;
      if (kind == 2) {
        coupling = down ? level.lower * (neighbour - coupling)
                        : level.upper * (term_[s] * count - neighbour);
      }
      const T product = y_[label.group] * (coupling + carried_[e]);
      carried_[e] = (kind == 2 ? coupling + product : coupling) * h;
      sum += product;
    }
    return sum;
  }

  void normalise() {
    double largest = 0;
    for (const T& value : values_) largest = std::max(largest, rough_size(value));
    const std::int64_t shift = binary_exponent(largest);
    for (T& value : values_) value = shifted(value, -shift);
    exponent_ += shift;
  }

  const Series& series_;
  Parameters parameters_;
  std::shared_ptr<const StateGraph> graph_;
  Meter& meter_;
  std::vector<MinorCoefficients<T>> levels_;
  std::vector<T> y_;
  std::vector<T> values_;
  std::vector<T> term_;
  std::vector<T> next_;
  std::vector<T> carried_;
  std::int64_t exponent_ = 0;
};

// Errors are in proportion to the precision, so a run in double measures that of the other.
template <class Rough, class Precise>
Sum run_twice(const Series& series, Meter& meter) {
  const auto graph =
      std::make_shared<const StateGraph>(series.x, top_level(series, kInfinity), meter);
  Sum sum;
  sum.value = Continuation<Precise>(series, graph, meter).value();
  const Magnitude difference =
      (Continuation<Rough>(series, graph, meter).value() - sum.value).size();
  sum.rounding = difference * (1e3 * kEpsilon<Precise> / kEpsilon<Rough>);
  return sum;
}

}  // namespace

// The states share one exponent, and each level can be smaller than the last by this fall.
bool can_continue(const Series& series) {
  if (series.parameters.lower.size() != 1 || series.x.rank() == 0 || series.x.radius() > 1e250) {
    return false;
  }
  if (series.is(2, 1) && !series.x.avoids_cut()) return false;
  const double fall =
      10 + modulus(series.parameters.lower[0]) + (series.is(2, 1) ? 0 : series.x.radius());
  return recurrence_obstacle(series, kInfinity) == nullptr &&
         top_level(series, kInfinity) * std::log10(fall) < 200;
}

Cost continuation_cost(const Series& series) {
  constexpr double kTermsPerStep = 50;
  double steps = 1;
  for (DoubleDouble t = starting_point(series); (t - 1.0).hi < 0;) {
    const Step step = step_at(series, t);
    if (step.taken < 1e-25) return {kInfinity, 0};
    steps += step.free / step.taken;
    t += t * step.free;
  }
  const GraphSize size = StateGraph::size_of(series.x, top_level(series, kInfinity));
  const double unit = step_cost(!series.is_real(), true) + step_cost(!series.is_real(), false);
  return {steps * kTermsPerStep * 2 * sweep_work(size, true) * unit,
          size.bytes(2 * sizeof(ComplexDD))};
}

// The series is favoured while it is quick, since it has terms to show, but may have to be redone.
bool outlasts_continuation(const Series& form, const Series& given) {
  if (!form.is(2, 1) || form.terminates() || form.radius() < 0.99 || !can_continue(given)) {
    return false;
  }
  const double degree = 32 / std::max(1 - form.radius(), 1e-20);
  const double work = 40 * degree + recurrence_cost(form, degree, false, false).work;
  return work > 2e7 && 3 * work > continuation_cost(given).work;
}

Sum continue_analytically(const Series& series, Meter& meter) {
  if (series.is_real()) return run_twice<double, DoubleDouble>(series, meter);
  return run_twice<Complex<double>, ComplexDD>(series, meter);
}

}  // namespace matpfq
