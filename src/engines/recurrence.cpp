#include "engines/recurrence.h"

#include <optional>
#include <utility>
#include <vector>

#include "states/minor_recurrence.h"

namespace matpfq {

namespace {

// 0F0 and 1F0, whose sums are the coefficients of e^(t tr X) and of det(I - t X)^-a:
//   k T_k = tr X T_{k-1},   and   k T_k = a sum n_i u_i with u_i <- x_i (u_i + T_{k-1}).
template <class T>
class PowerSumRecurrence {
 public:
  PowerSumRecurrence(const Series& series, const std::vector<T>& x, Meter& meter)
      : groups_(series.x.groups()), meter_(meter), sums_(x.size(), Scaled<T>::zero()) {
    for (const T& value : x) x_.emplace_back(value);
    if (series.is(1, 0)) a_.emplace(convert<T>(series.parameters.upper[0]));
  }

  Scaled<T> next() {
    auto total = Scaled<ComplexDD>::zero();
    for (std::size_t i = 0; i < x_.size(); ++i) {
      sums_[i] = x_[i] * (a_ ? sums_[i] + term_ : term_);
      total += sums_[i].template as<ComplexDD>() * groups_[i].count;
    }
    meter_.spend(20 * static_cast<double>(x_.size()));
    term_ = total.as<T>() * a_.value_or(Scaled<T>::one()) / Scaled<T>(T(++degree_));
    return term_;
  }

  double bytes() const { return static_cast<double>(2 * x_.size() * sizeof(Scaled<T>)); }

 private:
  const std::vector<Group>& groups_;
  Meter& meter_;
  std::optional<Scaled<T>> a_;
  std::vector<Scaled<T>> x_;
  std::vector<Scaled<T>> sums_;
  Scaled<T> term_ = Scaled<T>::one();
  double degree_ = 0;
};

bool is_free_of_subtraction(const Series& series) {
  return !series.is(2, 1) && series.x.has_one_sign() && series.has_positive_coefficients();
}

// A recurrence that subtracts is run twice, the second time at a multiple of x. That rounds
// differently, and the difference measures the error, which no sum of moduli bounds usefully.
template <class T, class Recurrence>
class CheckedEngine : public Engine {
 public:
  DegreeSum next(int /*degree*/, const Magnitude& /*negligible*/) final {
    const Scaled<T> value = first_->next();
    DegreeSum sum{value.template as<ComplexDD>(), value.size()};
    if (!second_) return sum;
    power_ = power_ * Scaled<DoubleDouble>(kMultiple);
    const Scaled<T> expected = value * power_.as<RealOf<T>>();
    sum.noise = (second_->next() - expected).size() / power_.size() * 4;
    return sum;
  }

  int window() const final { return window_; }
  double bytes() const final { return first_->bytes() * (second_ ? 2 : 1); }

 protected:
  // make(x, jitter) builds one run.
  template <class Make>
  void start(const Series& series, const Make& make) {
    std::vector<T> x;
    x.reserve(series.x.groups().size());
    for (const Group& group : series.x.groups()) x.push_back(convert<T>(group.value));
    if (is_free_of_subtraction(series)) {
      first_.emplace(make(std::move(x), 0));
      return;
    }
    first_.emplace(make(x, 0));
    for (T& value : x) value = value * kMultiple;
    second_.emplace(make(std::move(x), kEpsilon<T>));
    // With eigenvalues spaced evenly on a circle, all but every n-th sum vanish.
    window_ = series.x.is_real() ? 2 : std::max(2, static_cast<int>(series.x.groups().size()));
  }

 private:
  static constexpr double kMultiple = 0.7853981633974483;

