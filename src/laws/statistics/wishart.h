// What the statistics of one Wishart matrix share, and the laws that others are written in.
#ifndef MATPFQ_LAWS_STATISTICS_WISHART_H
#define MATPFQ_LAWS_STATISTICS_WISHART_H

#include "laws/core/ensemble.h"
#include "laws/core/family.h"
#include "laws/statistics/omega.h"
#include "matrix/random_matrix.h"

namespace matpfq {

// Takes `Sigma`, `df` and `beta`.
class WishartFamily : public Family {
 public:
  WishartFamily(const Arguments& arguments, Meter& meter);

  void validate(const Setting& setting, Rules& rules) const override;

 protected:
  static MatrixModel model_of(const std::vector<double>& sigma, const Setting& setting);

  double nonzero_count(const Setting& setting) const {
    return root_count(setting["df"], static_cast<double>(sigma_.positive.size()));
  }

  using Maker = Distribution (*)(const MatrixModel&, Meter&);
  // Eigenvalues far below the largest make a law costly, and move the statistic by only about
  // `weight` times their sum.
  std::optional<StandIn> without_slight_eigenvalues(const Setting& setting, double weight,
                                                    Maker make, Meter& meter) const;

  SemiDefinite sigma_;
};

// Warns of an `ncp` that looks like a noncentrality matrix.
void warn_of_matrix(const Argument& ncp, double dim, Family& family);
// For a warning about accuracy.
constexpr const char* kNoncentralLimit =
    ", or the noncentrality is too large for an exact method within `matpfq.max_work`";

Distribution trace_distribution(const MatrixModel& model, Meter& meter);
Distribution largest_distribution(const MatrixModel& model, Meter& meter);
Distribution smallest_distribution(const MatrixModel& model, Meter& meter);
// Of the k-th largest.
Sampler eigenvalue_sampler(const MatrixModel& model, int k, const Setting& setting, Meter& meter,
                           double shift = 0);
// For a noncentrality of rank 2 or more.
Sampler shifted_sampler(const MatrixModel& model, const Spectrum& omega, ShiftedStatistic statistic,
                        Meter& meter);

// The law's variable is theta x over the largest eigenvalue of Sigma.
Variable wishart_variable(const MatrixModel& model);

}  // namespace matpfq

#endif
