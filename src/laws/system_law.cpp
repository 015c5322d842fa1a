#include "laws/system_law.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "run/failure.h"

namespace matpfq {

namespace {

// What lies beyond the panels may be in doubt by this much of a tail, or by e^-kDepth.
constexpr double kDoubt = 1e-13;
constexpr double kDepth = 30;
// The range of w, which leaves room for the coefficients in a double.
constexpr double kLowest = 1e-280;
constexpr double kHighest = 1e280;
// In widths of the body: how far above its centre the panels start, and the first run-up to there.
constexpr double kBodyWidths = 6;
constexpr double kRunUpWidths = 8;
// A run-up that was too short grows by a factor between these.
constexpr double kLeastGrowth = 2.5;
constexpr double kMostGrowth = 100;
// Two starts agree at this difference in logarithms, which rounding widens with each step.
constexpr double kAgreement = 1e-11;
constexpr double kDriftPerStep = 100 * kEpsilon<double>;
constexpr double kStepsPerComparison = 4;
// The first steps are short, because the start is far from the solution; they foretell no cost.
constexpr double kSettlingSteps = 200;
// The least job is a hundred steps of thirty terms. A panel holds about fifty coefficients.
constexpr double kLeastSweeps = 3e3;
constexpr double kPanelBytes = 400;
// Caps that keep an unknown doubt, and the mass above a flat top, finite.
constexpr double kMostDoubt = 1e3;
constexpr double kLeastSlope = 1e-3;
// A power tail is raised by up to this distance in log w. An exponential one is raised without
// bound once it falls by e^kSteepFall in a width of the body.
constexpr double kLongestRaise = 50;
constexpr double kSteepFall = 4;
// Margins in the logarithm, so that one raise usually passes the floor, or kDepth.
constexpr double kPastFloor = 2;
constexpr double kPastDepth = 8;
// The change in the log of the flow that shows its slope, and how far rounding blurs that slope.
constexpr double kTellingChange = 3;
constexpr double kBlurMargin = 4;
constexpr double kLeastBlur = 1e-12;

double largest_difference(const std::vector<double>& first, const std::vector<double>& second) {
  double largest = 0;
  for (std::size_t i = 0; i < first.size(); ++i) {
    const double difference = std::fabs(first[i] - second[i]);
    if (!(difference <= largest)) largest = difference;
  }
  return largest;
}

}  // namespace

SystemLaw::SystemLaw(Outline outline, LinearSystem system, std::string description, Meter& meter)
    : Law(outline),
      system_(std::move(system)),
      description_(std::move(description)),
      meter_(meter),
      run_up_(kRunUpWidths * outline.spread) {}

Estimate SystemLaw::at(double w, Part part, double floor) {
  if (panels_.empty()) start();
  // A density far out is a tail divided by w, up to a modest factor.
  if (part == Part::density) floor += std::log(w) - kDepth;
  if (part != Part::lower && !cover_above(w, floor)) return kNothing;
  if (part != Part::upper && !cover_below(w, floor)) return kNothing;
  const Magnitude total = panels_.total();
  if (w > panels_.highest().high || (part == Part::upper && w < bottom_.position)) return {0};
  const double power = outline().power;
  // The doubt about the mass below the panels is also a doubt about the total.
  const Magnitude bottom_doubt = bottom_.flow * (std::min(bottom_.doubt, kMostDoubt) / power);
  const double error = kDoubt + (bottom_doubt / total).value();
  if (w < bottom_.position) {
    const double log_flow =
        (bottom_.flow / total).log_size() + power * std::log(w / bottom_.position);
    return {log_flow - std::log(part == Part::density ? w : power), error + bottom_.doubt};
  }
  const Magnitude value = panels_.at(w, part);
  if (!(value.mantissa > 0)) return {(noise_ / total).log_size(), kInfinity};
  Magnitude doubt = part == Part::lower ? bottom_doubt : Magnitude::zero();
  if (system_.gives_survival && part != Part::upper) {
    // The noise in the flow is in proportion to the upper tail.
    doubt += part == Part::lower ? noise_ : noise_ * panels_.at(w, Part::upper) / (total * w);
  }
  return {(value / total).log_size(), error + (doubt / value).value()};
}

void SystemLaw::forget() {
  panels_ = Panels();
  bottom_ = Bottom();
  noise_ = Magnitude::zero();
}

// Tabulates the body, which fixes the total.
void SystemLaw::start() {
  if (!graph_) {
    const GraphSize size = StateGraph::size_of(system_.b, system_.b.rank());
    const Cost least{kLeastSweeps * (size.states + size.edges), 4 * size.bytes(0)};
    if (!meter_.allows(least)) {
      meter_.refuse(least, description_ + " give " + text(size.states, 3) + " states");
    }
    graph_.emplace(system_.b, system_.b.rank(), meter_);
  }
  const double centre = outline().centre;
  stepper_ = converged_stepper(further(centre, kBodyWidths * outline().spread));
  top_value_ = stepper_->value();
  while (stepper_->position() > centre && !bottom_.is_final) lower_bottom(centre, centre);
  close();
  cover_below(centre, -kInfinity);
  cover_above(centre, -kInfinity);
}

// Distances are relative: in w where the tail is exponential, and in log w where it is a power.
double SystemLaw::further(double w, double distance) const {
  return std::min(kHighest, w * (system_.c > 0 ? std::exp(distance) : 1 + distance));
}

// Two different starts are run until they agree; both then have the direction of the solution.
// If that happens too late, they start again from further out.
std::unique_ptr<Stepper> SystemLaw::converged_stepper(double needed) {
  for (;;) {
    const double from = further(needed, run_up_);
    auto first = make_stepper(system_, *graph_, from, 0, is_refined(), meter_);
    auto second = make_stepper(system_, *graph_, from, 1, is_refined(), meter_);
    for (double steps = 1; first->position() >= needed; ++steps) {
      const double noise = kAgreement + kDriftPerStep * steps;
      if (std::fmod(steps, kStepsPerComparison) == 1 &&
          largest_difference(first->direction(), second->direction()) < noise) {
        return first;
      }
      const double next = std::max(first->plan(), second->plan());
      afford(*first, next, steps < kSettlingSteps ? next : needed);
      first->advance(next);
      second->advance(next);
    }
    if (from == kHighest) {
      meter_.refuse({kInfinity, 0}, description_ + " give a system that does not converge");
    }
    // While w tr B is below the system's constant part, distance costs only its logarithm.
    const double cheap =
        system_.c > 0 ? 0 : modulus(system_.levels[0].own) / (from * (1 + system_.b.trace().re.hi));
    run_up_ *= std::clamp(cheap, kLeastGrowth, kMostGrowth);
  }
}

// Refuses the job if steps of this length cannot reach `goal`.
void SystemLaw::afford(const Stepper& stepper, double next, double goal) const {
  const double here = stepper.position();
  const double steps = next < here ? (here - std::min(goal, next)) / (here - next) : kInfinity;
  const Cost cost{steps * stepper.step_work(), panels_.bytes() + kPanelBytes * steps};
  if (meter_.allows(cost)) return;
  meter_.refuse(cost, description_ + " give " + text(graph_->states()) +
                          " states, and this point needs " + text(steps, 2) + " more steps");
}

Panel SystemLaw::step(Stepper& stepper, double stop, double goal) {
  const double high = stepper.position();
  const double next = stepper.plan();
  afford(stepper, next, goal);
  const double low = std::max(next, stop);
  const Piece& piece = stepper.advance(low);
  return {high, low, Magnitude(1, piece.exponent), piece.coefficients};
}

// The logarithmic slope at which the flow falls at the top.
double SystemLaw::top_slope() const {
  const Panel& top = panels_.highest();
  return (top.flow(top.low) / top.flow(top.high)).log_size() / std::log(top.high / top.low);
}

void SystemLaw::close() {
  const Panel& top = panels_.highest();
  const Magnitude above = system_.gives_survival
                              ? top_value_
                              : top.flow(top.high) * (1 / std::max(top_slope(), kLeastSlope));
  panels_.close(above, bottom_.flow * (1 / outline().power));
}

// Raises the top until the mass beyond it is negligible beside that beyond w. Returns false once
// it is clear that the latter is below the floor.
bool SystemLaw::cover_above(double w, double floor) {
  for (;;) {
    const double top = panels_.highest().high;
    const double slope = top_slope();
    const Magnitude total = panels_.total();
    const double log_rest = (panels_.highest().mass_above / total).log_size();
    const double inside = std::clamp(w, bottom_.position, top);
    const double log_tail = (panels_.at(inside, Part::upper) / total).log_size();
    if (slope > 0 && log_tail < floor) return false;
    if ((slope > 0 && log_rest < log_tail - kDepth) || top == kHighest) return true;
    // The slope can only steepen, so these distances suffice. A gentle one says little.
    const double longest = std::max(run_up_, system_.c > 0                           ? kLongestRaise
                                             : slope * outline().spread > kSteepFall ? kInfinity
                                                                                     : 0);
    const auto distance = [&](double fall) {
      return slope > 0 ? std::min(longest, fall / slope) : run_up_;
    };
    const double to_floor = further(top, distance(log_rest - floor + kPastFloor));
    raise_top(w > to_floor ? to_floor : further(std::max(w, top), distance(kDepth + kPastDepth)));
  }
}

// The new stretch is integrated on its own, and scaled to meet the old.
void SystemLaw::raise_top(double needed) {
  const double old_top = panels_.highest().high;
  const std::unique_ptr<Stepper> stepper = converged_stepper(needed);
  const Magnitude new_top_value = stepper->value();
  std::vector<Panel> stretch;
  while (stepper->position() > old_top) stretch.push_back(step(*stepper, old_top, old_top));
  const Magnitude scale = top_value_ / stepper->value();
  for (auto panel = stretch.rbegin(); panel != stretch.rend(); ++panel) {
    panel->scale = panel->scale * scale;
    panels_.add_above(std::move(*panel));
  }
  top_value_ = new_top_value * scale;
  close();
}

// Lowers the bottom until the doubt about the mass below it is negligible beside the mass below w.
// Returns false once it is clear that the latter is below the floor.
bool SystemLaw::cover_below(double w, double floor) {
  const double power = outline().power;
  const Magnitude total = panels_.total();
  // The mass between the bottom and w.
  Magnitude inside = Magnitude::zero();
  if (w > bottom_.position) {
    inside =
        panels_.at(std::min(w, panels_.highest().high), Part::lower) - panels_.lowest().mass_below;
  }
  const double old_position = bottom_.position;
  bool above_floor = true;
  while (!bottom_.is_final) {
    const bool is_bounded = bottom_.doubt < kInfinity;
    const Magnitude doubt = bottom_.flow * (is_bounded ? bottom_.doubt / power : 0);
    if (is_bounded && w >= bottom_.position && doubt < inside * kDoubt) break;
    above_floor = !is_bounded ||
                  !(((inside + doubt + bottom_.flow * (1 / power)) / total).log_size() < floor);
    if (!above_floor) break;
    inside += lower_bottom(floor == -kInfinity ? w : bottom_.position, w);
  }
  if (bottom_.position < old_position) close();
  return above_floor;
}

// Steps on until w has halved or the flow has changed enough to show its slope. Returns the mass
// of the new panels that lie below w.
Magnitude SystemLaw::lower_bottom(double goal, double w) {
  if (bottom_.position == 0) bottom_.position = stepper_->position();
  Magnitude mass = Magnitude::zero();
  Magnitude flow = Magnitude::zero();
  Magnitude old_flow = bottom_.flow;
  double change = 0;
  do {
    panels_.add_below(step(*stepper_, 0, goal));
    const Panel& panel = panels_.lowest();
    if (old_flow.is_zero()) old_flow = panel.flow(panel.high);
    if (panel.high <= w) mass += panel.mass;
    flow = panel.flow(panel.low);
    change = (old_flow / flow).log_size();
  } while (stepper_->position() > bottom_.position / 2 && std::fabs(change) < kTellingChange);

  const double power = outline().power;
  const double slope = change / std::log(bottom_.position / stepper_->position());
  const double gap = slope > 0 ? std::fabs(power / slope - 1) : kInfinity;
  // Rounding makes the solution drift, and a flow that is a difference ends in noise.
  const Magnitude noise = stepper_->noise();
  double blur = (noise / stepper_->value()).value() / power;
  if (system_.gives_survival) {
    noise_ = std::max(noise_, noise);
    blur = (noise / flow).size().value() * std::max(1.0, 1 / power);
  }
  blur = std::max(kBlurMargin * blur, kLeastBlur);
  const bool is_noise = !(flow.mantissa > 0) || blur > 1;
  bottom_ = {stepper_->position(), is_noise ? noise : flow, is_noise ? 1 : gap + blur,
             is_noise || gap < blur || stepper_->position() < kLowest};
  return mass;
}

}  // namespace matpfq
