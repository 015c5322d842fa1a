// An engine is one way to a value of pFq. It says whether it applies and what it would cost, and
// pfq/plan/engine_table.cpp lists them all.
#ifndef MATPFQ_PFQ_ENGINE_ENGINE_H
#define MATPFQ_PFQ_ENGINE_ENGINE_H

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "pfq/engine/call.h"
#include "pfq/engine/workspace.h"
#include "run/planner.h"

namespace matpfq {

// How much of a series is summed.
struct Extent {
  double degree;
  bool is_given;        // by the user, as against foreseen
  const Shape& needed;  // the partitions whose Jack values will be computed
};

// What an engine is asked about. One that has no terms reads the series and the tolerance alone.
struct Job {
  const Series& series;
  Extent extent{0, false, series.shape};
  int bits = kDoubleBits;
  double tolerance = 0;
  Workspace* workspace = nullptr;  // set for an engine that gives a value

  double given_degree() const { return extent.is_given ? extent.degree : kInfinity; }
  // The highest degree that the sum can reach.
  double last_degree() const { return extent.is_given ? extent.degree : series.shape.size(); }
};

struct TermSetup {
  const Series& series;
  int last_degree;  // 0 if the sum is stopped by its tolerance
  int bits;
  Workspace& workspace;
  Meter& meter;
  int likely_degree = 0;  // of such a sum

  double given_degree() const { return last_degree > 0 ? last_degree : kInfinity; }
};

using TermMaker = std::unique_ptr<TermSource> (*)(const TermSetup&);
// Takes the element of a batch at this position.
using Keeper = std::function<void(std::size_t, Gradient&&)>;

struct Engine {
  const Route& route;
  // Why it cannot do the job, or null if it can.
  const char* (*obstacle)(const Job&);
  Cost (*cost)(const Job&);
  // What makes the job large, for a refusal.
  std::string (*describe)(const Job&);
  // It gives either the terms of any convergent form, degree by degree;
  TermMaker terms = nullptr;
  // or the value of a form of its own choice;
  Form (*form)(const Series&) = nullptr;
  FactoredSum (*value)(const Job&, Meter&) = nullptr;
  // or those elements of a batch that suit it, with their gradients in x if asked.
  void (*batch)(const Call&, bool with_gradient, const Settings&, const Keeper&) = nullptr;
};

// For `describe`.
std::string describe_eigenvalues(const Series& series);
std::string describe_spectrum(const Job& job);
std::string describe_degree(const Job& job);
std::string describe_states(const Job& job);

// Builds TermsOf<T> for the scalar T that the setup calls for.
template <template <class> class TermsOf>
std::unique_ptr<TermSource> make_for_scalar(const TermSetup& setup, bool real) {
  if (setup.bits > kDoubleBits) {
    if (real) return std::make_unique<TermsOf<DoubleDouble>>(setup);
    return std::make_unique<TermsOf<ComplexDD>>(setup);
  }
  if (real) return std::make_unique<TermsOf<double>>(setup);
  return std::make_unique<TermsOf<Complex<double>>>(setup);
}

}  // namespace matpfq

#endif
