// A law whose tail or density solves a LawSystem. It is tabulated as far into each tail as it is
// asked for, and the total mass fixes the constant.
// Methods for the laws, "One system for the extreme eigenvalues".
#ifndef MATPFQ_LAWS_STEPPED_STEPPED_LAW_H
#define MATPFQ_LAWS_STEPPED_STEPPED_LAW_H

#include <functional>
#include <memory>
#include <vector>

#include "laws/core/method.h"
#include "laws/stepped/integration_plan.h"
#include "laws/stepped/law_integrator.h"

namespace matpfq {

class SteppedLaw : public Method {
 public:
  // For a law with equations of its own. The system then serves for the plan alone.
  using IntegratorMaker =
      std::function<std::unique_ptr<Integrator>(const LawSystem& system, const Magnitude& from)>;

  SteppedLaw(RoughShape rough_shape, LawSystem system, Meter& meter,
             IntegratorMaker integrator_from = nullptr);

  // What it takes to bring the table to w.
  Cost cost(const Magnitude& w) const;
  Cost cost(const Magnitude& w, Part /*part*/) const override { return cost(w); }
  double share_of_cost() const override { return 1 / points(); }
  bool holds(const Magnitude& w, Part /*part*/) const override {
    return !entries_.empty() && entry_at(w).is_inner;
  }
  void discard() override {
    entries_.clear();
    integrator_.reset();
  }
  Estimate at(const Magnitude& w, Part part, double floor) override;
  const Route& route() const override { return routes::kSteps; }

 private:
  struct Entry {
    StepSolution solution;
    Log mass;        // of its flow
    double drift;    // the errors of the steps so far
    Log behind = 0;  // the mass of the flow before it
    Log ahead = 0;   // and after it
    // Whether the table holds all that counts of both tails, for a point in this solution.
    bool is_inner = false;
  };

  void afford(const Cost& cost) const;

  void tabulate(double from);
  void add_step();
  void close();
  double slope_behind() const;
  Log rest_behind() const;
  double slope_ahead() const;
  Log rest_ahead() const;
  bool cover_behind(const Magnitude& w, double floor);
  bool cover_ahead(const Magnitude& w, double floor);

  const Entry& entry_at(const Magnitude& w) const;
  Estimate tail(const Magnitude& w, bool ahead) const;
  Estimate flow(const Magnitude& w) const;
  Estimate estimate_of(const Entry& entry, Log value, Log from) const;

  LawSystem system_;
  Meter& meter_;
  IntegrationPlan plan_;
  IntegratorMaker integrator_from_;
  std::unique_ptr<Integrator> integrator_;
  std::vector<Entry> entries_;
  Log total_ = 0;
  double total_error_ = 0;
  double body_place_ = 0;
  double body_drift_ = 0;
};

}  // namespace matpfq

#endif
