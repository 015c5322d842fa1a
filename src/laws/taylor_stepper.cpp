#include "laws/taylor_stepper.h"

#include <algorithm>

namespace matpfq {

namespace {

// A step times a bound on the spectral radius, which is about twice too high. A mode that falls by
// e^d in a step leaves rounding noise of e^d.
constexpr double kReach = 12;
// The solution itself may fall by e^kFall in a step; its series then cancels by the square of that.
constexpr double kFall = 1.5;
// The singular point 0 is four steps away.
constexpr double kLongestStep = 0.25;
constexpr int kMostTerms = 200;

template <class T>
class TaylorStepper final : public Stepper {
 public:
  TaylorStepper(const LinearSystem& system, const StateGraph& graph, double from, int tilt,
                Meter& meter)
      : system_(system),
        graph_(graph),
        meter_(meter),
        weights_(graph, eigenvalues(system)),
        position_(from),
        levels_(graph.levels()),
        slopes_(graph.states()),
        own_(graph.states()),
        values_(graph.states(), T(1)),
        next_(graph.states()),
        delayed_(graph.states()) {
    const DoubleDouble trace = system.b.trace().re;
    for (int p = 0; p < graph.levels(); ++p) {
      const LinearSystem::Level& level = system.levels[p];
      for (int s = graph.first_state(p); s < graph.first_state(p + 1); ++s) {
        slopes_[s] = convert<T>(level.own_slope + (DoubleDouble(weights_.taken_trace[s]) - trace) *
                                                      system.trace_slope);
        if (p == 0) continue;
        // At infinity only the slopes count.
        const T gap = convert<T>(level.own_slope - system.levels[0].own_slope) +
                      weights_.taken_trace[s] * system.trace_slope;
        values_[s] = graph.sum_down(s, weights_.taken.data(), values_.data()) *
                     convert<T>(level.down_slope) / gap;
      }
      if (p > 0) levels_[p].exponent = levels_[p - 1].exponent - tilt;
      normalise(p);
    }
  }

  double position() const override { return position_; }
  Magnitude value() const override {
    return Magnitude(convert<double>(values_[0]), levels_[0].exponent);
  }
  Magnitude noise() const override { return value() * (kEpsilon<T> * (20 + 2 * radius_)); }
  double step_work() const override { return term_work() * (kIsDoubleDouble<T> ? 50 : 30); }

  // Gershgorin's bound, in the basis that makes the solution all ones.
  double plan() override {
    const T scale = T(1) / (T(system_.c * position_) + 1.0);
    reach_ = scale * position_;
    radius_ = 0;
    double slope_radius = 0;
    double fall = 0;
    for (int p = 0; p < graph_.levels(); ++p) {
      const LinearSystem::Level& given = system_.levels[p];
      Level& level = levels_[p];
      const double from_above =
          p + 1 < graph_.levels() ? power_of_two(levels_[p + 1].exponent - level.exponent) : 0;
      const double from_below = p > 0 ? power_of_two(levels_[p - 1].exponent - level.exponent) : 0;
      level.up = convert<T>(given.up) * scale * from_above;
      level.down_slope = convert<T>(given.down_slope) * reach_ * from_below;
      level.down = convert<T>(given.down) * scale * from_below + level.down_slope;
      for (int s = graph_.first_state(p); s < graph_.first_state(p + 1); ++s) {
        own_[s] = convert<T>(given.own) * scale + slopes_[s] * reach_;
        const T above =
            level.up * graph_.sum_up(s, weights_.free_value.data(), values_.data()) / values_[s];
        const T below = graph_.sum_down(s, weights_.taken.data(), values_.data()) / values_[s];
        radius_ =
            std::max(radius_, modulus(own_[s]) + modulus(above) + modulus(level.down * below));
        slope_radius = std::max(slope_radius,
                                modulus(slopes_[s] * reach_) + modulus(level.down_slope * below));
        if (s == 0) fall = convert<double>(own_[0] - above);
      }
    }
    const double step = std::min({kLongestStep, kReach / radius_, std::sqrt(kFall / slope_radius),
                                  fall > 0 ? kFall / fall : kLongestStep});
    return position_ * (1 - step);
  }

  const Piece& advance(double to) override {
    const double width = position_ - to;
    piece_.exponent = levels_[0].exponent;
    piece_.coefficients.clear();
    dispatch<Scaled<T>>(meter_.settings().simd,
                        [&](auto /*lanes*/) { sum_series(T(width) / position_); });
    if (!system_.gives_survival) {
      const std::int64_t exponent = binary_exponent(width);
      for (double& coefficient : piece_.coefficients) coefficient *= shifted(width, -exponent);
      piece_.exponent += exponent;
    }
    position_ = to;
    for (int p = 0; p < graph_.levels(); ++p) normalise(p);
    return piece_;
  }

