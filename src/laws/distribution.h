// Densities, probabilities and quantiles of x, from the law of a monotone function w of x. Tails,
// logarithms, the ends of the support and the choice of precision are handled here for all laws.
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
  // w = (1 - x) / x, where P(X < x) behaves like x^power at 0.
  static Distribution of_odds(std::unique_ptr<Law> law, double power) {
    return {std::move(law), Magnitude::one(), power};
  }

  // No input is NaN, and probabilities are in range.
  std::vector<Answer> answer(const Query& query, const std::vector<double>& inputs, Meter& meter);
  bool is_refined() const { return law_->is_refined(); }

 private:
  // Both tails at one point: the smaller one as computed, and the other as its complement.
  struct Tails {
    Part computed;
    Estimate estimate;

    Estimate operator[](Part tail) const;
  };

  Distribution(std::unique_ptr<Law> law, Magnitude rate, double odds_power)
      : law_(std::move(law)), rate_(rate), odds_power_(odds_power) {}

  bool is_odds() const { return odds_power_ > 0; }
  Magnitude to_law(double x) const {
    return is_odds() ? Magnitude(1 - x) / Magnitude(x) : rate_ * x;
  }
  // The tail of w that is the lower, or else the upper, tail of x.
  Part law_tail(bool lower) const { return lower != is_odds() ? Part::lower : Part::upper; }

  Estimate law_at(const Magnitude& w, Part part, double floor);
  Tails tails_at(const Magnitude& w, Part wanted, double floor, double other_floor);

  Answer density(double x, bool log);
  Answer probability(double x, const Query& query);
  Answer quantile(double p, const Query& query);

  std::unique_ptr<Law> law_;
  Magnitude rate_;
  double odds_power_;
};

}  // namespace matpfq

#endif
