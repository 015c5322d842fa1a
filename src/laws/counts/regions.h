// The matrices of Andreief (beta = 2) and de Bruijn (1 and 4) over a stretch of the line, in closed
// form. Their determinant or Pfaffian is the mass of the eigenvalues that all lie in that stretch.
// Methods for the laws, "The counts of eigenvalues".
#ifndef MATPFQ_LAWS_COUNTS_REGIONS_H
#define MATPFQ_LAWS_COUNTS_REGIONS_H

#include <vector>

#include "laws/counts/white_ensemble.h"
#include "numeric/real_matrix.h"

namespace matpfq {

template <class Real>
struct Region {
  RealMatrix<Real> form;
  std::vector<Real> integrals;  // of the functions, at beta = 1

  // With a factor of 1 or -1.
  void add(double factor, const Region& other, Simd simd) {
    for (int i = 0; i < form.rows(); ++i)
      add_row(form[i], factor, other.form[i], form.rows(), simd);
    add_row(integrals.data(), factor, other.integrals.data(), integrals.size(), simd);
  }
  // What this end of `whole` adds to the form of the rest: its own, and the pairs across the cut.
  Region as_end_of(const Region& whole, bool is_upper, Simd simd) && {
    const double sign = is_upper ? -1 : 1;
    for (int i = 0; i < static_cast<int>(integrals.size()); ++i) {
      add_row(form[i], integrals[i] * sign, whole.integrals.data(), form.rows(), simd);
      add_row(form[i], whole.integrals[i] * -sign, integrals.data(), form.rows(), simd);
    }
    return std::move(*this);
  }
};

// The functions f_j = sqrt(flow) p_j, which are orthonormal in log w. The p_j have the ensemble's
// weight, or at beta = 1 that with twice its powers. Then the forms are on f_0 and the derivatives
// of the f_j. They may leave out the functions before `first`, which is even.
template <class Real>
class RegionBasis {
 public:
  using Vector = std::vector<Real>;
  // What is known at a cut of the line.
  struct Cut {
    Vector values;                // f_j
    Vector slopes;                // the same with dp_j / dx
    std::array<Real, 2> masses;   // of f_0^2, below and above
    std::array<Real, 2> lengths;  // of f_0 itself, at beta = 1
  };

  RegionBasis(const WhiteEnsemble& ensemble, Meter& meter)
      : beta_(ensemble.beta),
        count_(beta_ == 4 ? 2 * ensemble.dim : ensemble.dim),
        terms_(ensemble.powers.times(beta_ == 1 ? 2 : 1)),
        weight_(ensemble.powers.times(beta_ == 1 ? 2 : 1), meter),
        meter_(meter) {
    for (int j = 0; j <= count_; ++j) {
      centres_.push_back(terms_.centre(j));
      const Real product = convert<Real>(terms_.product(j + 1));
      inverse_links_.push_back(inverse_root(product));
      links_.push_back(product * inverse_links_.back());
      spend(costs::kBasisFunction);
    }
    if (beta_ != 1) return;
    own_weight_.emplace(ensemble.powers, meter);
    // The first weight is in twice the variable.
    const Wide doubling = ensemble.powers.far ? Wide(0) : terms_.a * log_of(Wide(2));
    const auto [length, exponent] =
        exp_of<Real>(own_weight_->log_mass() + (doubling - weight_.log_mass()) * 0.5);
    length_ = shifted(length, exponent) * slope_link(0);
  }

  int count() const { return count_; }

