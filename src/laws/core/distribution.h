// Densities, probabilities and quantiles of x, from the law of a monotone function w of x. Tails,
// logarithms and the ends of the support are handled here for all laws.
// Methods for the laws, "Quantiles and samplers".
#ifndef MATPFQ_LAWS_CORE_DISTRIBUTION_H
#define MATPFQ_LAWS_CORE_DISTRIBUTION_H

#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "laws/core/law.h"
#include "laws/core/variable.h"
#include "run/meter.h"

namespace matpfq {

enum class Function : std::uint8_t { density, probability, quantile };

struct Query {
  Function function;
  bool lower_tail;
  bool log;
};

struct Answer {
  double value;
  double error;  // estimated, relative
  const Route* route = &routes::kBound;
  double work = 0;  // as it was counted
  const char* weakness = nullptr;
};

class Distribution {
 public:
  // `ncp` is recycled over the inputs, and is empty for a law that takes none.
  Distribution(std::unique_ptr<Law> law, Variable variable, std::vector<double> ncp = {})
      : law_(std::move(law)), variable_(variable), ncp_(std::move(ncp)) {}

  // No input is NaN, and probabilities are in range. The first to be answered bears `setup_work`.
  std::vector<Answer> answer(const Query& query, const std::vector<double>& inputs, Meter& meter,
                             double setup_work = 0);

 private:
  // Both tails at one point: the smaller one as computed, and the other as its complement.
  struct Tails {
    Part computed;
    Estimate estimate;

    Estimate operator[](Part tail) const {
      return tail == computed ? estimate : complement(estimate);
    }
  };

  // The law's tail that is the lower or the upper one of x.
  Part tail_of(bool lower) const {
    return lower != variable_.is_falling() ? Part::lower : Part::upper;
  }
  Tails tails_at(const Magnitude& w, Part wanted, double floor, double other_floor);

  Estimate density_at_end(double x);
  Answer density(double x, bool log);
  Answer probability(double x, const Query& query);
  Answer quantile(double p, const Query& query);
  Answer search(Part tail, double log_p, double start, double radius);

  std::unique_ptr<Law> law_;
  Variable variable_;
  std::vector<double> ncp_;
};

}  // namespace matpfq

#endif
