// The smallest eigenvalue, for any df above n - 1. P(W > w) is proportional to
// w^(na) e^(-w tr B) H[0], where, with g = r,
//   w H'[s] = -p (a + r - 1 - (p - 1) theta) H[s] - sum (n_i - s_i) b_i H[s + e_i]
//             + w (sum s_i b_i) H[s] - w (g - (p - 1) theta) sum s_i H[s - e_i].
// For B = I the density is proportional to w^(na - 1) e^(-nw) H[0], from the same system on n - 1
// eigenvalues with g = r + theta. That gives the lower tail without a difference.
#include <utility>
#include <vector>

#include "laws/ensemble.h"
#include "laws/far_series.h"
#include "laws/system_law.h"

namespace matpfq {

namespace {

LinearSystem system_of(const Ensemble& ensemble) {
  const bool isotropic = ensemble.is_isotropic();
  const double dropped = isotropic ? 1 : 0;
  const auto& [theta, a, b] = ensemble;
  const DoubleDouble g = ensemble.r() + theta * dropped;
  LinearSystem system{isotropic ? identity_spectrum(ensemble.dim() - 1) : b, {}, 0, 1, !isotropic};
  for (int p = 0; p <= system.b.rank(); ++p) {
    // n a - p (a + r - 1 - (p - 1) theta), in factors.
    const DoubleDouble own = (a - theta * p) * (ensemble.dim() - p) - dropped;
    system.levels.push_back({own, -dropped, 1, 0, g - theta * (p - 1)});
  }
  return system;
}

Outline outline_of(const Ensemble& ensemble) {
  const double a = ensemble.a.hi;
  const double power = (ensemble.a - ensemble.r() + 1.0).hi;
  const double root =
      (power + 0.5) / (std::sqrt(a + 0.5) + std::sqrt((ensemble.dim() - 1) * ensemble.theta.hi));
  const double centre =
      std::min(root * root * ensemble.dim() / ensemble.trace().hi, (a + 0.5) / ensemble.b.radius());
  return {centre, std::min(1.0, 1 / std::sqrt(power)), power};
}

class SmallestLaw final : public SystemLaw {
 public:
  SmallestLaw(Ensemble ensemble, Meter& meter)
      : SystemLaw(outline_of(ensemble), system_of(ensemble), ensemble.description(), meter),
        ensemble_(std::move(ensemble)),
        meter_(meter),
        far_(ensemble_.r() - ensemble_.a, ensemble_.r(), ensemble_.theta, ensemble_.b) {}

  // Far out, P(W > w) = Gamma_n(r) / Gamma_n(a) det(wB)^(a - r) e^(-w tr B) 2F0(r - a, r;
  // -(wB)^-1).
  Estimate at(double w, Part part, double floor) override {
    if (w < far_.start() || part == Part::lower) return SystemLaw::at(w, part, floor);
    const DoubleDouble excess = ensemble_.a - ensemble_.r();
    if (!log_constant_) {
      log_constant_ = (ensemble_.log_gamma_ratio(ensemble_.r(), ensemble_.a) +
                       excess * ensemble_.log_determinant())
                          .hi;
    }
    const double power = excess.hi * ensemble_.dim();
    const double trace = ensemble_.trace().hi;
    const double leading = *log_constant_ + power * std::log(w) - w * trace;
    if (leading + 100 + std::log(trace) < floor) return kNothing;
    std::vector<DoubleDouble> terms = far_.terms(meter_);
    for (std::size_t k = 0; part == Part::density && k < terms.size(); ++k) {
      terms[k] *= (DoubleDouble(static_cast<double>(k)) - power) / w + trace;
    }
    return {leading + std::log(far_.sum(terms, w))};
  }

 private:
  Ensemble ensemble_;
  Meter& meter_;
  FarSeries far_;
  std::optional<double> log_constant_;
};

}  // namespace

std::unique_ptr<Law> make_smallest_law(const Ensemble& ensemble, Meter& meter) {
  return std::make_unique<SmallestLaw>(ensemble, meter);
}

}  // namespace matpfq
