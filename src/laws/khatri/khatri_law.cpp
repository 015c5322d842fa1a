#include "laws/khatri/khatri_law.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "numeric/long_gamma.h"
#include "numeric/long_matrix.h"

namespace matpfq {

namespace {

// A first run has these bits for each eigenvalue, and is checked by one that is a word longer.
constexpr int kWordBits = 64;
constexpr int kBitsPerEigenvalue = 8;
// Two runs must agree to this. Their distance is the error, though the longer is likely far better.
constexpr double kRunsAgree = 1e-11;
// The y_i are doubles.
constexpr double kWidestLogPoint = 400;

struct KhatriValue {
  double log;
  double log_slope;  // of |d log P / d log w|
  double error = 0;  // of the two together
};

class KhatriLaw final : public Method {
 public:
  KhatriLaw(const ExtremeProblem& problem, const RoughShape& rough_shape, Meter& meter)
      : Method(rough_shape),
        problem_(problem),
        dim_(problem.ensemble.dim()),
        meter_(meter),
        bits_(kWordBits * (2 + dim_ / (kWordBits / kBitsPerEigenvalue))) {}

  const Route& route() const override { return routes::kKhatri; }

  Cost cost(const Magnitude& w, Part part) const override {
    const bool applies = part != problem_.outer_tail() && std::fabs(w.log_size()) < kWidestLogPoint;
    return applies ? cost_of_runs() : kOutOfReach;
  }

  Estimate at(const Magnitude& w, Part part, double /*floor*/) override {
    if (!last_ || last_->first != w.value()) last_ = {w.value(), settled(w.value())};
    const auto [log, log_slope, error] = last_->second;
    const double value =
        part == Part::density ? log + log_slope - w.log_size() : std::min(log, 0.0);
    // The closed forms beside the determinant are in double-double.
    const double gross = (problem_.ensemble.a.hi + dim_) * dim_ * kWidestLogPoint;
    return {value,
            error + kEpsilon<double> * (4 + 2 * std::fabs(value)) + kEpsilon<DoubleDouble> * gross};
  }

 private:
  Cost cost_of_runs() const {
    if (bits_ + kWordBits > kMostBits) return kOutOfReach;
    const double entries = 1.0 * dim_ * dim_;
    const double terms = bits_ + std::sqrt(bits_ * problem_.ensemble.a.hi);
    return {2 * (entries * (dim_ / 3.0 + 5) * operation_cost(false, bits_) +
                 terms * short_product_work() * costs::kKhatriSeries),
            entries * scalar_bytes(false, bits_)};
  }
  double short_product_work() const { return costs::kShortProduct * (kWordBits * 8 + bits_); }

  KhatriValue settled(double w) {
    const int first_bits = bits_;
    for (; meter_.allows(cost_of_runs()); bits_ += bits_ / (2 * kWordBits) * kWordBits) {
      try {
        const KhatriValue shorter = run(w, bits_);
        KhatriValue longer = run(w, bits_ + kWordBits);
        // Far into the outer tail the slope is below every precision.
        longer.error =
            std::fabs(shorter.log - longer.log) + std::fabs(shorter.log_slope - longer.log_slope);
        if (longer.error < kRunsAgree * log_allowance(longer.log)) return longer;
      } catch (const std::domain_error&) {
        continue;  // a pivot has rounded to zero
      }
    }
    bits_ = first_bits;
    return {kNaN, kNaN};
  }