  Cut cut(const WidePoint& w, Jitter& jitter) const {
    constexpr std::int64_t kRescale = 256;
    const auto at = weight_.at(own_weight_ && is_gamma() ? w * 2.0 : w, jitter, meter_);
    Cut cut{{}, {}, {at.lower, at.upper}, {}};
    if (own_weight_) {
      const auto own = own_weight_->at(w, jitter, meter_);
      cut.lengths = {own.lower * length_, own.upper * length_};
    }
    // f_0 may be below every double where the later ones are not.
    auto [value, exponent] = exp_of<Real>(at.log_flow * 0.5);
    std::array<Real, 2> now{jitter(value), 0};
    std::array<Real, 2> before{0, 0};
    for (int j = 0; j <= count_; ++j) {
      cut.values.push_back(shifted(now[0], exponent));
      cut.slopes.push_back(shifted(now[1], exponent));
      const Real offset = jitter(convert<Real>(jitter(at.x) - centres_[j]));
      const Real link = j > 0 ? jitter(links_[j - 1]) : Real(0);
      before =
          std::exchange(now, {(offset * now[0] - link * before[0]) * inverse_links_[j],
                              (offset * now[1] - link * before[1] + now[0]) * inverse_links_[j]});
      if (kIsLong<Real> || size_exponent(now[0]) < kRescale) continue;
      for (Real* one : {&now[0], &now[1], &before[0], &before[1]}) *one = shifted(*one, -kRescale);
      exponent += kRescale;
    }
    spend(costs::kCutFunction * count_);
    return cut;
  }

  // Of the whole line.
  Region<Real> whole(int first) const {
    RealMatrix<Real> gram(count_ - first, count_ - first);
    for (int j = 0; j < gram.rows(); ++j) gram[j][j] = 1;
    Region<Real> region{form_of(std::move(gram), first),
                        Vector(beta_ == 1 ? count_ - first : 0, 0)};
    if (beta_ != 1) return region;
    region.integrals[0] = length_;
    if (count_ == 1) return region;
    // The functions that are left out pass on f_0's one coupling.
    Real coupling = slope_link(0) * -2.0;
    for (int j = 0; j < first; j += 2) coupling = coupling * slope_link(j + 1) / slope_link(j);
    region.form[0][1] = coupling;
    region.form[1][0] = -coupling;
    return region;
  }

  Region<Real> side(const Cut& cut, bool is_upper, int first, Jitter& jitter) const {
    const RealMatrix<Real> gram = gram_of(cut, is_upper, first, jitter);
    Region<Real> region{form_of(gram, first), {}};
    if (beta_ != 1) return region;
    region.integrals.push_back(cut.lengths[is_upper]);
    for (int j = first; j + 1 < count_; ++j) {
      region.integrals.push_back(is_upper ? -cut.values[j] : cut.values[j]);
      const Real entry =
          first > 0 ? Real(0)
                    : cut.lengths[is_upper] * cut.values[j] - gram[0][j] * slope_link(0) * 2.0;
      region.form[0][j - first + 1] = entry;
      region.form[j - first + 1][0] = -entry;
    }
    return region;
  }

  // The borders that put an eigenvalue at the cut, for a density in log w.
  std::vector<Vector> pin(const Cut& cut, int first) const {
    const auto kept = [&](const Vector& all) { return Vector(&all[first], &all[count_]); };
    if (beta_ == 2) return {kept(cut.values)};
    if (beta_ == 4) return {kept(cut.values), kept(cut.slopes)};
    Vector border{cut.values[0] * slope_link(0)};
    for (int j = first; j + 1 < count_; ++j) {
      border.push_back((j > 0 ? slope_link(j - 1) * cut.values[j - 1] : Real(0)) -
                       slope_link(j) * cut.values[j + 1]);
    }
    return {border};
  }

 private:
  using Wide = WideOf<Real>;

  bool is_gamma() const { return modulus(terms_.e) == 0; }
  void spend(double products) const { meter_.spend(products * operation_cost_of<Real>()); }
  Real stretch(int k) const { return convert<Real>(terms_.stretch(k)); }
  // In log w, the derivative of f_j is c_(j-1) f_(j-1) - c_j f_(j+1).
  Real slope_link(int j) const { return links_[j] * stretch(2 * j) * 0.5; }

