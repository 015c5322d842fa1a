// Foresees how each level's logarithm grows over the next step, from the last few. With that
// divided out, a step can span any number of powers of e.
// Methods for the laws, "Implicit steps".
#ifndef MATPFQ_ODE_LEVEL_GROWTH_H
#define MATPFQ_ODE_LEVEL_GROWTH_H

#include <array>
#include <deque>
#include <utility>
#include <vector>

namespace matpfq {

// A polynomial in v that is zero at 0.
struct Exponent {
  static constexpr int kDegree = 7;
  std::array<double, kDegree> coefficients{};  // of v, v^2, ...

  double operator()(double v) const {
    double sum = 0;
    for (int k = kDegree - 1; k >= 0; --k) sum = (sum + coefficients[k]) * v;
    return sum;
  }
  double slope(double v) const {
    double sum = 0;
    for (int k = kDegree; k > 0; --k) sum = sum * v + k * coefficients[k - 1];
    return sum;
  }
};

class LevelGrowth {
 public:
  // Until a step is recorded, the levels grow at these rates.
  explicit LevelGrowth(std::vector<double> rates) : steps_{{1, std::move(rates)}} {}

  void record(double length, std::vector<double> rates);
  // The solution has changed: the last rates stay, but only as a guess.
  void forget();
  // From now on `decay` times w is added to each logarithm. The steps have come to this w.
  void add_decay(double decay, double w, int direction);

  void foresee(double length, std::vector<Exponent>& exponents);

 private:
  struct Step {
    double length;
    std::vector<double> rates;  // the mean over the step, by level
  };

  std::deque<Step> steps_;  // the last first
  bool is_guess_ = true;
  std::array<std::vector<double>, Exponent::kDegree> differences_;
};

}  // namespace matpfq

#endif
