// Two rough models, each a scalar series. The row model takes a term as a product over its rows,
// which is close when eigenvalues are few or far apart. The bulk model follows a typical partition,
// which is close when they are many and alike. Each is low where it is poor, so the higher counts.
#include "pfq/plan/forecast.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "pfq/jack/census.h"

namespace matpfq {

namespace {

constexpr int kMostRows = 256;
constexpr double kSixDigits = 13.8;    // log(1e6)
constexpr double kMargin = 30;         // for what the models leave out, and for cancellation
constexpr double kFarthest = 1e15;     // beyond it, a double no longer counts boxes
constexpr double kNearPole = 0.05;     // a divisor below this lifts its term out of the trend
constexpr double kSamplesPerBend = 5;  // over the distance to the nearest zero or pole
constexpr std::size_t kMostSamples = 100000;  // after these, every step is long
// This many times past its parameters, a ratio follows its leading power.
constexpr double kPastParameters = 4;
constexpr int kLeastBulkRows = 4;  // with fewer, the row model is close
// On the circle of convergence the bulk model is wrong if it goes this much further than the rows.
constexpr double kBulkOvershoot = 100;
// There, the degrees that are foreseen at most: a fraction of a second.
constexpr double kLeastOnCircle = 1e5;
constexpr double kLikelyOnCircle = 1e6;
// A walk over fewer partitions is quick enough without narrowing.
constexpr double kPartitionsWorthNarrowing = 1e7;
constexpr int kMostNarrowedRows = 1000;
// Terms that come back after this multiple of the likely degree are too small to matter.
constexpr double kMaskedReach = 1.25;

// The log of the term of length v. `tail` adds the terms after it.
struct Sample {
  double length;
  double log_size;
  double tail;
  bool at_pole = false;  // its last box nearly divides by zero
};
using Profile = std::vector<Sample>;

// Successive terms have the ratio x prod(a + c) / prod(b + c) / v, at c = offset + slope (v - 1).
struct TermRatio {
  const Parameters& parameters;
  double log_x;
  double offset;
  double slope;

  // Also gives the distance in v to the nearest zero or pole, over which the ratio is smooth.
  std::pair<double, double> log_ratio(double v) const {
    // The offset goes first, since it may cancel a parameter that would swallow the rest.
    const double rise = slope * (v - 1);
    double distance = v * slope;
    const auto product = [&](const std::vector<ComplexDD>& values, Magnitude result) {
      for (const ComplexDD& z : values) {
        const double size = modulus(Complex<double>(z.re.hi + offset + rise + z.re.lo, z.im.hi));
        distance = std::min(distance, size);
        result = result * std::max(size, 1e-300);
      }
      return result;
    };
    const Magnitude ratio =
        product(parameters.upper, Magnitude::one()) / product(parameters.lower, Magnitude(v));
    return {log_x + ratio.log_size(), distance / slope};
  }

  bool is_near_pole(double v) const {
    return std::any_of(parameters.lower.begin(), parameters.lower.end(), [&](const ComplexDD& b) {
      return modulus(Complex<double>(b.re.hi + offset + slope * (v - 1), b.im.hi)) < kNearPole;
    });
  }

