#include "laws/stepped/stepped_law.h"

#include <algorithm>
#include <utility>

namespace matpfq {

namespace {

using Kind = StepSolution::Kind;

// Mass beyond the table is negligible at e^-kTableDepth of a tail, and a table aims at a little
// more.
constexpr double kTableDepth = 29;
constexpr double kAimedDepth = 34;
// In widths of the body: how far behind the centre a table of a tail starts, and one of a density.
// A first point further out than that waits for the bound from the body.
constexpr double kTailWidths = 2;
constexpr double kDensityWidths = 9;
// Once the decay is this many times the powers of w, nothing else shows in the logarithm.
constexpr double kPureDecay = 1e16;
// A step with no digit has up to about this multiple of the mass that it states.
constexpr double kMostMassError = 10;
// The derivative of a solution has about this many times its error.
constexpr double kSlopeError = 30;

}  // namespace

SteppedLaw::SteppedLaw(RoughShape rough_shape, LawSystem system, Meter& meter,
                       IntegratorMaker integrator_from)
    : Method(rough_shape),
      system_(std::move(system)),
      meter_(meter),
      plan_(system_, rough_shape),
      integrator_from_(std::move(integrator_from)) {}

Cost SteppedLaw::cost(const Magnitude& w) const {
  const double place = plan_.place_of(w);
  if (!entries_.empty() && place >= plan_.place_of(entries_.front().solution.from)) {
    return plan_.extension_cost(plan_.place_of(integrator_->position()), place);
  }
  Cost cost = plan_.table_cost(std::min(place, 0.0));
  cost.work += plan_.extension_cost(0, place).work;
  return cost;
}

void SteppedLaw::afford(const Cost& cost) const {
  if (!meter_.allows(cost)) meter_.refuse(cost, system_.description, system_.advice);
}

// Makes a new table, from this place or earlier to the end of the body.
void SteppedLaw::tabulate(double from) {
  for (;; plan_.lengthen()) {
    const double start = plan_.start_for(from);
    afford(plan_.table_cost(from));
    entries_.clear();
    const Magnitude point = plan_.point_at(start);
    integrator_.reset();
    integrator_ = integrator_from_
                      ? integrator_from_(system_, point)
                      : std::make_unique<LawIntegrator>(system_, minor_equations(system_),
                                                        rough_shape(), point, meter_);
    while (!integrator_->is_settled() && !integrator_->has_overshot() &&
           plan_.place_of(integrator_->position()) < from) {
      integrator_->settle_within(from - plan_.place_of(integrator_->position()));
      integrator_->step();
    }
    if (integrator_->is_settled() && plan_.place_of(integrator_->position()) <= from) break;
    if (integrator_->has_overshot()) from = start;
  }
  Log most = kLogZero;
  do {
    add_step();
    const Entry& last = entries_.back();
    const Log held = last.solution.kind == Kind::density
                         ? last.mass
                         : last.solution.level_at(last.solution.end());
    if (log_ratio(held, most) > 0) {
      most = held;
      body_drift_ = last.drift;
      body_place_ = plan_.place_of(last.solution.from);
    }
  } while (log_ratio(rest_ahead(), most) > -kTableDepth);
  close();
}

void SteppedLaw::add_step() {
  meter_.set_position("step", static_cast<double>(entries_.size()), 0);
  const StepSolution solution = integrator_->step();
  Log mass = kLogZero;
  if (solution.kind != Kind::behind) {
    const bool rises =
        log_ratio(solution.flow_at(solution.end()), solution.flow_at(solution.start())) > 0;
    mass = rises ? solution.mass(solution.end(), 0) : solution.mass(solution.start(), 1);
  }
  entries_.push_back(
      {solution, mass, (entries_.empty() ? 0 : entries_.back().drift) + solution.error});
}

// A tail's slope only steepens, or flattens to the power that it ends in.
double SteppedLaw::slope_behind() const {
  const StepSolution& first = entries_.front().solution;
  const double slope = first.log_slope(first.start());
  return system_.direction > 0 ? std::min(slope, rough_shape().power) : slope;
}

// So these are bounds. They are huge where there is none.
Log SteppedLaw::rest_behind() const {
  const StepSolution& first = entries_.front().solution;
  if (first.kind != Kind::density) return first.level_at(first.start());
  const double slope = slope_behind();
  return slope > 0 ? first.flow_at(first.start()) - std::log(slope) : -kLogZero;
}

double SteppedLaw::slope_ahead() const {
  const StepSolution& last = entries_.back().solution;
  return std::max(last.log_slope(last.end()), -system_.far_power);
}

Log SteppedLaw::rest_ahead() const {
  const StepSolution& last = entries_.back().solution;
  const double slope = slope_ahead();
  if (last.kind == Kind::behind || !(slope < 0)) return -kLogZero;
  return last.flow_at(last.end()) - std::log(-slope);
}

void SteppedLaw::close() {
  const Log last_rest = rest_ahead();
  Log sum = last_rest;
  for (auto entry = entries_.rbegin(); entry != entries_.rend(); ++entry) {
    entry->ahead = sum;
    sum = log_sum(sum, entry->mass);
  }
  total_ = sum;
  const Log first_rest = rest_behind();
  Log behind = first_rest;
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    entries_[i].behind = behind;
    entries_[i].is_inner = log_ratio(entries_[i].ahead, last_rest) > kTableDepth && i > 0 &&
                           (system_.is_cumulative || log_ratio(behind, first_rest) > kTableDepth);
    behind = log_sum(behind, entries_[i].mass);
    const StepSolution& solution = entries_[i].solution;
    if (solution.kind != Kind::ahead || entries_[i - 1].solution.kind == Kind::ahead) continue;
    const StepSolution& before = entries_[i - 1].solution;
    total_ = log_difference(
        log_sum(before.level_at(before.end()), solution.level_at(solution.start())), sum);
  }
  total_error_ = 0;
  for (const Entry& entry : entries_) {
    const double error = std::min(kMostMassError, std::fabs(entry.drift - body_drift_));
    total_error_ += error * std::exp(log_ratio(entry.mass, total_));
  }
}

