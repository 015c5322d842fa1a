// The largest eigenvalue, in units of 1 / tr B: its mixture, and what stands in for that far out.
#include <utility>
#include <vector>

#include "laws/ensemble.h"
#include "laws/far_series.h"
#include "laws/largest_mixture.h"
#include "run/host.h"

namespace matpfq {

namespace {

class LargestLaw final : public Law {
 public:
  LargestLaw(Ensemble ensemble, Meter& meter)
      : Law(outline_of(ensemble)),
        ensemble_(std::move(ensemble)),
        meter_(meter),
        shape_(ensemble_.a + ensemble_.theta * (ensemble_.dim() - 1)),
        log_constant_((precise_log_gamma(ensemble_.theta) + precise_log_gamma(shape_) -
                       precise_log_gamma(ensemble_.a) -
                       precise_log_gamma(ensemble_.theta * ensemble_.dim()))
                          .hi),
        far_(-(ensemble_.theta * 2), ensemble_.a - ensemble_.theta, ensemble_.theta,
             Spectrum({{ComplexDD(-1), ensemble_.dim() - 1}})) {}

  // With B = I and u = w / n, the density of u is
  //   K dgamma(u; a + (n - 1) theta) E[prod (1 - l_j / u)^beta; all l_j < u]
  // over n - 1 eigenvalues l_j. The mean is below 1, and a larger B only lowers the upper tail.
  Estimate at(double w, Part part, double floor) override {
    const double u = w / trace_;
    if (part != Part::lower && u > shape_.hi) {
      const double log_density = log_constant_ + gamma_log_density(u, shape_.hi);
      const double bound = log_constant_ + host::gamma_log_tail(u, shape_.hi, true);
      if (bound + 1 < floor) return kNothing;
      if (!ensemble_.is_isotropic() && bound < kBeyondDoubleDouble) {
        return {part == Part::upper ? bound : log_density - std::log(trace_), kInfinity};
      }
      if (ensemble_.is_isotropic() && u > far_.start()) return far_out(u, part, log_density);
    }
    if (!mixture_) mixture_ = make_largest_mixture(ensemble_, is_refined(), meter_);
    return mixture_->at(w, part);
  }

  bool is_difference(Part tail) const override {
    return tail == Part::upper && !ensemble_.is_isotropic();
  }

 private:
  void forget() override { mixture_.reset(); }

  static constexpr double kBeyondDoubleDouble = -76;

  static Outline outline_of(const Ensemble& ensemble) {
    double effective_dim = 0;
    for (const Group& group : ensemble.b.groups()) effective_dim += group.count / group.value.re.hi;
    const double root =
        std::sqrt(ensemble.a.hi) + std::sqrt((effective_dim - 1) * ensemble.theta.hi);
    return {root * root * ensemble.trace().hi, std::min(1.0, 1 / root),
            ensemble.a.hi * ensemble.dim()};
  }

  // Far out, the mean above is 2F0(-beta, a - theta; I / u), and the tail follows term by term.
  Estimate far_out(double u, Part part, double log_density) {
    const std::vector<DoubleDouble>& terms = far_.terms(meter_);
    if (part == Part::density) return {log_density + std::log(far_.sum(terms, u) / trace_)};
    std::vector<DoubleDouble> tail = terms;
    for (std::size_t k = 1; k < tail.size(); ++k) {
      tail[k] += tail[k - 1] * (shape_ - static_cast<double>(k)) / far_.start();
    }
    return {log_density + std::log(far_.sum(tail, u))};
  }

  Ensemble ensemble_;
  Meter& meter_;
  double trace_ = ensemble_.trace().hi;
  DoubleDouble shape_;
  double log_constant_;  // of K
  FarSeries far_;
  std::unique_ptr<GammaMixture> mixture_;
};

}  // namespace

std::unique_ptr<Law> make_largest_law(const Ensemble& ensemble, Meter& meter) {
  return std::make_unique<LargestLaw>(ensemble, meter);
}

}  // namespace matpfq
