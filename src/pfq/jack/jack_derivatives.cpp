// A series by its partitions, with its derivatives. It takes any p and q, and two arguments.
#include <utility>
#include <vector>

#include "numeric/term_sum.h"
#include "pfq/engine/two_run_terms.h"
#include "pfq/jack/census.h"
#include "pfq/jack/corner_recurrence.h"
#include "pfq/jack/partition_cost.h"

namespace matpfq {

namespace {

std::size_t points_of(const Series& series) {
  return series.x.groups().size() + (series.y ? series.y->groups().size() : 0);
}

// The number of boxes that can be added to a typical partition.
double corners_at(const Series& series, double degree) {
  return 1 + std::min({1.0 * series.shape.rows(), 1.0 * series.shape.length(0),
                       0.8 * std::sqrt(degree)});
}

double partition_work(const Series& series, double degree) {
  const double corners = corners_at(series, degree);
  const auto points = static_cast<double>(points_of(series));
  return 120 + 4 * points + corners * corners * (6 + 0.5 * points);
}

// The Jack functions are found in T, and the terms in S.
template <class T, class S>
class CornerRun {
 public:
  // Each argument is divided by about its radius. With `jitter`, those divisors are others.
  CornerRun(const TermSetup& setup, double multiple, bool jitter)
      : series_(setup.series),
        meter_(setup.meter),
        radii_{series_.x.radius() * (jitter ? kOtherRadius : 1),
               series_.y ? series_.y->radius() * (jitter ? kOtherRadius : 1) : 1},
        recurrence_(make_recurrence()),
        scales_{Scaled<S>(S(radii_[0])) * multiple, Scaled<S>(S(radii_[1]))},
        slopes_(series_.wanted.in_eigenvalues() ? points_of(series_) : 1) {}

  Scaled<S> next() {
    const std::size_t split = series_.x.groups().size();
    const bool moves = series_.wanted.direction.moves();
    const double work = partition_work(series_, ++degree_) * operation_cost_of<T>();
    const std::vector<Coefficient> old = std::exchange(coefficients_, {});
    TermSum<S> sum;
    TermSum<S> tangent;
    // The gradient's sums share the exponent of the largest coefficient so far.
    std::vector<S> gradient(moves ? 0 : slopes_.size(), S(0));
    std::int64_t exponent = Scaled<S>::kZeroExponent;
    const auto visit = [&](const typename CornerRecurrence<T>::Found& found) {
      const Coefficient& before = old[found.parent];
      const Coefficient& factor = factor_of(found.box);
      const Scaled<RealOf<S>> ratio(convert<RealOf<S>>(found.ratio));
      Coefficient& own = coefficients_.emplace_back(
          Coefficient{before.value * factor.value * ratio, Scaled<S>::zero()});
      const S first = convert<S>(found.values[0]);
      const S second = series_.y ? convert<S>(found.values[1]) : S(1);
      sum.add(own.value * Scaled<S>(first * second));
      if (moves) {
        own.slope = (before.slope * factor.value + before.value * factor.slope) * ratio;
        tangent.add(own.slope * Scaled<S>(first * second));
      }
      if (own.value.exponent > exponent) {
        for (S& entry : gradient) entry = shifted(entry, exponent - own.value.exponent);
        exponent = own.value.exponent;
      }
      const S weight = shifted(own.value.mantissa, own.value.exponent - exponent);
      const std::array<S, 2> weights{weight * second, weight * first};
      for (std::size_t i = 0; i < gradient.size(); ++i) {
        gradient[i] += weights[i < split ? 0 : 1] * convert<S>(found.gradient[i]);
      }
      meter_.spend(work);
    };
    if constexpr (std::is_same_v<T, double>) {
      dispatch<T>(meter_.settings().simd, [&](auto /*lanes*/) { recurrence_.advance(visit); });
    } else {
      recurrence_.advance(visit);
    }
    if (moves) slopes_[0] = tangent.value().template as<S>();
    for (std::size_t i = 0; i < gradient.size(); ++i) {
      slopes_[i] = Scaled<S>(gradient[i], exponent) / scales_[i < split ? 0 : 1];
    }
    return sum.value().template as<S>();
  }

  const std::vector<Scaled<S>>& slopes() const { return slopes_; }
  double bytes() const { return recurrence_.bytes() + 2 * bytes_of(coefficients_); }

