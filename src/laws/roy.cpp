// Roy's largest root x. With N = n - 1, its density is proportional to
//   x^(na - 1) (1 - x)^(b - r) 2F1(a - theta, r - b; a + r; x I_N).
// Summed over the degrees, the recurrence of that 2F1 is a differential system. In w = (1 - x) / x,
// for G[p] = w^(b - r) (1 + w)^-(na + 1 + b - r) J[p], whose G[0] is the density of w, it reads
//   w (1 + w) G'[p] = (b - r + (N - p) V + p A + w (p (a + r - (p - 1) theta) - na - 1)) G[p]
//                     - (N - p) V G[p + 1] - (1 + w) p A G[p - 1],
// where V = b - r + p theta and A = r + theta - (p - 1) theta. The series in x itself would need
// about 1 / (1 - x) terms; this reaches both ends in a number of steps that grows like log w.
#include <utility>

#include "laws/ensemble.h"
#include "laws/system_law.h"

namespace matpfq {

std::unique_ptr<Law> make_roy_law(int dim, DoubleDouble theta, DoubleDouble a, DoubleDouble b,
                                  Meter& meter) {
  const DoubleDouble r = theta * (dim - 1) + 1.0;
  LinearSystem system{identity_spectrum(dim - 1), {}, 1, 0, false};
  for (int p = 0; p < dim; ++p) {
    const DoubleDouble up = b - r + theta * p;
    const DoubleDouble down = r - theta * (p - 2);
    system.levels.push_back({b - r + up * (dim - 1 - p) + down * p,
                             (a + r - theta * (p - 1)) * p - a * dim - 1.0, up, down, down});
  }
  // The upper edge of the limiting spectrum is x = sin^2 of this angle.
  const double all = (a + b).hi + 0.5;
  const double angle = std::asin(std::sqrt((r.hi - 1) / all)) + std::asin(std::sqrt(a.hi / all));
  const double power = (b - r + 1.0).hi;
  const Outline outline{std::pow(std::tan(angle), -2),
                        std::min(1.0, std::sqrt(1 / a.hi + 1 / power)), power};
  return std::make_unique<SystemLaw>(outline, std::move(system),
                                     "`dim` " + std::to_string(dim) + ", `df1` " +
                                         text((a / theta).hi) + " and `df2` " +
                                         text((b / theta).hi),
                                     meter);
}

}  // namespace matpfq
