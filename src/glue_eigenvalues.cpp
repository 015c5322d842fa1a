// The entry points that turn matrices into eigenvalues, and back.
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

// For each column of the real `images`, a matrix with those eigenvalues and the axes of a Hermitian
// matrix of `entries`, whose eigenvalues are in `values`. One such matrix may serve all columns.
// [[Rcpp::export(rng = false)]]
SEXP cpp_with_same_axes(SEXP entries, const Rcpp::NumericMatrix& values,
                        const Rcpp::NumericMatrix& images) {
  return matpfq::guarded([&]() -> SEXP {
    matpfq::Meter meter(matpfq::current_settings());
    const auto dim = static_cast<std::size_t>(images.nrow());
    const Rcpp::RObject result = Rf_allocVector(TYPEOF(entries), images.size() * images.nrow());
    const auto fill = [&](const auto* from, auto* out) {
      for (std::size_t i = 0; i < static_cast<std::size_t>(images.ncol()); ++i, out += dim * dim) {
        const std::size_t own = i % values.ncol();
        const double* image = images.begin() + i * dim;
        if (std::isnan(*image)) {
          std::fill_n(out, dim * dim, *image);
        } else {
          matpfq::with_same_axes(from + own * dim * dim, dim, values.begin() + own * dim, image,
                                 out, meter);
        }
      }
    };
    using Number = std::complex<double>;
    if (TYPEOF(entries) == REALSXP) {
      fill(REAL(entries), REAL(result));
    } else {
      fill(reinterpret_cast<Number*>(COMPLEX(entries)), reinterpret_cast<Number*>(COMPLEX(result)));
    }
    return result;
  });
}
