// Koev and Edelman's Algorithm 4.2, for any eigenvalues and for two arguments. With
// R_kappa(x) = P_kappa(x) / x^kappa, the term of a partition is
//   q_kappa x^kappa R_kappa(x),   or   q_kappa x^kappa y^kappa R_kappa(x) R_kappa(y) / P_kappa(I).
// Since |R_kappa| <= P_kappa(I), a term can be bounded, and skipped, before R_kappa is known.
// Methods for pFq, "Any eigenvalues".
#include <list>
#include <optional>
#include <vector>

#include "numeric/term_sum.h"
#include "pfq/jack/census.h"
#include "pfq/jack/coefficients.h"
#include "pfq/jack/jack_values.h"
#include "pfq/jack/partition_cost.h"
#include "pfq/jack/placement.h"

namespace matpfq {

namespace {

// All that does not depend on the eigenvalues.
template <class T>
struct Partitions {
  Partitions(const Series& series, int last_degree)
      : parameters(series.parameters),
        dim(series.dim()),
        tree(series.shape, last_degree),
        coefficients(tree, parameters, dim, Product::coefficient),
        at_identity(tree, parameters, dim, Product::jack_at_identity) {}

  bool serves(const Series& series) const {
    return parameters == series.parameters && dim == series.dim() && tree.shape() == series.shape;
  }

  Placement& placement(TailIndex& index, int rank) {
    for (Placement& known : placements) {
      if (known.rank() == rank) return known;
    }
    return placements.emplace_back(tree, index, rank);
  }

  Parameters parameters;
  int dim;
  PartitionTree tree;
  BoxFactors<T> coefficients;
  BoxFactors<RealOf<T>> at_identity;
  std::list<Placement> placements;
};

// The Jack tables of one argument. Where its Jack functions can cancel, those of its moduli give
// the size that rounding errors have.
template <class Real>
struct Tables {
  Tables(const TailIndex& index, const Spectrum& x, DoubleDouble inverse_alpha, Horizon reach)
      : spectrum(x), theta(inverse_alpha), horizon(reach) {
    if (x.is_real()) {
      real.emplace(index, x.listed<Real>(x.rank()), theta, horizon);
    } else {
      complex.emplace(index, x.listed<Complex<Real>>(x.rank()), theta, horizon);
    }
    if (x.has_one_sign()) return;
    std::vector<double> sizes;
    for (const Group& group : x.groups()) {
      sizes.insert(sizes.end(), group.count, modulus(group.value));
    }
    moduli.emplace(index, std::move(sizes), theta, horizon);
  }

  double bytes() const {
    return (real ? real->bytes() : complex->bytes()) + (moduli ? moduli->bytes() : 0);
  }

  Spectrum spectrum;
  DoubleDouble theta;
  Horizon horizon;
  std::optional<JackValues<Real>> real;
  std::optional<JackValues<Complex<Real>>> complex;
  std::optional<JackValues<double>> moduli;
};

template <class T>
class JackTerms final : public TermSource {
 public:
  explicit JackTerms(const TermSetup& setup)
      : series_(setup.series),
        meter_(setup.meter),
        index_(setup.workspace.index()),
        partitions_(setup.workspace.shared<Partitions<T>>(
            [&](const Partitions<T>& known) { return known.serves(series_); }, series_,
            setup.last_degree)),
        leading_(partitions_->coefficients, row_products(series_)),
        at_identity_(partitions_->at_identity, {}),
        prunes_(setup.last_degree == 0 && !(series_.parameters.theta == 1.0)) {
    if (series_.y) add_argument(*series_.y, setup);
    add_argument(series_.x, setup);
  }

  DegreeSum next(int degree, const Magnitude& negligible) override {
    partitions_->tree.grow_to(degree);
    leading_.advance(degree, meter_);
    if (prunes_ || series_.y) at_identity_.advance(degree, meter_);
    Magnitude skipped = select(degree, negligible);
    if (cancels_) {
      sizes_.resize(terms_.size());
      for (std::size_t i = 0; i < terms_.size(); ++i) sizes_[i] = terms_[i].size();
    }
    for (Argument& argument : arguments_) multiply_by(argument, degree);

    // What lies past the edge of a narrowed shape falls away from what lies on it.
    if (series_.full_shape) skipped += edge_size(degree) * 100;

    TermSum<T> sum;
    TermSum<double> size;
    for (const Scaled<T>& term : terms_) sum.add(term);
    for (const Magnitude& term : sizes_) size.add(term);
    return {sum.value(), (cancels_ ? size.size() : sum.size()) + skipped, Magnitude::zero(),
            skipped};
  }

