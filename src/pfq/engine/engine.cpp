#include "pfq/engine/engine.h"

#include "run/failure.h"

namespace matpfq {

std::string describe_eigenvalues(const Series& series) {
  const auto count = [](const Spectrum& x) { return std::to_string(x.with_zeros().size()); };
  return (series.y ? count(series.x) + " and " + count(*series.y)
                   : std::to_string(series.x.groups().size())) +
         " distinct eigenvalue(s) among " + std::to_string(series.dim());
}

std::string describe_spectrum(const Job& job) {
  return "`x` has " + describe_eigenvalues(job.series);
}

std::string describe_degree(const Job& job) {
  return job.extent.is_given ? "`m` asks for degree " + text(job.extent.degree, 10)
                             : "`x` calls for a degree of about " + text(job.extent.degree, 2);
}

std::string describe_states(const Job& job) {
  return describe_degree(job) + ", with " + describe_eigenvalues(job.series);
}

}  // namespace matpfq
