// The function E(v) through which Sigma, the degrees of freedom and the point w enter the Fredholm
// determinant. Its singular points v_i are b_i for the largest eigenvalue or root, and max b / b_i
// for the smallest, so the nearest is 1. With x = w, or w max b for the smallest,
//   E(v) = v^(power + theta - 1) H(v) prod (1 - v / v_i)^-theta.
//
//   statistic   power             H(v)
//   largest     a                 e^(-xv)
//   smallest    theta n - a       e^(-x / v)
//   odds        a                 (1 + xv)^-(a + b - theta n)
//
// A place is log v. Along it the weight is E(v) v^(1 - theta), whose logarithm is the height.
// Methods for the laws, "A Fredholm determinant".
#ifndef MATPFQ_LAWS_FREDHOLM_EDGE_WEIGHT_H
#define MATPFQ_LAWS_FREDHOLM_EDGE_WEIGHT_H

#include <complex>
#include <vector>

#include "laws/core/extreme.h"
#include "numeric/complex_functions.h"

namespace matpfq {

// The logarithms of the distances in place that a search covers, and its halvings.
constexpr double kLogNearestPlace = -200;
constexpr double kLogFurthestPlace = 5.3;
constexpr int kPlaceHalvings = 36;
// In doubles, a path's corners come no nearer to its end than this.
constexpr double kNearestEnd = 4e-15;

class EdgeWeight {
 public:
  // What a path needs to know of a place.
  struct Terrain {
    double height;                   // its real part
    std::complex<double> slope;      // in the place
    std::complex<double> curvature;  // the same
    double clearance;                // the distance to the nearest singular point
  };
  template <class Real>
  class Ratios;

  explicit EdgeWeight(const ExtremeProblem& problem);

  double theta() const { return theta_; }
  int direction() const { return direction_; }
  // They are in rising order.
  std::size_t singular_points() const { return poles_.size(); }
  double singular_place(std::size_t i) const { return std::log1p(poles_[i].gap); }
  double singular_gap(std::size_t i) const { return poles_[i].gap; }
  // How many of the first are simple, up to `most`.
  int simple_points(int most) const;
  // The number of them, up to `most`, beyond which the height between two is greatest.
  int points_before_peak(double w, int most) const;
  // The number whose eigenvalue would usually lie beyond w, if the later points were far away.
  int points_beyond_alone(double w, int most) const;

  bool has_decay() const { return direction_ > 0 && odds_power_.hi == 0; }
  // For the odds, the place of v = -1 / x.
  std::optional<std::complex<double>> particle_end(double w) const {
    if (odds_power_.hi == 0) return std::nullopt;
    return std::complex<double>(-std::log(w), kPi.hi);
  }

  // The particle's weight at kNearestEnd from that, as a share of its usual size; else 0.
  double weight_at_end() const {
    return odds_power_.hi == 0 ? 0 : std::pow(kNearestEnd, odds_power_.hi / theta_);
  }

  // The height is measured from that at the real place `base`.
  Terrain terrain(double w, double base, std::complex<double> offset) const;
  // On the real line.
  double slope(double w, double place) const;
  double curvature(double w, double place) const;
  // Where that slope is least. At the law's edge, the two saddle points merge there.
  double flattest_place(double w) const;

 private:
  struct Pole {
    double gap;  // v_i - 1
    int count;
  };
  // The slope and the curvature of log H.
  template <class Number>
  std::pair<Number, Number> outer_slopes(double w, Number v) const;

  double theta_;
  int direction_;
  double scale_;  // x / w
  DoubleDouble power_;
  DoubleDouble odds_power_ = 0;
  std::vector<Pole> poles_;
};

// E over its value at a real place. No large terms cancel near that place.
template <class Real>
class EdgeWeight::Ratios {
 public:
  using Number = Complex<Real>;
  struct Value {
    Number step;  // in v
    Number log;
    Number flow;   // the derivative of `log` in log w
    double gross;  // the size of the terms of `log`
  };

  Ratios(const EdgeWeight& weight, double w, double base);

  const Real& v() const { return v_; }
  const Real& distance() const { return distance_; }
  Value at(const Number& offset) const;
  // At another base, which may be much nearer to 1 than this one is.
  Value at(const Ratios& other) const;

 private:
  Value with_poles(const Number& offset, const Real* distance) const;

  const EdgeWeight& weight_;
  Real x_;
  double base_;
  Real v_;
  Real distance_;               // 1 - v
  std::vector<Real> inverses_;  // 1 / (v_i - v)
};

extern template class EdgeWeight::Ratios<double>;
extern template class EdgeWeight::Ratios<DoubleDouble>;

}  // namespace matpfq

#endif
