#include "pfq/minors/minor_series.h"

#include <optional>
#include <utility>
#include <vector>

#include "pfq/engine/two_run_terms.h"
#include "pfq/labels/label_series.h"
#include "pfq/minors/vector_recurrence.h"

namespace matpfq {

namespace {

// 0F0 and 1F0, whose sums are the coefficients of e^(t tr X) and of det(I - t X)^-a:
//   k T_k = tr X T_{k-1},   and   k T_k = a sum n_i u_i with u_i <- x_i (u_i + T_{k-1}).
template <class T>
class PowerSumRecurrence {
 public:
  PowerSumRecurrence(const Series& series, const std::vector<T>& x, Meter& meter)
      : groups_(series.x.groups()),
        meter_(meter),
        sums_(x.size(), Scaled<T>::zero()),
        slopes_(series.wanted.in_x ? x.size() : 0) {
    for (const T& value : x) x_.emplace_back(value);
    if (series.is(1, 0)) a_.emplace(convert<T>(series.parameters.upper[0]));
  }

  Scaled<T> next() {
    auto total = Scaled<ComplexDD>::zero();
    for (std::size_t i = 0; i < x_.size(); ++i) {
      const Scaled<T> carried = a_ ? sums_[i] + term_ : term_;
      if (!slopes_.empty()) slopes_[i] = a_ ? *a_ * carried : carried;
      sums_[i] = x_[i] * carried;
      total += sums_[i].template as<ComplexDD>() * groups_[i].count;
    }
    meter_.spend(20 * static_cast<double>(x_.size()));
    term_ = total.as<T>() * a_.value_or(Scaled<T>::one()) / Scaled<T>(T(++degree_));
    return term_;
  }

  const std::vector<Scaled<T>>& slopes() const { return slopes_; }
  double bytes() const { return static_cast<double>(2 * x_.size() * sizeof(Scaled<T>)); }

