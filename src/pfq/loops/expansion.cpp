#include "pfq/loops/expansion.h"

#include <algorithm>
#include <array>
#include <tuple>

#include "run/failure.h"

namespace matpfq {

namespace {

// The resolutions: points of a grid, and nodes along the path.
constexpr std::array kGridPoints{8, 12, 16, 20, 24, 32, 40, 48, 64, 80, 96, 128, 160};
constexpr std::array kPathNodes{2, 3, 4, 6, 8, 11, 15, 20, 27, 36, 48};
constexpr int kLastGrid = kGridPoints.size() - 1;
constexpr int kLastRule = kPathNodes.size() - 1;

// The errors that are aimed at, whatever the tolerance: absolute, and relative to the logarithm.
// An estimate is of the coarser of two runs, so the result is usually far better.
constexpr double kLeastError = 2e-12;
constexpr double kLeastErrorOfLog = 2e-13;
constexpr double kLeastSlopeError = 1e-11;
// Finer grids are given up after this many in a row have not helped, unless they are still rough.
constexpr int kMostFailures = 3;
constexpr double kStillRough = 1e-3;
// The most work: to gain digits beyond those that are promised, and to gain those.
constexpr double kWorkToPolish = 1.5e7;
constexpr double kWorkToMend = 4e8;
constexpr double kWorkToMendLoosely = 4e7;  // for a tolerance that was loosened to save time
// The nodes that an order is likely to take, in all of its runs.
constexpr int kUsualNodes = 10;
constexpr double kMostLoopBytes = 4e7;
// The next order is taken to fall by this many times less than the last did.
constexpr double kSlowerFall = 10;
// Where the orders no longer fall, the rest is up to this many times the least.
constexpr double kMostRest = 3;
// The factor of the part which no order shows, at most, and that for its faster change.
constexpr double kUnseenFactor = 0.3;
constexpr double kUnseenSlope = 30;
// A high order on a coarse grid can miss a peak, and the orders fall unevenly.
constexpr double kCaution = 12;
// The error of a shape is already its largest, anywhere on the interval.
constexpr double kShapeCaution = 3;
// With theta > 1, L has null vectors of a high degree, and errors fall less regularly.
constexpr double kResonantCaution = 3;
// Where the eigenvalues take much of a small margin of a or c - a, the largest of them are about to
// dominate, and the orders show too little of that. So it is where the shifts near a pole.
constexpr double kCondensingMargin = 6;
constexpr double kCondensingShare = 0.75;
constexpr double kCondensingCaution = 10;
// Beside the pole of c, the error can be several times the least order.
constexpr double kNearPoleMargin = 2;
constexpr double kNearPoleCaution = 2;
constexpr double kRoundingShare = 8 * kEpsilon<double>;

double unseen_share(const LoopPath& path) { return kUnseenFactor * std::exp(path.log_unseen); }

// The factor on the errors of the higher orders.
Sizes caution_for(const LoopProblem& problem, const LoopPath& path) {
  const std::vector<double> first = problem.bare.margins();
  const std::vector<double> last = problem.shifted.margins();
  bool condenses = problem.nears_pole();
  for (std::size_t k = 1; k < last.size(); ++k)
    condenses = condenses || std::fabs(last[k]) < std::min(kCondensingMargin,
                                                           kCondensingShare * std::fabs(first[k]));
  const bool is_near_pole = problem.above_pole < kNearPoleMargin && path.measure.holds_zero();
  return Sizes{kCaution, problem.in_x ? kShapeCaution : kCaution} *
         (is_near_pole ? kNearPoleCaution : 1) * (problem.bare.theta > 1 ? kResonantCaution : 1) *
         (condenses ? kCondensingCaution : 1);
}

// Two runs at different resolutions. The error is their distance.
struct Compared {
  OrderTerm term;
  Sizes error{kInfinity, kInfinity};

  void replace(OrderTerm next) {
    // Two grids that are both too coarse can agree by chance.
    error = next.distance(term) + next.size * next.roughness;
    term = std::move(next);
  }
};

class Expander {
 public:
  Expander(const LoopProblem& problem, LoopPath& path, double tolerance, Meter& meter)
      : problem_(problem),
        path_(path),
        terms_(problem, path, meter),
        tolerance_(tolerance),
        meter_(meter) {}

  std::optional<Expansion> run() && {
    Compared leading = resolved(0, {});
    if (!std::isfinite(leading.error.log + leading.error.slope)) return std::nullopt;
    Expansion sum{leading.term, leading.error + leading.term.size * kRoundingShare};
    aim_at(sum.total);
    Sizes last = leading.term.size;
    Sizes rest = last;

    for (int order = 1; order <= kMostOrders; ++order) {
      if (order > 1 && !is_worth(order, rest, sum.error)) break;
      const Compared next = resolved(order, order > 1 ? last : Sizes());
      const Sizes size = next.term.size + next.error;
      if (order > 1 && !(size.over(wanted_) < last.over(wanted_))) {
        rest = last * kMostRest;
        break;
      }
      sum.total.add(next.term);
      sum.error = sum.error + next.error * caution_;
      rest = order == 1 ? size : Sizes{after(size.log, last.log), after(size.slope, last.slope)};
      last = size;
    }
    sum.error = sum.error + rest * caution_ + unseen(sum.total);
    return sum;
  }

 private:
  static double after(double size, double before) {
    return size * std::fmin(kSlowerFall * size / before, kMostRest);
  }

  double slope_unit(const OrderTerm& total) const {
    return problem_.moves ? std::fabs(total.value.slope) : 1;
  }

  Sizes unseen(const OrderTerm& total) const {
    return Sizes{1, kUnseenSlope * slope_unit(total)} * unseen_share(path_);
  }

