// What the exported functions share: R's options, and the core's errors as R conditions.
#ifndef MATPFQ_GLUE_H
#define MATPFQ_GLUE_H

#include <Rcpp/Lightest>
#include <new>

#include "run/failure.h"
#include "run/meter.h"

namespace matpfq {

// From the options, which are documented with the package.
Settings current_settings();

[[noreturn]] void raise_in_r(const Failure& failure);

template <class Work>
auto guarded(const Work& work) -> decltype(work()) {
  try {
    return work();
  } catch (const Failure& failure) {
    raise_in_r(failure);
  } catch (const std::bad_alloc&) {
    raise_in_r({Fault::too_large, "The job is too large: the system has no more memory for it."});
  }
}

}  // namespace matpfq

#endif