  bool knows_moduli() const override { return true; }
  double bytes() const override {
    // About as much again as `leading_` for each of the lists of one degree.
    double sum = index_.bytes() + partitions_->tree.bytes() + 7 * leading_.bytes();
    for (const Argument& argument : arguments_) sum += argument.tables->bytes();
    return sum;
  }

 private:
  using Real = RealOf<T>;

  struct Argument {
    std::shared_ptr<Tables<Real>> tables;
    Placement* placement;
    int tier = 0;
    int moduli_tier = 0;
  };

  static std::vector<Scaled<T>> row_products(const Series& series) {
    const int rows = series.shape.rows();
    std::vector<Scaled<T>> products;
    for (const T& x : series.x.listed<T>(rows)) products.emplace_back(x);
    if (!series.y) return products;
    auto product = products.begin();
    for (const T& y : series.y->listed<T>(rows)) {
      *product = *product * Scaled<T>(y);
      ++product;
    }
    return products;
  }

  void add_argument(const Spectrum& x, const TermSetup& setup) {
    const DoubleDouble theta = series_.parameters.theta;
    const Horizon horizon{setup.last_degree, series_.shape.length(0)};
    arguments_.push_back({setup.workspace.shared<Tables<Real>>(
                              [&](const Tables<Real>& known) {
                                return known.spectrum == x && known.theta == theta &&
                                       known.horizon == horizon;
                              },
                              index_, x, theta, horizon),
                          &partitions_->placement(index_, x.rank())});
    cancels_ = cancels_ || !x.has_one_sign();
  }

  // Lists the partitions that matter, and their terms without R_kappa. Returns the others' bound.
  Magnitude select(int degree, const Magnitude& negligible) {
    const PartitionTree& tree = partitions_->tree;
    const int count = tree.count(degree);
    const Magnitude threshold = negligible * (1.0 / count);
    const bool two_arguments = series_.y.has_value();
    TermSum<double> skipped;
    nodes_.resize(count);
    terms_.resize(count);
    std::size_t kept = 0;
    for (int node = 0; node < count; ++node) {
      if (!tree.fits(node, degree)) continue;
      if (prunes_) {
        const Magnitude bound = leading_[node].size() * at_identity_[node].size();
        if (bound < threshold) {
          skipped.add(bound);
          continue;
        }
      }
      nodes_[kept] = node;
      terms_[kept++] = two_arguments ? leading_[node] * (Scaled<Real>::one() / at_identity_[node])
                                     : leading_[node];
    }
    nodes_.resize(kept);
    terms_.resize(kept);
    for (std::size_t i = 0; i < kept && series_.weight; ++i) {
      terms_[i] = terms_[i] * series_.weight(tree.parts(nodes_[i], degree)).template as<T>();
    }
    meter_.spend((4.0 * count + 6 * static_cast<double>(kept * arguments_.size())) *
                 kOperationCost<T>);
    return skipped.size();
  }

  Magnitude edge_size(int degree) {
    const PartitionTree& tree = partitions_->tree;
    const Shape& shape = series_.shape;
    for (auto node = static_cast<int>(on_edge_.size()); node < tree.count(degree); ++node) {
      const PartitionTree::Node& box = tree[node];
      const bool ends_row =
          box.last == shape.length(box.row) && box.last < series_.full_shape->length(box.row);
      const bool ends_column =
          box.row + 1 == shape.rows() && shape.rows() < series_.full_shape->rows();
      on_edge_.push_back(on_edge_[box.parent] || ends_row || ends_column);
    }
    TermSum<double> size;
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      if (on_edge_[nodes_[i]]) size.add(cancels_ ? sizes_[i] : terms_[i].size());
    }
    return size.size();
  }

