// Lays the panels of a path, each as long as the error allows, until its integrand is negligible.
// Methods for the laws, "A Fredholm determinant".
#ifndef MATPFQ_LAWS_FREDHOLM_TRACER_H
#define MATPFQ_LAWS_FREDHOLM_TRACER_H

#include <functional>

#include "laws/fredholm/paths.h"

namespace matpfq {

using Offset = std::complex<double>;  // in place, from an apex

class Tracer {
 public:
  // `other` is the place at which the path of the kernel's other variable meets the real line.
  // `room` is the share of the distance to a singular point that is free of other paths.
  Tracer(const EdgeWeight& weight, double w, double apex, double other, PathRole role,
         const Resolution& resolution, double room)
      : weight_(weight),
        w_(w),
        apex_(apex),
        other_(other - apex),
        role_(role),
        resolution_(resolution),
        room_(room) {}

  // Each adds to `corners`. This one goes straight up at first, and a heading has the length 1.
  void follow(std::vector<Offset>& corners, const std::function<Offset(Offset)>& heading);
  // Returns whether it came as far as `goal`.
  bool go_to(std::vector<Offset>& corners, Offset goal);
  // Whether a path took too many panels, and was given up.
  bool has_failed() const { return has_failed_; }

 private:
  struct Spot {
    double log_size;  // of the integrand
    double length;    // of a panel with this middle
    bool falls_rightwards;
  };

  Spot spot_at(Offset offset);
  bool trace(std::vector<Offset>& corners, const std::function<Offset(Offset, double)>& way_from,
             std::optional<Offset> goal);

  const EdgeWeight& weight_;
  double w_;
  double apex_;
  double other_;
  PathRole role_;
  Resolution resolution_;
  double room_;
  double peak_ = -kInfinity;
  bool has_failed_ = false;
};

}  // namespace matpfq

#endif
