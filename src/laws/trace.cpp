// The trace is a sum of independent gamma variables, with the generating function
// M(t) = prod (1 - t / b_i)^-a. Each part is an integral of M(t) e^(-tw), over t for a tail, up a
// contour through its saddle point. There the integrand does not cancel, so both tails keep their
// relative accuracy, and the cost does not depend on df, on the point or on the spread of B.
#include <complex>
#include <vector>

#include "laws/ensemble.h"
#include "run/host.h"

namespace matpfq {

namespace {

Outline outline_of(const Ensemble& ensemble) {
  double mean = 0;
  double variance = 0;
  for (const Group& group : ensemble.b.groups()) {
    const double scale = 1 / group.value.re.hi;
    mean += ensemble.a.hi * group.count * scale;
    variance += ensemble.a.hi * group.count * scale * scale;
  }
  return {mean, std::min(1.0, std::sqrt(variance) / mean), ensemble.a.hi * ensemble.dim()};
}

// Below the range of a double, both laws are their power of w to all digits.
class SumLaw : public Law {
 public:
  using Law::Law;

  Estimate at(const Magnitude& w, Part part, double /*floor*/) final {
    constexpr double kSmallest = 1e-285;
    if (w.value() == kInfinity) return {part == Part::lower ? 0 : -kInfinity};
    if (w.value() >= kSmallest) return in_range(w.value(), part);
    const bool is_density = part == Part::density;
    Estimate estimate = in_range(kSmallest, is_density ? part : Part::lower);
    estimate.log +=
        (outline().power - (is_density ? 1 : 0)) * (w / Magnitude(kSmallest)).log_size();
    return part == Part::upper ? complement(estimate) : estimate;
  }

 private:
  virtual Estimate in_range(double w, Part part) = 0;
};

class GammaLaw final : public SumLaw {
 public:
  using SumLaw::SumLaw;

  Estimate in_range(double w, Part part) override {
    const double shape = outline().power;
    // What the rounding of w does. It is capped where only the logarithm is left, and is right.
    const double error = std::min(kEpsilon<double> * std::fabs(w - shape), 1e-4);
    if (part == Part::density) return {gamma_log_density(w, shape), error};
    return {host::gamma_log_tail(w, shape, part == Part::upper), error};
  }
};

class TraceLaw final : public SumLaw {
 public:
  TraceLaw(const Ensemble& ensemble, Meter& meter) : SumLaw(outline_of(ensemble)), meter_(meter) {
    for (const Group& group : ensemble.b.groups()) {
      poles_.push_back({group.value.re.hi, ensemble.a.hi * group.count});
    }
    poles_.push_back({0, 0});  // of order 1 for a tail
  }

  Estimate in_range(double w, Part part) override {
    poles_.back().order = part == Part::density ? 0 : 1;
    const double saddle = find_saddle(w, part);
    double log_peak = -saddle * w;
    double nearest = kInfinity;
    for (const Pole& pole : poles_) {
      if (pole.order == 0) continue;
      nearest = std::min(nearest, std::fabs(pole.distance));
      const bool is_far = std::fabs(saddle) < pole.place / 2;
      log_peak -=
          pole.order * (is_far ? std::log1p(-saddle / pole.place)
                               : std::log(std::fabs(pole.distance) / std::max(pole.place, 1.0)));
    }
    double curvature = 0;
    for (const Pole& pole : poles_) {
      if (pole.order > 0) curvature += pole.order * std::pow(nearest / pole.distance, 2);
    }
    const double width = nearest / std::sqrt(std::max(1.0, curvature));
    Estimate integral = integrate(w, width);
    integral.log += log_peak + std::log(width);
    return integral;
  }

 private:
  struct Pole {
    double place;
    double order;
    double distance = 0;  // from the saddle point
  };

  // Solves sum order / distance = w by bisection. The saddle lies below 0 for the lower tail,
  // between 0 and 1 for the upper and below 1 for the density. Its gap to 1 may be far below the
  // rounding of 1, so both are made from v.
  double find_saddle(double w, Part part) {
    double saddle = 0;
    const double precision = 1e-3 / std::sqrt(1 + outline().power);
    for (double low = -720, high = 700; high - low > precision;) {
      const double v = (low + high) / 2;
      const double size = std::exp(v);
      const double gap = part == Part::lower   ? 1 + size
                         : part == Part::upper ? size / (1 + size)
                                               : size;
      saddle = part == Part::lower ? -size : part == Part::upper ? 1 / (1 + size) : 1 - size;
      double slope = 0;
      for (Pole& pole : poles_) {
        pole.distance = pole.place == 0 ? -saddle : pole.place - 1 + gap;
        if (pole.order > 0) slope += pole.order / pole.distance;
      }
      (slope > w ? low : high) = v;
    }
    return saddle;
  }

  // The contour is the hyperbola saddle + width (kBend (cosh u - 1) + i sinh u). It stays within
  // 45 degrees of the vertical, where no factor of the integrand exceeds its value at the saddle.
  std::complex<double> integrand(double u, double w, double width) const {
    constexpr double kBend = 0.4142135623730951;
    const double sinh = std::sinh(u);
    const double cosh = std::sqrt(1 + sinh * sinh);
    const std::complex<double> offset(kBend * (cosh - 1), sinh);
    std::complex<double> exponent = -offset * (width * w);
    for (const Pole& pole : poles_) {
      if (pole.order == 0) continue;
      const std::complex<double> z = offset * (width / pole.distance);
      exponent -= pole.order * std::complex<double>(std::log1p(std::norm(z) - 2 * z.real()) / 2,
                                                    std::atan2(-z.imag(), 1 - z.real()));
    }
    meter_.spend(50 * static_cast<double>(poles_.size()));
    return std::exp(exponent) * std::complex<double>(kBend * sinh, cosh);
  }

  // The trapezoid rule, whose error is squared each time the step is halved.
  Estimate integrate(double w, double width) const {
    constexpr double kFarthest = 300;
    double sum = 0.5;
    double size = 0.5;
    double step = 0.25;
    double change = kInfinity;
    for (int round = 0; round < 8 && !(change < 1e-8); ++round) {
      const double before = sum * step;
      if (round > 0) step /= 2;
      for (int node = 1; node * step<kFarthest; node += round> 0 ? 2 : 1) {
        const std::complex<double> value = integrand(node * step, w, width);
        sum += value.imag();
        size += std::fabs(value.imag());
        if (std::norm(value) < 1e-36) break;
      }
      if (round > 0) change = std::fabs(before / (sum * step) - 1);
    }
    if (!(sum > 0)) return {0, kInfinity};
    const double rounding = kEpsilon<double> * (4 + std::sqrt(outline().power)) * size / sum;
    return {std::log(sum * step / kPi.hi), rounding + (change < 1e-8 ? 0 : change)};
  }

  Meter& meter_;
  std::vector<Pole> poles_;
};

}  // namespace

std::unique_ptr<Law> make_trace_law(const Ensemble& ensemble, Meter& meter) {
  if (ensemble.is_isotropic()) return std::make_unique<GammaLaw>(outline_of(ensemble));
  return std::make_unique<TraceLaw>(ensemble, meter);
}

}  // namespace matpfq