// Extends the table until it holds the tail behind w. Returns false once it is clear that this
// tail is below the floor.
bool SteppedLaw::cover_behind(const Magnitude& w, double floor) {
  const double place = plan_.place_of(w);
  for (;;) {
    const StepSolution& first = entries_.front().solution;
    const double start = plan_.place_of(first.from);
    const double slope = slope_behind();
    const double rest = log_ratio(rest_behind(), total_);
    const bool is_density = first.kind == Kind::density;
    const bool has_body = !is_density || rest < -kTableDepth;
    if (has_body && place < start && rest - slope * (start - place) < floor) return false;
    if (has_body && place >= start) {
      if (!is_density || place > plan_.place_of(entries_.back().solution.from)) return true;
      const double log_tail = tail(w, false).log;
      if (log_tail < floor) return false;
      if (rest < log_tail - kTableDepth) return true;
    }
    // A search for a quantile will come back for more, so a new table goes well beyond w.
    const double least = std::max(std::fabs(start), (start - plan_.start_for(start)) / 2);
    const double margin = is_density && slope > 0 ? std::min(kAimedDepth / slope, 2 * least) : 0;
    const double wanted = has_body ? std::min(place, start) : start;
    tabulate(std::min(plan_.further_back(wanted, margin), plan_.further_back(start, least)));
  }
}

bool SteppedLaw::cover_ahead(const Magnitude& w, double floor) {
  const double place = plan_.place_of(w);
  if (place < body_place_) return true;  // every table goes through the body
  const std::size_t known = entries_.size();
  bool is_above = true;
  for (Log inside = kLogZero;; add_step()) {
    const Entry& last = entries_.back();
    const Log rest = rest_ahead();
    if (place < plan_.place_of(integrator_->position())) {
      // The tail ahead of w is about that, or more.
      const Entry& entry = entry_at(w);
      const StepSolution::Point point = entry.solution.point_at(w);
      if (entry.solution.kind == Kind::behind || point.v < 0) break;
      if (inside.hi == kLogZero) {
        const bool is_density = entry.solution.kind == Kind::density;
        inside = is_density ? entry.solution.flow_at(point) -
                                  std::log(1 / entry.solution.length +
                                           std::fabs(entry.solution.log_slope(point)))
                            : entry.solution.level_at(point);
      }
      if (log_ratio(rest, inside) < -kTableDepth || log_ratio(total_, inside) < 0) break;
    } else {
      const Log bound =
          last.solution.kind == Kind::ahead ? last.solution.level_at(last.solution.end()) : rest;
      const double fall = slope_ahead() * (place - plan_.place_of(integrator_->position()));
      is_above = !(log_ratio(bound, total_) + fall < floor);
      if (!is_above) break;
      if (entries_.size() == known && floor == -kInfinity) afford(cost(w));
    }
  }
  if (entries_.size() > known) close();
  return is_above;
}

