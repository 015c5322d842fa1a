// Given that the largest root is x, let y hold the N others over x. These are the coefficients m_k
// of the mean of prod (1 - z y_i)^-theta, which are all that a noncentrality of rank one needs.
//
// They are multiples of the moments of Y_11, for a matrix Y with those eigenvalues. A spike in the
// first variable generates them, and enters the density's system linearly, so each k solves that
// system less k v, with a source from the k before. A state has two values, a_p without the first
// row in its minor and b_(p - 1) with it. Their mean S_p and their difference g_p each solve a
// tridiagonal system, and the source is c_p = a_p - b_p.
// Methods for the laws, "A noncentrality of rank one".
#ifndef MATPFQ_LAWS_NONCENTRAL_ROOT_MOMENTS_H
#define MATPFQ_LAWS_NONCENTRAL_ROOT_MOMENTS_H

#include <vector>

#include "laws/stepped/law_integrator.h"

namespace matpfq {

class RootMoments {
 public:
  struct Values {
    std::vector<Magnitude> moments;
    bool is_complete;  // whether all further ones are negligible
    double error;
  };

  // Up to m_order, for the density's system, to which it refers.
  RootMoments(const LawSystem& system, const RoughShape& rough_shape, int order, Meter& meter);
  static Cost cost(const LawSystem& system, double order);

  int order() const { return order_; }
  Values at(const Magnitude& w);

 private:
  // The means or the differences. Their levels count from `first`.
  struct Chain {
    Chain(int sites, int first_level, Meter& meter);
    void set_up(const LawIntegrator::Trial& trial);
    void solve(const LawIntegrator::Trial& trial, int k, const Nodes& shift);

    int first;
    int size;
    StepEquations<double> equations;
    StepSolver<double> solver;
    std::vector<double> start;
    std::vector<Nodes> source;
    std::vector<Nodes> values;
    // By k and level, over m_k and the density's own state: at the step's start, and at its end.
    LargeVector<double> states;
    LargeVector<double> ends;
  };
  struct Piece {
    StepSolution solution;
    std::vector<Interpolant> logs;  // of m_k, over its unit
    std::vector<Magnitude> units;
    double error;
  };

  void start_at_zero();
  double ride(const LawIntegrator::Trial& trial);
  void carry_on(const LawIntegrator::Trial& trial, int k, const Nodes& factor);
  void set_sources(const Nodes& lengths);
  void advance();

  const LawSystem& system_;
  Meter& meter_;
  int order_;
  Chain means_;
  std::optional<Chain> differences_;
  std::vector<Magnitude> moments_;  // at the integrator's position, without the negligible ones
  LevelGrowth growth_;
  std::vector<Exponent> exponents_;
  LawIntegrator integrator_;

  // Of the last trial.
  std::vector<Nodes> unit_ratios_;  // of each state's unit to the one below
  std::vector<Nodes> carried_;      // c_p, and for Roy's root the sum of those of lower k
  std::vector<Nodes> logs_;         // by k
  double roughness_ = 0;

  std::vector<Piece> pieces_;
};

}  // namespace matpfq

#endif
