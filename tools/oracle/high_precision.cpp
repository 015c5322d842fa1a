// Values of whole series in GMP floats of any length, for the accuracy sweep. Load with
// Rcpp::sourceCpp(), after PKG_LIBS is set to "-lgmpxx -lgmp". Each function returns log F.
// [[Rcpp::plugins(cpp17)]]
#include <algorithm>

#include "big.h"

namespace {

Big classical_series(const Bigs& a, const Bigs& b, const Big& x, double least_degree, double bits) {
  Accumulator accumulator(least_degree, bits);
  Big term = 1;
  for (double k = 0; accumulator.add(term); ++k) {
    term = term * x / (k + 1);
    for (const Big& upper : a) term = term * (upper + k);
    for (const Big& lower : b) term = term / (lower + k);
  }
  return accumulator.sum();
}

double size_of(const Big& z) { return std::sqrt(z.norm().get_d()); }

// Gauss's equation z (1 - z) f'' + (c - (a + b + 1) z) f' = a b f, in Taylor steps along the ray.
Big continued_gauss(const Big& a, const Big& b, const Big& c, const Big& x, double least_degree,
                    double bits) {
  Big z = x * (0.3 / size_of(x));
  Big value = classical_series({a, b}, {c}, z, least_degree, bits);
  Big slope = a * b / c * classical_series({a + 1, b + 1}, {c + 1}, z, least_degree, bits);
  for (bool arrived = false; !arrived;) {
    const double reach = 0.4 * std::min(size_of(z), size_of(z - 1)) / size_of(x - z);
    arrived = reach >= 1;
    const Big h = (x - z) * std::min(1.0, reach);
    const Big scale = h / (z * (Big(1) - z));
    Accumulator sum(least_degree, bits);
    Big before = value;
    Big term = slope * h;
    sum.add(before);
    slope = 0;
    for (double k = 0; sum.add(term); ++k) {
      slope = slope + term * (k + 1);
      const Big next =
          ((a + k) * (b + k) * before * h / (k + 1) - (c + k - (a + b + 1 + 2 * k) * z) * term) *
          scale / (k + 2);
      before = term;
      term = next;
    }
    value = sum.sum();
    slope = slope / h;
    z = z + h;
  }
  return value;
}

Big classical(const Bigs& a, const Bigs& b, const Big& x, double least_degree, double bits) {
  const bool ends = !a.empty() && a[0].im == 0 && a[0].re <= 0 && floor(a[0].re) == a[0].re;
  if (a.size() == b.size() + 1 && b.size() < 2 && size_of(x) > 0.97 && !ends) {
    return continued_gauss(a[0], b.empty() ? 1 : a[1], b.empty() ? 1 : b[0], x, least_degree, bits);
  }
  return classical_series(a, b, x, least_degree, bits);
}

Big determinant(Matrix rows) {
  Big product = 1;
  for (std::size_t j = 0; j < rows.size(); ++j) {
    product = product * rows[j][j];
    if (rows[j][j].norm() == 0) break;
    for (std::size_t i = j + 1; i < rows.size(); ++i) {
      const Big factor = rows[i][j] / rows[j][j];
      for (std::size_t k = j; k < rows.size(); ++k) rows[i][k] = rows[i][k] - factor * rows[j][k];
    }
  }
  return product;
}

Big vandermonde(const Bigs& x) {
  Big product = 1;
  for (std::size_t j = 0; j < x.size(); ++j) {
    for (std::size_t i = 0; i < j; ++i) product = product * (x[i] - x[j]);
  }
  return product;
}

// Pfaff's relation brings 2F1 into the unit disc. The caller multiplies by det(I - X)^-b.
void apply_pfaff(Bigs& a, const Big& c, Bigs& x) {
  a[0] = c - a[0];
  for (Big& value : x) value = value / (value - 1);
}

// One degree of the minor recurrence, on all subsets of the eigenvalues.
void sweep(Bigs& now, Matrix& carried, const Bigs& a, const Big& c, const Bigs& x, const Big& theta,
           double k) {
  const Bigs before = now;
  const std::size_t n = x.size();
  const auto lower = [&](double p) {
    return a.empty() ? Big(1) : (a.size() == 1 ? a[0] : c - a[0]) - theta * (p - 1);
  };
  for (std::size_t s = k == 0 ? 1 : 0; s < now.size(); ++s) {
    const double p = __builtin_popcountl(s);
    Big below;
    Big rest;
    for (std::size_t i = 0; i < n; ++i) {
      const bool has = (s >> i & 1) != 0;
      if (has) below = below + now[s ^ 1UL << i];
      if (a.size() == 2) rest = rest + carried[s][i];
      if (a.size() < 2 && k > 0 && (!has || a.size() == 1))
        rest = rest + x[i] * before[s | 1UL << i];
    }
    now[s] = (lower(p) * below + rest) / ((c - theta * (p - 1)) * p + k);
  }
  for (std::size_t s = 0; s < now.size() && a.size() == 2; ++s) {
    const double p = __builtin_popcountl(s);
    for (std::size_t i = 0; i < n; ++i) {
      const Big factor = (s >> i & 1) != 0 ? lower(p) : theta * p - a[1];
      carried[s][i] = x[i] * (carried[s][i] + factor * (now[s ^ 1UL << i] - now[s]));
    }
  }
}

}  // namespace