  // With f(s) = y^-s G(s, y) and c(s) = e^-y / Gamma(s + 1), f(s) = y f(s + 1) + c(s) for the lower
  // tail and y f(s + 1) - c(s) for the upper. A row's k-th derivative is (s)_k f(s + k). The
  // derivative in log w adds the same multiple of c(s - 1) to each row of a group.
  KhatriValue run(double w, int bits) {
    const Precision precision(bits);
    const std::vector<Group>& groups = problem_.ensemble.b.groups();
    const bool is_lower = problem_.direction > 0;
    int count = 0;  // of the shapes
    for (const Group& group : groups) count = std::max(count, dim_ + group.count - 1);
    const DoubleDouble least = problem_.ensemble.a - (dim_ - 1.0);
    const DoubleDouble start = is_lower ? least + (count - 1.0) : least;
    const std::vector<LongFloat> sources = inverse_gammas(LongFloat(least), count, is_lower);
    LongGamma gamma(start, [&](double steps) { meter_.spend(steps * short_product_work()); });

    std::vector<LongRow> rows;
    LongRow side;
    DoubleDouble log = -log_of_whole(w);
    for (const Group& group : groups) {
      const DoubleDouble y = exact_product(w, group.value.re.hi);
      const LongGammaTail found = gamma.at(y, !is_lower);
      log += (found.log_unit - start * precise_log(y)) * group.count;
      const LongFloat factor = is_lower ? LongFloat(y) : 1.0 / LongFloat(y);
      std::vector<LongFloat> tails(count, found.tail);
      for (int j = count - 2; j >= 0 && is_lower; --j)
        tails[j] = factor * tails[j + 1] + found.term * sources[j + 1];
      for (int j = 1; j < count && !is_lower; ++j)
        tails[j] = factor * (tails[j - 1] + found.term * sources[j]);
      std::vector<LongFloat> rising(dim_, 1);
      for (int k = 0; k < group.count; ++k) {
        LongRow& row = rows.emplace_back();
        for (int j = 0; j < dim_; ++j) {
          row.emplace_back(rising[j] * tails[j + k]);
          rising[j] = rising[j] * (LongFloat(least) + (j + k));
        }
        side.emplace_back(found.term);
        meter_.spend(3 * dim_ * operation_cost(false, bits));
      }
    }
    const LongFactors factors(std::move(rows), [&](double products) {
      meter_.spend(products / 2 * operation_cost(false, bits));
    });
    const LongRow solution = factors.solve(side);
    LongComplex slope(0);
    for (int j = 0; j < dim_; ++j) slope += solution[j] * sources[j];
    const Scaled<ComplexDD> size = scaled_of(factors.determinant());
    const DoubleDouble mantissa = size.mantissa.re.hi < 0 ? -size.mantissa.re : size.mantissa.re;
    return {(log + precise_log(mantissa) + kLog2 * static_cast<double>(size.exponent)).hi,
            scaled_of(slope).log_size()};
  }

  // 1 / Gamma(least + j) for j up to `count`, over that at the shape after the start.
  static std::vector<LongFloat> inverse_gammas(const LongFloat& least, int count, bool is_lower) {
    std::vector<LongFloat> values(count + 1, 1);
    for (int j = count - 1; j >= 0; --j) values[j] = values[j + 1] * (least + j);
    const LongFloat unit = 1.0 / values[is_lower ? count : 1];
    for (LongFloat& value : values) value = value * unit;
    return values;
  }

  // Of the determinant with G = 1, which is Vandermonde's.
  DoubleDouble log_of_whole(double w) {
    const std::vector<Group>& groups = problem_.ensemble.b.groups();
    double power = 0;  // of w
    if (!log_differences_) log_differences_ = log_differences();
    for (const Group& group : groups) power += group.count * (dim_ - group.count) / 2.0;
    return *log_differences_ + (DoubleDouble(power) - problem_.ensemble.a * dim_) * precise_log(w);
  }

  DoubleDouble log_differences() const {
    const std::vector<Group>& groups = problem_.ensemble.b.groups();
    DoubleDouble sum = -problem_.ensemble.a * problem_.ensemble.b.log_determinant();
    for (std::size_t g = 0; g < groups.size(); ++g) {
      for (int k = 2; k < groups[g].count; ++k) sum += precise_log(k) * (groups[g].count - k);
      for (std::size_t h = 0; h < g; ++h) {
        sum += precise_log(groups[h].value.re - groups[g].value.re) *
               (1.0 * groups[g].count * groups[h].count);
      }
    }
    return sum;
  }

  const ExtremeProblem& problem_;
  int dim_;
  Meter& meter_;
  int bits_;  // that the last point needed
  std::optional<DoubleDouble> log_differences_;
  std::optional<std::pair<double, KhatriValue>> last_;  // a quantile asks twice at each point
};

}  // namespace

std::unique_ptr<Method> khatri_method(const ExtremeProblem& problem, const RoughShape& rough_shape,
                                      Meter& meter) {
  if (problem.ensemble.theta.hi != 1 || problem.b) return nullptr;
  return std::make_unique<KhatriLaw>(problem, rough_shape, meter);
}

}  // namespace matpfq
