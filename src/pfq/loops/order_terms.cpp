#include "pfq/loops/order_terms.h"

#include <algorithm>
#include <numeric>
#include <optional>

#include "numeric/dense.h"
#include "numeric/gauss_legendre.h"

namespace matpfq {

namespace {

// A higher order is small, so its derivative in the parameters is a central difference. This is the
// step, relative to the margin, and a bound on the relative error that it leaves.
constexpr double kParameterStep = 2e-5;
constexpr double kUsualNewtonSteps = 4;
// Where Newton's method fails at t = 1, it is led there in this many stages.
constexpr int kLeadingStages = 8;

OrderTerm failed_term() { return {{kNaN, kNaN}, {}, {kNaN, kNaN}}; }

// The place t of Gauss's node s, and dt / ds, where s is even in log((t + before) / (1 + after -
// t)).
QuadratureNode crowded(double s, const Room& room) {
  const double whole = crowding_of(room);
  const double rise = std::expm1(whole * s);
  const double below = 1 / room.before;
  const double above = 1 / (1 + room.after);
  if (whole == 0) return {s, 1};
  const double sum = below + above * (1 + rise);
  return {rise / sum, whole * (1 + rise) * (below + above) / (sum * sum)};
}

}  // namespace

double Sizes::over(const Sizes& bounds) const {
  if (std::isnan(log + slope)) return kInfinity;
  return std::max(log == 0 ? 0 : log / bounds.log, slope == 0 ? 0 : slope / bounds.slope);
}

void OrderTerm::add(const OrderTerm& other, double factor) {
  value = {value.log + factor * other.value.log, value.slope + factor * other.value.slope};
  size = size + other.size * std::fabs(factor);
  shape.resize(std::max(shape.size(), other.shape.size()));
  for (std::size_t m = 0; m < other.shape.size(); ++m) shape[m] += factor * other.shape[m];
}

Sizes OrderTerm::distance(const OrderTerm& other) const {
  OrderTerm gap = *this;
  gap.add(other, -1);
  Sizes sizes{std::fabs(gap.value.log), std::fabs(gap.value.slope)};
  for (const double coefficient : gap.shape) sizes.slope += std::fabs(coefficient);
  return sizes;
}

// On one grid. Each solution starts from the one before, so t should move in short steps.
class OrderTerms::Integrand {
 public:
  Integrand(OrderTerms& terms, int order, int points)
      : problem_(terms.problem_),
        path_(terms.path_),
        meter_(terms.meter_),
        grid_(terms.grid(points)),
        weights_(path_.weights(grid_)),
        excess_(points, 1) {
    if (order > 0) higher_.emplace(grid_, problem_.bare.theta, order, meter_);
  }

  // The leading order over the root of its equation moves slowly, and is carried from t to t.
  bool move_to(double t) {
    stage_ = path_.stage(t);
    Doubles roots(grid_.size);
    leading_.resize(grid_.size);
    for (int k = 0; k < grid_.size; ++k) {
      roots[k] = stage_.equation.root({grid_.z[k], grid_.rest[k]});
      leading_[k] = roots[k] * excess_[k];
    }
    solver_.emplace(grid_, stage_, meter_);
    if (!solver_->solve(leading_)) return false;
    for (int k = 0; k < grid_.size; ++k) excess_[k] = leading_[k] / roots[k];
    t_ = t;
    return true;
  }

  OrderTerm term() {
    const bool moves = problem_.moves;
    Doubles slopes(grid_.size);
    if (!higher_) {
      values_ = leading_;
      if (moves) slopes = solver_->slopes(leading_, problem_.rates);
    } else if (moves) {
      const double step = kParameterStep * std::max(1.0, problem_.margin());
      values_ = moved_by(step);
      const Doubles behind = moved_by(-step);
      for (int k = 0; k < grid_.size; ++k) {
        slopes[k] = (values_[k] - behind[k]) / (2 * step);
        values_[k] = (values_[k] + behind[k]) / 2;
      }
    } else {
      values_ = higher_->solve(leading_, solver_->response(leading_));
    }
    const LogAndSlope known = higher_ ? LogAndSlope() : path_.known(t_, grid_);
    OrderTerm term{{-known.log, -known.slope}, {}, {}};
    for (int k = 0; k < grid_.size; ++k) {
      const LogAndSlope part{weights_[k] * values_[k], weights_[k] * slopes[k]};
      term.value = {term.value.log + part.log, term.value.slope + part.slope};
      term.size = term.size + Sizes{std::fabs(part.log), std::fabs(part.slope)};
    }
    return term;
  }

