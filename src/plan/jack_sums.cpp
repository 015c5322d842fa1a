#include "plan/jack_sums.h"

#include <numeric>
#include <utility>

namespace matpfq {

namespace {

using Factor = Scaled<DoubleDouble>;

// With a box's arm and leg, C_kappa / k! = P_kappa / prod(arm + 1 + theta leg) and
// J_kappa = P_kappa prod(arm / theta + leg + 1).
Factor normalizing_factor(const std::vector<int>& kappa, DoubleDouble theta,
                          Normalization normalization) {
  Factor factor = Factor::one();
  double boxes = 0;
  const int rows = static_cast<int>(kappa.size());
  for (int row = 0; row < rows; ++row) {
    int column_end = rows - 1;
    for (int column = 0; column < kappa[row]; ++column) {
      while (kappa[column_end] <= column) --column_end;
      const double arm = kappa[row] - column - 1;
      const double leg = column_end - row;
      factor =
          factor * Factor(normalization == Normalization::c ? ++boxes : theta * leg + (arm + 1));
      if (normalization == Normalization::j) factor = factor * Factor(arm / theta + (leg + 1));
    }
  }
  return factor;
}

Result weighted_sum(const Request& request, const Spectrum& x, Weight weight,
                    const Settings& settings) {
  Series series(request.parameters, x, std::nullopt, request.within);
  series.weight = std::move(weight);
  Workspace workspace(false);
  Meter meter(settings);
  return evaluate(request, std::move(series), workspace, meter);
}

}  // namespace

Result jack_function(const std::vector<int>& kappa, const Spectrum& x, DoubleDouble theta,
                     Normalization normalization, const Settings& settings) {
  const bool vanishes = static_cast<int>(kappa.size()) > x.rank();
  const int degree = vanishes ? 0 : std::accumulate(kappa.begin(), kappa.end(), 0);
  const auto weight = [&](const std::vector<int>& parts) {
    if (parts != kappa) return Scaled<ComplexDD>::zero();
    return normalizing_factor(kappa, theta, normalization).as<ComplexDD>();
  };
  return weighted_sum({{{}, {}, theta}, Shape::of(kappa), degree}, x, weight, settings);
}

Result jack_sum(const Weight& coefficient, const Spectrum& x, int degree, DoubleDouble theta,
                const Settings& settings) {
  std::vector<Factor> factorials{Factor::one()};
  const auto weight = [&](const std::vector<int>& parts) {
    const auto k = static_cast<std::size_t>(std::accumulate(parts.begin(), parts.end(), 0));
    if (k == factorials.size()) factorials.push_back(factorials.back() * static_cast<double>(k));
    return coefficient(parts) * factorials[k];
  };
  return weighted_sum({{{}, {}, theta}, std::nullopt, degree}, x, weight, settings);
}

Result pochhammer(const ComplexDD& a, const std::vector<int>& kappa, DoubleDouble theta,
                  Meter& meter) {
  constexpr double kBoxWork = 40;
  const Cost cost{kBoxWork * std::accumulate(kappa.begin(), kappa.end(), 0.0), 0};
  meter.begin_job();
  if (!meter.allows(cost)) meter.refuse(cost, "`kappa` has too many boxes");
  const int rows = static_cast<int>(kappa.size());
  const ComplexDD start = snapped(a, theta, rows);
  auto product = Scaled<ComplexDD>::one();
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < kappa[row]; ++column) {
      product =
          product * Scaled<ComplexDD>(start - ComplexDD(theta * row - static_cast<double>(column)));
      meter.spend(kBoxWork);
    }
  }
  return {product.as<Complex<double>>(), product.log_size(), kEpsilon<double>};
}

}  // namespace matpfq
