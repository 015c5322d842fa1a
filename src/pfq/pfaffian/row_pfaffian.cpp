// 1F1(j / 2; c; X) at alpha = 2 for a whole j, which includes every real matrix Bingham constant,
// as a Pfaffian of order j. With g_r the coefficients of det(I - uX)^(-1/2) and p = c - j + 1,
//   A_kl = sum_rs g_r g_s S_(k+r, l+s),   (p + i) S_(i+1, m) = S_(i, m) + h_(i+m),   S_(i, i) = 0,
// where h_i = 2^i / (2p)_i. It cancels by about e^(2x), so it is found in long floats.
// Methods for pFq, "The Pfaffian on the rows".
#include <algorithm>
#include <utility>

#include "pfq/engine/engine.h"
#include "pfq/engine/rising_precision.h"
#include "pfq/pfaffian/skew_matrix.h"

namespace matpfq {

namespace {

using Sequence = std::vector<LongComplex>;

constexpr double kMostRows = 1000;
constexpr double kLargestLower = 1e6;
// A derivative in c is a central difference, with a step of 2^-this.
constexpr int kDifferenceBits = 40;
// Beyond those of the largest term: the bits that each row loses, and those to be left.
constexpr double kBitsPerRow = 5;
constexpr double kSpareBits = 70;
// In multiply-adds: one eigenvalue in one step of a recurrence, and the divisions of one term.
constexpr double kSiteProducts = 3;
constexpr double kTermProducts = 60;

class RowPfaffian {
 public:
  // The g_r are cut off after `terms`.
  RowPfaffian(const std::vector<Group>& groups, LongComplex p, int rows, int terms, Meter& meter)
      : rows_(rows), size_(rows + rows % 2), p_(std::move(p)), meter_(meter), matrix_(size_) {
    for (const Group& group : groups)
      sites_.push_back({convert<LongComplex>(group.value), LongComplex(group.count / 2.0)});
    find_coefficients(terms);
    find_columns(terms + rows);
    for (int k = 0; k < rows; ++k) {
      for (int l = k + 1; l < size_; ++l) matrix_[k][l] = against_g(columns_[l], k);
    }
    matrix_.eliminate(meter);
  }

  LongComplex value() const {
    LongComplex product(1);
    for (int j = 0; j < size_ / 2; ++j) product = product * matrix_.pivot(j);
    return product;
  }

  // Of its logarithm, in one eigenvalue of each group. It uses up the matrix.
  std::vector<Slope> slopes() {
    matrix_.reverse(Sequence(size_ / 2, LongComplex(1)), meter_);
    Sequence in_g(g_.size());
    for (int l = 0; l < size_; ++l) {
      Sequence multiples(rows_);
      for (int k = 0; k < rows_; ++k) {
        if (k != l) multiples[k] = k < l ? matrix_[k][l] : -matrix_[l][k];
      }
      for (std::size_t r = 0; r < g_.size(); ++r) in_g[r] += dot(multiples, columns_[l], r);
    }
    std::vector<Slope> slopes;
    for (const Site& site : sites_) {
      Sequence moved(g_.size());
      for (std::size_t r = 1; r < g_.size(); ++r) moved[r] = g_[r - 1] + moved[r - 1] * site.x;
      slopes.push_back({convert<ComplexDD>(dot(moved, in_g, 0) * 0.5)});
    }
    return slopes;
  }

 private:
  struct Site {
    LongComplex x;
    LongComplex power;  // half its count
  };

  void spend(double products) const { meter_.spend(products * operation_cost_of<LongComplex>()); }
  LongComplex dot(const Sequence& first, const Sequence& second, std::size_t from) const {
    spend(costs::kLongDotShare * static_cast<double>(first.size()));
    return long_dot(first.data(), &second[from], first.size());
  }
  LongComplex against_g(const Sequence& sequence, int from) const {
    return dot(g_, sequence, from);
  }

