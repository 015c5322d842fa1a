#include "pfq/labels/path.h"

#include <algorithm>

namespace matpfq {

namespace {

// A step goes this share of the way to the nearest singular point. It is shorter if a solution
// would change by more than e^kReach, which cancels; long floats can spare more.
constexpr double kShareOfTheWay = 0.3;
constexpr double kReach = 10;
constexpr double kLongReach = 50;

// The singular points 1 / z may lie just beside the real line. A solution that is small there and
// large beyond would swamp the wanted one, so the path leaves at an angle where it can.
ComplexDD corner_of(const LabelProblem& problem) {
  constexpr double kClearAngle = 0.5;
  constexpr double kWidestAngle = 1;
  double below = -kPi.hi;
  double above = kPi.hi;
  for (const Group& x : problem.x.groups()) {
    for (const Group& y : problem.y.groups()) {
      const ComplexDD z = x.value * y.value;
      if (modulus(z) <= 1) continue;
      const double angle = -std::atan2(z.im.hi, z.re.hi);
      if (angle > 0) above = std::min(above, angle);
      if (angle < 0) below = std::max(below, angle);
    }
  }
  const double angle = std::clamp((below + above) / 2, -kWidestAngle, kWidestAngle);
  if (std::min(above, -below) > kClearAngle || angle == 0) return ComplexDD(1);
  // A chord stays inside the unit circle, and so passes no singular point outside the sector.
  return convert<ComplexDD>(unit_at(angle)) * (1 - 1e-9);
}

}  // namespace

std::vector<Pairing> paired_products(const LabelProblem& problem, bool by_real_part) {
  std::vector<Group> xs = problem.x.groups();
  if (problem.x.rank() < problem.y.dim()) xs = problem.x.with_zeros();
  std::vector<Group> ys = problem.y.with_zeros();
  for (std::vector<Group>* groups : {&xs, &ys}) {
    if (!by_real_part) break;
    std::sort(groups->begin(), groups->end(),
              [](const Group& u, const Group& v) { return (u.value.re - v.value.re).hi > 0; });
  }
  std::vector<Pairing> products;
  for (auto x = xs.begin(), y = ys.begin(); x != xs.end();) {
    const Pairing product{x->value * y->value, std::min(x->count, y->count)};
    if (!is_zero(product.value)) products.push_back(product);
    if ((x->count -= product.count) == 0) ++x;
    if ((y->count -= product.count) == 0) ++y;
  }
  return products;
}

double starting_point(const LabelProblem& problem) {
  const double rank = std::min(problem.x.rank(), problem.y.rank());
  double growth = rank;
  for (const ComplexDD& a : problem.parameters.upper) growth *= 1 + modulus(a);
  for (const ComplexDD& b : problem.parameters.lower) growth /= 1 + modulus(b);
  const double most = problem.saturates()          ? 0.25
                      : problem.p() == problem.q() ? 2 / rank
                                                   : kInfinity;
  return std::min(1.0, std::min(most, 2 / growth) / problem.radius());
}

Path::Path(const LabelProblem& problem, double gap, int bits)
    : problem_(problem),
      paired_(paired_products(problem, false)),
      gap_(gap),
      reach_(bits > kDoubleDoubleBits ? kLongReach : kReach),
      target_(problem.saturates() && !problem.is_real() ? corner_of(problem) : ComplexDD(1)),
      point_{0, target_ * starting_point(problem)},
      has_ended_(point_.offset == ComplexDD(1)) {
  double largest = 0;
  problem.parameters.all(
      [&](const ComplexDD& z) { return (largest = std::max(largest, modulus(z))) >= 0; });
  const double n = problem.y.dim();
  parameter_rate_ =
      std::min(problem.x.rank(), problem.y.rank()) * (largest + n * problem.parameters.theta.hi);
}

double Path::move(bool freely) {
  const ComplexDD base(point_.base);
  const double t = modulus(base + point_.offset);
  double distance = t;
  double rate = parameter_rate_;
  if (problem_.saturates()) {
    for (const Group& x : problem_.x.groups()) {
      for (const Group& y : problem_.y.groups()) {
        const ComplexDD z = x.value * y.value;
        distance =
            std::min(distance, modulus(ComplexDD(1) - base * z - point_.offset * z) / modulus(z));
      }
    }
  } else {
    const double power = 1.0 / static_cast<double>(problem_.q() + 1 - problem_.p());
    for (const Pairing& product : paired_)
      rate += product.count * std::pow(t * modulus(product.value), power);
  }
  const double share = std::min(kShareOfTheWay, reach_ / rate);
  const double length = distance * (freely ? kShareOfTheWay : share);
  const ComplexDD rest = target_ - base - point_.offset;
  if (length < modulus(rest)) {
    point_.offset += rest * (length / modulus(rest));
    if (point_.base == 0 && modulus(point_.offset - ComplexDD(1)) < 0.5)
      point_ = {1, point_.offset - ComplexDD(1)};
  } else {
    point_ = target_ == ComplexDD(1) ? Point{1, ComplexDD(0)} : Point{0, target_};
    target_ = ComplexDD(1);
  }
  has_ended_ = point_.base == 1 && modulus(point_.offset) <= gap_;
  return share;
}

double Path::count_steps() && {
  constexpr int kMostStrides = 20000;  // enough for the whole range of a double
  double steps = 1;
  for (int stride = 0; !has_ended_; ++stride) {
    if (stride == kMostStrides) return kInfinity;
    steps += kShareOfTheWay / move(true);
  }
  return steps;
}

}  // namespace matpfq
