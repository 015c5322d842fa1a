#include "laws/counts/count_laws.h"

#include <stdexcept>

#include "laws/core/interpolated_method.h"
#include "laws/core/method_choice.h"

namespace matpfq {

namespace {

// Chances that a call keeps for other k, which take 16 MB. An entry itself takes as much as a few.
constexpr std::size_t kMostKnown = 500'000;
constexpr std::size_t kEntrySize = 5;
// Beyond this logarithm of the weight, products of functions would pass a 64-bit exponent.
constexpr double kFarLog = -1e15;

class PrecisionMethod final : public Method {
 public:
  PrecisionMethod(const RoughShape& rough_shape, AtPrecision at, bool is_long, Meter& meter)
      : Method(rough_shape), at_(std::move(at)), is_long_(is_long), meter_(meter) {}

  const Route& route() const override { return is_long_ ? routes::kLongCounts : routes::kCounts; }
  const char* weakness() const override {
    return "so many eigenvalues lie far from their usual places that their chance cancels beyond "
           "what `matpfq.max_work` can mend";
  }

  Estimate at(const Magnitude& w, Part part, double floor) override {
    if (!is_long_) return at_(w, part, kDoubleBits);
    Estimate best = kNoEstimate;
    for (int bits = kDoubleDoubleBits; bits < kMostBits;
         bits = 2 * ((bits + kCheckingBits - 1) / kCheckingBits * kCheckingBits)) {
      try {
        best = at_(w, part, bits);
      } catch (const std::domain_error&) {
        continue;  // a pivot has rounded to zero
      } catch (const Failure&) {
        if (std::isnan(best.log) || meter_.is_exhausted()) throw;
        break;
      }
      if (is_enough(best, kGoodEnough, floor)) break;
    }
    return best;
  }

 private:
  AtPrecision at_;
  bool is_long_;
  Meter& meter_;
};

// Where `count` eigenvalues lie that far out, their weights leave the distances nothing to add.
struct FarPoint {
  FarPoint(const WhiteEnsemble& ensemble, const Magnitude& w)
      : log(ensemble.powers.rough_log_flow(w) -
            ensemble.powers.rough_log_flow(ensemble.powers.turn().size())),
        log_distances(ensemble.beta * ensemble.dim * (1 + std::fabs(w.log_size()))),
        is_high(ensemble.powers.turn().size() < w) {}

  bool is_far() const { return log < kFarLog; }
  Estimate of(int count) const { return {count * log, count * log_distances}; }

  double log;
  double log_distances;  // a bound
  bool is_high;
};

Estimate interval_chance(Chances& chances, double lower, double upper, bool is_inside, int bits) {
  const WhiteEnsemble& ensemble = chances.ensemble();
  const double top = ensemble.powers.far ? 1 : kInfinity;
  const std::array ends{std::max(lower, 0.0), std::min(upper, top)};
  if (ends[0] >= ends[1]) return is_inside ? kNothing : Estimate{0};
  Event event{is_inside ? Event::Kind::inside : Event::Kind::outside, {}, {}};
  Estimate beyond = kNothing;  // an end that is too far to count beside the other
  for (const bool is_high : {false, true}) {
    const double x = ends[is_high];
    if (x == 0 || x == top) continue;
    const WidePoint w = ensemble.powers.far ? WidePoint(x) / WidePoint(exact_sum(1, -x))
                                            : WidePoint(x) * (ensemble.beta / 2.0);
    const FarPoint point(ensemble, w.size());
    if (!point.is_far()) {
      (is_high ? event.high : event.low) = w;
    } else if (point.is_high != is_high) {
      return is_inside ? point.of(ensemble.dim) : Estimate{0};
    } else if (point.log > beyond.log) {
      beyond = point.of(1);
    }
  }
  if (!event.low && !event.high) return is_inside ? Estimate{0} : beyond;
  return chances.of(event, bits)[0].estimate();
}

}  // namespace

std::unique_ptr<Law> rising_law(const RoughShape& rough_shape, const AtPrecision& at,
                                bool is_smooth, Meter& meter) {
  auto law = std::make_unique<MethodChoice>(rough_shape, meter);
  for (const bool is_long : {false, true}) {
    std::unique_ptr<Method> method =
        std::make_unique<PrecisionMethod>(rough_shape, at, is_long, meter);
    law->add(is_smooth ? interpolated(std::move(method), meter) : std::move(method));
  }
  return law;
}

const std::vector<Chance>& KnownCounts::at(Chances& chances, const Magnitude& w, int pins,
                                           int bits) {
  if (size_ > kMostKnown) *this = {};
  const auto& [dim, beta, powers] = chances.ensemble();
  Entry& entry = entries_[{1.0 * dim, 1.0 * beta, powers.near.hi, powers.far.value_or(0).hi,
                           w.mantissa, static_cast<double>(w.exponent), 1.0 * pins}];
  if (entry.bits < bits) {
    entry = {bits, chances.of({Event::Kind::counts, {}, w.as<DoubleDouble>(), pins}, bits)};
    size_ += entry.chances.size() + kEntrySize;
  }
  return entry.chances;
}

std::unique_ptr<Law> order_law(const WhiteEnsemble& ensemble, int k, KnownCounts& known,
                               Meter& meter) {
  const auto chances = std::make_shared<Chances>(ensemble, meter);
  const auto at = [=, &known](const Magnitude& w, Part part, int bits) -> Estimate {
    if (const FarPoint point(ensemble, w); point.is_far()) {
      const bool is_sure = part == (point.is_high ? Part::lower : Part::upper);
      return is_sure ? Estimate{0} : point.of(point.is_high ? k : ensemble.dim - k + 1);
    }
    const std::vector<Chance>& counts = known.at(*chances, w, part == Part::density ? 1 : 0, bits);
    if (part == Part::density) {
      const Estimate flow = counts[k - 1].estimate();
      return {flow.log - w.log_size(), flow.error};
    }
    Chance tail;
    for (int j = 0; j <= ensemble.dim; ++j) {
      if ((j < k) == (part == Part::lower)) tail = tail + counts[j];
    }
    return tail.estimate();
  };
  return rising_law(ensemble.rough_shape(k, meter), at, true, meter);
}

std::unique_ptr<Law> interval_law(const WhiteEnsemble& ensemble, double upper, Meter& meter) {
  const auto chances = std::make_shared<Chances>(ensemble, meter);
  const auto at = [=](const Magnitude& lower, Part part, int bits) -> Estimate {
    return interval_chance(*chances, lower.value(), upper, part == Part::lower, bits);
  };
  // The inside is the cheaper, so it is asked for first.
  return rising_law({kInfinity, 1, 1}, at, false, meter);
}

}  // namespace matpfq
