#include "pfq/plan/call.h"

#include <algorithm>
#include <utility>

#include "pfq/minors/small.h"
#include "pfq/plan/attempts.h"
#include "pfq/plan/batch.h"
#include "pfq/plan/evaluate.h"
#include "pfq/plan/gradient.h"
#include "run/costs.h"

namespace matpfq {

namespace {

const Result kMissing{Term::zero(), kNaN, kNaN};

bool has_nan(const Numbers& numbers) {
  return std::any_of(numbers.data, numbers.data + numbers.size * (numbers.is_complex ? 2 : 1),
                     [](double value) { return std::isnan(value); });
}

// Calls keep(i, sum) for the elements that the small engine can do. That returns whether it took
// the sum, and this which were taken.
template <class Keep>
std::vector<char> sum_small(const Call& call, const Settings& settings, const Keep& keep) {
  const std::size_t count = call.count();
  std::vector<char> is_done(count);
  const Request& request = call.request;
  const double dim = static_cast<double>(call.x.rows) * call.x.repeats;
  if (call.y || call.within || request.degree || request.keep_terms ||
      request.method != Method::automatic || call.x.values.is_complex || dim > kSmallDim) {
    return is_done;
  }
  const bool shares_parameters = call.upper.size() == 1 && call.lower.size() == 1;
  std::optional<SmallEngine> engine;
  Meter meter(settings);
  for (std::size_t first = 0, run = 1; first < count; first += run) {
    if (first == 0 || !shares_parameters)
      engine = SmallEngine::make(call.parameters(first), static_cast<int>(dim), request.tolerance);
    if (!engine && shares_parameters) break;
    if (!engine) continue;
    run = shares_parameters ? std::min<std::size_t>(kSmallRun, count - first) : 1;
    std::array<double, std::size_t{kSmallRun} * kSmallDim> x{};
    std::array<SmallSum, kSmallRun> sums;
    auto* end = x.data();
    for (std::size_t k = 0; k < run; ++k) {
      const double* column = call.x.column(first + k).data;
      for (std::size_t i = 0; i < call.x.rows; ++i)
        end = std::fill_n(end, call.x.repeats, column[i]);
    }
    engine->sum(x.data(), static_cast<int>(run), sums.data(), settings.simd);
    for (std::size_t k = 0; k < run; ++k)
      is_done[first + k] = sums[k].is_done && keep(first + k, sums[k]);
    meter.spend(costs::kSmallElement * kSmallRun);
  }
  return is_done;
}

template <class Job>
void run_rest(const Call& call, const std::vector<char>& is_done, const Settings& settings,
              const Job& job) {
  if (std::find(is_done.begin(), is_done.end(), 0) == is_done.end()) return;
  std::vector<std::size_t> rest;
  for (std::size_t i = 0; i < is_done.size(); ++i) {
    if (is_done[i] == 0 && !call.is_missing(i)) rest.push_back(i);
  }
  run_batch(rest, is_done.size(), job, settings);
}

}  // namespace

std::vector<ComplexDD> Numbers::all() const {
  std::vector<ComplexDD> values(size);
  for (std::size_t i = 0; i < size; ++i) values[i] = (*this)[i];
  return values;
}

Spectrum Spectra::operator[](std::size_t i) const {
  const Numbers own = column(i);
  std::vector<Group> groups(rows);
  for (std::size_t row = 0; row < rows; ++row) groups[row] = {own[row], repeats};
  return Spectrum(std::move(groups));
}

std::size_t Call::count() const {
  for (const std::size_t count : {upper.size(), lower.size(), x.count(), y ? y->count() : 1}) {
    if (count != 1) return count;
  }
  return 1;
}

Parameters Call::parameters(std::size_t i) const {
  return {upper[i % upper.size()].all(), lower[i % lower.size()].all(), theta};
}

bool Call::is_missing(std::size_t i) const {
  return has_nan(upper[i % upper.size()]) || has_nan(lower[i % lower.size()]) ||
         has_nan(x.column(i)) || (y && has_nan(y->column(i)));
}

std::vector<Result> values_of(const Call& call, const Settings& settings) {
  std::vector<Result> results(call.count(), kMissing);
  const std::vector<char> is_done =
      sum_small(call, settings, [&](std::size_t i, const SmallSum& sum) {
        results[i] = sum.result();
        return true;
      });
  run_rest(call, is_done, settings, [&](std::size_t i, Workspace& workspace, Meter& meter) {
    const Parameters parameters = call.parameters(i);
    Series series(parameters, call.x[i], call.y ? std::optional((*call.y)[i]) : std::nullopt,
                  call.within);
    results[i] = evaluate(call.request, std::move(series), parameters.lower, workspace, meter);
  });
  return results;
}

std::vector<Gradient> gradients_of(const Call& call, Variables variables,
                                   const Settings& settings) {
  std::vector<Gradient> gradients(call.count(), {kMissing});
  const auto keep = [&](std::size_t i, const SmallSum& sum) {
    if (!(sum.gradient_error < std::max(kGoodEnough, call.request.tolerance))) return false;
    gradients[i] = {sum.result(), {sum.gradient.begin(), sum.gradient.begin() + call.x.rows}};
    gradients[i].error = sum.gradient_error;
    return true;
  };
  const std::vector<char> is_done = variables.a || variables.b ? std::vector<char>(call.count())
                                                               : sum_small(call, settings, keep);
  run_rest(call, is_done, settings, [&](std::size_t i, Workspace& workspace, Meter& meter) {
    gradients[i] = find_gradient(call, i, variables, workspace, meter);
  });
  return gradients;
}

}  // namespace matpfq
