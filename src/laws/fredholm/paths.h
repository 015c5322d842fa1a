// The paths of the Fredholm determinant, as polygons in log v. Each is symmetric about the real
// line, and only the upper half is held. The hole's goes round the singular points v_i, and the
// particle's round 0. They start near the two saddle points of the weight, and follow its steepest
// descent and ascent.
// Methods for the laws, "A Fredholm determinant".
#ifndef MATPFQ_LAWS_FREDHOLM_PATHS_H
#define MATPFQ_LAWS_FREDHOLM_PATHS_H

#include <complex>
#include <cstdint>
#include <optional>
#include <vector>

#include "laws/fredholm/edge_weight.h"
#include "run/meter.h"

namespace matpfq {

// How a path pairs two functions f and g, with its weight e: by the integral of e f g, of
// e (f g' - f' g), or of sign(t - s) e(s) f(s) e(t) g(t).
enum class PathPairing : std::uint8_t { product, wronskian, ordered };

struct PathRole {
  PathPairing pairing;
  double exponent;  // e is this power of E

  // The kernels 1 / (z - w) that meet at one point of the path.
  int kernels() const { return pairing == PathPairing::ordered ? 1 : 2; }
};

PathRole hole_role(double theta);
PathRole particle_role(double theta);

struct EdgePath {
  double apex;                                // the real place from which it is measured
  std::vector<std::complex<double>> corners;  // a panel lies between two
  // The exact places of ends that join other paths on the real line.
  std::optional<double> first_place{};
  std::optional<double> last_place{};
};

// An end where the weight is negligible is left off.
struct EdgePaths {
  EdgePath hole;
  EdgePath particle;
  // For real matrices: up to the hole's apex, below the particle's. It comes from the last arch, or
  // from v = 0.
  EdgePath border;
  // One for each singular point that the particle's path has passed, from its right side over it to
  // the apex of the arch before, or to v = 0.
  std::vector<EdgePath> arches;
};

struct Resolution {
  int nodes;       // on a panel
  double depth;    // the error wanted is e^-depth of the largest terms
  double tension;  // the fall of the height that keeping the two paths apart may cost
  double cut;      // a path ends this far below its peak
};

// The particle's path meets the real line to the right of `passed` singular points, which must be
// simple. `edge` is about the w at which the saddle points merge.
std::optional<EdgePaths> trace_paths(const EdgeWeight& weight, double w, double edge, int passed,
                                     const Resolution& resolution, Meter& meter);
inline double path_work(std::size_t poles) {
  return costs::kPathSearch + costs::kPathSearchPole * static_cast<double>(poles);
}

}  // namespace matpfq

#endif
