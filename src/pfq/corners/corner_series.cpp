// A series by its partitions, through the corner recurrence, with its derivatives if they are
// wanted. It takes any p and q, and two arguments, at a cost that does not grow with the dimension.
// Methods for pFq, "The corner recurrence".
#include <tuple>
#include <utility>
#include <vector>

#include "numeric/term_sum.h"
#include "pfq/corners/corner_recurrence.h"
#include "pfq/engine/two_run_terms.h"
#include "pfq/jack/census.h"
#include "pfq/jack/partition_cost.h"

namespace matpfq {

namespace {

// A graph that is kept between calls takes at most this many bytes, and this share of the limit.
constexpr double kMostKeptBytes = 64e6;
constexpr double kKeptShare = 0.1;
// A sum without a last degree makes room for this many past its forecast.
constexpr int kSpareDegrees = 4;
// Terms that come to less than this share of the sum count as its error, and need no second run.
constexpr double kUncheckedShare = 2e-14;

// The number of boxes that can be added to a typical partition.
double corners_at(const Series& series, double degree) {
  return 1 + std::min({1.0 * series.shape.rows(), 1.0 * series.shape.length(0),
                       0.8 * std::sqrt(degree)});
}

// The way to hold one argument's polynomials that has the fewest lanes, for a typical partition.
std::pair<Basis, double> basis_for(const Series& series, const Spectrum& x, double degree) {
  const auto points = static_cast<double>(x.groups().size());
  const auto other = series.wanted.in_eigenvalues()
                         ? std::pair(Basis::coefficients, degree)
                         : std::pair(Basis::moments, 1 + degree / corners_at(series, degree));
  // A gradient from coefficients has more rounding error, so they must save half.
  return points <= (series.wanted.in_eigenvalues() ? 2 : 1) * other.second
             ? std::pair(Basis::points, points)
             : other;
}

// Of one argument in one run.
double partition_work(const Series& series, const Spectrum& x, double degree, double scalar_work) {
  const double corners = corners_at(series, degree);
  const double lanes = basis_for(series, x, degree).second;
  const double products = scalar_work == 1 ? costs::kCornerVector * std::ceil(lanes / 4) : lanes;
  return (costs::kCornerPartition + corners * corners * products) * scalar_work;
}

template <class Real>
std::shared_ptr<CornerGraph<Real>> graph_for(const Series& series, const Settings& settings) {
  const double room = std::min(kMostKeptBytes, kKeptShare * settings.max_memory);
  const auto make = [&](double bytes) {
    return std::make_shared<CornerGraph<Real>>(series.shape, series.dim(), bytes);
  };
  if constexpr (std::is_same_v<Real, double>) {
    return settings.recent->find_or<CornerGraph<double>>(
        std::tuple(series.shape, series.dim(), series.parameters.theta, room),
        [&] { return make(room); });
  } else {
    return make(0);
  }
}

// The Jack functions are found in T, and the terms in S.
template <class T, class S>
class CornerRun {
 public:
  using Graph = CornerGraph<RealOf<T>>;
  using Coefficients = LargeVector<Scaled<S>>;

  // Each argument is divided by about its radius. Each run has its own divisors.
  CornerRun(const TermSetup& setup, std::shared_ptr<Graph> graph, double multiple)
      : series_(setup.series),
        meter_(setup.meter),
        graph_(std::move(graph)),
        gaps_(series_.parameters.theta),
        radii_{series_.x.radius() / std::sqrt(multiple),
               series_.y ? series_.y->radius() / std::sqrt(multiple) : 1},
        scales_{Scaled<S>(S(radii_[0])) * multiple, Scaled<S>(S(radii_[1]))} {
    start(setup.last_degree > 0 ? setup.last_degree : setup.likely_degree + kSpareDegrees);
  }

  Scaled<S> next() {
    const int degree = level_->degree;
    if (degree == last_degree_ && has_moments_) {
      start(degree + kSpareDegrees + degree / 8);
      while (level_->degree < degree) advance();
    }
    advance();
    Scaled<S> unit = Scaled<S>::one();
    for (const auto& argument : arguments_) unit.exponent += argument.exponent();
    const auto term_of = [&](const Coefficients& coefficients) {
      TermSum<S> sum;
      const T* const first = arguments_[0].values();
      const T* const second = series_.y ? arguments_[1].values() : nullptr;
      for (std::size_t p = 0; p < coefficients.size(); ++p) {
        const S own =
            second != nullptr ? convert<S>(first[p]) * convert<S>(second[p]) : convert<S>(first[p]);
        sum.add(coefficients[p] * Scaled<S>(own));
      }
      return sum.value().template as<S>() * unit;
    };
    find_coefficients();
    slopes_.clear();
    if (series_.wanted.direction.moves()) slopes_.push_back(term_of(tangents_));
    for (std::size_t k = 0; k < arguments_.size() && series_.wanted.in_eigenvalues(); ++k)
      add_gradient(k, unit / scales_[k]);
    return term_of(coefficients_);
  }