  std::vector<double> direction() const override {
    std::vector<double> logs;
    for (int p = 0; p < graph_.levels(); ++p) {
      for (int s = graph_.first_state(p); s < graph_.first_state(p + 1); ++s) {
        logs.push_back((Magnitude(modulus(values_[s]), levels_[p].exponent) / value()).log_size());
      }
    }
    return logs;
  }

 private:
  // The states of a level share an exponent. The couplings are those of the current step.
  struct Level {
    std::int64_t exponent = 0;
    T up = 0;
    T down = 0;
    T down_slope = 0;
  };

  static std::vector<T> eigenvalues(const LinearSystem& system) {
    std::vector<T> values;
    for (const Group& group : system.b.groups()) values.push_back(convert<T>(group.value));
    return values;
  }

  double term_work() const {
    return (20 + 6.0 * graph_.states() + 0.75 * graph_.size().edges) * kStepCost<T>;
  }

  void normalise(int p) {
    const auto begin = values_.begin() + graph_.first_state(p);
    const auto end = values_.begin() + graph_.first_state(p + 1);
    double largest = 0;
    std::for_each(begin, end, [&](const T& value) { largest = std::max(largest, modulus(value)); });
    const std::int64_t shift = binary_exponent(largest);
    std::for_each(begin, end, [&](T& value) { value = shifted(value, -shift); });
    levels_[p].exponent += shift;
  }

  // With w = position (1 - h t) and eta = c w / (1 + c w) at t = 0, the system is
  //   (1 - h t) (1 - eta h t) dG/dt = -h (M - h t S) G,
  // so (k + 1) G_{k+1} = h ((1 + eta) k - M) G_k + h^2 (S - eta (k - 1)) G_{k-1}.
  MATPFQ_INLINE void sum_series(const T h) {
    const T eta = reach_ * system_.c;
    term_ = values_;
    std::fill(delayed_.begin(), delayed_.end(), T(0));
    if (!system_.gives_survival) piece_.coefficients.push_back(convert<double>(values_[0]));
    for (int k = 0, small_terms = 0; small_terms < 2 && k < kMostTerms; ++k) {
      const T factor = h / (k + 1.0);
      const T own_shift = (eta + 1.0) * k;
      const T slope_shift = eta * k;
      bool small = true;
      for (int p = 0; p < graph_.levels(); ++p) {
        const Level& level = levels_[p];
        for (int s = graph_.first_state(p); s < graph_.first_state(p + 1); ++s) {
          const T above = graph_.sum_up(s, weights_.free_value.data(), term_.data());
          const T below = graph_.sum_down(s, weights_.taken.data(), term_.data());
          next_[s] = ((own_shift - own_[s]) * term_[s] + level.up * above + level.down * below +
                      delayed_[s]) *
                     factor;
          delayed_[s] =
              ((slopes_[s] * reach_ - slope_shift) * term_[s] - level.down_slope * below) * h;
          values_[s] += next_[s];
          small &= modulus(next_[s]) <= kEpsilon<T> * modulus(values_[s]);
        }
      }
      std::swap(term_, next_);
      piece_.coefficients.push_back(convert<double>(term_[0]) *
                                    (system_.gives_survival ? k + 1 : 1));
      small_terms = small ? small_terms + 1 : 0;
      meter_.spend(term_work());
    }
  }

  const LinearSystem& system_;
  const StateGraph& graph_;
  Meter& meter_;
  EdgeWeights<T> weights_;
  double position_;
  T reach_ = 0;  // w / (1 + c w)
  double radius_ = 0;
  std::vector<Level> levels_;
  std::vector<T> slopes_;
  std::vector<T> own_;
  std::vector<T> values_;
  std::vector<T> term_;
  std::vector<T> next_;
  std::vector<T> delayed_;
  Piece piece_{};
};

}  // namespace

std::unique_ptr<Stepper> make_stepper(const LinearSystem& system, const StateGraph& graph,
                                      double from, int tilt, bool double_double, Meter& meter) {
  if (double_double) {
    return std::make_unique<TaylorStepper<DoubleDouble>>(system, graph, from, tilt, meter);
  }
  return std::make_unique<TaylorStepper<double>>(system, graph, from, tilt, meter);
}

}  // namespace matpfq