// alpha = 1 and distinct eigenvalues: determinants of classical functions (Khatri; Gross and
// Richards). `y` is empty for one argument.
// [[Rcpp::export]]
Rcpp::NumericVector by_determinant(const Rcpp::ComplexVector& upper,
                                   const Rcpp::ComplexVector& lower,
                                   const Rcpp::ComplexVector& first,
                                   const Rcpp::ComplexVector& second, double least_degree,
                                   int bits) {
  mpf_set_default_prec(bits);
  const Bigs a = from_r(upper);
  const Bigs b = from_r(lower);
  const Bigs x = from_r(first);
  const Bigs y = from_r(second);
  const int n = static_cast<int>(x.size());
  Matrix rows(n, Bigs(n));
  for (int i = 0; i < n; ++i) {
    Big power = 1;
    for (int j = n - 1; j >= 0; --j, power = power * x[i]) {
      rows[i][j] =
          y.empty()
              ? power * classical(shifted(a, -j), shifted(b, -j), x[i], least_degree, bits)
              : classical(shifted(a, 1 - n), shifted(b, 1 - n), x[i] * y[j], least_degree, bits);
    }
  }
  Big value = determinant(rows) / vandermonde(x) / vandermonde(y);
  for (int k = 0; k < n && !y.empty(); ++k) {
    for (int step = 0; step < k; ++step) {
      value = value * (step + 1.0);
      for (const Big& z : b) value = value * (z + (step + 1.0 - n));
      for (const Big& z : a) value = value / (z + (step + 1.0 - n));
    }
  }
  return logarithm(value);
}

// Any alpha: 0F1, 1F1 or 2F1 by the minor recurrence, with no grouping, scaling or transformation
// but Pfaff's. The tests hold that recurrence to the exact definition.
// [[Rcpp::export]]
Rcpp::NumericVector by_recurrence(const Rcpp::ComplexVector& upper,
                                  const Rcpp::ComplexVector& lower,
                                  const Rcpp::ComplexVector& first, double alpha, bool pfaff,
                                  double least_degree, int bits) {
  mpf_set_default_prec(bits);
  Bigs a = from_r(upper);
  const Big c = from_r(lower)[0];
  Bigs x = from_r(first);
  if (pfaff) apply_pfaff(a, c, x);
  Bigs now(1UL << x.size());
  Matrix carried(now.size(), Bigs(x.size()));
  now[0] = 1;
  Accumulator accumulator(least_degree, 70);
  double k = 0;
  do {
    sweep(now, carried, a, c, x, Big(1) / alpha, k++);
  } while (accumulator.add(now[0]));
  return logarithm(accumulator.sum());
}