  // From here on the ratio cannot rise past 1 again. With one positive lower parameter and at
  // most one upper, it falls from the third term on.
  double settled() const {
    const auto& [upper, lower, theta] = parameters;
    double reach = 0;
    bool simple = upper.size() <= 1;
    for (const auto* values : {&upper, &lower}) {
      for (const ComplexDD& z : *values) {
        reach = std::max(reach, modulus(Complex<double>(z.re.hi + offset, z.im.hi)));
        simple = simple && z.re.hi + offset > 0 && is_real(z);
      }
    }
    return simple ? 3 : 3 + kPastParameters * reach / slope;
  }
};

// Linear between samples, and beyond the last.
double interpolate(const Profile& profile, double length, std::size_t& cursor) {
  if (profile.size() < 2) return 0;
  while (cursor + 2 < profile.size() && profile[cursor + 1].length < length) ++cursor;
  const Sample& left = profile[cursor];
  const Sample& right = profile[cursor + 1];
  return left.log_size +
         (right.log_size - left.log_size) * (length - left.length) / (right.length - left.length);
}

// `above` is what it costs the rows above to be at least so long. Returns the highest sample.
Sample scan(const TermRatio& model, double longest, const Profile& above, double depth,
            Profile& out) {
  out.assign(1, {0, 0, 0});
  Sample highest = out[0];
  const double settled = model.settled();
  std::size_t cursor = 0;
  double own = 0;
  for (double v = 0, step = 1; v < std::min(longest, kFarthest);) {
    const auto [log_ratio, distance] = model.log_ratio(v + (step + 1) / 2);
    v += step;
    own += step * log_ratio;
    const double log_size = own + interpolate(above, v, cursor);
    const double fall = (out.back().log_size - log_size) / step;
    out.push_back(
        {v, log_size, fall < 1 ? -std::log(std::max(fall, 1 / v)) : 0, model.is_near_pole(v)});
    if (log_size > highest.log_size) highest = out.back();
    if (v >= settled && fall > 0 && log_size + out.back().tail < highest.log_size - depth) break;
    const double stride = out.size() < kMostSamples ? distance : std::max(distance, v);
    step = std::clamp(std::floor(stride / kSamplesPerBend), 1.0, std::max(1.0, longest - v));
  }
  return highest;
}

// The last length whose tail is above `floor`.
double extent(const Profile& profile, double floor) {
  std::size_t i = profile.size() - 1;
  while (i > 0 && profile[i].log_size + profile[i].tail < floor) --i;
  if (i + 1 == profile.size()) return profile[i].length;
  const double here = profile[i].log_size + profile[i].tail;
  const double next = profile[i + 1].log_size + profile[i + 1].tail;
  return profile[i].length +
         (profile[i + 1].length - profile[i].length) * (here - floor) / (here - next);
}

// A length on the way up to the last peak above `floor`. A near pole counts as one: it lifts its
// degree above the one before, even if the rows above cost more than it gains.
double last_rise(const Profile& profile, double floor) {
  for (std::size_t i = profile.size() - 1; i > 0; --i) {
    const bool rises = profile[i].at_pole || profile[i].log_size > profile[i - 1].log_size;
    if (rises && profile[i].log_size > floor) return profile[i - 1].length + 1;
  }
  return 0;
}

// The size of the least partition whose rows are at least so long.
double least_size(const std::vector<double>& rows) {
  double size = 0;
  double longest = 0;
  for (auto row = rows.rbegin(); row != rows.rend(); ++row) {
    size += longest = std::max(longest, *row);
  }
  return size;
}

Forecast by_rows(const Series& series, double depth) {
  const int rows = std::min(series.shape.rows(), kMostRows);
  const auto x = series.x.listed<Complex<double>>(rows);
  const auto y = series.y ? series.y->listed<Complex<double>>(rows) : decltype(x)();
  Forecast forecast;
  forecast.significant = series.shape;
  std::vector<double> peaks;
  std::vector<double> rises;
  Profile above;
  Profile profile;
  profile.reserve(64);
  double least_spread = 0;
  double likely_spread = 0;
  for (int row = 0; row < rows; ++row) {
    const double log_x = std::log(modulus(x[row])) + (y.empty() ? 0 : std::log(modulus(y[row])));
    const TermRatio model{series.parameters, log_x, -row * series.parameters.theta.hi, 1};
    const int longest = series.shape.length(row);
    const Sample peak = scan(model, longest == Shape::kEndless ? kInfinity : longest, above,
                             depth + kMargin, profile);
    const double floor = peak.log_size - depth - kMargin;
    const double reach = extent(profile, floor);
    forecast.significant.limit(row, static_cast<int>(std::min<double>(reach, longest)));
    if (reach < 1) break;
    peaks.push_back(peak.length);
    rises.push_back(last_rise(profile, floor));
    const auto squared_spread = [&](double drop) {
      const double spread = extent(profile, peak.log_size - drop) - peak.length;
      return spread * spread;
    };
    least_spread += squared_spread(std::min(depth, kSixDigits));
    likely_spread += squared_spread(depth);
    double best = -kInfinity;
    for (auto sample = profile.rbegin(); sample != profile.rend(); ++sample) {
      best = std::max(best, sample->log_size);
      sample->log_size = best - peak.log_size;
    }
    std::swap(above, profile);
  }
  forecast.rising = least_size(rises);
  forecast.least = least_size(peaks) + std::sqrt(least_spread);
  forecast.likely = least_size(peaks) + std::sqrt(likely_spread);
  return forecast;
}

// The log of sum |x_i|, and sum |x_i|^2 / (sum |x_i|)^2.
std::pair<double, double> trace_and_concentration(const Spectrum& x) {
  double first = 0;
  double second = 0;
  for (const Group& group : x.groups()) {
    const double share = modulus(group.value) / x.radius();
    first += group.count * share;
    second += group.count * share * share;
  }
  return {std::log(first) + std::log(x.radius()), second / (first * first)};
}

// The box that a typical partition of k gains has the mean content k sum x_i^2 / (sum x_i)^2.
void raise_to_bulk(const Series& series, double depth, Forecast& forecast) {
  const auto& [upper, lower, theta] = series.parameters;
  if (series.shape.rows() < kLeastBulkRows || series.shape.has_short_rows()) return;
  if (series.shape.rows() < series.x.rank() && !series.y) return;
  if (!series.parameters.all([](const ComplexDD& z) { return z.re.hi > 0; })) return;
  auto [log_trace, slope] = trace_and_concentration(series.x);
  if (series.y) {
    const auto [log_trace_y, slope_y] = trace_and_concentration(*series.y);
    log_trace += log_trace_y - std::log(series.dim());
    slope = std::min(1.0, slope + slope_y - 1.0 / series.dim());
  }
  Profile profile;
  const Sample peak = scan({series.parameters, log_trace, 0, slope}, kInfinity, {}, depth, profile);
  // On the circle of convergence the tail is a power of k, which only the row model gets right.
  if (upper.size() > lower.size() && profile.back().length > kBulkOvershoot * forecast.likely)
    return;
  forecast.least =
      std::max(forecast.least, extent(profile, peak.log_size - std::min(depth, kSixDigits)));
  forecast.likely = std::max(forecast.likely, extent(profile, peak.log_size - depth));
}

// With nearly equal eigenvalues and a low parameter b, a degree's partitions can all but cancel,
// for many degrees in a row. The terms come back where a divisor of the recurrence, k + p (b - (p -
// 1) theta), passes zero: at the size of the rectangle of p rows that ends beyond the content -b.
double last_masked_degree(const Series& series, double likely) {
  const double furthest = kMaskedReach * likely;
  double last = 0;
  for (const ComplexDD& b : series.parameters.lower) {
    const auto size_of = [&](double rows) {
      const double columns = (rows - 1) * series.parameters.theta.hi - b.re.hi + 1;
      return columns > 1 ? std::ceil(rows * columns) + 1 : 0;
    };
    // The size rises with the rows, which may be billions, so their number is found bit by bit.
    double rows = 1;
    for (int bit = std::numeric_limits<int>::digits - 1; bit >= 0; --bit) {
      const double more = rows + power_of_two(bit);
      if (more <= std::min<double>(series.shape.rows(), furthest) && size_of(more) <= furthest)
        rows = more;
    }
    if (rows > 1) last = std::max(last, size_of(rows));
  }
  return last;
}

}  // namespace

Forecast make_forecast(const Series& series, double tolerance) {
  const double depth = -std::log(tolerance);
  Forecast forecast = by_rows(series, depth);
  raise_to_bulk(series, depth, forecast);
  // On the circle of convergence no degree may give six digits, but fewer are still an answer.
  if (series.parameters.upper.size() > series.parameters.lower.size() && series.radius() == 1) {
    forecast.least = std::min(forecast.least, kLeastOnCircle);
    forecast.likely = std::min(forecast.likely, kLikelyOnCircle);
  }
  const double last = series.shape.size();
  forecast.rising = std::min(forecast.rising, last);
  forecast.least = std::min(std::ceil(std::max(forecast.least, forecast.rising)), last);
  forecast.likely = std::min(std::ceil(std::max(forecast.likely, forecast.least)) + 2, last);
  forecast.masked = std::min(last_masked_degree(series, forecast.likely), last);
  return forecast;
}

std::optional<Shape> narrowed_shape(const Shape& full, const Forecast& forecast) {
  const auto partitions = [&](const Shape& shape) {
    return take_census(shape, shape.rows(), forecast.likely).partitions;
  };
  if (full.rows() < 2 || partitions(full) < kPartitionsWorthNarrowing) return std::nullopt;
  // One box more than is significant, so that the terms on the edge show whether that was so.
  Shape shape = full;
  const int rows = std::min(full.rows(), forecast.significant.rows() + 1);
  shape.limit(rows, 0);
  for (int row = 1; row < std::min(rows, kMostNarrowedRows); ++row) {
    shape.limit(row, std::min(forecast.significant.length(row), Shape::kEndless - 1) + 1);
  }
  if (2 * partitions(shape) > partitions(full)) return std::nullopt;
  return shape;
}

}  // namespace matpfq
