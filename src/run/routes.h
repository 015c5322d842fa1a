// The table of routes: every way to a value of pFq or of a law, with what the planner knows of it.
#ifndef MATPFQ_RUN_ROUTES_H
#define MATPFQ_RUN_ROUTES_H

#include <cstdint>

namespace matpfq {

// When a route is asked.
enum class Turn : std::uint8_t {
  batch,        // before the planner, for the elements of a whole call
  first,        // at once
  rival,        // unless one of the first is quick
  repair,       // once an attempt has left too few digits
  last_resort,  // if there is no value, and no reason why not. No route has this for its own turn
};

struct Route {
  enum Trait : std::uint8_t {
    kSubtracts = 1,       // even where all terms of the series are positive
    kApproximates = 2,    // more precision would not make it exact
    kOverstates = 4,      // its error holds a margin of safety, so it is polished less
    kOpenEnded = 8,       // it goes on until it settles or its work is spent
    kPrunes = 16,         // it can tell what lies past the edge of a narrowed shape
    kMendsAnyExact = 32,  // every `method` that does not approximate may fall back on it
    kAlways = 64,         // it stands in for any route that is forced
  };

  const char* name;
  const char* method;  // one of `methods`, or null
  Turn turn;
  int traits = 0;

  bool has(Trait trait) const { return (traits & trait) != 0; }
};

// The choices of pFq's argument `method`. They are told apart by their addresses.
namespace methods {
inline constexpr char kRecurrence[] = "recurrence";
inline constexpr char kIdentity[] = "identity";
inline constexpr char kJack[] = "jack";
inline constexpr char kCorners[] = "corners";
inline constexpr char kAsymptotic[] = "asymptotic";
inline constexpr char kLoops[] = "loops";
inline constexpr char kPfaffian[] = "pfaffian";
inline constexpr char kPooling[] = "pooling";
inline constexpr char kDeterminant[] = "determinant";
}  // namespace methods

namespace routes {
constexpr int kEstimate = Route::kApproximates | Route::kOverstates;

// clang-format off
inline constexpr Route
  // Of pFq, and the last two of laws too.
  kClosedForm         {"closed form",           nullptr,               Turn::first,  Route::kAlways},
  kSmall              {"small",                 nullptr,               Turn::batch},
  kDirectLoops        {"direct loops",          methods::kLoops,       Turn::batch,  kEstimate},
  kVectorMinors       {"vector minors",         methods::kRecurrence,  Turn::first,  Route::kSubtracts},
  kMinors             {"minors",                methods::kRecurrence,  Turn::first,  Route::kSubtracts},
  kLabels             {"labels",                methods::kRecurrence,  Turn::first,  Route::kSubtracts},
  kIdentity           {"identity",              methods::kIdentity,    Turn::first},
  kJackDerivatives    {"jack derivatives",      methods::kJack,        Turn::first},
  kJack               {"jack",                  methods::kJack,        Turn::first,  Route::kPrunes},
  kCorners            {"corners",               methods::kCorners,     Turn::first,  Route::kSubtracts},
  kAsymptotic         {"asymptotic",            methods::kAsymptotic,  Turn::rival},
  kImplicitSteps      {"implicit steps",        methods::kRecurrence,  Turn::rival},
  kTaylorSteps        {"Taylor steps",          methods::kRecurrence,  Turn::rival},
  kDeterminant        {"determinant",           methods::kDeterminant, Turn::rival},
  kRefinedSteps       {"refined steps",         methods::kRecurrence,  Turn::repair},
  kLongTaylorSteps    {"long Taylor steps",     methods::kRecurrence,  Turn::repair},
  kLongLabels         {"long labels",           methods::kRecurrence,  Turn::repair},
  kLongJackDerivatives{"long jack derivatives", methods::kJack,        Turn::repair, Route::kMendsAnyExact},
  kPfaffian           {"Pfaffian",              methods::kPfaffian,    Turn::rival,  kEstimate},
  kLongPfaffian       {"long Pfaffian",         methods::kPfaffian,    Turn::rival},
  kRowPfaffian        {"row Pfaffian",          methods::kPfaffian,    Turn::rival},
  kLoops              {"loops",                 methods::kLoops,       Turn::rival,  kEstimate},
  kPooling            {"pooling",               methods::kPooling,     Turn::rival,  kEstimate | Route::kOpenEnded},
  // Of laws.
  kBound              {"bound",                 nullptr,               Turn::first,  Route::kAlways},
  kGamma              {"gamma",                 nullptr,               Turn::first},
  kSteps              {"steps",                 nullptr,               Turn::first,  Route::kOverstates},
  kSeries             {"series",                nullptr,               Turn::first,  Route::kOverstates},
  kInversion          {"inversion",             nullptr,               Turn::first,  Route::kOverstates},
  kChain              {"chain",                 nullptr,               Turn::first,  Route::kOverstates},
  kNoncentralSeries   {"noncentral series",     nullptr,               Turn::first,  Route::kOverstates},
  kNoncentralSteps    {"noncentral steps",      nullptr,               Turn::first,  Route::kOverstates},
  kFredholm           {"Fredholm",              nullptr,               Turn::rival,  Route::kOverstates},
  kWideFredholm       {"wide Fredholm",         nullptr,               Turn::rival,  Route::kOverstates},
  kKhatri             {"Khatri",                nullptr,               Turn::rival,  Route::kOverstates},
  kDualIntegral       {"dual integral",         nullptr,               Turn::rival,  Route::kOverstates},
  kSpikeInversion     {"spike inversion",       nullptr,               Turn::rival,  kEstimate},
  kFittedMoments      {"fitted moments",        nullptr,               Turn::rival,  kEstimate},
  kDeconvolution      {"deconvolution",         nullptr,               Turn::rival,  kEstimate},
  kCounts             {"counts",                nullptr,               Turn::first,  Route::kOverstates},
  kLongCounts         {"long counts",           nullptr,               Turn::repair, Route::kOverstates},
  kPainleve           {"Painleve",              nullptr,               Turn::first},
  kWideSteps          {"wide steps",            nullptr,               Turn::repair, Route::kOverstates};
// clang-format on
}  // namespace routes

}  // namespace matpfq

#endif
