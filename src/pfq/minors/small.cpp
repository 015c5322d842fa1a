// 0F1 and 1F1 of up to four real eigenvalues, where a form has positive terms. This is the minor
// recurrence on all subsets, written out at compile time, with the elements of a batch in the
// lanes of a vector. It needs no forecast and no memory, and gives the gradient too.
// Methods for pFq, "Shorter recurrences".
#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "pfq/engine/engine.h"
#include "run/costs.h"

namespace matpfq {

namespace {

// With the parameters in this range above (n - 1) theta, no term falls far before it rises.
constexpr double kLeastExcess = 0.01;
constexpr double kLargestParameter = 1e4;
// Beyond this degree, steps are quicker.
constexpr int kMostDegrees = 6000;
constexpr int kDegreesPerCheck = 4;
constexpr int kRescale = 300;  // bits; the square of a sum must stay in range

template <class Visit, int... Index>
MATPFQ_INLINE void unrolled(const Visit& visit, std::integer_sequence<int, Index...> /*all*/) {
  (visit(std::integral_constant<int, Index>()), ...);
}

// Calls visit(i) for each i below Count, as a compile-time constant.
template <int Count, class Visit>
MATPFQ_INLINE void unrolled(const Visit& visit) {
  unrolled(visit, std::make_integer_sequence<int, Count>());
}

constexpr int kSmallDim = 4;
// The elements that one call takes.
constexpr int kSmallRun = 4;

struct SmallSum {
  bool is_done = false;  // if not, the element is left to the other engines
  double rest = 0;       // the sum is 1 + rest, or rest 2^halvings
  int halvings = 0;
  DoubleDouble log_factor = 0;
  double error = 0;
  std::array<double, kSmallDim> gradient{};  // of the logarithm
  double gradient_error = 0;                 // relative to the largest entry

  Result result() const;
};

class SmallEngine {
 public:
  // None if the parameters do not suit it.
  static std::optional<SmallEngine> make(const Parameters& parameters, int dim, double tolerance);

  // `x` holds the eigenvalues of `count` elements, one after another. No result depends on the
  // others.
  void sum(const double* x, int count, SmallSum* sums, Simd simd) const;

 private:
  template <int Lanes>
  struct Arguments;
  // The sums in the lanes of one vector, on the states up to level Top.
  template <int Dim, int Top, int Lanes>
  class Run;

  SmallEngine() = default;
  bool is_above(double parameter) const;
  template <int Lanes>
  bool choose_form(const double* x, int lane, Arguments<Lanes>& arguments, SmallSum& sum) const;

