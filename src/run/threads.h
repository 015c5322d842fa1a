// The package's only use of OpenMP.
#ifndef MATPFQ_RUN_THREADS_H
#define MATPFQ_RUN_THREADS_H

#ifdef _OPENMP
#include <omp.h>
#endif

#include <algorithm>

namespace matpfq {

// Two, as CRAN asks, or fewer if OMP_NUM_THREADS says so.
inline int default_threads() {
#ifdef _OPENMP
  return std::min(2, omp_get_max_threads());
#else
  return 1;
#endif
}

inline int available_threads([[maybe_unused]] int wanted) {
#ifdef _OPENMP
  static const int processors = omp_get_num_procs();  // a system call
  return std::min({wanted, omp_get_thread_limit(), processors});
#else
  return 1;
#endif
}

// Calls work(thread) on up to `threads` threads. The work must not throw or call the host, and
// must hand itself out, since the run time may grant fewer threads.
template <class Work>
void on_threads([[maybe_unused]] int threads, const Work& work) {
#ifdef _OPENMP
  if (threads > 1) {
#pragma omp parallel num_threads(threads)
    work(omp_get_thread_num());
    return;
  }
#endif
  work(0);
}

}  // namespace matpfq

#endif