  std::optional<Recurrence> first_;
  std::optional<Recurrence> second_;
  Scaled<DoubleDouble> power_ = Scaled<DoubleDouble>::one();
  int window_ = 1;
};

template <class T>
struct PowerSumEngine final : CheckedEngine<T, PowerSumRecurrence<T>> {
  explicit PowerSumEngine(const EngineSetup& setup) {
    this->start(setup.series, [&](const std::vector<T>& x, double /*jitter*/) {
      return PowerSumRecurrence<T>(setup.series, x, setup.meter);
    });
  }
};

template <class T>
struct MinorEngine final : CheckedEngine<T, MinorRecurrence<T>> {
  explicit MinorEngine(const EngineSetup& setup) {
    const Series& series = setup.series;
    const int top = top_level(series, setup.last_degree > 0 ? setup.last_degree : kInfinity);
    const auto graph = setup.workspace.shared<StateGraph>(
        [&](const StateGraph& known) { return known.serves(series.x, top); }, series.x, top,
        setup.meter);
    const Parameters parameters = in_stable_order(series.parameters);
    this->start(series, [&](std::vector<T> x, double jitter) {
      return MinorRecurrence<T>(graph, parameters, std::move(x), setup.meter, jitter);
    });
  }
};

// The divisor k + p (c - (p - 1) theta) can vanish where the function has no pole.
bool has_vanishing_divisor(const Series& series, double degree) {
  const ComplexDD c = series.parameters.lower[0];
  const DoubleDouble theta = series.parameters.theta;
  const int top = top_level(series, degree);
  const double first = std::clamp(std::floor(c.re.hi / theta.hi), 1.0, top + 1.0);
  if (top - first > 1e6) return true;  // not worth the search
  for (auto p = static_cast<int>(first); p <= top; ++p) {
    const ComplexDD rest = (c - ComplexDD(theta * (p - 1))) * static_cast<double>(p);
    const double k = std::nearbyint(-rest.re.hi);
    if (k >= 0 && k <= degree && modulus(rest + ComplexDD(k)) <= 1e-14 * (k + p * modulus(c))) {
      return true;
    }
  }
  return false;
}

}  // namespace

// Level p reaches T_k only from k = p on. Where the last upper parameter is j theta, the levels
// above j do not reach it at all.
int top_level(const Series& series, double degree) {
  auto top = static_cast<int>(std::min<double>(series.x.rank(), degree));
  if (series.shape.rows() == series.x.rank()) return top;
  const Parameters parameters = in_stable_order(series.parameters);
  const auto box = vanishing_box(parameters.upper.back(), parameters.theta, series.x.rank());
  return box && box->column == 0 ? std::min(top, box->row) : top;
}

const char* recurrence_obstacle(const Series& series, double degree) {
  if (series.y) return "it takes one matrix argument";
  if (series.restricted || series.weight) return "it cannot sum `within` a partition";
  if (series.is(0, 0) || series.is(1, 0)) return nullptr;
  const auto& [upper, lower, theta] = series.parameters;
  if (lower.size() != 1 || upper.size() > 2) return "it covers 0F0, 1F0, 0F1, 1F1 and 2F1 only";
  const auto moderate = [](const ComplexDD& z) {
    return modulus(z) < 1e30 && (modulus(z) > 1e-30 || is_zero(z));
  };
  if (!series.parameters.all(moderate) || !moderate(theta)) {
    return "it needs `a`, `b` and `alpha` between 1e-30 and 1e30 in size";
  }
  if (has_vanishing_divisor(series, degree)) {
    return "for this `b`, which is at most (n - 1) / alpha, it would divide by zero";
  }
  return nullptr;
}

Cost recurrence_cost(const Series& series, double degree, bool degree_is_given,
                     bool double_double) {
  const double runs = is_free_of_subtraction(series) ? 1 : 2;
  if (series.parameters.lower.empty()) {
    return {runs * degree * 20 * static_cast<double>(series.x.groups().size()), 0};
  }
  const GraphSize size =
      StateGraph::size_of(series.x, top_level(series, degree_is_given ? degree : kInfinity));
  const bool complex = !series.is_real();
  const double sweep = sweep_work(size, series.is(2, 1)) * step_cost(complex, double_double);
  return {8 * size.edges + runs * (degree + 1) * sweep,
          runs * size.bytes(series.is(2, 1) ? scalar_bytes(complex, double_double) : 0)};
}

std::unique_ptr<Engine> make_recurrence_engine(const EngineSetup& setup) {
  const bool real = setup.series.is_real();
  if (setup.series.parameters.lower.empty()) return make_for_scalar<PowerSumEngine>(setup, real);
  return make_for_scalar<MinorEngine>(setup, real);
}

}  // namespace matpfq
