#include "laws/core/interpolated_method.h"

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

#include "numeric/chebyshev.h"

namespace matpfq {

namespace {

// Of the spans next to the centre, in widths of the body.
constexpr double kFirstSpanWidths = 1.5;
constexpr int kSpanNodes = 20;
// A span is fitted at this visit, if there are at least so many points, in about this many spans.
constexpr int kFittingVisit = 5;
constexpr double kPointsForFitting = 60;
constexpr double kUsualSpans = 5;
// One that is too rough, as at a kink, or in which the method gives out, is halved up to so many
// times. A half waits until its points have cost as much as a fit.
constexpr int kMostHalvings = 8;
// A node is found only if this multiple of a value's work is left: the point needs one too.
constexpr double kRoomForNode = 8;
// Bounds Lebesgue's constant, and the rest of the series over its last two terms.
constexpr double kInterpolationGrowth = 3;

class InterpolatedMethod final : public Method {
 public:
  InterpolatedMethod(std::unique_ptr<Method> method, Meter& meter)
      : Method(method->rough_shape()), method_(std::move(method)), meter_(meter) {}

  const Route& route() const override { return method_->route(); }
  const char* weakness() const override { return method_->weakness(); }
  void discard() override { method_->discard(); }
  void expect(double points) override {
    Method::expect(points);
    method_->expect(points);
  }
  bool holds(const Magnitude& w, Part part) const override {
    const auto fit = fits_.find({Span(rough_shape(), w).number, part});
    return fit != fits_.end() && !fit->second.at(rough_shape().place_of(w)).coefficients.empty();
  }
  Cost cost(const Magnitude& w, Part part) const override {
    return holds(w, part) ? Cost{} : method_->cost(w, part);
  }
  double share_of_cost() const override {
    return std::min(1.0, kUsualSpans * (kSpanNodes + kFittingVisit) / points());
  }

  Estimate at(const Magnitude& w, Part part, double floor) override {
    const double own_place = rough_shape().place_of(w);
    if (points() < kPointsForFitting || !std::isfinite(own_place))
      return method_->at(w, part, floor);
    const Span span(rough_shape(), w);
    Fit& fit = fits_.try_emplace({span.number, part}, Fit{span.middle, span.radius})
                   .first->second.at(own_place);
    const bool is_due = ++fit.visits >= (fit.halvings > 0 ? kSpanNodes : kFittingVisit);
    if (is_due && !fit.is_finished) find(fit, part);
    if (fit.coefficients.empty()) return measured(w, part, floor);
    std::array<double, 1> log{};
    chebyshev_sums(fit.coefficients, std::array{(own_place - fit.middle) / fit.radius}, log);
    return {log[0], fit.error};
  }

 private:
  // Chebyshev's series of the logarithm. It is empty unless it is as good as a first method must
  // be.
  struct Fit {
    double middle;
    double radius;
    int halvings = 0;
    int visits = 0;
    std::vector<Estimate> nodes{};  // so far
    bool is_finished = false;
    std::vector<double> coefficients{};
    double error = 0;
    std::vector<Fit> halves{};

    Fit& at(double place) {
      return halves.empty() ? *this : halves[place < middle ? 0 : 1].at(place);
    }
    void halve() {
      if (halvings == kMostHalvings) return;
      const double half = radius / 2;
      halves = {{middle - half, half, halvings + 1}, {middle + half, half, halvings + 1}};
    }
  };

  Estimate measured(const Magnitude& w, Part part, double floor) {
    const double work_before = meter_.job_work();
    const Estimate estimate = method_->at(w, part, floor);
    last_work_ = meter_.job_work() - work_before;
    return estimate;
  }

  // The nodes count as work for the visiting point. Those that it cannot afford wait for the next.
  void find(Fit& fit, Part part) {
    for (auto i = static_cast<int>(fit.nodes.size()); i < kSpanNodes; ++i) {
      const Magnitude w =
          rough_shape().point_at(fit.middle + fit.radius * chebyshev_node(i, kSpanNodes));
      if (!meter_.allows(method_->cost(w, part)) || !meter_.allows({kRoomForNode * last_work_, 0}))
        return;
      fit.is_finished = true;  // if the method refuses
      const Estimate node = measured(w, part, -kInfinity);
      if (!is_enough(node, kGoodEstimate, -kInfinity)) return fit.halve();
      fit.nodes.push_back(node);
      fit.is_finished = i + 1 == kSpanNodes;
    }
    std::array<double, kSpanNodes> logs{};
    Estimate worst{-kInfinity, 0};
    for (int i = 0; i < kSpanNodes; ++i) {
      worst = {std::max(worst.log, fit.nodes[i].log), std::max(worst.error, fit.nodes[i].error)};
      logs[i] = fit.nodes[i].log;
    }
    const auto coefficients = chebyshev_series(logs);
    fit.error = kInterpolationGrowth * (worst.error + std::fabs(coefficients[kSpanNodes - 1]) +
                                        std::fabs(coefficients[kSpanNodes - 2]));
    if (is_enough({worst.log, fit.error}, kGoodEstimate, -kInfinity)) {
      fit.coefficients.assign(coefficients.begin(), coefficients.end());
    } else {
      fit.halve();
    }
  }

  std::unique_ptr<Method> method_;
  Meter& meter_;
  double last_work_ = 0;  // of one value
  mutable std::map<std::pair<int, Part>, Fit> fits_;
};

}  // namespace

Span::Span(const RoughShape& rough_shape, const Magnitude& w) {
  const double width = kFirstSpanWidths * rough_shape.spread;
  const double place = rough_shape.place_of(w) / width;
  const int doublings = std::fabs(place) < 1 ? 0 : std::ilogb(place) + 1;
  const double far = std::ldexp(width, doublings);
  number = place < 0 ? -1 - doublings : doublings;
  radius = doublings == 0 ? far / 2 : far / 4;
  middle = place < 0 ? radius - far : far - radius;
}

std::unique_ptr<Method> interpolated(std::unique_ptr<Method> method, Meter& meter) {
  if (method == nullptr) return nullptr;
  return std::make_unique<InterpolatedMethod>(std::move(method), meter);
}

}  // namespace matpfq
