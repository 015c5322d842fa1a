// The inner tail of an extreme eigenvalue of a complex Wishart matrix, however small it is. With
// G the lower tail of the gamma law for the largest and the upper one for the smallest,
//   P = det[ y_i^-s_j G(s_j, y_i) ] / det[ y_i^-s_j ],    y_i = w b_i,  s_j = df - n + j.
// Equal b_i take derivatives. It cancels, so it is found in long floats.
// Methods for the laws, "A Fredholm determinant".
#ifndef MATPFQ_LAWS_KHATRI_KHATRI_LAW_H
#define MATPFQ_LAWS_KHATRI_KHATRI_LAW_H

#include <memory>

#include "laws/core/extreme.h"
#include "laws/core/method.h"

namespace matpfq {

// Null unless beta is 2 and there is no error matrix. It refers to `problem`.
std::unique_ptr<Method> khatri_method(const ExtremeProblem& problem, const RoughShape& rough_shape,
                                      Meter& meter);

}  // namespace matpfq

#endif
