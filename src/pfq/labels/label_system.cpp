#include "pfq/labels/label_system.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "ode/tangents.h"
#include "run/costs.h"

namespace matpfq {

namespace {

// All parameters move one way, so that no sum of them stays where it was, and every difference
// does. The move is 1e-18 of the least distance that a parameter can have from a pole.
template <class W>
W nudged(const LabelProblem& problem, const ComplexDD& parameter) {
  constexpr double kNudge = 0x1p-160;
  return problem.nudged ? convert<W>(parameter) + W(kNudge) : convert<W>(parameter);
}

template <class W>
W lower_of(const LabelProblem& problem, std::size_t index) {
  return nudged<W>(problem, problem.parameters.lower[index]);
}

template <class W>
W upper_of(const LabelProblem& problem, std::size_t index) {
  const W theta = convert<W>(problem.parameters.theta);
  if (index == problem.closing) return lower_of<W>(problem, 0) - theta * (1.0 * problem.top_depth);
  const std::optional<Box> box = problem.endings.empty() ? std::nullopt : problem.endings[index];
  return box ? theta * (1.0 * box->row) - W(box->column)
             : nudged<W>(problem, problem.parameters.upper[index]);
}

// Writes out the rows W_i, by applying the factors to a list of terms.
template <class W>
class Expansion {
 public:
  // A state with a marked eigenvalue. `base` is that state with the mark in class 0.
  struct Term {
    int base;
    int y;
    int level;
    W weight;
    W slope{0};  // of the weight, in the direction
  };

  Expansion(const LabelProblem& problem, const LabelStates& states)
      : states_(states),
        direction_(problem.direction),
        theta_(convert<RealOf<W>>(problem.parameters.theta)) {
    for (std::size_t i = 0; i < problem.p(); ++i) {
      const W a = upper_of<W>(problem, i);
      std::vector<W>& own = own_.emplace_back(1, a - W(theta_ * (states.layout().dim - 1.0)));
      for (std::size_t j = 0; j < problem.q(); ++j) own.push_back(a - lower_of<W>(problem, j));
    }
  }

  // Calls visit(state, weight, slope) for the row of all the members of `mark`.
  template <class Visit>
  void expand(int state, const Cell& mark, const Visit& visit) {
    if (own_.empty()) {
      const int column = column_of(mark.x, {state, mark.y, states_.layout().top_class, {}});
      if (column != KeyIndex::kMissing) visit(column, 1.0 * mark.count, 0.0);
      return;
    }
    terms_.assign(1, {state, mark.y, states_.layout().top_class, W(mark.count)});
    for (std::size_t i = 0; i < own_.size(); ++i) {
      next_.clear();
      for (const Term& term : terms_) apply(mark.x, term, i);
      std::swap(terms_, next_);
    }
    row_.clear();
    for (const Term& term : terms_) {
      const int column = column_of(mark.x, term);
      if (column != KeyIndex::kMissing) add(row_, {column, 0, 0, term.weight, term.slope});
    }
    for (const Term& entry : row_) visit(entry.base, entry.weight, entry.slope);
  }

 private:
  int column_of(int x, const Term& term) const {
    if (term.level == 0) return term.base;
    return states_.find(states_.key(term.base) - states_.code(x, term.y, 0) +
                        states_.code(x, term.y, term.level));
  }

  void add(std::vector<Term>& list, Term term) const {
    for (Term& known : list) {
      if (known.base != term.base || known.y != term.y || known.level != term.level) continue;
      known.weight += term.weight;
      if (direction_.moves()) known.slope += term.slope;
      return;
    }
    list.push_back(std::move(term));
  }

  void apply(int x, const Term& term, std::size_t upper) {
    const bool moves = direction_.moves();
    const int level = term.level;
    if (level > 0) add(next_, {term.base, term.y, level - 1, term.weight, term.slope});
    double same = level == 0 ? -1 : 0;  // the others with the mark's label
    for (const Cell& other : states_.cells(term.base)) {
      if (other.level < level) break;
      if (other.level == level && other.y == term.y) {
        same += other.count;
        continue;
      }
      const std::uint64_t key =
          states_.key(term.base) - states_.code(x, term.y, 0) + states_.code(x, other.y, 0) -
          states_.code(other.x, other.y, other.level) + states_.code(other.x, term.y, level);
      const RealOf<W> factor = theta_ * other.count;
      add(next_, {states_.find(key), other.y, other.level, term.weight * factor,
                  moves ? term.slope * factor : W(0)});
    }
    const W own = own_[upper][level] + W(theta_ * same);
    const double rate =
        direction_.of_upper(upper) - (level > 0 ? direction_.of_lower(level - 1) : 0);
    add(next_, {term.base, term.y, level, term.weight * own,
                moves ? term.slope * own + term.weight * rate : W(0)});
  }

