// The entry point that turns matrices into eigenvalues.
#include <complex>

#include "glue.h"
#include "matrix/eigenvalues.h"

// `entries` holds real or complex dim x dim matrices, one after another. The result has a column
// for each, and is real exactly when all of them are Hermitian. It has the attribute `doubtful`
// if small eigenvalues may have been lost.
// [[Rcpp::export(rng = false)]]
SEXP cpp_eigenvalues(SEXP entries, int dim, const std::string& name) {
  return matpfq::guarded([&]() -> SEXP {
    using Number = std::complex<double>;
    matpfq::Meter meter(matpfq::current_settings());
    const auto size = static_cast<std::size_t>(dim);
    const std::size_t count = Rf_xlength(entries) / size / size;
    Rcpp::ComplexMatrix values(dim, static_cast<int>(count));
    auto* out = reinterpret_cast<Number*>(values.begin());
    const matpfq::Findings findings =
        TYPEOF(entries) == REALSXP
            ? matpfq::find_eigenvalues<double>({REAL(entries), size, count, name}, out, meter)
            : matpfq::find_eigenvalues<Number>(
                  {reinterpret_cast<Number*>(COMPLEX(entries)), size, count, name}, out, meter);
    Rcpp::RObject result = values;
    if (findings.hermitian) {
      Rcpp::NumericMatrix real(dim, static_cast<int>(count));
      std::transform(out, out + size * count, real.begin(), [](Number z) { return z.real(); });
      result = real;
    }
    if (!findings.trusted) result.attr("doubtful") = true;
    return result;
  });
}
