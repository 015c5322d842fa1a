// Nelder and Mead's search for a minimum. R's own prints and raises errors, so the core has this.
// Nelder and Mead (1965), The Computer Journal 7, 308-313.
#ifndef MATPFQ_NUMERIC_SIMPLEX_H
#define MATPFQ_NUMERIC_SIMPLEX_H

#include <algorithm>
#include <array>
#include <cstddef>

namespace matpfq {

// It ends when the corners' values are within `precision`. A value may be infinite, but not NaN.
template <std::size_t N, class Function>
std::array<double, N> simplex_minimum(const Function& value_at, const std::array<double, N>& guess,
                                      const std::array<double, N>& moves, double precision,
                                      int most_trials) {
  using Place = std::array<double, N>;
  struct Corner {
    double value;
    Place place;
  };
  const auto between = [&](const Place& from, const Place& to, double share) {
    Place place{};
    for (std::size_t k = 0; k < N; ++k) place[k] = from[k] + share * (to[k] - from[k]);
    --most_trials;
    return Corner{value_at(place), place};
  };
  std::array<Corner, N + 1> corners{};
  for (std::size_t i = 0; i <= N; ++i) {
    Place place = guess;
    if (i < N) place[i] += moves[i];
    corners[i] = {value_at(place), place};
  }
  for (;;) {
    std::sort(corners.begin(), corners.end(),
              [](const Corner& first, const Corner& second) { return first.value < second.value; });
    const Corner& best = corners[0];
    Corner& worst = corners[N];
    if (most_trials <= 0 || worst.value - best.value < precision) return best.place;
    Place centre{};
    for (std::size_t i = 0; i < N; ++i) {
      for (std::size_t k = 0; k < N; ++k) centre[k] += corners[i].place[k] / N;
    }
    Corner trial = between(centre, worst.place, -1);
    if (trial.value < best.value) {
      const Corner further = between(centre, worst.place, -2);
      if (further.value < trial.value) trial = further;
    } else if (trial.value >= corners[N - 1].value) {
      trial = between(centre, worst.place, 0.5);
    }
    if (trial.value < worst.value) {
      worst = trial;
      continue;
    }
    for (std::size_t i = 1; i <= N; ++i) corners[i] = between(best.place, corners[i].place, 0.5);
  }
}

}  // namespace matpfq

#endif