const SteppedLaw::Entry& SteppedLaw::entry_at(const Magnitude& w) const {
  return *std::prev(
      std::partition_point(entries_.begin() + 1, entries_.end(), [&](const Entry& entry) {
        return system_.direction > 0 ? !(w < entry.solution.from) : !(entry.solution.from < w);
      }));
}

// `value` is what is left of `from`, or `from` itself.
Estimate SteppedLaw::estimate_of(const Entry& entry, Log value, Log from) const {
  const double drift = std::exp(-kTableDepth) + total_error_ + entry.solution.error +
                       std::fabs(entry.drift - body_drift_);
  if (value.hi <= kLogZero) return {log_ratio(from, total_) + std::log(drift), kInfinity};
  return {log_ratio(value, total_), drift * std::exp(log_ratio(from, value))};
}

Estimate SteppedLaw::tail(const Magnitude& w, bool ahead) const {
  const Entry& entry = entry_at(w);
  const StepSolution& solution = entry.solution;
  const StepSolution::Point point = solution.point_at(w);
  if (solution.kind == Kind::density) {
    const Log value =
        log_sum(solution.mass(point, ahead ? 1 : 0), ahead ? entry.ahead : entry.behind);
    return estimate_of(entry, value, value);
  }
  const Log level = solution.level_at(point);
  const bool is_ahead = solution.kind == Kind::ahead;
  const Log value =
      is_ahead ? log_difference(level, log_sum(solution.mass(point, 1), entry.ahead)) : level;
  return ahead == is_ahead ? estimate_of(entry, value, level)
                           : estimate_of(entry, log_difference(total_, value), total_);
}

Estimate SteppedLaw::flow(const Magnitude& w) const {
  const Entry& entry = entry_at(w);
  const StepSolution& solution = entry.solution;
  const StepSolution::Point point = solution.point_at(w);
  if (solution.kind == Kind::density)
    return estimate_of(entry, solution.flow_at(point), solution.flow_at(point));
  double rate = solution.log_slope(point);
  if (solution.kind == Kind::ahead) rate = -rate - solution.flow(point.v) / solution.level(point.v);
  const Log value = solution.level_at(point) + std::log(std::fabs(rate));
  Estimate estimate = estimate_of(entry, value, value);
  estimate.error += kSlopeError * solution.error / std::fabs(rate * solution.length);
  return estimate;
}

Estimate SteppedLaw::at(const Magnitude& w, Part part, double floor) {
  const double size = kPureDecay * (1 + system_.cancelling_rate) * (system_.dim() + 1);
  if (const double decay = system_.decay.hi * w.value(); decay > 2 * size) {
    const double edge = size / system_.decay.hi;
    if (part == Part::lower) return {0};
    if (-decay < floor) return kNothing;
    Estimate estimate = at(Magnitude(edge), part, floor);
    estimate.log -=
        decay - size - 2 * std::sqrt(system_.spike) * (std::sqrt(decay) - std::sqrt(size));
    return estimate;
  }
  if (entries_.empty()) {
    const double widths = system_.is_cumulative ? kTailWidths : kDensityWidths;
    const double power =
        system_.direction > 0 && !system_.is_cumulative ? kTableDepth / rough_shape().power : 0;
    const double reach = floor == -kInfinity ? -kInfinity : -kDensityWidths * rough_shape().spread;
    tabulate(std::min(plan_.further_back(0, widths * rough_shape().spread + power),
                      std::max(plan_.place_of(w), reach)));
  }
  if (!(total_error_ < 1)) return kNoEstimate;
  const bool ahead = (part == Part::upper) == (system_.direction > 0);
  const bool is_tail = part != Part::density;
  // A flow far out is a tail, up to a modest factor.
  if (!is_tail) floor += w.log_size() - kTableDepth;
  // The other tail matters down to rounding.
  const bool needs_behind = !is_tail || !ahead;
  const bool needs_ahead = !is_tail || ahead;
  if (!holds(w, part)) {
    if (!cover_behind(w, needs_behind ? floor : -kAimedDepth)) {
      return needs_behind ? kNothing : Estimate{0};
    }
    if (!cover_ahead(w, needs_ahead ? floor : -kAimedDepth)) {
      return needs_ahead ? kNothing : Estimate{0};
    }
  }
  Estimate estimate = is_tail ? tail(w, ahead) : flow(w);
  if (!is_tail) estimate.log -= w.log_size();
  return estimate;
}

}  // namespace matpfq
