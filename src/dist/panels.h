// An unnormalised density, as polynomials on adjoining intervals, with the mass on either side.
#ifndef MATPFQ_DIST_PANELS_H
#define MATPFQ_DIST_PANELS_H

#include <deque>
#include <vector>

#include "dist/law.h"
#include "numeric/scaled.h"

namespace matpfq {

struct Panel {
  double high;
  double low;
  Size scale;
  std::vector<double> coefficients;  // of the mass per unit of t, from 0 at `high` to 1 at `low`
  Size mass = Size::zero();
  Size mass_above = Size::zero();
  Size mass_below = Size::zero();

  // w times the density.
  Size flow(double w) const;
  Size mass_down_to(double w) const;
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
  void close(const Size& mass_above, const Size& mass_below);

  Size total() const { return lowest().mass_above + lowest().mass + lowest().mass_below; }
  // For w between the ends. The lower tail can come out negative where the panels are noise.
  Size at(double w, Part part) const;

 private:
  void measure(Panel& panel);

  std::deque<Panel> panels_;  // from high to low
  double bytes_ = 0;
};

}  // namespace matpfq

#endif
