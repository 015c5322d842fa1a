// Finds one value, of pFq or of a law. It runs the methods in the order of their cost until one is
// good enough, and owns their budget, their fallbacks, and the discarding of one that has failed.
#ifndef MATPFQ_RUN_PLANNER_H
#define MATPFQ_RUN_PLANNER_H

#include <functional>
#include <optional>
#include <vector>

#include "run/costs.h"
#include "run/failure.h"
#include "run/meter.h"

namespace matpfq {

// Below these errors no other attempt is worth its time: in general, and if a route overstates it.
constexpr double kGoodEnough = 1e-10;
constexpr double kGoodEstimate = 3e-10;

// So that errors can be compared.
inline double infinite_if_nan(double error) { return std::isnan(error) ? kInfinity : error; }

// One attempt that a method offers to make.
struct Offer {
  const Route* route;
  Cost cost;                  // foreseen
  std::function<void()> run;  // gives its result to the task, or raises a Failure
  // Without this much left it is passed over. One that can stop early, or say why not, needs none.
  Cost least{};
  double share = 1;   // of the cost that falls on this value, if later ones use the work too
  double chance = 1;  // that it will do; the order is by cost over chance
  std::function<void()> discard{};  // forgets what a Failure has left half made
};

class Planner;

// One value. It keeps the best result that the attempts give it.
class Task {
 public:
  virtual ~Task() = default;

  // Gives the planner the offers of this turn that apply. An attempt may add further ones.
  virtual void make_offers(Turn turn, Planner& planner) = 0;
  // Of the best result, or null while there is none.
  virtual const Route* best_route() const = 0;
  virtual bool is_within(double error) const = 0;
};

class Planner {
 public:
  Planner(Task& task, Meter& meter) : task_(task), meter_(meter), budget_(meter) {}

  // One on a route that the settings do not admit is ignored.
  void add(Offer offer);
  // A first offer of less than `quick` work is taken without a look at its rivals.
  void run(double quick = costs::kQuick);
  // Why an attempt failed: the first one, unless a later one used up the budget.
  const std::optional<Failure>& failure() const { return failure_; }

 private:
  void ask(Turn turn);
  bool is_done() const;
  double rank_of(const Offer& offer) const;
  std::vector<Offer>::iterator next();
  double work_for(const Offer& offer) const;
  void attempt_next();

  Task& task_;
  Meter& meter_;
  Meter::Budget budget_;
  Settings settings_ = meter_.settings();  // an attempt does not see that it is forced
  double work_before_ = meter_.job_work();
  double first_work_ = 0;  // up to the first result
  Turn turn_ = Turn::first;
  std::vector<Offer> offers_;
  std::optional<Failure> failure_;
};

// Work that does not fit in memory comes after any that does.
double ranked_work(const Cost& cost, const Settings& settings);

}  // namespace matpfq

#endif
