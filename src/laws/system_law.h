// A law whose density solves a LinearSystem. It is tabulated once, as far into each tail as it is
// asked for, and both tails are integrals of it.
#ifndef MATPFQ_LAWS_SYSTEM_LAW_H
#define MATPFQ_LAWS_SYSTEM_LAW_H

#include <memory>
#include <optional>
#include <string>

#include "laws/panels.h"
#include "laws/taylor_stepper.h"

namespace matpfq {

class SystemLaw : public Law {
 public:
  // `description` says what makes the job large.
  SystemLaw(Outline outline, LinearSystem system, std::string description, Meter& meter);

  Estimate at(double w, Part part, double floor) override;
  bool is_difference(Part tail) const override {
    return tail == Part::lower && system_.gives_survival;
  }

 private:
  // What is known of the density below the lowest panel. Towards 0 its flow w f(w) tends to a
  // multiple of w^power, and its logarithmic slope rises to that power.
  struct Bottom {
    double position = 0;
    Magnitude flow = Magnitude::zero();
    double doubt = kInfinity;  // the relative error of taking the rest as a power
    bool is_final = false;     // further steps would not lessen it
  };

  void forget() override;
  void start();
  std::unique_ptr<Stepper> converged_stepper(double needed);
  Panel step(Stepper& stepper, double stop, double goal);
  void afford(const Stepper& stepper, double next, double goal) const;

  bool cover_above(double w, double floor);
  void raise_top(double needed);
  double top_slope() const;
  bool cover_below(double w, double floor);
  Magnitude lower_bottom(double goal, double w);
  void close();
  double further(double w, double distance) const;

  LinearSystem system_;
  std::string description_;
  Meter& meter_;
  std::optional<StateGraph> graph_;

  Panels panels_;
  std::unique_ptr<Stepper> stepper_;  // stands at the lowest panel's end
  Bottom bottom_;
  Magnitude top_value_ = Magnitude::zero();  // G[0] at the highest panel's start
  double run_up_;                            // the distance in which a start converges
  Magnitude noise_ = Magnitude::zero();      // the largest that the flow has had
};

}  // namespace matpfq

#endif