  // Each site's tail becomes x (latest + tail). Returns their sum, times the powers.
  LongComplex advance(Sequence& tails, const LongComplex& latest) const {
    spend(kSiteProducts * static_cast<double>(sites_.size()));
    LongComplex sum{};
    for (std::size_t i = 0; i < sites_.size(); ++i) {
      tails[i] = (tails[i] + latest) * sites_[i].x;
      add_product(sum, tails[i], sites_[i].power);
    }
    return sum;
  }

  void find_coefficients(int terms) {
    Sequence tails(sites_.size());
    g_.emplace_back(1);
    for (int r = 1; r < terms; ++r) g_.push_back(advance(tails, g_.back()) / LongComplex(r));
  }

  // H_i = sum_s g_s h_(i+s). Its recurrence is stable downwards, and forgets its start.
  Sequence sums_of(const Sequence& h) const {
    Sequence sums(h.size());
    Sequence tails(sites_.size());
    sums.back() = LongComplex(1);
    LongComplex later{};
    for (int i = static_cast<int>(h.size()) - 2; i >= 0; --i) {
      sums[i] = (sums[i + 1] * (p_ + p_ + LongComplex(i)) + later) * 0.5;
      later = advance(tails, sums[i + 1]);
    }
    const LongComplex unit = against_g(h, 0) / sums[0];
    for (LongComplex& sum : sums) sum = sum * unit;
    return sums;
  }

  // Column l has sum_s g_s S_(i, l+s). An odd order has a border, with 1 / (p)_i.
  void find_columns(int length) {
    Sequence h{LongComplex(1)};
    Sequence inverses;
    Sequence edge{LongComplex(0)};  // S_(i, 0)
    for (int i = 0; i < length + rows_; ++i) {
      inverses.push_back(LongComplex(1) / (p_ + LongComplex(i)));
      edge.push_back((edge[i] + h[i]) * inverses[i]);
      h.push_back(h[i] * 2.0 / (p_ + p_ + LongComplex(i)));
    }
    const Sequence sums = sums_of(h);
    for (int l = 0; l < size_; ++l) {
      spend(length);
      Sequence column{l < rows_ ? -against_g(edge, l) : LongComplex(1)};
      for (int i = 0; i < length; ++i)
        column.push_back((l < rows_ ? column[i] + sums[i + l] : column[i]) * inverses[i]);
      columns_.push_back(std::move(column));
    }
  }

  int rows_;
  int size_;
  LongComplex p_;
  Meter& meter_;
  std::vector<Site> sites_;
  Sequence g_;
  std::vector<Sequence> columns_;
  SkewMatrix<LongComplex> matrix_;
};

bool is_whole_number(const ComplexDD& z) { return z == ComplexDD(std::floor(z.re.hi)); }

// j, or 0 if the series is not of that kind.
int rows_of(const Series& series) {
  if (!series.is(1, 1) || series.y || series.restricted || series.weight ||
      !(series.parameters.theta == 0.5) || series.wanted.direction.of_upper(0) != 0 ||
      series.rank() == 0 || !(modulus(series.parameters.lower[0]) < kLargestLower))
    return 0;
  const ComplexDD rows = series.parameters.upper[0] * 2.0;
  const bool suits = is_whole_number(rows) && rows.re.hi > 0 && rows.re.hi <= kMostRows;
  return suits ? static_cast<int>(rows.re.hi) : 0;
}

// The terms of one total degree are below (n)_r (2x)^r / (r! (2p)_r), where x is the largest
// modulus, and n x the sum of them all.
class RowPlan {
 public:
  explicit RowPlan(const Series& series)
      : rows(rows_of(series)),
        p(series.parameters.lower[0] - ComplexDD(rows - 1)),
        radius_(series.radius()) {
    for (const Group& group : series.x.groups())
      count_ += group.count * modulus(group.value) / radius_;
    double lost = walk(0).second + kBitsPerRow * rows;
    if (series.wanted.direction.moves()) lost += kDifferenceBits;
    if (has_pole()) lost += nudge_bits(lost + kSpareBits);
    bits = 64 * std::ceil((lost + kSpareBits) / 64);
  }