  // The integrals of f_i f_j. Off the diagonal they follow from the polynomials' differential
  // equation, and on it from the three terms, since x f_i f_j can be expanded in either index.
  RealMatrix<Real> gram_of(const Cut& cut, bool is_upper, int first, Jitter& jitter) const {
    const int size = count_ - first;
    const auto wronskian = [&](int i, int j) {
      return cut.slopes[i] * cut.values[j] - cut.values[i] * cut.slopes[j];
    };
    const double sign = is_upper ? -1 : 1;
    const auto near = [&](int i, int j) {
      return i < 0 ? Real(0) : wronskian(i, j) / (stretch(i + j - 1) * (sign * (j - i)));
    };
    Vector by_gap(size, 0);
    Vector by_sum(2 * size, 0);
    for (int k = 1; k < size; ++k) by_gap[k] = Real(sign) / k;
    for (int k = 1; k < 2 * size; ++k) by_sum[k] = 1.0 / stretch(2 * first + k - 1);
    RealMatrix<Real> gram(size, size);
    Real diagonal = first > 0 ? Real(0) : cut.masses[is_upper];
    for (int i = 0; i < size; ++i) {
      const int own = first + i;
      gram[i][i] = diagonal;
      for (int j = i + 1; j < size; ++j) {
        gram[j][i] = gram[i][j] = jitter(wronskian(own, first + j) * by_gap[j - i] * by_sum[i + j]);
      }
      spend(costs::kFormEntry * size);
      if (i + 1 == size) break;
      const Real step = convert<Real>(centres_[own + 1] - centres_[own]) * gram[i][i + 1] +
                        links_[own + 1] * near(own, own + 2) -
                        links_[std::max(own - 1, 0)] * near(own - 1, own + 1);
      diagonal = jitter(diagonal + step * inverse_links_[own]);
    }
    return gram;
  }

  // At beta = 1 it lacks the row and the column of f_0.
  RealMatrix<Real> form_of(RealMatrix<Real> gram, int first) const {
    if (beta_ == 2) return gram;
    const int size = gram.rows();
    const int shift = beta_ == 1 ? 1 : 0;
    const Simd simd = meter_.settings().simd;
    // Row j has the integrals of f_i times the j-th derivative: of f_j, or at beta = 4 of p_j.
    // There
    //   p_j = b_j p'_(j+1) / (j + 1) + r_j p'_j - t_j p'_(j-1), where b is a link.
    RealMatrix<Real> mixed(size, size);
    for (int j = 0; j + 1 < size; ++j) {
      if (beta_ == 1) {
        if (j > 0) add_row(mixed[j], slope_link(first + j - 1), gram[j - 1], size, simd);
        add_row(mixed[j], -slope_link(first + j), gram[j + 1], size, simd);
        continue;
      }
      const Real lead = inverse_links_[j] * (j + 1);
      add_row(mixed[j + 1], lead, gram[j], size, simd);
      if (j == 0) continue;
      const Real r =
          convert<Real>(terms_.share - terms_.a * terms_.e) / (stretch(2 * j) * stretch(2 * j - 2));
      add_row(mixed[j + 1], -lead * r, mixed[j], size, simd);
      if (j == 1) continue;
      const Real t = links_[j - 1] * convert<Real>(terms_.e) / stretch(j - 2);
      add_row(mixed[j + 1], lead * t, mixed[j - 1], size, simd);
    }
    RealMatrix<Real> form(size, size);
    for (int i = shift; i < size; ++i) {
      for (int j = shift; j < size; ++j)
        form[i][j] = mixed[j - shift][i - shift] - mixed[i - shift][j - shift];
      spend(costs::kFormEntry * size);
    }
    return form;
  }

  int beta_;
  int count_;
  ThreeTerms<Wide> terms_;
  ClassicalWeight<Real> weight_;
  std::optional<ClassicalWeight<Real>> own_weight_;  // the ensemble's, if that is another
  Meter& meter_;
  std::vector<Wide> centres_;
  Vector links_;  // between p_j and p_(j+1)
  Vector inverse_links_;
  Real length_ = 0;  // the integral of f_0, which is scaled like the derivatives
};

}  // namespace matpfq

#endif