  const std::vector<Scaled<S>>& slopes() const { return slopes_; }
  double bytes() const {
    double sum = level_->bytes() + gaps_.bytes() + 4 * bytes_of(coefficients_);
    for (const auto& argument : arguments_) sum += argument.bytes();
    return sum;
  }

 private:
  // With its derivative in the direction.
  struct Coefficient {
    Scaled<S> value;
    Scaled<S> slope;
  };

  const Spectrum& spectrum(std::size_t k) const { return k == 0 ? series_.x : *series_.y; }
  S value(std::size_t k, int p) const {
    return k < arguments_.size() ? convert<S>(arguments_[k].values()[p]) : S(1);
  }

  void start(int last_degree) {
    last_degree_ = last_degree;
    level_ = Graph::degree_zero();
    arguments_.clear();
    for (std::size_t k = 0; k < (series_.y ? 2 : 1); ++k) {
      const Basis basis = basis_for(series_, spectrum(k), last_degree).first;
      has_moments_ = has_moments_ || basis == Basis::moments;
      arguments_.emplace_back(CornerLanes<T>(spectrum(k), radii_[k], basis, last_degree, meter_),
                              series_.wanted.in_eigenvalues());
    }
  }

  void advance() {
    const int degree = level_->degree + 1;
    gaps_.cover(series_.shape, degree);
    level_ = graph_->after(*level_, gaps_, meter_);
    for (std::size_t k = 0; k < arguments_.size(); ++k) {
      const double work = partition_work(series_, spectrum(k), degree, operation_cost_of<T>());
      arguments_[k].advance(*level_, gaps_, work, meter_);
    }
  }

  void find_coefficients() {
    add_factors(level_->degree);
    const Coefficients old = std::exchange(coefficients_, Coefficients(level_->origins.size()));
    const auto ratio_of = [](const auto& origin) {
      return Scaled<RealOf<S>>(convert<RealOf<S>>(origin.ratio));
    };
    Scaled<S>* next = coefficients_.data();
    for (const auto& origin : level_->origins) {
      const Scaled<S> own = old[origin.parent] * factor_of(origin.box).value * ratio_of(origin);
      next->mantissa = own.mantissa;
      next++->exponent = own.exponent;
    }
    if (!series_.wanted.direction.moves()) return;
    const Coefficients old_tangents = std::exchange(tangents_, {});
    for (const auto& origin : level_->origins) {
      const Coefficient& factor = factor_of(origin.box);
      tangents_.push_back(
          (old_tangents[origin.parent] * factor.value + old[origin.parent] * factor.slope) *
          ratio_of(origin));
    }
  }

  // The lanes' sums share the exponent of the largest coefficient.
  void add_gradient(std::size_t k, const Scaled<S>& unit) {
    const CornerRecurrence<T>& own = arguments_[k];
    std::int64_t exponent = Scaled<S>::kZeroExponent;
    for (const Scaled<S>& one : coefficients_) exponent = std::max(exponent, one.exponent);
    std::vector<S> lanes(own.gradient_width(), S(0));
    for (int p = 0; p < level_->size(); ++p) {
      const S weight = shifted(coefficients_[p].mantissa, coefficients_[p].exponent - exponent) *
                       value(1 - k, p);
      const T* const gradient = own.gradient(p);
      for (std::size_t l = 0; l < lanes.size(); ++l) lanes[l] += weight * convert<S>(gradient[l]);
    }
    for (const S& entry : own.lanes().at_points(std::move(lanes)))
      slopes_.push_back(Scaled<S>(entry, exponent) * unit);
    meter_.spend(costs::kCornerSlope * static_cast<double>(spectrum(k).groups().size()));
  }

  const Coefficient& factor_of(Box box) const { return factors_[box.row][box.column]; }

  // A box first appears as the corner of a rectangle.
  void add_factors(int degree) {
    factors_.resize(std::min(degree, series_.shape.rows()));
    for (int row = 0; row < static_cast<int>(factors_.size()); ++row) {
      const Box box{row, degree / (row + 1) - 1};
      if (degree % (row + 1) == 0 && box.column < series_.shape.length(row))
        factors_[row].push_back(box_factor(box));
    }
  }

  // What a box brings to the Pochhammer symbols and to the powers of the radii.
  Coefficient box_factor(Box box) const {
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
    return factor;
  }