  void aim_at(const OrderTerm& total) {
    constexpr double kSafety = 0.4;
    const double log = std::fabs(total.value.log);
    const double allowance = sure_allowance(total.value.log + problem_.offset);
    const double asked = kSafety * tolerance_;
    // Each order's error will be counted with that caution.
    wanted_ = {std::max({asked * allowance / caution_.log, kLeastError, kLeastErrorOfLog * log}),
               std::max(asked / caution_.slope, kLeastSlopeError) * slope_unit(total)};
    promised_ = Sizes{allowance, slope_unit(total)} * std::max(asked, kSafety * kTrustedError);
  }

  bool affords(int order, int grid, const Sizes& error, int nodes = kUsualNodes) const {
    if (grid > kLastGrid) return false;
    Cost cost = terms_.cost(order, kGridPoints[grid]);
    cost.work *= nodes;
    const double to_mend = tolerance_ > kTrustedError ? kWorkToMendLoosely : kWorkToMend;
    const double budget = (error * caution_).over(promised_) < 1 ? kWorkToPolish : to_mend;
    return meter_.job_work() - work_before_ + cost.work < budget && cost.memory < kMostLoopBytes &&
           meter_.allows(cost);
  }

  bool is_worth(int order, const Sizes& rest, const Sizes& error) const {
    return (rest * caution_).over(wanted_) > std::max(1.0, error.over(wanted_)) &&
           affords(order, first_grid(order) + 1, rest);
  }

  // The leading order needs about three points for each unit of the coordinate. The others need
  // few digits, but must not miss a peak.
  int first_grid(int order) const {
    const double length = path_.measure.interval().length();
    const double points = order == 0 ? 8 + 3 * length : 5 + (order == 1 ? 2 : 1) * length;
    int grid = 0;
    while (grid + 1 < kLastGrid && kGridPoints[grid] < points) ++grid;
    return grid;
  }

  // Each node gains a factor that falls as they crowd.
  int first_rule(double over_wanted) const {
    const double gain = 2 * std::log(1.5 + 3 / crowding_of(path_.room));
    int rule = 0;
    while (rule + 1 < kLastRule && kPathNodes[rule] * gain < std::log(over_wanted)) ++rule;
    return rule;
  }

  // No order is resolved beyond what the last of all orders is likely to leave.
  double enough_for(int order, const Sizes& size, const Sizes& before) const {
    constexpr double kShare = 0.1;
    if (order < 2) return 1;
    const double own = size.over(wanted_);
    const double fall = std::min(1.0, own / before.over(wanted_));
    return std::max(1.0, kShare * own * std::pow(fall, kMostOrders + 1 - order));
  }

  // The grid is chosen at the end of the path, which is the hardest place.
  Compared resolved(int order, const Sizes& before) {
    int grid = first_grid(order);
    Compared latest{terms_.at_end(order, kGridPoints[grid])};
    Compared end;
    for (int next = grid + 1, failures = 0; failures < kMostFailures; ++next) {
      latest.replace(terms_.at_end(order, kGridPoints[next]));
      if (order == 0 && std::isfinite(latest.term.value.log)) aim_at(latest.term);
      if (latest.error.over(wanted_) < end.error.over(wanted_)) {
        std::tie(end, grid, failures) = std::tuple(latest, next, 0);
      } else if (!(latest.term.roughness > kStillRough)) {
        ++failures;
      }
      if (end.error.over(wanted_) <= enough_for(order, end.term.size, before) ||
          !affords(order, next + 1, end.error))
        break;
    }
    if (!std::isfinite(end.error.log)) return end;
    Compared whole = integrated(order, grid, end, before);
    whole.error = whole.error + whole.term.size * end.term.roughness;
    if (problem_.in_x) {
      whole.term.shape = end.term.shape;
      whole.term.size.slope = end.term.size.slope;
      whole.error.slope = end.error.slope;
    }
    return whole;
  }

  // Successive runs differ in both the grid and the rule.
  Compared integrated(int order, int grid, const Compared& end, const Sizes& before) {
    const auto enough = [&](const Sizes& size) {
      return std::max(enough_for(order, size, before), 2 * end.error.over(wanted_));
    };
    const int first = first_rule(end.term.size.log / wanted_.log / enough(end.term.size));
    Compared latest{terms_.integral(order, kGridPoints[grid - 1], kPathNodes[first])};
    Compared whole;
    for (int rule = first + 1; rule <= kLastRule; ++rule) {
      const int run = rule - first;
      const int nodes = kPathNodes[rule];
      if (run > 1 && run % 2 == 1 && affords(order, grid + 1, whole.error, nodes)) ++grid;
      const int own = grid - (run + 1) % 2;
      if (run > 1 && !affords(order, own, whole.error, nodes)) break;
      latest.replace(terms_.integral(order, kGridPoints[own], nodes));
      if (!std::isnan(latest.error.log)) whole = latest;
      if (whole.error.over(wanted_) <= enough(whole.term.size)) break;
    }
    return whole;
  }

  const LoopProblem& problem_;
  LoopPath& path_;
  OrderTerms terms_;
  double tolerance_;
  Meter& meter_;
  double work_before_ = meter_.job_work();
  Sizes caution_ = caution_for(problem_, path_);
  Sizes wanted_;
  Sizes promised_;
};

}  // namespace

std::optional<Expansion> expand(const LoopProblem& problem, LoopPath& path, double tolerance,
                                Meter& meter) {
  // Where the second part is comparable, the function may have any size and either sign.
  if (!std::isfinite(path.measure.interval().length()) || !(unseen_share(path) < 1))
    return std::nullopt;
  return Expander(problem, path, tolerance, meter).run();
}

}  // namespace matpfq
