#include "pfq/labels/label_series.h"

#include <algorithm>
#include <utility>

#include "ode/degree_recurrence.h"
#include "pfq/engine/multiples.h"
#include "pfq/engine/two_run_terms.h"
#include "pfq/labels/label_slopes.h"
#include "run/costs.h"

namespace matpfq {

namespace {

int last_degree_of(const TermSetup& setup) {
  return setup.last_degree > 0 ? setup.last_degree : DegreeRecurrence<double>::kEndless;
}

// The solve with L is accurate beside a block's largest state, which is enough if all weigh the
// same.
template <class T>
bool subtracts(const Series& series, const LinearSystem<T>& system) {
  if constexpr (kIsComplex<T>) {
    return true;
  } else {
    const auto is_negative = [](const auto& value) { return convert<double>(value) < 0; };
    return !series.x.has_one_sign() || (series.y && !series.y->has_one_sign()) ||
           std::any_of(system.decay.begin(), system.decay.end(), is_negative) ||
           std::any_of(system.weights.begin(), system.weights.end(), is_negative) ||
           !std::equal(system.shares.begin() + 1, system.shares.end(), system.shares.begin());
  }
}

template <class T>
class LabelRun : public DegreeRecurrence<T> {
 public:
  LabelRun(const LinearSystem<T>& system, const TermSetup& setup, double multiple, bool jitter)
      : DegreeRecurrence<T>(system, T(multiple), last_degree_of(setup), jitter, setup.meter),
        series_(&setup.series),
        multiple_(multiple) {
    if (series_->wanted.in_eigenvalues()) this->keep_flows();
  }

  Scaled<T> next() {
    this->advance();
    const auto scaled = [&](const T& sum) { return Scaled<T>(sum, this->exponent(0)); };
    if (series_->wanted.in_eigenvalues()) {
      slopes_from_flows(*series_, this->flows(), multiple_, scaled, slopes_);
    } else if (series_->wanted.any()) {
      slopes_.assign(1, Scaled<T>(this->tangent(), this->exponent(1)));
    }
    return scaled(this->mean());
  }

  const std::vector<Scaled<T>>& slopes() const { return slopes_; }

 private:
  const Series* series_;
  double multiple_;
  std::vector<Scaled<T>> slopes_;
};

template <class T>
class LabelTerms final : public TwoRunTerms<T, LabelRun<T>> {
 public:
  explicit LabelTerms(const TermSetup& setup)
      : system_(label_system<T>(label_problem(setup.series, last_degree_of(setup)), setup.meter)) {
    this->start(setup.series, subtracts(setup.series, system_),
                [this, setup](double multiple, bool jitter) {
                  return LabelRun<T>(system_, setup, multiple, jitter);
                });
  }

  double bytes() const override { return system_.bytes() + TwoRunTerms<T, LabelRun<T>>::bytes(); }

 private:
  LinearSystem<T> system_;
};

// Its error is measured by a run at another length.
class LongLabelTerms final : public TermSource {
 public:
  explicit LongLabelTerms(const TermSetup& setup)
      : series_(setup.series),
        problem_(with_divisors(label_problem(setup.series, last_degree_of(setup)),
                               last_degree_of(setup))),
        system_(label_system<LongComplex>(problem_, setup.meter)),
        recurrence_(system_, LongComplex(1), last_degree_of(setup), false, setup.meter),
        window_(window_with_signs(setup.series)),
        flows_(series_.wanted.in_eigenvalues() ? system_.products.size() : 0, LongComplex(0)) {
    if (!flows_.empty()) recurrence_.keep_flows();
  }

  DegreeSum next(int /*degree*/, const Magnitude& /*negligible*/) override {
    recurrence_.advance();
    const LongComplex term = shifted(recurrence_.mean(), recurrence_.exponent(0));
    total_ += term;
    const Scaled<ComplexDD> value = scaled_of(term);
    for (std::size_t i = 0; i < flows_.size(); ++i) {
      flows_[i] += shifted(recurrence_.flows()[i], recurrence_.exponent(0));
    }
    if (!series_.wanted.direction.moves()) return {value, value.size()};
    const LongComplex tangent = shifted(recurrence_.tangent(), recurrence_.exponent(1));
    tangent_ += tangent;
    return {value, value.size() + scaled_of(tangent).size()};
  }

  std::vector<SlopeSum> slopes() const override {
    if (flows_.empty()) return {{scaled_of(tangent_)}};
    std::vector<Scaled<ComplexDD>> slopes;
    slopes_from_flows(
        series_, flows_, 1, [](const LongComplex& sum) { return scaled_of(sum); }, slopes);
    std::vector<SlopeSum> sums;
    sums.reserve(slopes.size());
    for (const Scaled<ComplexDD>& slope : slopes) sums.push_back({slope});
    return sums;
  }

  int window() const override { return window_; }
  bool errs_in_proportion() const override { return !problem_.nudged; }
  double bytes() const override { return system_.bytes() + recurrence_.bytes(); }
  std::optional<Scaled<ComplexDD>> total() const override { return scaled_of(total_); }

