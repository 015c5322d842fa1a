#include "laws/counts/chances.h"

#include <map>
#include <stdexcept>

#include "laws/counts/pencil.h"
#include "laws/counts/regions.h"

namespace matpfq {

namespace {

// A jittered run's distance is a sample of the error, which it magnifies only in part.
constexpr double kJitterMargin = 3;
// So many matrices are held at once.
constexpr double kMatricesHeld = 8;

// One computation of an event. Runs are numbered, and a later one leaves out fewer functions.
template <class Real>
class EventRun {
 public:
  EventRun(const WhiteEnsemble& ensemble, const RegionBasis<Real>& basis, const Event& event,
           int number, Meter& meter)
      : ensemble_(ensemble), basis_(basis), event_(event), jitter_(number), meter_(meter) {
    if (event.low) low_ = basis.cut(*event.low, jitter_);
    if (event.high) high_ = basis.cut(*event.high, jitter_);
    first_ = std::max(0, first_needed() - 2 * number);
    const double size = basis.count() - first_;
    const double cubes = event.kind == Event::Kind::inside ? 0.2 : ensemble.beta == 1 ? 4 : 2;
    const double runs = number == 0 ? 2 * event.terms : 1;
    meter.require({runs * cubes * size * size * size * row_product_cost<Real>(),
                   kMatricesHeld * size * size * scalar_bytes(false, bits_of<Real>()) / 2},
                  "the dimension is too high for the chances of its eigenvalues there");
  }

  // Their errors are those that no other run would show.
  std::vector<Chance> chances() {
    const Region<Real> whole = basis_.whole(first_);
    const Magnitude unit = Magnitude::one() / pencil_of(whole, {}).mass();
    if (event_.pins > 1) pins_ = basis_.pin(*low_, first_);
    if (event_.pins > 0) {
      for (Vector& border : basis_.pin(*high_, first_)) pins_.push_back(std::move(border));
    }
    std::vector<Chance> all = event_.kind == Event::Kind::counts   ? counts(whole)
                              : event_.kind == Event::Kind::inside ? std::vector{inside(whole)}
                                                                   : std::vector{outside(whole)};
    for (Chance& one : all) one = one * unit;
    return all;
  }

 private:
  using Vector = std::vector<Real>;
  using Cut = typename RegionBasis<Real>::Cut;

  Simd simd() const { return meter_.settings().simd; }
  bool is_high(const WidePoint& w) const { return ensemble_.powers.turn().size() < w.size(); }

  // The functions' supports are nested, so the first ones are below rounding beyond an outer cut.
  int first_needed() const {
    const bool is_counts = event_.kind == Event::Kind::counts;
    if (ensemble_.beta == 4 || (event_.low && is_high(*event_.low)) ||
        (!is_counts && event_.high && !is_high(*event_.high)))
      return 0;
    int first = basis_.count();
    for (const std::optional<Cut>* cut : {&low_, &high_}) {
      if (!*cut) continue;
      std::vector<std::int64_t> sizes;
      for (const Real& value : (*cut)->values) sizes.push_back(size_exponent(value));
      const std::int64_t least =
          *std::max_element(sizes.begin(), sizes.end() - 1) - bits_of<Real>();
      int own = 0;
      while (sizes[own] < least) ++own;
      first = std::min(first, own - 2);
    }
    return first - first % 2;
  }

  Region<Real> side(const Cut& cut, bool is_upper) {
    return basis_.side(cut, is_upper, first_, jitter_);
  }
  // Takes an end from the region, and returns what its form has lost.
  Region<Real> trim(Region<Real>& region, const Cut& cut, bool is_upper) {
    Region<Real> end = side(cut, is_upper).as_end_of(region, is_upper, simd());
    region.add(-1, end, simd());
    return end;
  }

  RealMatrix<Real> bordered(const RealMatrix<Real>& form,
                            const std::vector<Vector>& borders) const {
    const int size = form.rows();
    const int full = size + static_cast<int>(borders.size());
    RealMatrix<Real> matrix(full, full);
    for (int i = 0; i < size; ++i) {
      std::copy_n(form[i], size, matrix[i]);
      for (int j = size; j < full; ++j) {
        matrix[i][j] = borders[j - size][i];
        matrix[j][i] = ensemble_.beta == 2 ? matrix[i][j] : -matrix[i][j];
      }
    }
    return matrix;
  }
  // At beta = 1, a region with an odd number of free eigenvalues is bordered by its integrals.
  RealMatrix<Real> matrix_of(const Region<Real>& region, std::vector<Vector> borders) const {
    if (ensemble_.beta == 1 && (ensemble_.dim + borders.size()) % 2 == 1)
      borders.push_back(region.integrals);
    return bordered(region.form, borders);
  }
  Pencil<Real> pencil_of(const Region<Real>& region, const std::vector<Vector>& borders) const {
    return {matrix_of(region, borders), ensemble_.beta != 2, meter_};
  }
  std::vector<Vector> zeros(std::size_t count) const {
    return {count, Vector(basis_.count() - first_, 0)};
  }

