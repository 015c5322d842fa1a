#include "pfq/plan/engine_table.h"

#include <cstring>

#include "run/costs.h"

namespace matpfq {

// Each is defined in the file that computes with it.
extern const Engine kSmall, kDirectLoops, kPowerSums, kVectorMinors, kMinors, kLabels, kIdentity,
    kJackDerivatives, kJack, kCorners, kAsymptotic, kLoops, kPooling, kImplicitSteps, kTaylorSteps,
    kDeterminant, kRefinedSteps, kLongTaylorSteps, kLongLabels, kLongJackDerivatives;

namespace {

// In the first turn, a method has its engines together, from the most special to the most general.
// The first that applies stands for it.
const Engine* const kEngines[]{
    &kSmall,                //
    &kDirectLoops,          //
    &kPowerSums,            //
    &kVectorMinors,         //
    &kMinors,               //
    &kLabels,               //
    &kIdentity,             //
    &kJackDerivatives,      //
    &kJack,                 //
    &kCorners,              //
    &kAsymptotic,           //
    &kLoops,                //
    &kPooling,              //
    &kImplicitSteps,        //
    &kTaylorSteps,          //
    &kDeterminant,          //
    &kRefinedSteps,         //
    &kLongTaylorSteps,      //
    &kLongLabels,           //
    &kLongJackDerivatives,  //
};

bool is_same(const char* first, const char* second) {
  return first != nullptr && second != nullptr && std::strcmp(first, second) == 0;
}

bool subtracts(const Engine& engine) {
  return is_same(engine.method, "recurrence") || is_same(engine.method, "corners");
}

}  // namespace

const char* method_named(const char* name) {
  if (is_same(name, "auto")) return nullptr;
  std::string choices = "\"auto\"";
  for (const Engine* engine : kEngines) {
    if (is_same(engine->method, name)) return engine->method;
    if (engine->method == nullptr) continue;
    const std::string choice = std::string(", \"") + engine->method + "\"";
    if (choices.find(choice) == std::string::npos) choices += choice;
  }
  throw bad_input("`method` must be one of " + choices);
}

bool Engines::admits(const Engine& engine) const {
  return (method_ == nullptr || is_same(method_, engine.method)) && settings_.admits(engine.route);
}

std::vector<const Engine*> Engines::of_turn(Turn turn) const {
  std::vector<const Engine*> engines;
  for (const Engine* engine : kEngines) {
    if (engine->turn == turn && admits(*engine)) engines.push_back(engine);
  }
  return engines;
}

const Engine* Engines::cheapest(const Job& job, bool may_subtract) const {
  const Engine* best = nullptr;
  const char* last_method = nullptr;
  double least = kInfinity;
  for (const Engine* engine : kEngines) {
    if (engine->turn != Turn::first || !admits(*engine) || (!may_subtract && subtracts(*engine)) ||
        is_same(engine->method, last_method) || engine->obstacle(job) != nullptr) {
      continue;
    }
    last_method = engine->method;
    if (!are_all()) return engine;
    const double work = ranked_work(engine->cost(job), settings_);
    // Where none has a finite cost, the most general one says why.
    if (work < least || least == kInfinity) best = engine;
    least = std::min(least, work);
    if (least < costs::kPartitionSetup) break;
  }
  return best;
}

const Engine* Engines::last_resort() const {
  const Engine& engine = kLongJackDerivatives;
  const bool is_exact = !is_same(method_, "loops") && !is_same(method_, "pooling");
  return settings_.route == nullptr && is_exact && !admits(engine) ? &engine : nullptr;
}

Failure Engines::refusal(const Job& job) const {
  const char* reason = "pFq has no such route";
  for (const Engine* engine : kEngines) {
    if (!admits(*engine)) continue;
    const char* const own = engine->batch != nullptr ? "it does not suit these arguments"
                            : engine->value != nullptr && job.extent.is_given
                                ? "it cannot truncate at a degree `m`"
                                : engine->obstacle(job);
    reason = own != nullptr ? own : "it does not suit these arguments";
  }
  return cannot_do_job(settings_.route != nullptr
                           ? forced_route(settings_.route)
                           : std::string("method = \"") + (method_ ? method_ : "auto") + "\"",
                       reason);
}

double ranked_work(const Cost& cost, const Settings& settings) {
  constexpr double kBeyondMemory = 1e30;
  if (std::isnan(cost.work)) return kInfinity;
  return cost.memory > settings.max_memory ? kBeyondMemory * cost.work : cost.work;
}

std::vector<char> sum_in_batches(const Call& call, bool with_gradient, const Settings& settings,
                                 const Keeper& keep) {
  std::vector<char> is_done(call.count());
  for (const Engine* engine : Engines(call.request.method, settings).of_turn(Turn::batch)) {
    engine->batch(call, with_gradient, settings, [&](std::size_t i, Gradient&& found) {
      found.value.route = engine->route;
      if (std::exchange(is_done[i], 1) == 0) keep(i, std::move(found));
    });
  }
  return is_done;
}

}  // namespace matpfq
