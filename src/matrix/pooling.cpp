// The multiplicities are the rounded weights of Gauss's rule for the values. Newton's method then
// restores as many moments as there are groups, or fewer if those have no real solution.
#include "matrix/pooling.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "numeric/bisection.h"
#include "numeric/dense.h"

namespace matpfq {

namespace {

// A largest node whose weight is within this of the largest value's count is that value.
constexpr double kLoneExcess = 0.05;
constexpr int kMostMomentSteps = 40;
constexpr int kMostHalvings = 12;
// The moments of the orthonormal polynomials are restored to this, for each value.
constexpr double kMomentError = 1e-13;

using Ties = std::vector<Tie>;

// Orthonormal for the mean over some values: t p_k = b_k p_{k+1} + a_k p_k + b_{k-1} p_{k-1}.
class Polynomials {
 public:
  // By Stieltjes's recurrence, up to `degree`, which is below the number of ties.
  Polynomials(const Ties& ties, int degree) : low_(ties.back().value), high_(ties[0].value) {
    for (const Tie& tie : ties) total_ += tie.count;
    std::vector<double> now(ties.size(), 1);
    std::vector<double> before(ties.size(), 0);
    for (int k = 0; k < degree; ++k) {
      double mean = 0;
      for (std::size_t i = 0; i < ties.size(); ++i)
        mean += ties[i].count * ties[i].value * now[i] * now[i] / total_;
      double norm = 0;
      for (std::size_t i = 0; i < ties.size(); ++i) {
        before[i] = (ties[i].value - mean) * now[i] - link(k - 1) * before[i];
        norm += ties[i].count * before[i] * before[i] / total_;
      }
      means_.push_back(mean);
      links_.push_back(std::sqrt(norm));
      for (double& entry : before) entry /= links_.back();
      std::swap(now, before);
    }
  }

  int degree() const { return static_cast<int>(means_.size()); }
  double total() const { return total_; }

  // p_0(t), p_1(t), ..., each with its derivative.
  std::vector<std::pair<double, double>> at(double t) const {
    std::vector<std::pair<double, double>> all{{1, 0}};
    for (int k = 0; k < degree(); ++k) {
      const auto [value, slope] = all[k];
      const auto [old_value, old_slope] = all[std::max(k - 1, 0)];
      all.emplace_back(((t - means_[k]) * value - link(k - 1) * old_value) / links_[k],
                       ((t - means_[k]) * slope + value - link(k - 1) * old_slope) / links_[k]);
    }
    return all;
  }

  // Of Gauss's rule, at the node that has `above` higher ones.
  double weight(int above) const {
    constexpr int kBisections = 52;
    const double low = first_beyond(low_, high_, kBisections, [&](double trial) {
      return eigenvalues_above(
                 std::array{trial}, degree(), [&](int k) { return means_[k]; },
                 [&](int k) { return links_[k - 1] * links_[k - 1]; })[0] <= above;
    });
    const std::vector<std::pair<double, double>> values = at(low);
    double sum = 0;
    for (int k = 0; k < degree(); ++k) sum += values[k].first * values[k].first;
    return total_ / sum;
  }

 private:
  double link(int k) const { return k < 0 ? 0 : links_[k]; }