  // Where both ends lie to one side of the mean, that side is the region to start from.
  Chance inside(const Region<Real>& whole) {
    const bool is_above = low_ && is_high(*event_.low);
    const bool is_below = high_ && !is_high(*event_.high);
    Region<Real> region = is_above ? side(*low_, true) : is_below ? side(*high_, false) : whole;
    if (low_ && !is_above) trim(region, *low_, false);
    if (high_ && !is_below) trim(region, *high_, true);
    return {pencil_of(region, pins_).mass()};
  }

  // All powers of y but the first, which is the chance of the inside.
  Chance outside(const Region<Real>& whole) {
    const bool is_below = event_.pins > 0 && !is_high(*event_.high);
    Region<Real> region = is_below ? side(*high_, false) : whole;
    if (event_.pins > 0 && !is_below) trim(region, *high_, true);
    const Pencil<Real> pencil = pencil_of(region, pins_);
    Region<Real> ends = trim(region, low_ ? *low_ : *high_, !low_);
    if (low_ && high_ && event_.pins == 0) ends.add(1, trim(region, *high_, true), simd());
    const std::vector<Chance> terms =
        pencil.polynomial(matrix_of(ends, zeros(pins_.size())), jitter_);
    return std::accumulate(terms.begin() + 1, terms.end(), Chance{});
  }

  // The power of y counts the eigenvalues on the side away from the mean. At beta = 1 it counts
  // their pairs, and an odd one on either side comes from a border.
  std::vector<Chance> counts(const Region<Real>& whole) {
    const bool is_upper = is_high(*event_.high);
    const Region<Real> outer = side(*high_, is_upper);
    Region<Real> base = whole;
    base.add(-1, Region(outer).as_end_of(whole, is_upper, simd()), simd());
    const Vector inner_integrals = base.integrals;
    base.add(1, outer, simd());
    const int free = ensemble_.dim - event_.pins;
    const int stride = ensemble_.beta == 1 ? 2 : 1;
    std::vector<Chance> all(free + 1);
    int reached = 0;
    for (int odd = 0; odd < stride && odd <= free; ++odd) {
      std::vector<Vector> borders = pins_;
      if ((free - odd) % stride == 1) borders.insert(borders.begin(), inner_integrals);
      if (odd == 1) borders.push_back(outer.integrals);
      const Pencil<Real> pencil(bordered(ensemble_.beta == 1 ? base.form : whole.form, borders),
                                ensemble_.beta != 2, meter_);
      const std::vector<Chance> terms =
          pencil.polynomial(bordered(outer.form, zeros(borders.size())), jitter_);
      for (int j = odd; j <= free - first_; j += stride) {
        all[j] = terms[j / stride];
        reached = std::max(reached, j);
      }
    }
    // The functions that were left out allow higher counts, which are rarer still.
    for (int j = reached + 1; j <= free; ++j) all[j].error = all[reached].bound();
    if (!is_upper) std::reverse(all.begin(), all.end());
    return all;
  }

  const WhiteEnsemble& ensemble_;
  const RegionBasis<Real>& basis_;
  const Event& event_;
  Jitter jitter_;
  Meter& meter_;
  std::optional<Cut> low_;
  std::optional<Cut> high_;
  int first_ = 0;
  std::vector<Vector> pins_;
};

}  // namespace

struct Chances::Tables {
  std::optional<RegionBasis<double>> in_doubles;
  std::optional<RegionBasis<DoubleDouble>> in_double_doubles;
  std::map<int, std::optional<RegionBasis<LongFloat>>> by_bits;
};

Chances::Chances(const WhiteEnsemble& ensemble, Meter& meter)
    : ensemble_(ensemble), meter_(meter), tables_(std::make_unique<Tables>()) {}

Chances::~Chances() = default;

std::vector<Chance> Chances::of(const Event& event, int bits) {
  const bool is_long = bits > kDoubleDoubleBits;
  meter_.require({costs::kBasisFunction * ensemble_.dim * operation_cost(false, bits),
                  kMatricesHeld * 2 * ensemble_.dim * scalar_bytes(false, bits)},
                 "the dimension is too high for the chances of its eigenvalues");
  const auto run = [&](int number) {
    const auto with = [&](auto& basis) {
      if (!basis) basis.emplace(ensemble_, meter_);
      return EventRun(ensemble_, *basis, event, number, meter_).chances();
    };
    if (bits == kDoubleBits) return with(tables_->in_doubles);
    if (!is_long) return with(tables_->in_double_doubles);
    const Precision precision(bits + number * kCheckingBits);
    return with(tables_->by_bits[Precision::bits()]);
  };
  std::vector<Chance> all = run(0);
  for (int number = 1; number < (is_long || event.terms > 1 ? 2 : 3); ++number) {
    const std::vector<Chance> next = run(number);
    for (std::size_t i = 0; i < all.size(); ++i) {
      const Magnitude distance = (next[i].value - all[i].value).size();
      if (is_long) all[i] = next[i];
      all[i].error += distance * (is_long ? 1 : kJitterMargin);
    }
  }
  // The pivots' product is a double.
  for (Chance& one : all) one.error += one.value.size() * (4 * ensemble_.dim * kEpsilon<double>);
  return all;
}

}  // namespace matpfq
