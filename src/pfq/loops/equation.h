// Muirhead's differential equations, as one equation for a function of one variable. There is a W
// with d log F / dx_i = W(x_i). With r = 1 - z for 2F1, and 1 otherwise, G = r W solves
//   z (G^2 + G_2(z, z)) + (c - delta z) G + r ((1 - theta) z G' + theta sum_j x_j G[z, x_j])
//     = rho r,
// where G[z, x] is a divided difference and G_2 comes from the second derivative of log F.
// Methods for pFq, "The loop equations".
#ifndef MATPFQ_PFQ_LOOPS_EQUATION_H
#define MATPFQ_PFQ_LOOPS_EQUATION_H

#include <cmath>
#include <complex>
#include <vector>

namespace matpfq {

// A place z with its r, which keeps its digits near z = 1.
struct Site {
  double z;
  double rest;
};

// `count` eigenvalues at one place.
struct Mass {
  Site site;
  double count;
};

// Of the parameters, in a direction.
struct Rates {
  double a = 0;
  double b = 0;
  double c = 0;
};

struct LoopEquation {
  int uppers;  // 0, 1 or 2; a parameter that is absent is 1
  double a;
  double b;
  double c;
  double theta;
  double scale = 1;  // the argument of 0F1 is this multiple of X

  bool is_gauss() const { return uppers == 2; }
  double delta() const { return is_gauss() ? a + b : uppers; }
  double rho() const { return scale * a * b; }

  // Without G_2, G' and the eigenvalues, the equation is a quadratic.
  double discriminant(const Site& site) const {
    const double linear = c - delta() * site.z;
    return linear * linear + 4 * rho() * site.z * site.rest;
  }
  // The root that is rho / c at zero.
  double root(const Site& site) const {
    const double linear = c - delta() * site.z;
    const double radical = std::sqrt(discriminant(site));
    return linear > 0 ? 2 * rho() * site.rest / (linear + radical)
                      : (radical - linear) / (2 * site.z);
  }
  // The zero of the discriminant that is nearer to 0.
  std::complex<double> branch_point() const;

  LoopEquation moved(const Rates& rates, double step) const {
    return {uppers, a + step * rates.a, b + step * rates.b, c + step * rates.c, theta, scale};
  }
  // The parameters and differences of them that the expansion needs to be large.
  std::vector<double> margins() const;
};

// To leading order the eigenvalues only shift the parameters, as far as the branch points go: a
// large one takes theta from c. This is the equation with those shifts, to about two digits.
LoopEquation screened(const LoopEquation& bare, const std::vector<Mass>& masses);

}  // namespace matpfq

#endif
