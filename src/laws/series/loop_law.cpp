#include "laws/series/loop_law.h"

#include <utility>

#include "pfq/loops/loop_value.h"

namespace matpfq {

namespace {

// With fewer distinct eigenvalues the other law needs no help.
constexpr std::size_t kLeastLoopGroups = 10;
// The tail is tried from this many of the body's widths below its centre.
constexpr double kLoopTailStart = 1;

class LoopTail final : public Law {
 public:
  LoopTail(std::unique_ptr<Law> law, Ensemble ensemble, std::optional<DoubleDouble> b, Meter& meter)
      : Law(law->rough_shape()),
        law_(std::move(law)),
        ensemble_(std::move(ensemble)),
        b_(b),
        meter_(meter) {}

  void expect(double points) override { law_->expect(points); }
  const char* route() const override { return is_by_loops_ ? kLoopRoute : law_->route(); }

  Estimate at(const Magnitude& w, Part part, double floor) override {
    is_by_loops_ = false;
    if (meter_.settings().route != nullptr) {
      if (const std::optional<Estimate> own = better(w, part, kInfinity)) return *own;
    }
    if (!(rough_shape().place_of(w) < -kLoopTailStart * rough_shape().spread))
      return law_->at(w, part, floor);
    try {
      const Estimate first = law_->at(w, part, floor);
      return is_enough(first, kTrustedError, floor) ? first
                                                    : better(w, part, first.error).value_or(first);
    } catch (const Failure&) {
      if (const std::optional<Estimate> own = better(w, part, kInfinity)) return *own;
      throw;
    }
  }

 private:
  std::optional<Estimate> better(const Magnitude& w, Part part, double other_error) {
    constexpr double kTwoDigits = 0.01;

    const std::optional<Estimate> own = by_loops(w.value(), part);
    is_by_loops_ =
        own && own->error < std::min(other_error, kTwoDigits * std::max(1.0, std::fabs(own->log)));
    return is_by_loops_ ? own : std::nullopt;
  }

  Parameters parameters() const {
    Parameters all{{ensemble_.a}, {ensemble_.a + ensemble_.r()}, ensemble_.theta};
    if (b_) all.upper.emplace_back(ensemble_.a + *b_);
    return all;
  }

  DoubleDouble log_constant() {
    if (!log_constant_) {
      const DoubleDouble r = ensemble_.r();
      meter_.spend(2 * costs::kPreciseGamma * ensemble_.dim());
      log_constant_ = ensemble_.log_gamma_ratio(r, ensemble_.a + r) +
                      ensemble_.a * ensemble_.log_determinant() +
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

  std::unique_ptr<Law> law_;
  Ensemble ensemble_;
  std::optional<DoubleDouble> b_;
  Meter& meter_;
  std::optional<DoubleDouble> log_constant_;
  bool is_by_loops_ = false;
};

}  // namespace

std::unique_ptr<Law> with_loop_tail(std::unique_ptr<Law> law, const Ensemble& ensemble,
                                    std::optional<DoubleDouble> b, Meter& meter) {
  const Settings& settings = meter.settings();
  const bool is_wanted = settings.route == nullptr ? ensemble.b.groups().size() >= kLeastLoopGroups
                                                   : settings.admits(kLoopRoute);
  if (!is_wanted) return law;
  return std::make_unique<LoopTail>(std::move(law), ensemble, b, meter);
}

}  // namespace matpfq
