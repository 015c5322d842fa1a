#include "pfq/plan/blocks.h"

#include <numeric>
#include <utility>

#include "numeric/log_gamma.h"
#include "run/costs.h"
#include "run/failure.h"

namespace matpfq {

namespace {

using Multiplier = Scaled<DoubleDouble>;

// With a box's arm and leg, C_kappa / k! = P_kappa / prod(arm + 1 + theta leg) and
// J_kappa = P_kappa prod(arm / theta + leg + 1).
Multiplier normalizing_factor(const std::vector<int>& kappa, DoubleDouble theta,
                              Normalization normalization) {
  Multiplier factor = Multiplier::one();
  double boxes = 0;
  const int rows = static_cast<int>(kappa.size());
  for (int row = 0; row < rows; ++row) {
    int column_end = rows - 1;
    for (int column = 0; column < kappa[row]; ++column) {
      while (kappa[column_end] <= column) --column_end;
      const double arm = kappa[row] - column - 1;
      const double leg = column_end - row;
      factor = factor *
               Multiplier(normalization == Normalization::c ? ++boxes : theta * leg + (arm + 1));
      if (normalization == Normalization::j) factor = factor * Multiplier(arm / theta + (leg + 1));
    }
  }
  return factor;
}

Result weighted_sum(Series series, int degree, Weight weight, const Settings& settings) {
  series.weight = std::move(weight);
  Workspace workspace(false);
  Meter meter(settings);
  return evaluate({degree}, std::move(series), {}, workspace, meter);
}

}  // namespace

Normalization normalization_named(const std::string& name) {
  if (name == "C") return Normalization::c;
  if (name == "J") return Normalization::j;
  if (name == "P") return Normalization::p;
  throw bad_input(R"(`normalization` must be one of "C", "J", "P")");
}

Result jack_function(const std::vector<int>& kappa, const Spectrum& x, DoubleDouble theta,
                     Normalization normalization, const Settings& settings) {
  const bool vanishes = static_cast<int>(kappa.size()) > x.rank();
  const int degree = vanishes ? 0 : std::accumulate(kappa.begin(), kappa.end(), 0);
  const auto weight = [&](const std::vector<int>& parts) {
    if (parts != kappa) return Scaled<ComplexDD>::zero();
    return normalizing_factor(kappa, theta, normalization).as<ComplexDD>();
  };
  return weighted_sum({{{}, {}, theta}, x, std::nullopt, Shape::of(kappa)}, degree, weight,
                      settings);
}

Result jack_sum(const Weight& coefficient, const Spectrum& x, int degree, DoubleDouble theta,
                const Settings& settings) {
  std::vector<Multiplier> factorials{Multiplier::one()};
  const auto weight = [&](const std::vector<int>& parts) {
    const auto k = static_cast<std::size_t>(std::accumulate(parts.begin(), parts.end(), 0));
    if (k == factorials.size()) factorials.push_back(factorials.back() * static_cast<double>(k));
    return coefficient(parts) * factorials[k];
  };
  return weighted_sum({{{}, {}, theta}, x}, degree, weight, settings);
}

Result pochhammer(const ComplexDD& a, const std::vector<int>& kappa, DoubleDouble theta,
                  Meter& meter) {
  const Cost cost{costs::kPochhammerBox * std::accumulate(kappa.begin(), kappa.end(), 0.0), 0};
  const Meter::Budget budget(meter);
  if (!meter.allows(cost)) meter.refuse(cost, "`kappa` has too many boxes");
  const int rows = static_cast<int>(kappa.size());
  const ComplexDD start = snapped(a, theta, rows);
  auto product = Scaled<ComplexDD>::one();
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < kappa[row]; ++column) {
      product =
          product * Scaled<ComplexDD>(start - ComplexDD(theta * row - static_cast<double>(column)));
      meter.spend(costs::kPochhammerBox);
    }
  }
  return {product.as<Complex<double>>(), product.log_size(), kEpsilon<double>};
}

std::vector<int> vanishing_boxes(const ComplexDD& a, DoubleDouble theta, int rows) {
  std::vector<int> parts;
  if (!vanishing_box(a, theta, rows)) return parts;
  const ComplexDD start = snapped(a, theta, rows);
  for (int row = 0; row < rows; ++row) {
    const auto box = vanishing_box(start - ComplexDD(theta * row), theta, 1, theta.hi * row);
    if (box) parts.assign(row + 1, box->column + 1);
  }
  return parts;
}

Result multigamma(const ComplexDD& a, int dim, DoubleDouble theta, Meter& meter) {
  if (dim > 1e7) throw too_large("`dim` is above 1e7");
  bool is_pole = vanishing_box(a, theta, dim).has_value();
  DoubleDouble log_size = theta * (0.5 * dim * (dim - 1.0) * std::log(kPi.hi));
  DoubleDouble angle = 0;
  for (int row = 0; row < dim && !is_pole && std::isfinite(log_size.hi); ++row) {
    const ComplexDD z = a - ComplexDD(theta * row);
    is_pole = is_real(z) && z.re.hi <= 0 && fraction_of(z.re).hi == 0;
    const Complex<double> term = log_gamma(z);
    log_size = std::isfinite(log_size.hi + term.re) ? log_size + term.re : log_size.hi + term.re;
    angle = angle + term.im;
    meter.spend(costs::kGammaFactor);
  }
  if (is_pole) {
    throw Failure(Fault::pole,
                  "`a` = " + text(a.re.hi) + " is a pole of the multivariate gamma function.");
  }
  Complex<double> unit = unit_at(std::isfinite(angle.hi) ? angle : 0);
  if (is_real(a)) unit = std::copysign(1.0, unit.re);
  return {Term(unit) * scaled_exp<double>(log_size), log_size.hi, 0};
}

}  // namespace matpfq
