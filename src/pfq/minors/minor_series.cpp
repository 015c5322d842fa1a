// The recurrences of one argument with q = 1, which are shorter and faster than that on labels.
// Methods for pFq, "Shorter recurrences".
#include <optional>
#include <utility>
#include <vector>

#include "pfq/engine/multiples.h"
#include "pfq/engine/two_run_terms.h"
#include "pfq/labels/label_series.h"
#include "pfq/minors/vector_recurrence.h"
#include "run/costs.h"

namespace matpfq {

namespace {

bool is_free_of_subtraction(const Series& series) {
  return !series.is(2, 1) && series.x.has_one_sign() && series.has_positive_coefficients();
}

template <class T>
std::vector<T> eigenvalues_of(const Series& series, double multiple) {
  std::vector<T> x;
  x.reserve(series.x.groups().size());
  for (const Group& group : series.x.groups()) x.push_back(convert<T>(group.value) * multiple);
  return x;
}

// Level p reaches T_k only from k = p on. Where the last upper parameter is j theta, the levels
// above j do not reach it at all.
int top_level(const Series& series, double degree) {
  auto top = static_cast<int>(std::min<double>(series.x.rank(), degree));
  if (series.shape.rows() == series.x.rank()) return top;
  const Parameters parameters = in_stable_order(series.parameters);
  const auto box = vanishing_box(parameters.upper.back(), parameters.theta, series.x.rank());
  return box && box->column == 0 ? std::min(top, box->row) : top;
}

std::shared_ptr<StateGraph> graph_of(const Spectrum& x, int top, const TermSetup& setup) {
  return setup.workspace.shared<StateGraph>(
      [&](const StateGraph& known) { return known.serves(x, top); }, x, top, setup.meter);
}

template <class T>
struct MinorTerms final : TwoRunTerms<T, MinorRecurrence<T>> {
  explicit MinorTerms(const TermSetup& setup) {
    const Series& series = setup.series;
    const int top = top_level(series, setup.given_degree());
    const auto graph = graph_of(series.x, top, setup);
    const Parameters parameters = in_stable_order(series.parameters);
    this->start(
        series, !is_free_of_subtraction(series), [=, &series](double multiple, bool jitter) {
          return MinorRecurrence<T>(graph, parameters, eigenvalues_of<T>(series, multiple),
                                    setup.meter, series.wanted.in_x, jitter ? kEpsilon<T> : 0);
        });
  }
};

// The vectors keep every level.
bool suits_vectors(const Series& series, double degree, int bits) {
  return bits == kDoubleBits && series.is_real() &&
         VectorMinorRecurrence::outer_part(series.x, series.parameters) &&
         top_level(series, degree) == series.x.rank();
}

struct VectorMinorTerms final : TwoRunTerms<double, VectorMinorRecurrence> {
  explicit VectorMinorTerms(const TermSetup& setup) {
    const Series& series = setup.series;
    const Spectrum rows = *VectorMinorRecurrence::outer_part(series.x, series.parameters);
    const auto graph = graph_of(rows, rows.rank(), setup);
    start(series, !is_free_of_subtraction(series), [=, &series](double multiple, bool jitter) {
      return VectorMinorRecurrence(graph, series.parameters, series.x, multiple, setup.last_degree,
                                   series.wanted.in_x, jitter ? kEpsilon<double> : 0, setup.meter);
    });
  }
};

// Derivatives in the parameters are left to the labels.
const char* obstacle_for(const Series& series) {
  if (series.y || series.wanted.direction.moves())
    return "it takes one argument, and no derivative in a parameter";
  return series.parameters.lower.size() == 1 ? nullptr : "it takes one parameter in `b`";
}

double runs_of(const Series& series) { return is_free_of_subtraction(series) ? 1 : 2; }

const char* minor_obstacle(const Job& job) {
  if (const char* why = obstacle_for(job.series)) return why;
  if (const char* why = label_obstacle(job.series)) return why;
  LabelProblem problem = label_problem(job.series, job.last_degree());
  problem.top_depth = top_level(job.series, job.last_degree());
  return has_vanishing_divisor(problem, job.last_degree()) ? kVanishingDivisor : nullptr;
}

Cost minor_cost(const Job& job) {
  const Series& series = job.series;
  const GraphSize size = StateGraph::size_of(series.x, top_level(series, job.given_degree()));
  const bool complex = !series.is_real();
  const double sweep = sweep_work(size, series.is(2, 1)) * operation_cost(complex, job.bits);
  return {costs::kGraphEdge * size.edges + runs_of(series) * (job.extent.degree + 1) * sweep,
          runs_of(series) * size.bytes(series.is(2, 1) ? scalar_bytes(complex, job.bits) : 0)};
}

std::unique_ptr<TermSource> minor_terms(const TermSetup& setup) {
  return make_for_scalar<MinorTerms>(setup, setup.series.is_real());
}

const char* vector_obstacle(const Job& job) {
  if (obstacle_for(job.series) != nullptr || job.series.order() < 1 ||
      label_obstacle(job.series) != nullptr ||
      !suits_vectors(job.series, job.given_degree(), job.bits)) {
    return "it takes a real 0F1 or 1F1 of five or more simple eigenvalues, in doubles";
  }
  return minor_obstacle(job);
}

Cost vector_cost(const Job& job) {
  const Spectrum rows = *VectorMinorRecurrence::outer_part(job.series.x, job.series.parameters);
  const GraphSize size = StateGraph::size_of(rows, rows.rank());
  const double runs = runs_of(job.series);
  return {costs::kGraphEdge * size.edges +
              runs * (job.extent.degree + 1) * VectorMinorRecurrence::work(size),
          runs * VectorMinorRecurrence::bytes(size)};
}

std::unique_ptr<TermSource> vector_terms(const TermSetup& setup) {
  return std::make_unique<VectorMinorTerms>(setup);
}

}  // namespace

extern const Engine kVectorMinors{routes::kVectorMinors, vector_obstacle, vector_cost,
                                  describe_states, vector_terms};
extern const Engine kMinors{
    routes::kMinors, minor_obstacle, minor_cost, describe_states,
    [](const TermSetup& setup) { return shared_by_multiples(minor_terms, setup); }};

}  // namespace matpfq