  const Series& series_;
  Meter& meter_;
  std::shared_ptr<Graph> graph_;
  ContentGaps<RealOf<T>> gaps_;
  std::array<double, 2> radii_;
  std::array<Scaled<S>, 2> scales_;
  typename Graph::Level level_;
  std::vector<CornerRecurrence<T>> arguments_;
  int last_degree_ = 0;  // that moments reach
  bool has_moments_ = false;
  std::vector<Scaled<S>> slopes_;
  Coefficients coefficients_{Scaled<S>::one()};    // by partition
  Coefficients tangents_{Scaled<S>::zero()};       // their derivatives in the direction
  std::vector<std::vector<Coefficient>> factors_;  // by box
};

template <class T, class S>
struct CornerTermsIn final : TwoRunTerms<S, CornerRun<T, S>> {
  explicit CornerTermsIn(const TermSetup& setup) {
    const auto graph = graph_for<RealOf<T>>(setup.series, setup.meter.settings());
    TermSetup later = setup;
    if (setup.last_degree > 0 && setup.bits == kDoubleBits) {
      this->checked_ = bound_tail(setup.series, setup.last_degree, kUncheckedShare);
      later.last_degree = static_cast<int>(this->checked_.degree);
    }
    this->start(setup.series, true, [setup, later, graph](double multiple, bool is_later) {
      return CornerRun<T, S>(is_later ? later : setup, graph, multiple);
    });
  }
};

template <class T>
using CornerTerms = CornerTermsIn<T, T>;

Cost cost(const Job& job) {
  constexpr double kRuns = 2;
  constexpr double kPartitionBytes = 250;
  const Series& series = job.series;
  const double degree = job.extent.degree;
  const Census census = take_census(series.shape, series.shape.rows(), degree);
  const bool complex = !series.is_real();
  const double scalar_work = operation_cost(complex, job.bits);
  // A graph in doubles is likely to be kept.
  const double link =
      costs::kCornerLink * (job.bits > kDoubleBits ? operation_cost(false, job.bits) : 0.5);
  Cost sum{costs::kPartitionSetup + link * census.partitions,
           kRuns * census.tails * kPartitionBytes};
  const double gaps = (4 * std::min<double>(series.shape.rows(), degree) + 1) *
                      (4 * std::min<double>(series.shape.length(0), degree) + 1);
  sum.memory += kRuns * 2 * gaps * scalar_bytes(false, job.bits);
  for (const Spectrum* x : {&series.x, series.y ? &*series.y : nullptr}) {
    if (x == nullptr) continue;
    const auto points = static_cast<double>(x->groups().size());
    const double each_point =
        scalar_work * (series.wanted.in_eigenvalues() ? costs::kCornerSlope : 1);
    sum.work += kRuns * (census.partitions * partition_work(series, *x, degree, scalar_work) +
                         degree * (costs::kCornerDegree + points * each_point));
    const double lanes = 3 + basis_for(series, *x, degree).second;
    sum.memory += kRuns * (census.tails * 3 * corners_at(series, degree) * lanes + 8 * points) *
                  scalar_bytes(complex, job.bits);
  }
  if (!job.extent.is_given) sum.work *= costs::kCornersForeseen;
  return sum;
}

// At degree k, an eigenvalue with the share s of the trace costs digits once s^2 k is past a few.
// Then a second sum in double-double is likely. A long job is worth the attempt all the same, since
// Algorithm 4.2 would take several times as long.
Cost cost_of_value(const Job& job) {
  constexpr double kSafeConcentration = 4;
  const auto loses_digits = [&](const Spectrum& x) {
    double trace = 0;
    for (const Group& group : x.groups()) trace += group.count * modulus(group.value) / x.radius();
    return job.extent.degree > kSafeConcentration * trace * trace;
  };
  const Series& series = job.series;
  const bool may_cancel = loses_digits(series.x) || (series.y && loses_digits(*series.y));
  Cost sum = cost(job);
  if (may_cancel && job.bits == kDoubleBits)
    sum.work += std::min(costs::kCornersCancelling * sum.work, costs::kToPolish);
  return sum;
}

std::unique_ptr<TermSource> make_terms(const TermSetup& setup) {
  if (setup.bits > kDoubleDoubleBits)
    return std::make_unique<CornerTermsIn<LongComplex, ComplexDD>>(setup);
  return make_for_scalar<CornerTerms>(setup, setup.series.is_real());
}

const char* obstacle(const Job& job) {
  return job.series.wanted.any() ? nullptr : "it is for derivatives";
}

const char* corners_obstacle(const Job& job) {
  return job.series.weight ? "it takes no weights" : nullptr;
}

}  // namespace

// For derivatives it is also what `method = "jack"` means.
extern const Engine kCorners{routes::kCorners, corners_obstacle, cost_of_value, describe_partitions,
                             make_terms};
extern const Engine kJackDerivatives{routes::kJackDerivatives, obstacle, cost, describe_partitions,
                                     make_terms};
extern const Engine kLongJackDerivatives{routes::kLongJackDerivatives, obstacle, cost,
                                         describe_partitions, make_terms};

}  // namespace matpfq