  // Of the last term.
  double roughness() const {
    constexpr std::size_t kHighest = 2;
    Doubles density = values_;
    for (int k = 0; k < grid_.size; ++k) density[k] *= grid_.slope[k] / grid_.rest[k];
    const Doubles coefficients = grid_.coefficients_of(density);
    const auto add_modulus = [](double sum, double entry) { return sum + std::fabs(entry); };
    const double all = std::accumulate(coefficients.begin(), coefficients.end(), 0.0, add_modulus);
    return all == 0 ? 0
                    : std::accumulate(coefficients.end() - kHighest, coefficients.end(), 0.0,
                                      add_modulus) /
                          all;
  }

  // Adds that of the last term.
  void add_shape(OrderTerm& term) const {
    Doubles ratios = values_;
    for (int k = 0; k < grid_.size; ++k) {
      ratios[k] /= problem_.shifted.root({grid_.z[k], grid_.rest[k]});
      term.size.slope = std::max(term.size.slope, std::fabs(ratios[k]));
    }
    term.shape = grid_.coefficients_of(ratios);
  }

 private:
  Doubles moved_by(double step) {
    LeadingOrder solver(grid_, {stage_.equation.moved(problem_.rates, step), stage_.mass}, meter_);
    Doubles leading = leading_;
    if (!solver.solve(leading)) leading.assign(grid_.size, kNaN);
    return higher_->solve(leading, solver.response(leading));
  }

  const LoopProblem& problem_;
  const LoopPath& path_;
  Meter& meter_;
  const Grid& grid_;
  Doubles weights_;
  Doubles excess_;
  std::optional<HigherOrders> higher_;
  // At the latest t.
  double t_ = 0;
  LoopStage stage_{};
  std::optional<LeadingOrder> solver_;
  Doubles leading_;
  Doubles values_;  // of the order
};

const Grid& OrderTerms::grid(int points) {
  return grids_.try_emplace(points, path_.measure, points, meter_.settings().simd).first->second;
}

Cost OrderTerms::cost(int order, int points) const {
  const double leading = kUsualNewtonSteps * solving_work(points, 4);
  if (order == 0) return {leading, 0};
  Cost cost = HigherOrders::cost(order, points);
  cost.work += leading + solving_work(points, points);
  return cost;
}

OrderTerm OrderTerms::at_end(int order, int points) {
  Integrand integrand(*this, order, points);
  if (!integrand.move_to(1)) {
    for (int i = 1; i <= kLeadingStages; ++i) {
      if (!integrand.move_to(crowded(1.0 * i / kLeadingStages, path_.room).place))
        return failed_term();
    }
  }
  OrderTerm term;
  term.add(integrand.term(), path_.factor(1) * (order == 0 ? 1 : std::min(1.0, path_.room.after)));
  if (order == 0) term.add({path_.start(grid(points)), {}, {}});
  if (order > 0) term.roughness = integrand.roughness();
  if (problem_.in_x) integrand.add_shape(term);
  return term;
}

OrderTerm OrderTerms::integral(int order, int points, int nodes) {
  Integrand integrand(*this, order, points);
  OrderTerm sum;
  if (order == 0) {
    sum.value = path_.start(grid(points));
    sum.size = {std::fabs(sum.value.log), std::fabs(sum.value.slope)};
  }
  for (const auto& [place, weight] : gauss_legendre(nodes)) {
    const auto [t, stretch] = crowded(place, path_.room);
    if (!integrand.move_to(t)) return failed_term();
    sum.add(integrand.term(), weight * stretch * path_.factor(t));
  }
  return sum;
}

}  // namespace matpfq
