// The entry points that turn matrices into eigenvalues, and back.
#include <complex>

#include "glue.h"
#include "matrix/covariance.h"
#include "matrix/eigenvalues.h"

// [[Rcpp::export(rng = false)]]
void require_square(int rows, int columns, const std::string& name) {
  matpfq::guarded([&] { matpfq::require_square(rows, columns, name); });
}

// Raises the error that a law would for a `Sigma` of these dim x dim entries.
// [[Rcpp::export(rng = false)]]
void require_covariance(SEXP entries, int dim, const std::string& name) {
  matpfq::guarded([&] {
    matpfq::Meter meter(matpfq::current_settings());
    const auto size = static_cast<std::size_t>(dim);
    std::vector<matpfq::Notice> about_small_eigenvalues;
    matpfq::read_covariance({name.c_str(), matpfq::numbers_of(entries), size, size, true},
                            about_small_eigenvalues, meter);
  });
}

// `entries` holds real or complex dim x dim matrices, one after another. The result has their
// eigenvalues in turn, and is real exactly when all of them are Hermitian.
// [[Rcpp::export(rng = false)]]
SEXP cpp_eigenvalues(SEXP entries, int dim, const std::string& name) {
  return matpfq::guarded([&]() -> SEXP {
    matpfq::Meter meter(matpfq::current_settings());
    const matpfq::Numbers numbers = matpfq::numbers_of(entries);
    const std::size_t size = numbers.size / dim;
    const Rcpp::RObject values = matpfq::new_vector(CPLXSXP, size);
    Rcomplex* const out = COMPLEX(values);
    const matpfq::Findings findings =
        find_eigenvalues(numbers, dim, name, reinterpret_cast<double*>(out), meter);
    if (!findings.trusted) raise_in_r(matpfq::inaccurate_eigenvalues(name));
    if (!findings.hermitian) return values;
    const Rcpp::RObject real = matpfq::new_vector(REALSXP, size);
    std::transform(out, out + size, REAL(real), [](const Rcomplex& z) { return z.r; });
    return real;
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
    const Rcpp::RObject result = matpfq::new_vector(TYPEOF(entries), images.size() * images.nrow());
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
