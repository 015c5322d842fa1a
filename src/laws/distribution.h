// Densities, probabilities and quantiles of x, from the law of a monotone function w of x. Tails,
// logarithms and the ends of the support are handled here for all laws.
#ifndef MATPFQ_LAWS_DISTRIBUTION_H
#define MATPFQ_LAWS_DISTRIBUTION_H

#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "laws/law.h"
#include "numeric/scaled.h"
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
};

class Distribution {
 public:
  // w = rate x.
  static Distribution of_multiple(std::unique_ptr<Law> law, Magnitude rate) {
    return {std::move(law), rate, 0};
  }
  // w = x / (1 - x), where P(X > x) behaves like (1 - x)^power at 1.
  static Distribution of_odds(std::unique_ptr<Law> law, double power) {
    return {std::move(law), Magnitude::one(), power};
  }

  // No input is NaN, and probabilities are in range.
  std::vector<Answer> answer(const Query& query, const std::vector<double>& inputs, Meter& meter);

 private:
  // Both tails at one point: the smaller one as computed, and the other as its complement.
  struct Tails {
    Part computed;
    Estimate estimate;

    Estimate operator[](Part tail) const {
      return tail == computed ? estimate : complement(estimate);
    }
  };

  Distribution(std::unique_ptr<Law> law, Magnitude rate, double odds_power)
      : law_(std::move(law)), rate_(rate), odds_power_(odds_power) {}

  bool is_odds() const { return odds_power_ > 0; }
  Magnitude to_law(double x) const {
    return is_odds() ? Magnitude(x) / Magnitude(1 - x) : rate_ * x;
  }

  Tails tails_at(const Magnitude& w, Part wanted, double floor, double other_floor);

  Estimate density_at_end(double x);
  Answer density(double x, bool log);
  Answer probability(double x, const Query& query);
  Answer quantile(double p, const Query& query);

  std::unique_ptr<Law> law_;
  Magnitude rate_;
  double odds_power_;
};

}  // namespace matpfq

#endif
