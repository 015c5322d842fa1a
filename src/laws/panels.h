// An unnormalised density, as polynomials on adjoining intervals, with the mass on either side.
#ifndef MATPFQ_LAWS_PANELS_H
#define MATPFQ_LAWS_PANELS_H

#include <deque>
#include <vector>

#include "laws/law.h"
#include "numeric/scaled.h"

namespace matpfq {

struct Panel {
  double high;
  double low;
  Magnitude scale;
  std::vector<double> coefficients;  // of the mass per unit of t, from 0 at `high` to 1 at `low`
  Magnitude mass = Magnitude::zero();
  Magnitude mass_above = Magnitude::zero();
  Magnitude mass_below = Magnitude::zero();

  // w times the density.
  Magnitude flow(double w) const;
  Magnitude mass_down_to(double w) const;
};

class Panels {
 public:
  bool empty() const { return panels_.empty(); }
  const Panel& highest() const { return panels_.front(); }
  const Panel& lowest() const { return panels_.back(); }
  double bytes() const { return bytes_; }

  void add_below(Panel panel);
  void add_above(Panel panel);
  // Sets the masses beyond the two ends, and brings the sums up to date.
  void close(const Magnitude& mass_above, const Magnitude& mass_below);

  Magnitude total() const { return lowest().mass_above + lowest().mass + lowest().mass_below; }
  // For w between the ends. The lower tail can come out negative where the panels are noise.
  Magnitude at(double w, Part part) const;

 private:
  void measure(Panel& panel);

  std::deque<Panel> panels_;  // from high to low
  double bytes_ = 0;
};

}  // namespace matpfq

#endif
