#include "dist/system_law.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "run/failure.h"

namespace matpfq {

namespace {

// What lies beyond the panels may be in doubt by this much of a tail, or by e^-kDepth.
constexpr double kDoubt = 1e-13;
constexpr double kDepth = 30;
constexpr double kLowest = 1e-280;
constexpr double kHighest = 1e280;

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
      run_up_(8 * outline.spread) {}

Estimate SystemLaw::at(double w, Part part, double floor) {
  if (panels_.empty()) start();
  // A density far out is a tail divided by w, up to a modest factor.
  if (part == Part::density) floor += std::log(w) - 30;
  if (part != Part::lower && !cover_above(w, floor)) return kNothing;
  if (part != Part::upper && !cover_below(w, floor)) return kNothing;
  const Size total = panels_.total();
  if (w > panels_.highest().high || (part == Part::upper && w < bottom_.position)) return {0};
  const double power = outline().power;
  // The doubt about the mass below the panels is also a doubt about the total.
  const Size bottom_doubt = bottom_.flow * (std::min(bottom_.doubt, 1e3) / power);
  const double error = 1e-13 + (bottom_doubt / total).value();
  if (w < bottom_.position) {
    const double log_flow =
        (bottom_.flow / total).log_size() + power * std::log(w / bottom_.position);
    return {log_flow - std::log(part == Part::density ? w : power), error + bottom_.doubt};
  }
  const Size value = panels_.at(w, part);
  if (!(value.mantissa > 0)) return {(noise_ / total).log_size(), kInfinity};
  Size doubt = part == Part::lower ? bottom_doubt : Size::zero();
  if (system_.gives_survival && part != Part::upper) {
    // The noise in the flow is in proportion to the upper tail.
    doubt += part == Part::lower ? noise_ : noise_ * panels_.at(w, Part::upper) / (total * w);
  }
  return {(value / total).log_size(), error + (doubt / value).value()};
}

bool SystemLaw::refine() {
  if (refined_ || !system_.gives_survival) return false;
  panels_ = Panels();
  bottom_ = Bottom();
  noise_ = Size::zero();
  return refined_ = true;
}

// Tabulates the body, which fixes the total.
void SystemLaw::start() {
  if (!graph_) {
    const GraphSize size = StateGraph::size_of(system_.b, system_.b.rank());
    const Cost least{3e3 * (size.states + size.edges), 4 * size.bytes(0)};
    if (!meter_.allows(least)) {
      meter_.refuse(least, description_ + " give " + text(size.states, 3) + " states");
    }
    graph_.emplace(system_.b, system_.b.rank(), meter_);
  }
  const double centre = outline().centre;
  stepper_ = converged_stepper(further(centre, 6 * outline().spread));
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
    auto first = make_stepper(system_, *graph_, from, 0, refined_, meter_);
    auto second = make_stepper(system_, *graph_, from, 1, refined_, meter_);
    for (double steps = 1; first->position() >= needed; ++steps) {
      const double noise = 1e-11 + 100 * kEpsilon<double> * steps;
      if (std::fmod(steps, 4) == 1 &&
          largest_difference(first->direction(), second->direction()) < noise) {
        return first;
      }
      const double next = std::max(first->plan(), second->plan());
      // The first steps are short, because the start is far from the solution.
      afford(*first, next, steps < 200 ? next : needed);
      first->advance(next);
      second->advance(next);
    }
    if (from == kHighest) {
      meter_.refuse({kInfinity, 0}, description_ + " give a system that does not converge");
    }
    // While w tr B is below the system's constant part, distance costs only its logarithm.
    const double cheap =
        system_.c > 0 ? 0 : modulus(system_.levels[0].own) / (from * (1 + system_.b.trace().re.hi));
    run_up_ *= std::clamp(cheap, 2.5, 100.0);
  }
}

// Refuses the job if steps of this length cannot reach `goal`.
void SystemLaw::afford(const Stepper& stepper, double next, double goal) const {
  const double here = stepper.position();
  const double steps = next < here ? (here - std::min(goal, next)) / (here - next) : kInfinity;
  const Cost cost{steps * stepper.step_work(), panels_.bytes() + 400 * steps};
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
  return {high, low, Size(1, piece.exponent), piece.coefficients};
}

// The logarithmic slope at which the flow falls at the top.
double SystemLaw::top_slope() const {
  const Panel& top = panels_.highest();
  return (top.flow(top.low) / top.flow(top.high)).log_size() / std::log(top.high / top.low);
}

void SystemLaw::close() {
  const Panel& top = panels_.highest();
  const Size above =
      system_.gives_survival ? top_value_ : top.flow(top.high) * (1 / std::max(top_slope(), 1e-3));
  panels_.close(above, bottom_.flow * (1 / outline().power));
}

// Raises the top until the mass beyond it is negligible beside that beyond w. Returns false once
// it is clear that the latter is below the floor.
bool SystemLaw::cover_above(double w, double floor) {
  for (;;) {
    const double top = panels_.highest().high;
    const double slope = top_slope();
    const Size total = panels_.total();
    const double log_rest = (panels_.highest().mass_above / total).log_size();
    const double inside = std::clamp(w, bottom_.position, top);
    const double log_tail = (panels_.at(inside, Part::upper) / total).log_size();
    if (slope > 0 && log_tail < floor) return false;
    if ((slope > 0 && log_rest < log_tail - kDepth) || top == kHighest) return true;
    // The slope can only steepen, so these distances suffice. A gentle one says little.
    const double longest = std::max(run_up_, system_.c > 0                  ? 50
                                             : slope * outline().spread > 4 ? kInfinity
                                                                            : 0);
    const auto distance = [&](double fall) {
      return slope > 0 ? std::min(longest, fall / slope) : run_up_;
    };
    const double to_floor = further(top, distance(log_rest - floor + 2));
    raise_top(w > to_floor ? to_floor : further(std::max(w, top), distance(kDepth + 8)));
  }
}

// The new stretch is integrated on its own, and scaled to meet the old.
void SystemLaw::raise_top(double needed) {
  const double old_top = panels_.highest().high;
  const std::unique_ptr<Stepper> stepper = converged_stepper(needed);
  const Size new_top_value = stepper->value();
  std::vector<Panel> stretch;
  while (stepper->position() > old_top) stretch.push_back(step(*stepper, old_top, old_top));
  const Size scale = top_value_ / stepper->value();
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
  const Size total = panels_.total();
  // The mass between the bottom and w.
  Size inside = Size::zero();
  if (w > bottom_.position) {
    inside =
        panels_.at(std::min(w, panels_.highest().high), Part::lower) - panels_.lowest().mass_below;
  }
  const double old_position = bottom_.position;
  bool above_floor = true;
  while (!bottom_.is_final) {
    const bool is_bounded = bottom_.doubt < kInfinity;
    const Size doubt = bottom_.flow * (is_bounded ? bottom_.doubt / power : 0);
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
Size SystemLaw::lower_bottom(double goal, double w) {
  if (bottom_.position == 0) bottom_.position = stepper_->position();
  Size mass = Size::zero();
  Size flow = Size::zero();
  Size old_flow = bottom_.flow;
  double change = 0;
  do {
    panels_.add_below(step(*stepper_, 0, goal));
    const Panel& panel = panels_.lowest();
    if (old_flow.is_zero()) old_flow = panel.flow(panel.high);
    if (panel.high <= w) mass += panel.mass;
    flow = panel.flow(panel.low);
    change = (old_flow / flow).log_size();
  } while (stepper_->position() > bottom_.position / 2 && std::fabs(change) < 3);

  const double power = outline().power;
  const double slope = change / std::log(bottom_.position / stepper_->position());
  const double gap = slope > 0 ? std::fabs(power / slope - 1) : kInfinity;
  // Rounding makes the solution drift, and a flow that is a difference ends in noise.
  const Size noise = stepper_->noise();
  double blur = (noise / stepper_->value()).value() / power;
  if (system_.gives_survival) {
    noise_ = std::max(noise_, noise);
    blur = (noise / flow).size().value() * std::max(1.0, 1 / power);
  }
  blur = std::max(4 * blur, 1e-12);
  const bool is_noise = !(flow.mantissa > 0) || blur > 1;
  bottom_ = {stepper_->position(), is_noise ? noise : flow, is_noise ? 1 : gap + blur,
             is_noise || gap < blur || stepper_->position() < kLowest};
  return mass;
}

}  // namespace matpfq
