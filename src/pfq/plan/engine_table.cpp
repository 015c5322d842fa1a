#include "pfq/plan/engine_table.h"

#include <algorithm>

#include "run/costs.h"

namespace matpfq {

// Each is defined in the file that computes with it.
extern const Engine kSmall, kDirectLoops, kVectorMinors, kMinors, kLabels, kIdentity,
    kJackDerivatives, kJack, kCorners, kAsymptotic, kLoops, kPooling, kImplicitSteps, kTaylorSteps,
    kDeterminant, kPfaffian, kLongPfaffian, kRowPfaffian, kRefinedSteps, kLongTaylorSteps,
    kLongLabels, kLongJackDerivatives;

namespace {

// In the first turn, a method has its engines together, from the most special to the most general.
// The first that applies stands for it.
const Engine* const kEngines[]{
    &kSmall,                //
    &kDirectLoops,          //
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
    &kPfaffian,             //
    &kLongPfaffian,         //
    &kRowPfaffian,          //
    &kRefinedSteps,         //
    &kLongTaylorSteps,      //
    &kLongLabels,           //
    &kLongJackDerivatives,  //
};

bool approximates(const char* method) {
  return std::any_of(std::begin(kEngines), std::end(kEngines), [method](const Engine* engine) {
    return engine->route.method == method && engine->route.has(Route::kApproximates);
  });
}

}  // namespace

const char* method_named(const char* name) {
  const std::string wanted = name != nullptr ? name : "";
  if (wanted == "auto") return nullptr;
  std::string choices = "\"auto\"";
  for (const Engine* engine : kEngines) {
    const char* const method = engine->route.method;
    if (method == nullptr) continue;
    if (wanted == method) return method;
    const std::string choice = std::string(", \"") + method + "\"";
    if (choices.find(choice) == std::string::npos) choices += choice;
  }
  throw bad_input("`method` must be one of " + choices);
}

bool Engines::admits(const Route& route) const {
  return (method_ == nullptr || method_ == route.method) && settings_.admits(route);
}

std::vector<const Engine*> Engines::of_turn(Turn turn, bool is_fallback) const {
  std::vector<const Engine*> engines;
  for (const Engine* engine : kEngines) {
    const Route& route = engine->route;
    if (route.turn == turn && (admits(route) || (is_fallback && route.has(Route::kMendsAnyExact) &&
                                                 !approximates(method_))))
      engines.push_back(engine);
  }
  return engines;
}

const Engine* Engines::cheapest(const Job& job, bool may_subtract) const {
  const Engine* best = nullptr;
  const char* last_method = nullptr;
  double least = kInfinity;
  for (const Engine* engine : kEngines) {
    const Route& route = engine->route;
    if (route.turn != Turn::first || !admits(route) || route.method == last_method ||
        (!may_subtract && route.has(Route::kSubtracts)) || engine->obstacle(job) != nullptr) {
      continue;
    }
    if (method_ != nullptr) return engine;
    last_method = route.method;
    const double work = ranked_work(engine->cost(job), settings_);
    // Where none has a finite cost, the most general one says why.
    if (work < least || least == kInfinity) best = engine;
    least = std::min(least, work);
    if (least < costs::kPartitionSetup) break;
  }
  return best;
}

Failure Engines::refusal(const Job& job) const {
  const char* reason = "pFq has no such route";
  for (const Engine* engine : kEngines) {
    if (!admits(engine->route)) continue;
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

std::vector<char> sum_in_batches(const Call& call, bool with_gradient, const Settings& settings,
                                 const Keeper& keep) {
  std::vector<char> is_done(call.count());
  for (const Engine* engine : Engines(call.request.method, settings).of_turn(Turn::batch)) {
    engine->batch(call, with_gradient, settings, [&](std::size_t i, Gradient&& found) {
      found.value.route = &engine->route;
      if (std::exchange(is_done[i], 1) == 0) keep(i, std::move(found));
    });
  }
  return is_done;
}

}  // namespace matpfq