  const LabelStates& states_;
  const Direction& direction_;
  RealOf<W> theta_;
  std::vector<std::vector<W>> own_;  // a - b, by upper parameter and class
  std::vector<Term> terms_;
  std::vector<Term> next_;
  std::vector<Term> row_;
};

template <class T>
void add_rows(const LabelProblem& problem, const LabelStates& states, LinearSystem<T>& system,
              std::vector<T>& slopes, Meter& meter) {
  Expansion<Wider<T>> expansion(problem, states);
  const auto y_groups = static_cast<int>(problem.y.groups().size());
  const auto begin_segment = [&](int rate) {
    system.segments.push_back({rate, static_cast<int>(system.columns.size())});
  };
  const auto add_entry = [&](int column, const auto& weight, const auto& slope) {
    if (problem.direction.moves()) slopes.push_back(convert<T>(slope));
    system.columns.push_back(column);
    system.weights.push_back(convert<T>(weight));
  };
  system.first_segment.reserve(states.states() + 1);
  system.segments.reserve(states.cell_count() / (problem.q() + 1) + states.states() + 1);
  system.columns.reserve(states.cell_count());
  system.weights.reserve(states.cell_count());
  for (int s = 0; s < states.states(); ++s) {
    const std::size_t known = system.columns.size();
    system.first_segment.push_back(static_cast<int>(system.segments.size()));
    begin_segment(0);
    for (const Cell& cell : states.cells(s)) {
      if (cell.level > 0) {
        add_entry(states.find(states.key(s) - states.code(cell.x, cell.y, cell.level) +
                              states.code(cell.x, cell.y, cell.level - 1)),
                  1.0 * cell.count, 0.0);
      } else if (states.is_nonzero(cell)) {
        begin_segment(1 + cell.x * y_groups + cell.y);
        expansion.expand(s, cell, add_entry);
      }
    }
    meter.spend(costs::kLabelEntry * (kIsLong<T> ? 10 : 1) *
                static_cast<double>(system.columns.size() - known));
    const Cost cost{0, system.columns.size() > 300'000'000 ? kInfinity : system.bytes()};
    meter.require(cost, "the eigenvalues call for too many states");
  }
  system.first_segment.push_back(static_cast<int>(system.segments.size()));
  begin_segment(0);
}

// A table stands for a number of arrangements in proportion to 1 / prod(count!).
template <class T>
std::vector<T> shares_of(const LabelStates& states) {
  using W = Wider<T>;
  const int size = states.list[0].end;
  if (size == 1) return {T(1)};
  std::vector<std::pair<W, std::int64_t>> factorials{{W(1), 0}};
  std::vector<std::pair<W, std::int64_t>> products(size, {W(1), 0});
  const auto multiply = [](std::pair<W, std::int64_t>& product, const W& factor) {
    product.first = product.first * factor;
    const std::int64_t excess = size_exponent(product.first);
    product = {shifted(product.first, -excess), product.second + excess};
  };
  std::int64_t least = std::numeric_limits<std::int64_t>::max();
  for (int s = 0; s < size; ++s) {
    for (const Cell& cell : states.cells(s)) {
      if (cell.count == 1) continue;
      for (auto k = static_cast<int>(factorials.size()); k <= cell.count; ++k) {
        factorials.push_back(factorials.back());
        multiply(factorials.back(), W(k));
      }
      multiply(products[s], factorials[cell.count].first);
      products[s].second += factorials[cell.count].second;
    }
    least = std::min(least, products[s].second);
  }
  W total(0);
  for (auto& [value, exponent] : products) total += value = shifted(W(1) / value, least - exponent);
  const W scale = W(1) / total;
  std::vector<T> shares;
  shares.reserve(size);
  for (const auto& product : products) shares.push_back(convert<T>(product.first * scale));
  return shares;
}

// Units in which the states of degree 0, which are equal within a block, are about 1.
template <class T>
void set_first_units(LinearSystem<T>& system) {
  const Blocks& blocks = *system.blocks;
  std::vector<Magnitude> sizes{Magnitude::one()};
  system.exponents.assign(1, 0);
  for (std::size_t b = 1; b < blocks.list.size(); ++b) {
    const int segment = system.first_segment[blocks.list[b].begin];
    Magnitude size = Magnitude::zero();
    for (int e = system.segments[segment].first_entry; e < system.segments[segment + 1].first_entry;
         ++e) {
      size += sizes[blocks.block_of[system.columns[e]]] * modulus(system.weights[e]);
    }
    sizes.push_back(size * (1 / std::max(modulus(system.decay[b]), 1e-30)));
    system.exponents.push_back(sizes[b].exponent + binary_exponent(sizes[b].mantissa));
  }
  system.shift_units(system.exponents, system.weights);
}

std::shared_ptr<const LabelStates> states_of(const Layout& layout, Meter& meter) {
  return meter.settings().recent->find_or<LabelStates>(
      layout, [&] { return std::make_shared<LabelStates>(layout, meter); });
}

template <class T>
LinearSystem<T> without_products(const LabelProblem& problem, const Layout& layout, Meter& meter) {
  using W = Wider<T>;
  const std::shared_ptr<const LabelStates> states = states_of(layout, meter);
  LinearSystem<T> system;
  system.blocks = states;
  system.theta = convert<W>(problem.parameters.theta);
  system.saturates = problem.saturates();
  std::vector<double> decay_slopes;
  for_each_census(states->layout(), [&](const std::vector<int>& census) {
    double& slope = decay_slopes.emplace_back(0);
    W decay = system.theta * theta_count(census);
    for (std::size_t level = 1; level < census.size(); ++level) {
      decay += lower_of<W>(problem, level - 1) * static_cast<double>(census[level]);
      slope += problem.direction.of_lower(level - 1) * census[level];
    }
    system.decay.push_back(decay);
  });
  std::vector<T> weight_slopes;
  add_rows(problem, *states, system, weight_slopes, meter);
  system.shares = shares_of<T>(*states);
  set_first_units(system);
  if (!problem.direction.moves()) return system;
  system.shift_units(system.exponents, weight_slopes);
  return with_tangents(system, weight_slopes, decay_slopes);
}

std::vector<int> counts_of(const Spectrum& x) {
  std::vector<int> counts;
  counts.reserve(x.groups().size());
  for (const Group& group : x.groups()) counts.push_back(group.count);
  return counts;
}

}  // namespace

Layout LabelProblem::layout() const {
  return {counts_of(x), counts_of(y), y.dim(), static_cast<int>(q()), q() == 0 ? 0 : top_depth};
}

template <class T>
LinearSystem<T> label_system(const LabelProblem& problem, Meter& meter) {
  const Layout layout = problem.layout();
  const auto make = [&] {
    return std::make_shared<LinearSystem<T>>(without_products<T>(problem, layout, meter));
  };
  // Long floats depend on their precision too.
  const auto found = kIsLong<T> || problem.direction.moves()
                         ? make()
                         : meter.settings().recent->find_or<LinearSystem<T>>(
                               std::tuple(layout, problem.parameters, problem.closing), make);
  LinearSystem<T> system = found.use_count() == 1 ? std::move(*found) : *found;
  for (const Group& x : problem.x.groups()) {
    for (const Group& y : problem.y.groups())
      system.products.push_back(convert<Wider<T>>(x.value) * convert<Wider<T>>(y.value));
  }
  return system;
}

template LinearSystem<double> label_system(const LabelProblem&, Meter&);
template LinearSystem<DoubleDouble> label_system(const LabelProblem&, Meter&);
template LinearSystem<Complex<double>> label_system(const LabelProblem&, Meter&);
template LinearSystem<ComplexDD> label_system(const LabelProblem&, Meter&);
template LinearSystem<LongComplex> label_system(const LabelProblem&, Meter&);

}  // namespace matpfq
