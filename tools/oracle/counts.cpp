// The k-th root, an interval and the condition number from the moments of the weight, and Tracy and
// Widom's laws from Fredholm's determinant, in GMP floats of any length. Every small number is a
// plain difference. Load with Rcpp::sourceCpp(), after PKG_LIBS is set to "-lmpfr -lgmpxx -lgmp".
// [[Rcpp::plugins(cpp17)]]
#include <Rcpp.h>

#include <optional>

#include "weights.h"

namespace {

// Derivatives are differences over this relative step.
Real nudge() { return Real(1) >> 100; }

Real pfaffian(Matrix rows) {
  const int n = static_cast<int>(rows.size());
  Real product = 1;
  for (int j = 0; j < n && product != 0; j += 2) {
    product *= rows[j][j + 1];
    for (int i = j + 2; i < n && product != 0; ++i) {
      const Real first = rows[j + 1][i] / rows[j][j + 1];
      const Real second = rows[j][i] / rows[j][j + 1];
      for (int k = i + 1; k < n; ++k) rows[i][k] += first * rows[j][k] - second * rows[j + 1][k];
    }
  }
  return product;
}

// The integrals from 0 to a point: of the weight times powers, and at beta = 1 of its square.
struct Cut {
  Reals moments;
  Reals squares;
  Reals edges;
};

// A stretch of the line, in which each eigenvalue has this factor.
struct Stretch {
  const Cut& from;
  const Cut& to;
  Real factor;
};

class Ensemble {
 public:
  // The parameters are dim, df, the second df or 0, and beta.
  explicit Ensemble(const std::vector<double>& p)
      : n_(static_cast<int>(p[0])),
        beta_(p[3]),
        s_(beta_ / 2 * (Real(p[1]) - n_ + 1)),
        b_(p[2] > 0 ? Real(beta_ / 2 * (Real(p[2]) - n_ + 1)) : Real(0)),
        zero{Reals(4 * n_, 0), Reals(2 * n_, 0), Reals(n_, 0)},
        end(cut_of({1, Side::all, b_})),
        whole_(mass({{zero, end, 1}})) {}

  int dim() const { return n_; }
  Cut cut(const Real& x) const {
    return cut_of({b_ > 0 ? x : Real(x * beta_ / 2), Side::below, b_});
  }
  Real chance(const std::vector<Stretch>& stretches) const { return mass(stretches) / whole_; }

 private:
  Cut cut_of(const Weight& weight) const {
    Cut cut{weight.integrals(s_, beta_ == 1 ? n_ : 4 * n_), {}, {}};
    if (beta_ != 1) return cut;
    const bool is_gamma = b_ == 0;
    cut.squares = Weight{is_gamma ? Real(2 * weight.x) : weight.x, weight.side, 2 * b_}.integrals(
        2 * s_, 2 * n_);
    Real factor = is_gamma ? power(2, -2 * s_) : Real(1);
    for (Real& square : cut.squares) {
      square *= factor;
      if (is_gamma) factor /= 2;
    }
    for (Real edge = weight.edge(s_); static_cast<int>(cut.edges.size()) < n_; edge *= weight.x)
      cut.edges.push_back(edge);
    return cut;
  }

  Real mass(const std::vector<Stretch>& stretches) const {
    if (beta_ == 1) return real_mass(stretches);
    Reals moments(4 * n_, 0);
    for (const auto& [from, to, factor] : stretches) {
      for (int k = 0; k < 4 * n_; ++k) moments[k] += factor * (to.moments[k] - from.moments[k]);
    }
    if (beta_ == 2) return absolute_determinant(n_, [&](int i, int j) { return moments[i + j]; });
    Matrix skew(2 * n_, Reals(2 * n_, 0));
    for (int i = 0; i < 2 * n_; ++i) {
      for (int j = i + 1; j < 2 * n_; ++j) skew[i][j] = (j - i) * moments[i + j - 1];
    }
    return pfaffian(skew);
  }

  // The inner integrals follow by parts from their diagonal, as in laws.cpp.
  Real real_mass(const std::vector<Stretch>& stretches) const {
    const int size = n_ + n_ % 2;
    Matrix skew(size, Reals(size, 0));
    Reals before(n_, 0);
    for (const auto& [from, to, factor] : stretches) {
      Reals single(n_);
      for (int j = 0; j < n_; ++j) single[j] = to.moments[j] - from.moments[j];
      for (int j = 0; j < n_; ++j) {
        Real inner = single[j] * single[j] / 2;
        for (int i = j + 1; i < n_; ++i) {
          inner = ((s_ + i - 1) * inner - (to.squares[i + j - 1] - from.squares[i + j - 1]) +
                   from.edges[i - 1] * single[j]) /
                  (b_ > 0 ? Real(s_ + i - 1 + b_) : Real(1));
          skew[j][i] += factor * (factor * (single[i] * single[j] - 2 * inner) +
                                  before[j] * single[i] - before[i] * single[j]);
        }
      }
      for (int j = 0; j < n_; ++j) before[j] += factor * single[j];
    }
    for (int j = 0; j < n_ && size > n_; ++j) skew[j][n_] = before[j];
    return pfaffian(skew);
  }

  int n_;
  double beta_;
  Real s_;
  Real b_;

 public:
  const Cut zero;
  const Cut end;

