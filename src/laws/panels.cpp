#include "laws/panels.h"

#include <algorithm>
#include <utility>

namespace matpfq {

Magnitude Panel::flow(double w) const {
  const double t = (high - w) / (high - low);
  double sum = 0;
  for (std::size_t k = coefficients.size(); k-- > 0;) sum = sum * t + coefficients[k];
  return scale * (sum * (w / (high - low)));
}

Magnitude Panel::mass_down_to(double w) const {
  const double t = (high - w) / (high - low);
  double sum = 0;
  for (std::size_t k = coefficients.size(); k > 0; --k) {
    sum = (sum + coefficients[k - 1] / static_cast<double>(k)) * t;
  }
  return scale * sum;
}

void Panels::measure(Panel& panel) {
  panel.mass = panel.mass_down_to(panel.low);
  bytes_ += static_cast<double>(sizeof(Panel) + panel.coefficients.capacity() * sizeof(double));
}

void Panels::add_below(Panel panel) { measure(panels_.emplace_back(std::move(panel))); }

void Panels::add_above(Panel panel) { measure(panels_.emplace_front(std::move(panel))); }

void Panels::close(const Magnitude& mass_above, const Magnitude& mass_below) {
  auto sum = mass_above.as<DoubleDouble>();
  for (Panel& panel : panels_) {
    panel.mass_above = sum.as<double>();
    sum += panel.mass.as<DoubleDouble>();
  }
  sum = mass_below.as<DoubleDouble>();
  for (auto panel = panels_.rbegin(); panel != panels_.rend(); ++panel) {
    panel->mass_below = sum.as<double>();
    sum += panel->mass.as<DoubleDouble>();
  }
}

Magnitude Panels::at(double w, Part part) const {
  const Panel& panel = *std::partition_point(panels_.begin(), panels_.end() - 1,
                                             [w](const Panel& p) { return p.low > w; });
  if (part == Part::density) return panel.flow(w) / Magnitude(w);
  const Magnitude inside = panel.mass_down_to(w);
  return part == Part::upper ? panel.mass_above + inside : panel.mass_below + (panel.mass - inside);
}

}  // namespace matpfq
