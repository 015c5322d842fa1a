#include <algorithm>

#include "pfq/loops/loop_path.h"

namespace matpfq {

namespace {

// Where a margin ends near zero, the solution changes over the mass of about one eigenvalue.
constexpr double kLeastMargin = 0.5;

// Each margin moves about evenly with t, and the solution is singular where one vanishes.
double room_of(const LoopProblem& problem) {
  const std::vector<double> first = problem.bare.margins();
  const std::vector<double> last = problem.shifted.margins();
  double room = kInfinity;
  for (std::size_t k = 0; k < first.size(); ++k) {
    const double loss = std::fabs(first[k]) - std::fabs(last[k]);
    const double left = std::max(std::fabs(last[k]), kLeastMargin);
    room = std::min(room, left / std::fabs(loss));
  }
  return room;
}

class FromZero final : public LoopPath {
 public:
  FromZero(const LoopProblem& problem, Meter& meter)
      : LoopPath({interval_for(problem.bare, problem.shifted, problem.low, problem.high),
                  problem.masses(), true, meter},
                 room_of(problem)),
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