 private:
  Real whole_;
};

// That fewer than k lie above x. The chances of the counts are the coefficients of a polynomial, by
// Newton's interpolation: through all its values, or for a few through values next to 0.
Real fewer_above(const Ensemble& ensemble, const Real& x, int k) {
  const Cut cut = ensemble.cut(x);
  const bool is_few = 8 * k < ensemble.dim();
  const int count = is_few ? k : ensemble.dim() + 1;
  const Real step = is_few ? small(4 * k) : Real(1);
  Reals terms;
  for (int j = 1; j <= count; ++j)
    terms.push_back(ensemble.chance({{ensemble.zero, cut, 1}, {cut, ensemble.end, j * step}}));
  for (int order = 1; order < count; ++order) {
    for (int j = count - 1; j >= order; --j) terms[j] = (terms[j] - terms[j - 1]) / (order * step);
  }
  for (int node = count - 2; node >= 0; --node) {
    for (int j = node; j + 1 < count; ++j) terms[j] -= (node + 1) * step * terms[j + 1];
  }
  Real sum = 0;
  for (int j = 0; j < k; ++j) sum += terms[j];
  return sum;
}

Real airy(const Real& x) {
  static std::optional<std::pair<Real, Real>> at_zero;
  if (!at_zero || at_zero->first.get_prec() != Real(0).get_prec()) {
    const Real third = Real(1) / 3;
    at_zero.emplace(power(3, -2 * third) / gamma(2 * third), -power(3, -third) / gamma(third));
  }
  const Real cube = x * x * x;
  Real even = at_zero->first;
  Real odd = at_zero->second * x;
  Real sum = even + odd;
  for (int k = 3; abs(even) > small(); k += 3)
    sum += (even *= cube / (k * (k - 1))) + (odd *= cube / (k * (k + 1)));
  return sum;
}

// Gauss's nodes on (-1, 1) and their weights.
std::pair<Reals, Reals> gauss_rule(int count) {
  std::pair<Reals, Reals> rule;
  for (int i = 0; i < count; ++i) {
    Real x = std::cos(M_PI * (i + 0.75) / (count + 0.5));
    Real slope = 0;
    for (int iteration = 0; iteration < 9; ++iteration) {
      Real before = 1;
      Real now = x;
      for (int k = 2; k <= count; ++k)
        before = std::exchange(now, Real(((2 * k - 1) * x * now - (k - 1) * before) / k));
      slope = count * (x * now - before) / (x * x - 1);
      x -= now / slope;
    }
    rule.first.push_back(x);
    rule.second.push_back(2 / ((1 - x * x) * slope * slope));
  }
  return rule;
}

}  // namespace

// The logarithms of both tails of the k-th largest, and of its density.
// [[Rcpp::export]]
std::vector<double> order_at(double x, int k, const std::vector<double>& parameters, int bits) {
  set_precision(bits);
  const Ensemble ensemble(parameters);
  const Real lower = fewer_above(ensemble, x, k);
  const Real step = nudge() * (parameters[2] > 0 ? x * (1 - x) : x);
  return {as_log(lower), as_log(1 - lower),
          as_log((fewer_above(ensemble, x + step, k) - lower) / step)};
}

// Those of the inside and the outside.
// [[Rcpp::export]]
std::vector<double> between_at(double low, double high, const std::vector<double>& parameters,
                               int bits) {
  set_precision(bits);
  const Ensemble ensemble(parameters);
  const Real inside = ensemble.chance({{ensemble.cut(low), ensemble.cut(high), 1}});
  return {as_log(inside), as_log(1 - inside)};
}

// Those of both tails and the density of the ratio, jointly with the logarithm of the largest.
// [[Rcpp::export]]
Rcpp::NumericMatrix condition_at(double ratio, const std::vector<double>& log_tops,
                                 const std::vector<double>& parameters, int bits) {
  set_precision(bits);
  const Ensemble ensemble(parameters);
  Rcpp::NumericMatrix logs(static_cast<int>(log_tops.size()), 3);
  for (int i = 0; i < logs.nrow(); ++i) {
    const Real top = exponential(log_tops[i]);
    const Cut high = ensemble.cut(top);
    const Cut higher = ensemble.cut(top * (1 + nudge()));
    const auto flow = [&](const Cut& low) -> Real {
      return (ensemble.chance({{low, higher, 1}}) - ensemble.chance({{low, high, 1}})) / nudge();
    };
    const Real lower = flow(ensemble.cut(top / ratio));
    logs(i, 0) = as_log(lower);
    logs(i, 1) = as_log(flow(ensemble.zero) - lower);
    logs(i, 2) =
        as_log((flow(ensemble.cut(top / (ratio * (1 + nudge())))) - lower) / (ratio * nudge()));
  }
  return logs;
}

// Those of both tails and the density at beta = 1 and 2, and at beta = 4 for s / sqrt(2). The
// operator is cut off after `length`.
// [[Rcpp::export]]
std::vector<double> tracy_widom_at(double s, int nodes, double length, int bits) {
  set_precision(bits);
  const auto [places, weights] = gauss_rule(nodes);
  const auto laws = [&, &places = places, &weights = weights](const Real& start) -> Reals {
    Matrix kernel(nodes, Reals(nodes));
    for (int i = 0; i < nodes; ++i) {
      for (int j = 0; j <= i; ++j)
        kernel[i][j] = kernel[j][i] = airy(start + length * (2 + places[i] + places[j]) / 4);
    }
    const auto with_sign = [&](int sign) {
      return absolute_determinant(nodes, [&](int i, int j) -> Real {
        return (i == j ? 1 : 0) + sign * kernel[i][j] * weights[j] * length / 4;
      });
    };
    const Real minus = with_sign(-1);
    const Real plus = with_sign(1);
    return {minus, minus * plus, (minus + plus) / 2};
  };
  const Reals here = laws(s);
  const Reals next = laws(s + nudge());
  std::vector<double> logs;
  for (int k = 0; k < 3; ++k) {
    const Real density = (next[k] - here[k]) / nudge() * sqrt(Real(k == 2 ? 2 : 1));
    logs.insert(logs.end(), {as_log(here[k]), as_log(1 - here[k]), as_log(density)});
  }
  return logs;
}
