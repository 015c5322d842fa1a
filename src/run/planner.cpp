#include "run/planner.h"

#include <algorithm>
#include <utility>

namespace matpfq {

namespace {

// After the first result, further attempts get at least these multiples of its work: to polish one
// that can be trusted, and to mend one that cannot. The latter also get this share of the limit.
constexpr double kPolishingMultiple = 3;
constexpr double kMendingMultiple = 20;
constexpr double kMendingShare = 1.0 / 3;
// An open-ended method that goes before an exact one gets this share of that one's work.
constexpr double kShareOfExact = 1.0 / 3;
// A forecast that has been allowed may be passed by this factor.
constexpr double kOverrun = 2;

}  // namespace

double ranked_work(const Cost& cost, const Settings& settings) {
  constexpr double kBeyondMemory = 1e30;
  return infinite_if_nan(cost.memory > settings.max_memory ? kBeyondMemory * cost.work : cost.work);
}

void Planner::add(Offer offer) {
  if (turn_ == Turn::last_resort || settings_.admits(*offer.route))
    offers_.push_back(std::move(offer));
}

void Planner::ask(Turn turn) { task_.make_offers(turn_ = turn, *this); }

bool Planner::is_done() const {
  if (meter_.is_exhausted()) return true;
  const Route* const best = task_.best_route();
  return best != nullptr &&
         task_.is_within(best->has(Route::kOverstates) ? kGoodEstimate : kGoodEnough);
}

double Planner::rank_of(const Offer& offer) const {
  return ranked_work(offer.cost, settings_) * offer.share / offer.chance;
}

// Among many values, some make an open-ended method spend all that it has. So sharing its work does
// not put it ahead of one that costs less for a single value.
std::vector<Offer>::iterator Planner::next() {
  double least = kInfinity;
  for (const Offer& offer : offers_) least = std::min(least, ranked_work(offer.cost, settings_));
  const auto key = [&](const Offer& offer) {
    const bool waits = offer.route->has(Route::kOpenEnded) && least < offer.cost.work;
    return std::pair(waits, rank_of(offer));
  };
  return std::min_element(offers_.begin(), offers_.end(),
                          [&](const Offer& a, const Offer& b) { return key(a) < key(b); });
}

// The most that it may plan with. Work that many values would share is granted for all of them, up
// to a point, since the sharing may fail.
double Planner::work_for(const Offer& offer) const {
  double work = kInfinity;
  if (const Route* const best = task_.best_route()) {
    const double polishing =
        best->has(Route::kOverstates) ? costs::kToPolishEstimate : costs::kToPolish;
    const double spare = task_.is_within(kTrustedError)
                             ? std::max(polishing, kPolishingMultiple * first_work_)
                             : std::max({costs::kToMend, kMendingShare * settings_.max_work,
                                         kMendingMultiple * first_work_});
    work = first_work_ + spare - (meter_.job_work() - work_before_);
    work = std::max(work, std::min(work / offer.share, costs::kToPolishMany));
  }
  for (const Offer& other : offers_) {
    if (offer.route->has(Route::kOpenEnded) && !other.route->has(Route::kApproximates) &&
        meter_.allows(other.cost))
      work = std::min(work, std::max(offer.cost.work, kShareOfExact * other.cost.work));
  }
  return std::min(work, meter_.work_left());
}

void Planner::attempt_next() {
  const auto place = next();
  const Offer offer = std::move(*place);
  offers_.erase(place);
  const double work = work_for(offer);
  if (offer.least.work > std::max(work, 0.0) || !meter_.allows({0, offer.least.memory})) return;
  const bool is_first = task_.best_route() == nullptr;
  try {
    const Meter::Subjob subjob(meter_, std::max(work, kOverrun * offer.least.work));
    offer.run();
  } catch (const Failure& failure) {
    if (!failure_ || meter_.is_exhausted()) failure_ = failure;
    if (offer.discard) offer.discard();
  }
  if (is_first) first_work_ = meter_.job_work() - work_before_;
}

void Planner::run(double quick) {
  ask(Turn::first);
  const bool is_quick = !offers_.empty() && ranked_work(next()->cost, settings_) < quick;
  if (!is_quick) ask(Turn::rival);
  if (!offers_.empty() && rank_of(*next()) < kInfinity) attempt_next();
  if (is_done()) return;
  if (is_quick) ask(Turn::rival);
  ask(Turn::repair);
  while (!offers_.empty() && !is_done()) attempt_next();
  if (task_.best_route() != nullptr || failure_) return;
  ask(Turn::last_resort);
  if (!offers_.empty()) attempt_next();
}

}  // namespace matpfq