  double low_;
  double high_;
  double total_ = 0;
  std::vector<double> means_;
  std::vector<double> links_;
};

// Runs of the values, as long as the cumulated weights say and none empty, each at its mean.
Ties rounded_groups(const Ties& ties, const Polynomials& polynomials) {
  Ties groups;
  double weights = 0;
  double placed = 0;
  std::size_t next = 0;
  int left = ties[0].count;
  for (int k = 0, later = polynomials.degree() - 1; later >= 0; ++k, --later) {
    weights += polynomials.weight(k);
    const double most = polynomials.total() - later;
    const double end =
        later == 0 ? most : std::fmin(std::fmax(std::round(weights), placed + 1), most);
    Tie group{0, static_cast<int>(end - std::exchange(placed, end))};
    for (int wanted = group.count; wanted > 0;) {
      if (left == 0) left = ties[++next].count;
      const int taken = std::min(wanted, left);
      group.value += taken * ties[next].value / group.count;
      wanted -= taken;
      left -= taken;
    }
    groups.push_back(group);
  }
  return groups;
}

// The means of p_1 to p_moments, which are zero over the values.
std::vector<double> misfits(const Ties& groups, const Polynomials& polynomials, int moments) {
  std::vector<double> means(moments);
  for (const Tie& group : groups) {
    const auto values = polynomials.at(group.value);
    for (int k = 0; k < moments; ++k)
      means[k] += group.count * values[k + 1].first / polynomials.total();
  }
  return means;
}

// Newton's step, and the shortest such if there are fewer moments than groups.
std::vector<double> shortest_step(const Ties& groups, const Polynomials& polynomials,
                                  const std::vector<double>& misfit) {
  const int moments = static_cast<int>(misfit.size());
  const int size = (moments + 3) / 4 * 4;
  const int width = size + 4;
  std::vector<double> system(static_cast<std::size_t>(size) * width);
  for (int i = moments; i < size; ++i) system[i * width + i] = 1;
  for (int i = 0; i < moments; ++i) system[i * width + size] = -misfit[i] * polynomials.total();
  for (const Tie& group : groups) {
    const auto values = polynomials.at(group.value);
    for (int i = 0; i < moments; ++i) {
      for (int k = 0; k < moments; ++k)
        system[i * width + k] += group.count * values[i + 1].second * values[k + 1].second;
    }
  }
  solve_in_place(system, size, width, Simd::portable);
  std::vector<double> step;
  for (const Tie& group : groups) {
    const auto values = polynomials.at(group.value);
    double& own = step.emplace_back(0);
    for (int i = 0; i < moments; ++i) own += values[i + 1].second * system[i * width + size];
  }
  return step;
}

std::optional<Ties> with_moments(Ties groups, const Polynomials& polynomials, int moments) {
  std::vector<double> misfit = misfits(groups, polynomials, moments);
  for (int i = 0; i < kMostMomentSteps; ++i) {
    if (norm_of(misfit) < kMomentError * moments) return groups;
    const std::vector<double> step = shortest_step(groups, polynomials, misfit);
    bool is_better = false;
    for (int halvings = 0; halvings < kMostHalvings && !is_better; ++halvings) {
      Ties trial = groups;
      for (std::size_t k = 0; k < trial.size(); ++k)
        trial[k].value += std::ldexp(step[k], -halvings);
      std::vector<double> own = misfits(trial, polynomials, moments);
      is_better =
          norm_of(own) < norm_of(misfit) &&
          std::all_of(trial.begin(), trial.end(), [](const Tie& tie) { return tie.value > 0; });
      if (!is_better) continue;
      groups = std::move(trial);
      misfit = std::move(own);
    }
    if (!is_better) break;
  }
  return std::nullopt;
}

}  // namespace

Pooled pool(const std::vector<Tie>& values, int groups, Meter& meter) {
  if (static_cast<int>(values.size()) <= groups) return {values, values.size()};
  Pooled pooled{{}, 0};
  for (;; ++pooled.kept, --groups) {
    const Ties rest(values.begin() + static_cast<std::ptrdiff_t>(pooled.kept), values.end());
    const Polynomials polynomials(rest, groups);
    meter.spend(10.0 * groups * static_cast<double>(rest.size()));
    if (groups > 1 && !(polynomials.weight(0) > rest[0].count + kLoneExcess)) {
      pooled.ties.push_back(rest[0]);
      continue;
    }
    const Ties start = rounded_groups(rest, polynomials);
    std::optional<Ties> found;
    for (int moments = groups; moments > 1 && !found; --moments)
      found = with_moments(start, polynomials, moments);
    for (const Tie& tie : found.value_or(start)) pooled.ties.push_back(tie);
    return pooled;
  }
}

}  // namespace matpfq