 private:
  const std::vector<Group>& groups_;
  Meter& meter_;
  std::optional<Scaled<T>> a_;
  std::vector<Scaled<T>> x_;
  std::vector<Scaled<T>> sums_;
  std::vector<Scaled<T>> slopes_;
  Scaled<T> term_ = Scaled<T>::one();
  double degree_ = 0;
};

bool is_free_of_subtraction(const Series& series) {
  return !series.is(2, 1) && series.x.has_one_sign() && series.has_positive_coefficients();
}

template <class T>
std::vector<T> eigenvalues_of(const Series& series, double multiple) {
  std::vector<T> x;
  x.reserve(series.x.groups().size());
  for (const Group& group : series.x.groups()) x.push_back(convert<T>(group.value) * multiple);
  return x;
}

template <class T>
struct PowerSumTerms final : TwoRunTerms<T, PowerSumRecurrence<T>> {
  explicit PowerSumTerms(const TermSetup& setup) {
    const Series& series = setup.series;
    this->start(series, !is_free_of_subtraction(series), [&](double multiple, bool /*jitter*/) {
      return PowerSumRecurrence<T>(series, eigenvalues_of<T>(series, multiple), setup.meter);
    });
  }
};

// Level p reaches T_k only from k = p on. Where the last upper parameter is j theta, the levels
// above j do not reach it at all.
int top_level(const Series& series, double degree) {
  auto top = static_cast<int>(std::min<double>(series.x.rank(), degree));
  if (series.shape.rows() == series.x.rank()) return top;
  const Parameters parameters = in_stable_order(series.parameters);
  const auto box = vanishing_box(parameters.upper.back(), parameters.theta, series.x.rank());
  return box && box->column == 0 ? std::min(top, box->row) : top;
}

std::shared_ptr<StateGraph> graph_of(const Spectrum& x, int top, const TermSetup& setup) {
  return setup.workspace.shared<StateGraph>(
      [&](const StateGraph& known) { return known.serves(x, top); }, x, top, setup.meter);
}

template <class T>
struct MinorTerms final : TwoRunTerms<T, MinorRecurrence<T>> {
  explicit MinorTerms(const TermSetup& setup) {
    const Series& series = setup.series;
    const int top = top_level(series, setup.last_degree > 0 ? setup.last_degree : kInfinity);
    const auto graph = graph_of(series.x, top, setup);
    const Parameters parameters = in_stable_order(series.parameters);
    this->start(series, !is_free_of_subtraction(series), [&](double multiple, bool jitter) {
      return MinorRecurrence<T>(graph, parameters, eigenvalues_of<T>(series, multiple), setup.meter,
                                series.wanted.in_x, jitter ? kEpsilon<T> : 0);
    });
  }
};

// The eigenvalues that number its rows, if the series suits the vectors. That keeps every
// level, and checks their range seldom.
std::optional<Spectrum> vector_rows(const Series& series, double degree, int bits) {
  const auto is_moderate = [](const ComplexDD& z) { return modulus(z) > 1e-6 && modulus(z) < 1e9; };
  if (series.x.rank() < VectorMinorRecurrence::kRowBits || bits > kDoubleBits || series.is(2, 1) ||
      !series.is_real() || !series.parameters.all(is_moderate) ||
      !is_moderate(series.parameters.theta) || top_level(series, degree) < series.x.rank()) {
    return std::nullopt;
  }
  return VectorMinorRecurrence::outer_part(series.x);
}

struct VectorMinorTerms final : TwoRunTerms<double, VectorMinorRecurrence> {
  VectorMinorTerms(const TermSetup& setup, const Spectrum& rows) {
    const Series& series = setup.series;
    const auto graph = graph_of(rows, rows.rank(), setup);
    start(series, !is_free_of_subtraction(series), [&](double multiple, bool jitter) {
      return VectorMinorRecurrence(graph, series.parameters, series.x, multiple, setup.last_degree,
                                   series.wanted.in_x, jitter ? kEpsilon<double> : 0, setup.meter);
    });
  }
};

// Derivatives in the parameters are left to the labels.
bool is_short(const Series& series) { return !series.y && !series.wanted.direction.moves(); }
bool has_power_sums(const Series& series) {
  return is_short(series) && series.parameters.lower.empty();
}
bool has_minors(const Series& series) {
  return is_short(series) && series.parameters.lower.size() == 1;
}

}  // namespace

const char* recurrence_obstacle(const Series& series) {
  if (has_power_sums(series) && series.order() >= 0 && !series.restricted && !series.weight)
    return nullptr;
  return label_obstacle(series);
}

bool divides_by_zero(const Series& series, double degree) {
  if (series.parameters.lower.empty()) return false;
  LabelProblem problem = label_problem(series, degree);
  if (has_minors(series)) problem.top_depth = top_level(series, degree);
  return has_vanishing_divisor(problem, degree);
}

Cost recurrence_cost(const Series& series, double degree, bool degree_is_given, int bits) {
  if (bits > kDoubleDoubleBits || !(has_power_sums(series) || has_minors(series))) {
    return label_cost(series, degree, degree_is_given, bits);
  }
  const double runs = is_free_of_subtraction(series) ? 1 : 2;
  if (has_power_sums(series))
    return {runs * degree * 20 * static_cast<double>(series.x.groups().size()), 0};
  if (const auto rows = vector_rows(series, degree_is_given ? degree : kInfinity, bits)) {
    const GraphSize size = StateGraph::size_of(*rows, rows->rank());
    return {8 * size.edges + runs * (degree + 1) * VectorMinorRecurrence::work(size),
            runs * VectorMinorRecurrence::bytes(size)};
  }
  const GraphSize size =
      StateGraph::size_of(series.x, top_level(series, degree_is_given ? degree : kInfinity));
  const bool complex = !series.is_real();
  const double sweep = sweep_work(size, series.is(2, 1)) * operation_cost(complex, bits);
  return {8 * size.edges + runs * (degree + 1) * sweep,
          runs * size.bytes(series.is(2, 1) ? scalar_bytes(complex, bits) : 0)};
}

std::unique_ptr<TermSource> make_recurrence_terms(const TermSetup& setup) {
  const bool real = setup.series.is_real();
  if (has_power_sums(setup.series)) return make_for_scalar<PowerSumTerms>(setup, real);
  if (!has_minors(setup.series)) return make_label_terms(setup);
  const auto rows =
      vector_rows(setup.series, setup.last_degree > 0 ? setup.last_degree : kInfinity, setup.bits);
  return rows ? std::make_unique<VectorMinorTerms>(setup, *rows)
              : make_for_scalar<MinorTerms>(setup, real);
}

}  // namespace matpfq
