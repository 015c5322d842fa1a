// The upper part of the law of Pillai's trace, from integrals of M(t) e^(-tv) up the vertical
// through the saddle point.
//
// The density has a kink at each whole number k, so M has parts like e^(kt) t^-leaving(k), which
// oscillate and may fall slowly. The steps do not resolve them. A long implicit step damps such a
// part, and adds just its integral to infinity. That integral is smooth in log t, so the steps
// grow geometrically, and are longer the less is left.
// Methods for the laws, "Pillai's trace".
#ifndef MATPFQ_LAWS_CHAIN_VERTICAL_H
#define MATPFQ_LAWS_CHAIN_VERTICAL_H

#include <optional>

#include "laws/chain/chain.h"
#include "laws/core/law.h"

namespace matpfq {

class VerticalInversion {
 public:
  // Its value is e^log_unit times `factor`, which may be negative.
  struct Integral {
    DoubleDouble log_unit;
    double factor;
    double error;  // in the units of the factor

    // The logarithm is raised by `log_more` before it is rounded.
    Estimate estimate(DoubleDouble log_more = 0) const;
  };
  // The integrals for the tail and for the density.
  using Integrals = std::array<Integral, 2>;
  // The line t = apex + i width sinh u.
  struct Contour {
    DoubleDouble v;
    double apex;
    double width;
    DoubleDouble log_value;  // the unit of M(t) e^(-tv)
    double error;            // of that, where the runs share it
    double left_over;        // at the end, in that unit times the width
    double settled;          // each run is checked by the one before, until two agree this well
    bool is_deconvolved = false;

    int nearest() const { return static_cast<int>(std::nearbyint(v.hi)); }
    double offset() const { return (v - nearest()).hi; }
  };

  VerticalInversion(const VerticalInversion&) = delete;
  VerticalInversion& operator=(const VerticalInversion&) = delete;
  virtual ~VerticalInversion() = default;

  // For v up to the dimension. The part is the upper tail or the density.
  Integral at(DoubleDouble v, Part part, double floor);

 protected:
  // From this multiple of the rates on, M is a power of t on the vertical and the real line alike.
  static constexpr double kPureMultiple = 1e17;

  // A stretch of a contour, in a variable from 0 to 1.
  struct Piece {
    Piece(const Contour& contour, double u, double own_length);

    double length;
    Nodes speeds;
    ComplexNodes t;
    ComplexNodes pace;    // of log t
    ComplexNodes growth;  // of e^(t offset)
    // What `advance` finds: M(t) e^(-tv), and the size of what it can still come to.
    ComplexNodes values{};
    double size = 0;
    bool is_last = false;  // no later one would add a digit
    // The same for a deconvolution, in place of the tail's.
    ComplexNodes deconvolved{};
    double deconvolved_size = 0;
  };

  explicit VerticalInversion(Chain chain) : chain_(std::move(chain)) {}

  virtual std::optional<Integral> near_top(DoubleDouble v, Part part) = 0;
  // The last one is that of the next runs. None if the tail is found to be below the floor.
  virtual std::optional<Contour> contour_for(DoubleDouble v, double floor) = 0;
  // The factors and their errors, where there is a quicker way than the runs.
  virtual std::optional<Integrals> shortcut(const Contour& /*contour*/, bool /*is_tail*/) {
    return std::nullopt;
  }
  // Each run has a lower tolerance, and a higher round, than the one before.
  virtual void restart(const Contour& contour, int round, double tolerance) = 0;
  virtual Piece advance(const Contour& contour, double u, double longest) = 0;

  // Like a gamma law's, M can have a branch point nearer than the width, by the root of a shape.
  double narrowed(double width, DoubleDouble v) const;
  Integrals integrate(const Contour& contour, bool is_tail);
  void forget_contour() { last_contour_.reset(); }

  Chain chain_;

 private:
  Integrals by_runs(const Contour& contour, bool is_tail);
  Integrals run(const Contour& contour, bool is_tail, int round);

  // A search for a quantile asks twice at each point.
  std::optional<Contour> last_contour_;
  std::array<std::optional<Integral>, 2> last_;
};

}  // namespace matpfq

#endif