  int dim_ = 0;
  bool has_upper_ = false;
  bool has_one_row_ = false;  // a is theta
  bool is_bingham_ = false;   // and c is n theta
  double a_ = 0;
  double c_ = 0;
  double theta_ = 0;
  double tolerance_ = 0;
};

Result SmallSum::result() const {
  const double sum = halvings == 0 ? 1 + rest : rest;
  const DoubleDouble log =
      halvings == 0 && rest < 1 ? std::log1p(rest) : kLog2 * halvings + std::log(sum);
  Magnitude value(sum, halvings);
  if (log_factor.hi != 0) value = value * scaled_exp<double>(log_factor);
  return {value.as<Complex<double>>(), log_factor + log, error};
}

bool SmallEngine::is_above(double parameter) const {
  return parameter - theta_ * (dim_ - 1) >= kLeastExcess && parameter <= kLargestParameter;
}

std::optional<SmallEngine> SmallEngine::make(const Parameters& parameters, int dim,
                                             double tolerance) {
  const auto& [upper, lower, theta] = parameters;
  if (dim > kSmallDim || upper.size() > 1 || lower.size() != 1 || !parameters.is_real())
    return std::nullopt;
  SmallEngine engine;
  engine.dim_ = dim;
  engine.has_upper_ = !upper.empty();
  engine.a_ = upper.empty() ? 0 : upper[0].re.hi;
  engine.c_ = lower[0].re.hi;
  engine.theta_ = theta.hi;
  engine.tolerance_ = std::max(tolerance, kEpsilon<double>);
  engine.has_one_row_ = engine.has_upper_ && upper[0].re == theta && theta.hi >= kLeastExcess;
  engine.is_bingham_ = engine.has_one_row_ && lower[0].re == theta * dim;
  return engine.is_above(engine.c_) ? std::optional(engine) : std::nullopt;
}

template <int Lanes>
struct SmallEngine::Arguments {
  Pack<double, Lanes> x[kSmallDim];
  Pack<double, Lanes> a;
  std::array<bool, Lanes> is_reflected;
};

// Bingham's constant is shifted, and 1F1 at negative eigenvalues reflected by Kummer's relation.
template <int Lanes>
MATPFQ_INLINE bool SmallEngine::choose_form(const double* x, int lane, Arguments<Lanes>& arguments,
                                            SmallSum& sum) const {
  const auto [least, most] = std::minmax_element(x, x + dim_);
  const double shift = is_bingham_ ? *least : 0;
  const bool reflects = *least < shift;
  const double a = reflects ? c_ - a_ : a_;
  DoubleDouble trace = 0;
  for (int i = 0; i < dim_; ++i) trace = trace + (x[i] - shift);
  const double degree = has_upper_ ? std::fabs(trace.hi) : std::sqrt(dim_ * trace.hi);
  const bool is_positive = reflects ? has_upper_ && !has_one_row_ && *most <= 0 && is_above(a)
                                    : !has_upper_ || has_one_row_ || is_above(a);
  if (!is_positive || !(degree < 0.8 * kMostDegrees)) return false;
  for (int i = 0; i < dim_; ++i) arguments.x[i][lane] = reflects ? -x[i] : x[i] - shift;
  arguments.a[lane] = a;
  arguments.is_reflected[lane] = reflects;
  sum.log_factor = reflects ? trace : shift;
  return true;
}

template <int Dim, int Top, int Lanes>
class SmallEngine::Run {
 public:
  MATPFQ_INLINE Run(const SmallEngine& engine, const double* x, int count, SmallSum* sums)
      : engine_(engine), sums_(sums) {
    for (int lane = 0; lane < count; ++lane, x += Dim) {
      sums[lane] = {};
      is_live_[lane] = engine.choose_form(x, lane, arguments_, sums[lane]);
      left_ += static_cast<int>(is_live_[lane]);
    }
    for (int p = 0; p <= Top; ++p) {
      lower_[p] = engine.has_upper_ ? arguments_.a - engine.theta_ * (p - 1) : Vector{} + 1;
    }
    for (int s = 1; s < 1 << Dim && engine.has_upper_; ++s) {
      traces_[s] = traces_[s & (s - 1)] + arguments_.x[__builtin_ctz(s)];
    }
  }

  MATPFQ_INLINE void sum() {
    for (int degree = 0; left_ > 0 && degree < kMostDegrees; ++degree) {
      const Vector before = states_[0];
      sweep(degree);
      for (int i = 0; i < Dim; ++i) slopes_[i] += states_[1 << i];
      if (degree == 0) continue;
      rest_ += states_[0];
      if (degree % kDegreesPerCheck != 0) continue;
      // The ratio of the terms only falls, so their tail is below a geometric one.
      const Vector slack =
          (before - states_[0]) * rest_ * (engine_.tolerance_ / 4) - states_[0] * before;
      for (int lane = 0; lane < Lanes; ++lane) {
        if (is_live_[lane] && slack[lane] >= 0) finish(lane, degree);
        if (rest_[lane] < power_of_two(kRescale)) continue;
        sums_[lane].halvings += kRescale;
        scale(lane, power_of_two(-kRescale));
      }
    }
  }

 private:
  using Vector = Pack<double, Lanes>;

  MATPFQ_INLINE void sweep(int degree) {
    double inverses[Top + 1];
    inverses[0] = 1.0 / std::max(degree, 1);
    for (int p = 1; p <= Top; ++p)
      inverses[p] = 1 / (degree + p * (engine_.c_ - engine_.theta_ * (p - 1)));
    unrolled<1 << Dim>([&](auto state) MATPFQ_INLINE_LAMBDA {
      constexpr int kState = decltype(state)::value;
      if constexpr (__builtin_popcount(kState) <= Top)
        this->template update<kState>(degree, inverses);
    });
  }

  template <int State>
  MATPFQ_INLINE void update(int degree, const double* inverses) {
    constexpr int kLevel = __builtin_popcount(State);
    Vector total = State > 0 ? traces_[State] * states_[State] : Vector{} + (degree == 0 ? 1 : 0);
    unrolled<Dim>([&](auto i) MATPFQ_INLINE_LAMBDA {
      constexpr int kBit = 1 << decltype(i)::value;
      if constexpr ((State & kBit) != 0) {
        total += lower_[kLevel] * states_[State ^ kBit];
      } else if constexpr (kLevel < Top) {
        total += arguments_.x[i] * states_[State | kBit];
      }
    });
    states_[State] = total * inverses[kLevel];
  }

  MATPFQ_INLINE void scale(int lane, double factor) {
    Vector factors = Vector{} + 1;
    factors[lane] = factor;
    for (Vector& value : states_) value *= factors;
    for (Vector& value : slopes_) value *= factors;
    rest_ *= factors;
  }