  void multiply_by(Argument& argument, int degree) {
    Tables<Real>& tables = *argument.tables;
    argument.placement->grow_to(degree);
    places_.resize(nodes_.size());
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      places_[i] = argument.placement->at(nodes_[i], degree);
    }
    if (tables.real) {
      tables.real->fetch(places_, argument.tier, real_values_, meter_);
      for (std::size_t i = 0; i < terms_.size(); ++i) terms_[i] = terms_[i] * real_values_[i];
    } else if constexpr (kIsComplex<T>) {
      tables.complex->fetch(places_, argument.tier, values_, meter_);
      for (std::size_t i = 0; i < terms_.size(); ++i) terms_[i] = terms_[i] * values_[i];
    }
    if (tables.moduli) tables.moduli->fetch(places_, argument.moduli_tier, moduli_, meter_);
    for (std::size_t i = 0; i < sizes_.size(); ++i) {
      sizes_[i] = sizes_[i] * (tables.moduli ? moduli_[i] : real_values_[i].size());
    }
  }

  const Series& series_;
  Meter& meter_;
  TailIndex& index_;
  std::shared_ptr<Partitions<T>> partitions_;
  BoxProducts<T> leading_;  // q_kappa x^kappa y^kappa
  BoxProducts<Real> at_identity_;
  bool prunes_;
  bool cancels_ = false;
  std::vector<Argument> arguments_;
  std::vector<bool> on_edge_{false};  // by node

  // One degree's partitions.
  std::vector<int> nodes_;
  std::vector<Place> places_;
  std::vector<Scaled<T>> terms_;
  std::vector<Magnitude> sizes_;
  std::vector<Scaled<Real>> real_values_;
  std::vector<Scaled<T>> values_;
  std::vector<Magnitude> moduli_;
};

// Up to so many rows, the weights stay within a double's range.
constexpr double kShortRows = 60;

// The Jack table of one argument, in operations and scalars.
Cost table_cost(const Series& series, int rank, const Extent& extent) {
  const Census stored = take_census(extent.needed, rank - 1, extent.degree, true);
  if (series.parameters.theta == 1.0) {
    const double corners = std::min<double>(rank, 1 + std::sqrt(extent.degree));
    return {stored.partitions * (10 + rank * corners),
            2 * stored.partitions + stored.tails * (20 + 2 * corners * rank)};
  }
  // A vector covers several strips or several levels; a strip of h rows counts at n - h levels.
  // Across levels, a large table waits for memory.
  const double levels = std::max(1.0, rank - std::min(rank - 1.0, 4 + extent.degree / 8));
  const double per_strip = rank < kLevelKernelRank ? 0.3 * levels : 1 + rank / 4.0;
  const double stored_levels = rank < kLevelKernelRank ? levels + 1 : rank + kMostLanes / 2.0;
  // A few columns make the partitions tall. Their weights then need separate exponents.
  const double rows = std::min<double>(extent.degree / extent.needed.length(0), rank - 1);
  const double tall = costs::kWideKernel * tall_work(rows / 2, rank - rows / 2);
  return {
      stored.partitions * (100 + rank + (rows > kShortRows ? tall : 0)) + stored.strips * per_strip,
      (stored.partitions * (2 + stored_levels)) * (extent.is_given ? 1 : 1.5) + 30 * stored.tails};
}

Cost jack_cost(const Job& job) {
  const Series& series = job.series;
  const Cost walk = walk_cost(job);
  Cost sum{3 * walk.work, 2 * walk.memory};
  for (const Spectrum* x : {&series.x, series.y ? &*series.y : nullptr}) {
    if (x == nullptr) continue;
    const Cost table = table_cost(series, x->rank(), job.extent);
    const double tables = x->has_one_sign() ? 1 : 2;
    sum = {sum.work + tables * table.work, sum.memory + tables * table.memory};
  }
  return in_precision(sum, job);
}

const char* jack_obstacle(const Job& job) {
  return job.series.wanted.any() ? "it gives no derivatives" : nullptr;
}

std::unique_ptr<TermSource> make_jack_terms(const TermSetup& setup) {
  return make_for_scalar<JackTerms>(setup, setup.series.is_real() && !setup.series.weight);
}

}  // namespace

extern const Engine kJack{routes::kJack, jack_obstacle, jack_cost, describe_partitions,
                          make_jack_terms};

}  // namespace matpfq
