// The path on which each eigenvalue is counted t times.
// Methods for pFq, "The loop equations".
#include <algorithm>

#include "pfq/loops/loop_path.h"
#include "pfq/loops/unseen.h"

namespace matpfq {

namespace {

// Where a margin ends near zero, the solution changes over the mass of about one eigenvalue.
constexpr double kLeastMargin = 0.5;

// The solution is singular where a margin vanishes, or a turning point meets an eigenvalue. Each
// such distance moves about evenly with t, and so does the inverse of a margin that nears a pole.
Room room_of(const LoopProblem& problem) {
  Room room;
  const auto consider = [&](double first, double last) {
    double& side = last < first ? room.after : room.before;
    side = std::min(side, std::min(first, last) / std::fabs(first - last));
  };
  const std::vector<double> first = problem.bare.margins();
  const std::vector<double> last = problem.shifted.margins();
  for (std::size_t k = 0; k < first.size(); ++k) {
    const double from = kLeastMargin + std::fabs(first[k]);
    const double to = kLeastMargin + std::fabs(last[k]);
    consider(from, to);
    if (problem.nears_pole()) consider(1 / from, 1 / to);
  }
  const std::complex<double> turn = problem.bare.branch_point();
  const double extreme = turn.real() < 0 ? problem.low.z : problem.high.z;
  if (turn.imag() == 0 && extreme * turn.real() > 0)
    consider(std::abs(turn - extreme), std::abs(problem.shifted.branch_point() - extreme));
  return room;
}

class FromZero final : public LoopPath {
 public:
  FromZero(const LoopProblem& problem, Meter& meter)
      : LoopPath({interval_for(problem.bare, problem.shifted, problem.low, problem.high),
                  problem.masses, true, meter},
                 room_of(problem), log_unseen_part(problem, meter)),
        equation_(problem.bare) {}

  LoopStage stage(double t) const override { return {equation_, t}; }
  Doubles weights(const Grid& grid) const override { return grid.integral; }

 private:
  LoopEquation equation_;
};

}  // namespace

std::unique_ptr<LoopPath> path_from_zero(const LoopProblem& problem, Meter& meter) {
  return std::make_unique<FromZero>(problem, meter);
}

}  // namespace matpfq