  MATPFQ_INLINE void finish(int lane, int degree) {
    SmallSum& sum = sums_[lane];
    sum.is_done = true;
    sum.rest = rest_[lane];
    sum.error = term_error(degree, kDoubleBits).value() + engine_.tolerance_ / 4;
    double largest = 0;
    double size = 0;
    for (int i = 0; i < Dim; ++i) {
      const double slope = slopes_[i][lane] / (sum.halvings == 0 ? 1 + sum.rest : sum.rest);
      sum.gradient[i] = arguments_.is_reflected[lane] ? 1 - slope : slope;
      largest = std::max(largest, sum.gradient[i]);
      size = std::max(size, slope);
    }
    sum.gradient_error = sum.error * size / largest;
    is_live_[lane] = false;
    --left_;
    scale(lane, 0);
  }

  Arguments<Lanes> arguments_{};
  Vector lower_[Top + 1];  // A, by level
  Vector traces_[1 << Dim]{};
  Vector states_[1 << Dim]{};
  Vector slopes_[Dim]{};
  Vector rest_{};
  const SmallEngine& engine_;
  SmallSum* sums_;
  std::array<bool, Lanes> is_live_{};
  int left_ = 0;
};

void SmallEngine::sum(const double* x, int count, SmallSum* sums, Simd simd) const {
  dispatch<double>(simd, [&](auto lanes) {
    for (int done = 0; done < count; done += lanes) {
      unrolled<kSmallDim>([&](auto index) MATPFQ_INLINE_LAMBDA {
        constexpr int kDim = index + 1;
        const int part = std::min<int>(lanes, count - done);
        if (dim_ != kDim) return;
        const double* own = x + std::ptrdiff_t{done} * kDim;
        if (has_one_row_) return Run<kDim, 1, lanes>(*this, own, part, sums + done).sum();
        Run<kDim, kDim, lanes>(*this, own, part, sums + done).sum();
      });
    }
  });
}

// The eigenvalues of `count` elements, one after another.
std::array<double, std::size_t{kSmallRun} * kSmallDim> gathered(const Spectra& spectra,
                                                                std::size_t first,
                                                                std::size_t count) {
  std::array<double, std::size_t{kSmallRun} * kSmallDim> x{};
  auto* end = x.data();
  for (std::size_t k = 0; k < count; ++k) {
    const double* column = spectra.column(first + k).data;
    for (std::size_t i = 0; i < spectra.rows; ++i)
      end = std::fill_n(end, spectra.repeats, column[i]);
  }
  return x;
}

void hand_over(const SmallSum& sum, const Call& call, bool with_gradient, std::size_t element,
               const Keeper& keep) {
  if (!sum.is_done) return;
  if (!with_gradient) return keep(element, {sum.result()});
  if (!(sum.gradient_error < std::max(kGoodEnough, call.request.tolerance))) return;
  Gradient found{sum.result(), {sum.gradient.begin(), sum.gradient.begin() + call.x.rows}};
  found.error = sum.gradient_error;
  keep(element, std::move(found));
}

void sum_batch(const Call& call, bool with_gradient, const Settings& settings, const Keeper& keep) {
  const Request& request = call.request;
  const double dim = static_cast<double>(call.x.rows) * call.x.repeats;
  if (call.y || call.within || request.degree || request.keep_terms || call.x.values.is_complex ||
      dim > kSmallDim) {
    return;
  }
  const std::size_t count = call.count();
  const bool shares_parameters = call.upper.size() == 1 && call.lower.size() == 1;
  std::optional<SmallEngine> engine;
  Meter meter(settings);
  for (std::size_t first = 0, run = 1; first < count; first += run) {
    if (first == 0 || !shares_parameters)
      engine = SmallEngine::make(call.parameters(first), static_cast<int>(dim), request.tolerance);
    if (!engine && shares_parameters) break;
    if (!engine) continue;
    run = shares_parameters ? std::min<std::size_t>(kSmallRun, count - first) : 1;
    std::array<SmallSum, kSmallRun> sums;
    engine->sum(gathered(call.x, first, run).data(), static_cast<int>(run), sums.data(),
                settings.simd);
    for (std::size_t k = 0; k < run; ++k) hand_over(sums[k], call, with_gradient, first + k, keep);
    meter.spend(costs::kSmallElement * kSmallRun);
  }
}

}  // namespace

// No `method` asks for it, since it takes only the elements that suit it.
extern const Engine kSmall{routes::kSmall, nullptr, nullptr, nullptr,
                           nullptr,        nullptr, nullptr, sum_batch};

}  // namespace matpfq
