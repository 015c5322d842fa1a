// Calls matpfq inside an OpenMP loop, with a handle for each thread.
// [[Rcpp::depends(matpfq)]]
#include <Rcpp.h>
#include <matpfq.h>

#include <string>
#include <vector>

namespace {

using Reals = std::vector<double>;

// A law's tail at `point`, or with no `law` the logarithm of a pFq.
struct Job {
  std::string law;
  double point;
  std::vector<std::string> names;
  std::vector<Reals> arguments;
};

int run(matpfq_handle* handle, const Job& job, double& value) {
  if (job.law.empty()) {
    const Reals &a = job.arguments[0], &b = job.arguments[1], &x = job.arguments[2];
    const double* y = job.arguments.size() > 3 ? job.arguments[3].data() : nullptr;
    matpfq_result result;
    const int status = matpfq_log_pfq(handle, a.data(), a.size(), b.data(), b.size(), x.data(), y,
                                      x.size(), 2, &result);
    value = result.log;
    return status;
  }
  std::vector<matpfq_argument> arguments;
  for (std::size_t i = 0; i < job.names.size(); ++i) {
    const Reals& values = job.arguments[i];
    const int size = values.size();
    const int columns = job.names[i] == "Sigma" && size == 16 ? 4 : 1;
    arguments.push_back({job.names[i].c_str(), values.data(), size / columns, columns});
  }
  return matpfq_probability(handle, job.law.c_str(), arguments.data(), arguments.size(), &job.point,
                            1, 1, 0, &value, nullptr);
}

}  // namespace

// [[Rcpp::export]]
Rcpp::List run_on_threads(Rcpp::List given, int threads) {
  std::vector<Job> jobs;
  for (Rcpp::List one : given) {
    Rcpp::List arguments = one["arguments"];
    jobs.push_back({Rcpp::as<std::string>(one["law"]), Rcpp::as<double>(one["point"]),
                    Rcpp::as<std::vector<std::string>>(arguments.names()),
                    Rcpp::as<std::vector<Reals>>(arguments)});
  }
  const int count = jobs.size();
  Reals values(count);
  std::vector<int> statuses(count);
  int granted = 0;
  matpfq_handle* first;
  matpfq_open(&first);
#pragma omp parallel num_threads(threads) reduction(+ : granted)
  {
    matpfq_handle* own;
    granted += matpfq_copy(first, &own) == MATPFQ_OK;
#pragma omp for schedule(dynamic)
    for (int i = 0; i < count; ++i) statuses[i] = run(own, jobs[i], values[i]);
    matpfq_close(own);
  }
  matpfq_close(first);
  return Rcpp::List::create(Rcpp::Named("values") = values, Rcpp::Named("statuses") = statuses,
                            Rcpp::Named("threads") = granted);
}