 private:
  static constexpr double kOtherRadius = 1.1547005383792515;

  // With its derivative in the direction.
  struct Coefficient {
    Scaled<S> value;
    Scaled<S> slope;
  };

  CornerRecurrence<T> make_recurrence() const {
    std::vector<T> points;
    std::vector<T> shares;
    for (std::size_t k = 0; k < (series_.y ? 2 : 1); ++k) {
      for (const Group& group : (k == 0 ? series_.x : *series_.y).groups()) {
        points.push_back(quotient(convert<T>(group.value), T(radii_[k])));
        shares.push_back(points.back() * static_cast<double>(group.count));
      }
    }
    return {series_.shape,     series_.parameters.theta, series_.dim(),
            std::move(points), std::move(shares),        series_.x.groups().size()};
  }

  // What a box brings to the Pochhammer symbols and to the powers of the radii.
  const Coefficient& factor_of(Box box) {
    if (box.row == static_cast<int>(factors_.size())) factors_.emplace_back();
    std::vector<Coefficient>& row = factors_[box.row];
    if (box.column < static_cast<int>(row.size())) return row[box.column];
    const auto& [upper, lower, theta] = series_.parameters;
    const Direction& direction = series_.wanted.direction;
    const ComplexDD content = DoubleDouble(box.column) - theta * box.row;
    Coefficient factor{scales_[0] * scales_[1], Scaled<S>::zero()};
    for (std::size_t i = 0; i < upper.size(); ++i) {
      const Scaled<S> own(convert<S>(upper[i] + content));
      factor = {factor.value * own, factor.slope * own + factor.value * direction.of_upper(i)};
    }
    for (std::size_t i = 0; i < lower.size(); ++i) {
      const Scaled<S> own(convert<S>(lower[i] + content));
      const Scaled<S> value = factor.value / own;
      factor = {value, (factor.slope - value * direction.of_lower(i)) / own};
    }
    return row.emplace_back(factor);
  }

  const Series& series_;
  Meter& meter_;
  std::array<double, 2> radii_;
  CornerRecurrence<T> recurrence_;
  std::array<Scaled<S>, 2> scales_;
  std::vector<Scaled<S>> slopes_;
  std::vector<Coefficient> coefficients_{{Scaled<S>::one(), Scaled<S>::zero()}};  // by partition
  std::vector<std::vector<Coefficient>> factors_;                                 // by box
  int degree_ = 0;
};

template <class T, class S>
struct CornerTermsIn final : TwoRunTerms<S, CornerRun<T, S>> {
  explicit CornerTermsIn(const TermSetup& setup) {
    this->start(setup.series, true, [&](double multiple, bool jitter) {
      return CornerRun<T, S>(setup, multiple, jitter);
    });
  }
};

template <class T>
using CornerTerms = CornerTermsIn<T, T>;

Cost cost(const Job& job) {
  const Series& series = job.series;
  const double degree = job.extent.degree;
  const int bits = job.bits;
  constexpr double kRuns = 2;
  constexpr double kPartitionBytes = 250;
  const Census census = take_census(series.shape, series.shape.rows(), degree);
  const bool complex = !series.is_real();
  const double scalars = 3 * corners_at(series, degree) * static_cast<double>(points_of(series));
  return {
      kRuns * census.partitions * partition_work(series, degree) * operation_cost(complex, bits),
      kRuns * census.tails * (kPartitionBytes + scalars * scalar_bytes(complex, bits))};
}

std::unique_ptr<TermSource> make_terms(const TermSetup& setup) {
  if (setup.bits > kDoubleDoubleBits)
    return std::make_unique<CornerTermsIn<LongComplex, ComplexDD>>(setup);
  return make_for_scalar<CornerTerms>(setup, setup.series.is_real());
}

const char* obstacle(const Job& job) {
  return job.series.wanted.any() ? nullptr : "it is for derivatives";
}

}  // namespace

extern const Engine kJackDerivatives{"jack derivatives",  "jack",    Turn::first, obstacle, cost,
                                     describe_partitions, make_terms};
extern const Engine kLongJackDerivatives{
    "long jack derivatives", "jack", Turn::repair, obstacle, cost, describe_partitions, make_terms};

}  // namespace matpfq
