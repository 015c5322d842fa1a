#include "laws/series/loop_law.h"

#include <utility>

#include "pfq/loops/loop_value.h"

namespace matpfq {

namespace {

// With fewer eigenvalues the other methods need no help.
constexpr int kLeastLoopDimension = 10;
// The tail is tried from this many of the body's widths below its centre.
constexpr double kLoopTailStart = 1;

class LoopTail final : public Method {
 public:
  LoopTail(const ExtremeProblem& problem, const RoughShape& rough_shape, Meter& meter)
      : Method(rough_shape), ensemble_(problem.ensemble), b_(problem.b), meter_(meter) {}

  const Route& route() const override { return routes::kLoops; }
  const char* weakness() const override {
    return "the point lies too far into the lower tail for an exact method in this dimension, and "
           "not far enough for the approximation of that tail";
  }

  Cost cost(const Magnitude& w, Part part) const override {
    const bool is_low = part != Part::upper && ensemble_.dim() >= kLeastLoopDimension &&
                        rough_shape().place_of(w) < -kLoopTailStart * rough_shape().spread;
    if (!is_low) return kOutOfReach;
    return {costs::kLoopTail + (log_constant_ ? 0 : constant_work()), 0};
  }

  Estimate at(const Magnitude& w, Part part, double /*floor*/) override {
    return by_loops(w.value(), part).value_or(kNoEstimate);
  }

 private:
  double constant_work() const { return 2 * costs::kPreciseGamma * ensemble_.dim(); }

  Parameters parameters() const {
    Parameters all{{ensemble_.a}, {ensemble_.a + ensemble_.r()}, ensemble_.theta};
    if (b_) all.upper.emplace_back(ensemble_.a + *b_);
    return all;
  }

  DoubleDouble log_constant() {
    if (!log_constant_) {
      meter_.spend(constant_work());
      log_constant_ = ensemble_.log_leading_constant() +
                      (b_ ? ensemble_.log_gamma_ratio(ensemble_.a + *b_, *b_) : DoubleDouble(0));
    }
    return *log_constant_;
  }

  std::optional<Estimate> by_loops(double w, Part part) {
    std::vector<double> x = ensemble_.b.listed<double>(ensemble_.dim());
    for (double& one : x) one *= -w;
    LoopProblem problem(parameters(), {x.data(), x.size()}, part == Part::density);
    if (problem.obstacle() != nullptr || !meter_.allows(loop_cost(problem))) return std::nullopt;
    const DoubleDouble power = ensemble_.a * ensemble_.dim();
    const DoubleDouble offset = log_constant() + power * precise_log(w);
    problem.offset = offset.hi;
    const std::optional<FactoredSum> found = loop_value(problem, 0, meter_);
    if (!found) return std::nullopt;
    const Estimate lower{std::min(0.0, (offset + found->factor.log.re).hi),
                         found->sum.truncation.value()};
    if (part != Part::density) return part == Part::lower ? lower : complement(lower);
    DoubleDouble slope = power;
    double error = 0;
    for (std::size_t i = 0; i < x.size(); ++i) {
      slope += found->sum.slopes[i].value.re * x[i];
      error -= found->sum.slopes[i].error * x[i];
    }
    if (!(slope.hi > error)) return std::nullopt;
    return Estimate{lower.log + std::log(slope.hi / w), lower.error + error / slope.hi};
  }

  const Ensemble& ensemble_;
  std::optional<DoubleDouble> b_;
  Meter& meter_;
  std::optional<DoubleDouble> log_constant_;
};

}  // namespace

std::unique_ptr<Method> loop_method(const ExtremeProblem& problem, const RoughShape& rough_shape,
                                    Meter& meter) {
  if (problem.direction < 0) return nullptr;
  return std::make_unique<LoopTail>(problem, rough_shape, meter);
}

}  // namespace matpfq
