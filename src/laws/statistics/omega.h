// The argument `Omega`, a noncentrality of any rank.
#ifndef MATPFQ_LAWS_STATISTICS_OMEGA_H
#define MATPFQ_LAWS_STATISTICS_OMEGA_H

#include <string>

#include "laws/core/family.h"
#include "matrix/spectrum.h"

namespace matpfq {

class Omega {
 public:
  // `df` names the degrees of freedom of its matrix. It is zero if it was not given.
  Omega(const Arguments& arguments, const char* df, Family& family, Meter& meter) : df_(df) {
    const Argument* const given = arguments.find("Omega");
    if (given == nullptr) return;
    if (const Argument* ncp = arguments.find("ncp"); ncp != nullptr && is_noncentral(ncp->values))
      throw bad_input("Give the noncentrality as `ncp` or as `Omega`, not both");
    matrix_ = read_noncentrality(*given, meter);
    family.is_missing = family.is_missing || matrix_.is_missing;
    rank_ = matrix_.least_rank();
    df_range_ =
        "at least the rank of `Omega`, which is " + std::to_string(rank_) + ", or above `dim - 1`";
  }

  bool is_zero() const { return matrix_.positive.empty(); }
  void validate(const Setting& setting, Rules& rules) const {
    rules.require(df_, setting[df_] > rank_ - 1, df_range_.c_str());
  }
  // Its eigenvalues may come without their zeros.
  Spectrum in(const Setting& setting, double dim) const {
    if ((matrix_.is_matrix && matrix_.dim > 1) || static_cast<double>(matrix_.dim) > dim)
      matrix_.require_dimension("Omega", dim);
    return merged_spectrum(matrix_.at_most(std::ceil(setting[df_])));
  }

  // Whether any is above 0.
  static bool is_noncentral(const Numbers& ncp) {
    for (std::size_t i = 0; i < ncp.size; ++i) {
      if (ncp.real(i) > 0) return true;
    }
    return false;
  }

 private:
  const char* df_;
  SemiDefinite matrix_;
  int rank_ = 0;
  std::string df_range_;
};

}  // namespace matpfq

#endif
