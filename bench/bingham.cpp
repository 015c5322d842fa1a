// A Bingham constant through the C interface, many times on one handle.
// [[Rcpp::depends(matpfq)]]
#include <Rcpp.h>
#include <matpfq.h>

// [[Rcpp::export(rng = false)]]
double bingham_in_c(const std::vector<double>& x, int calls) {
  const int dim = static_cast<int>(x.size());
  const double a = 0.5;
  const double b = dim / 2.0;
  matpfq_handle* handle = nullptr;
  matpfq_result result{};
  int status = matpfq_open(&handle);
  for (int i = 0; i < calls && status == MATPFQ_OK; ++i)
    status = matpfq_log_pfq(handle, &a, 1, &b, 1, x.data(), nullptr, dim, 2, &result);
  matpfq_close(handle);
  return status == MATPFQ_OK ? result.log : NA_REAL;
}
