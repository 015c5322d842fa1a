// Implicit steps of a LawSystem from an arbitrary start, through the body and on into the tail
// ahead.
//
// A cumulative system has a second solution in closed form: the same means over all matrices. The
// wanted one tends to a multiple of it, so their difference, which holds the tail ahead, would
// drown in rounding. Past the body the steps therefore follow that difference itself.
#ifndef MATPFQ_LAWS_STEPPED_LAW_INTEGRATOR_H
#define MATPFQ_LAWS_STEPPED_LAW_INTEGRATOR_H

#include <functional>
#include <optional>
#include <vector>

#include "laws/stepped/integrator.h"
#include "laws/stepped/level_growth.h"
#include "laws/stepped/line_sweeps.h"

namespace matpfq {

class LawIntegrator final : public Integrator {
 public:
  // A step that is good enough for the integrator itself, with the rounding of its values.
  struct Trial {
    const StepSystem& step;
    const Lattice& lattice;
    const std::vector<double>& start;
    const Nodes* values;
    double length;
    double rounding;
  };
  // Takes the same step for systems of its own, and returns its roughness over its tolerance.
  using Rider = std::function<double(const Trial&)>;

  // With a rider, the start is so near 0 that the frozen system is the true one.
  LawIntegrator(const LawSystem& system, const RoughShape& rough_shape, const Magnitude& from,
                Meter& meter, Rider rider = nullptr);
  LawIntegrator(const LawIntegrator&) = delete;
  LawIntegrator& operator=(const LawIntegrator&) = delete;

  bool is_lost() const override { return kind_ == StepSolution::Kind::ahead && !is_settled(); }
  StepSolution step() override;

 private:
  struct Verdict {
    double excess;  // the worst ratio of a roughness to its tolerance
    double effort;  // what the solver returned
    double error;
  };

  void set_up_step();
  void set_up_groups();
  void find_whole_means();
  Nodes own_share(int s, int group) const;
  Verdict attempt();
  double noise() const;
  void follow_shadow();
  void accept();
  bool has_passed_body() const;
  void rescale(const std::vector<Magnitude>& values, const std::vector<Magnitude>& units);

  const LawSystem& system_;
  RoughShape rough_shape_;
  Meter& meter_;
  Rider rider_;
  Cost step_cost_;
  Lattice lattice_;
  LineSweeps sweeps_;

  StepSolution::Kind kind_;
  Log scale_ = 0;  // of the first state's unit
  std::vector<double> start_;
  std::optional<LevelGrowth> growth_;
  double length_;

  // A small change of the start, as the steps carry it along.
  std::vector<double> shadow_;

  StepSystem step_{};
  std::vector<Exponent> exponents_;
  std::vector<double> unit_ratios_;  // of each level's unit to the one below, at the step's end
  // If the groups have factors: u_i / b_i and v_i, and the states' own rates.
  std::vector<Nodes> group_up_;
  std::vector<Nodes> group_down_;
  LargeVector<Nodes> state_rates_;
  LargeVector<Nodes> values_;
  LargeVector<Nodes> spare_;  // the shadow's values, or the means over all matrices
};

}  // namespace matpfq

#endif