  // Of the formula, and not of the function.
  bool has_pole() const { return is_whole_number(p * 2.0) && p.re.hi <= 0; }
  double terms(double precision) const { return walk(precision).first; }

  int rows;
  ComplexDD p;
  double bits;

 private:
  // The degree at which they have fallen by so many bits, and the bits of the largest.
  std::pair<double, double> walk(double precision) const {
    if (radius_ > kMostBits) return {kInfinity, kInfinity};
    const double twice_p = std::max(1.0, 2 * p.re.hi);
    double size = 0;
    double most = 0;
    double r = 0;
    for (; size >= most - precision && most < kMostBits; ++r) {
      size += std::log2((count_ + r) * 2 * radius_ / ((r + 1) * (twice_p + r)));
      most = std::max(most, size);
    }
    return {r - std::min(0.0, 2 * std::floor(p.re.hi)), most};
  }

  double radius_;
  double count_ = 0;
};

const char* row_obstacle(const Job& job) {
  return rows_of(job.series) > 0 ? nullptr
                                 : "it needs `alpha = 2`, and a 1F1 of one matrix in which 2 `a` "
                                   "or 2 (`b - a`) is a positive whole number";
}

Cost row_cost(const Job& job) {
  constexpr double kRuns = 2;
  const RowPlan plan(job.series);
  if (!(plan.bits < kMostBits)) return {kInfinity, 0};
  const auto sites = static_cast<double>(job.series.x.groups().size());
  const double length = plan.terms(plan.bits) + plan.rows;
  const double products = length * (plan.rows * (costs::kLongDotShare * plan.rows / 2 + 2) +
                                    2 * kSiteProducts * sites + kTermProducts);
  const int bits = static_cast<int>(plan.bits);
  return {kRuns * products * (job.series.wanted.any() ? 3 : 1) *
              operation_cost(!job.series.is_real(), bits),
          (length * (plan.rows + 8) + 3 * sites) * scalar_bytes(true, bits)};
}

Form cheaper_side(const Series& series) {
  if (!series.is(1, 1) || series.y || series.restricted || !(series.parameters.theta == 0.5))
    return {series};
  std::vector<Form> forms = related_forms(series);
  const auto work = [](const Form& form) {
    return rows_of(form.series) > 0 ? row_cost({form.series}).work : kInfinity;
  };
  return std::move(work(forms.back()) < work(forms[0]) ? forms.back() : forms[0]);
}

FactoredSum row_value(const Job& job, Meter& meter) {
  const Series& series = job.series;
  const RowPlan plan(series);
  const auto run = [&] {
    const int terms = static_cast<int>(plan.terms(Precision::bits()));
    const auto value_at = [&](double step, std::vector<Slope>* in_x) {
      LongComplex p = convert<LongComplex>(plan.p) + LongComplex(step);
      if (plan.has_pole()) p += nudge(3);
      RowPfaffian pfaffian(series.x.groups(), p, plan.rows, terms, meter);
      LongComplex value = pfaffian.value() / RowPfaffian({}, p, plan.rows, 1, meter).value();
      if (in_x != nullptr) *in_x = pfaffian.slopes();
      return value;
    };
    Sum sum;
    const LongComplex value = value_at(0, series.wanted.in_x ? &sum.slopes : nullptr);
    sum.value = scaled_of(value);
    sum.errs_in_proportion = false;
    if (series.wanted.direction.moves()) {
      const double step = series.wanted.direction.of_lower(0) * power_of_two(-kDifferenceBits);
      const LongComplex change = value_at(step, nullptr) - value_at(-step, nullptr);
      sum.slopes = {{convert<ComplexDD>(shifted(change / value, kDifferenceBits - 1))}};
    }
    return sum;
  };
  return {in_long_floats(run, meter, static_cast<int>(plan.bits))};
}

}  // namespace

extern const Engine kRowPfaffian{
    routes::kRowPfaffian, row_obstacle, row_cost, describe_spectrum, nullptr,
    cheaper_side,         row_value};

}  // namespace matpfq