 private:
  const Series& series_;
  LabelProblem problem_;
  LinearSystem<LongComplex> system_;
  DegreeRecurrence<LongComplex> recurrence_;
  int window_;
  std::vector<LongComplex> flows_;
  LongComplex total_{1};
  LongComplex tangent_{0};
};

// Whether decay + theta e is 0, -1, ..., -degree for some whole e from 0 to `most`.
bool meets_degree(const ComplexDD& decay, DoubleDouble theta, double most, double degree,
                  double scale) {
  constexpr double kLongestSearch = 1e4;
  const double rounding = 1e-14 * scale;
  if (modulus(decay.im) > rounding) return false;
  for (int e = 0; e <= most; ++e) {
    const DoubleDouble divisor = decay.re + theta * e;
    if (divisor.hi > rounding) return false;
    if (e > kLongestSearch ||
        (-divisor.hi < degree + 0.5 && modulus(fraction_of(divisor)) <= rounding))
      return true;
  }
  return false;
}

}  // namespace

const char* label_obstacle(const Series& series) {
  if (series.restricted || series.weight) return "it cannot sum `within` a partition";
  if (series.order() < 0) return "it needs at most one more parameter in `a` than in `b`";
  const auto moderate = [](const ComplexDD& z) {
    return modulus(z) < 1e30 && (modulus(z) > 1e-30 || is_zero(z));
  };
  if (!series.parameters.all(moderate) || !moderate(series.parameters.theta)) {
    return "it needs `a`, `b` and `alpha` between 1e-30 and 1e30 in size";
  }
  if (series.y && !(series.radius() > 1e-250 && series.radius() < 1e250)) {
    return "the eigenvalues of `x` and `y` have products beyond a double";
  }
  return nullptr;
}

LabelProblem label_problem(const Series& series, double degree) {
  const auto& [upper, lower, theta] = series.parameters;
  LabelProblem problem{series.parameters, series.x,
                       series.y.value_or(identity_spectrum(series.x.rank())),
                       static_cast<int>(std::min<double>(series.rank(), degree))};
  for (const ComplexDD& a : upper) {
    const std::optional<Box> box = vanishing_box(a, theta, series.rank());
    problem.endings.push_back(box && box->column < Shape::kEndless - 1 ? box : std::nullopt);
  }
  problem.direction = series.wanted.direction;
  // At a hidden pole, the closed system would give the limit in which `a` moves with `b`.
  const bool may_close =
      lower.size() == 1 && !series.y && (series.is_reflected || !series.hides_pole());
  for (std::size_t i = 0; i < upper.size() && may_close; ++i) {
    const auto box = vanishing_box(lower[0] - upper[i], theta, problem.top_depth,
                                   std::max(modulus(upper[i]), modulus(lower[0])));
    if (!box || box->column > 0 || box->row == 0 ||
        problem.direction.of_upper(i) != problem.direction.of_lower(0))
      continue;
    problem.top_depth = box->row;
    problem.closing = i;
  }
  return problem;
}

bool has_vanishing_divisor(const LabelProblem& problem, double degree) {
  constexpr double kMostBlocks = 1e6;  // more are not worth the search
  const auto& lower = problem.parameters.lower;
  const DoubleDouble theta = problem.parameters.theta;
  const double least = theta.hi * (problem.top_depth - 1) * (1 + 1e-13);
  if (std::all_of(lower.begin(), lower.end(), [&](const ComplexDD& b) { return b.re.hi > least; }))
    return false;
  if (label_size(problem).blocks > kMostBlocks) return true;
  const Layout layout = problem.layout();
  const bool exchanges = problem.y.with_zeros().size() > 1;
  bool vanishes = false;
  for_each_census(layout, [&](const std::vector<int>& census) {
    ComplexDD decay = theta * theta_count(census);
    double scale = modulus(decay);
    double most = 0;
    for (std::size_t level = 0; level < census.size(); ++level) {
      most += exchanges ? census[level] * (census[level] - 1.0) : 0;
      if (level == 0) continue;
      decay += lower[level - 1] * static_cast<double>(census[level]);
      scale += modulus(lower[level - 1]) * census[level];
    }
    vanishes =
        vanishes || (census[0] < layout.dim && meets_degree(decay, theta, most, degree, scale));
  });
  return vanishes;
}

// For p = q, each product z brings either e^z or a power of z. Only the rows without an end can
// have the first, and each upper parameter gives the second to the rows before b - a has one.
double recessive_bits(const Series& series) {
  constexpr int kLongestList = 10000;  // beyond it the cost alone rules out long floats
  if (series.dim() > kLongestList || series.order() != 1 || !series.is_real() ||
      series.terminates() || series.parameters.lower.empty() ||
      (series.y && !series.y->has_one_sign())) {
    return 0;
  }
  const auto& [upper, lower, theta] = series.parameters;
  const int rank = series.rank();
  int most_exponential = 0;
  while (series.shape.length(most_exponential) == Shape::kEndless) ++most_exponential;
  int least_exponential = rank;
  double parameter_size = theta.hi * rank;
  for (std::size_t i = 0; i < upper.size(); ++i) {
    std::optional<Box> first;
    for (const ComplexDD& b : lower) {
      const auto box = vanishing_box(b - upper[i], theta, rank, modulus(b) + modulus(upper[i]));
      if (box && (!first || box->row < first->row)) first = box;
    }
    least_exponential -= first ? first->row : rank;
    parameter_size += modulus(upper[i]) + modulus(lower[i]);
    // The system itself leaves out what the function lacks.
    if (first && first->column == 0 && first->row > 0 && label_problem(series).closing) return 0;
  }
  if (series.shape.rows() == most_exponential) most_exponential = rank;
  // The largest products first. A negative one is least with the least y.
  const double sign = series.y && !series.y->is_nonnegative() ? -1 : 1;
  if (series.x.rank() < series.dim() || (series.y && series.y->rank() < series.dim())) return 0;
  std::vector<double> x = series.x.listed<double>(rank);
  for (double& value : x) value *= sign;

  std::sort(x.rbegin(), x.rend());
  std::vector<double> y = series.y ? series.y->listed<double>(rank) : std::vector<double>(rank, 1);

  double loss = 0;
  for (int i = 0; i < rank; ++i) {
    const bool is_lacking = x[i] > 0 ? i >= most_exponential : i < least_exponential;
    const double z =
        std::fabs(x[i] * y[x[i] > 0 ? i : rank - 1 - std::max(0, least_exponential - 1 - i)]);
    if (is_lacking) loss += std::max(0.0, z - parameter_size * std::log(2 + z));
  }
  return loss / kLog2.hi;
}

int bits_to_foresee(const Series& series, int least) {
  return static_cast<int>(
      std::max<double>(least, std::min(2 * recessive_bits(series), 2.0 * kMostBits)));
}

LabelProblem with_divisors(LabelProblem problem, double degree) {
  problem.nudged = has_vanishing_divisor(problem, degree);
  return problem;
}

namespace {

Cost series_cost(const Job& job) {
  const Series& series = job.series;
  const double degree = job.extent.degree;
  const bool may_recede = job.bits > kDoubleDoubleBits && !job.extent.is_given;
  const int bits = may_recede ? bits_to_foresee(series, job.bits) : job.bits;
  const LabelProblem problem = label_problem(series, job.given_degree());
  const LabelSize size = label_size(problem);
  const bool complex = !series.is_real();
  const bool is_positive =
      series.parameters.upper.empty() && series.has_positive_terms() && !problem.direction.moves();
  const double runs = is_positive || bits > kDoubleDoubleBits ? 1 : 2;
  // Newton's form converges like Chebyshev's, which ends it early once the degree is large.
  const double root = std::sqrt(1 + 2 * problem.parameters.theta.hi * size.partners / size.states /
                                        (1 + degree / 2));
  const double exchanges =
      size.exchanges == 0
          ? 0
          : std::min(size.exchanges, 0.75 * bits / std::log((root + 1) / (root - 1)));
  // The deep states drop out towards the last degree.
  const double sweeps =
      degree + 1 - (job.extent.is_given && problem.q() > 0 ? 0.6 * problem.top_depth : 0);
  const double sweep = 0.6 * size.entries + 2 * size.states + costs::kLabelBlock * size.blocks +
                       (problem.saturates() ? 2 * size.segments : 0) +
                       exchanges * (size.states + 0.5 * size.partners);
  const double unit = operation_cost(complex, bits);
  return {size.setup_work() * std::max(1.0, unit / 5) + runs * sweeps * sweep * unit,
          size.bytes(scalar_bytes(complex, bits))};
}

const char* series_obstacle(const Job& job) {
  if (const char* why = label_obstacle(job.series)) return why;
  if (job.bits > kDoubleDoubleBits)
    return !job.extent.is_given && recessive_bits(job.series) > kMostBits ? kRecessive : nullptr;
  if (job.series.parameters.lower.empty()) return nullptr;
  const double last = job.last_degree();
  return has_vanishing_divisor(label_problem(job.series, last), last) ? kVanishingDivisor : nullptr;
}

std::unique_ptr<TermSource> make_terms(const TermSetup& setup) {
  return make_for_scalar<LabelTerms>(setup, setup.series.is_real());
}

std::unique_ptr<TermSource> make_long_terms(const TermSetup& setup) {
  return std::make_unique<LongLabelTerms>(setup);
}

}  // namespace

extern const Engine kLabels{
    routes::kLabels, series_obstacle, series_cost, describe_states,
    [](const TermSetup& setup) { return shared_by_multiples(make_terms, setup); }};
extern const Engine kLongLabels{routes::kLongLabels, series_obstacle, series_cost, describe_states,
                                make_long_terms};

}  // namespace matpfq
