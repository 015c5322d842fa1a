// pFq and the laws for a caller in C. The arguments are those of matpfq.h.
#ifndef MATPFQ_C_INTERFACE_VALUES_H
#define MATPFQ_C_INTERFACE_VALUES_H

#include <matpfq.h>

namespace matpfq::c_interface {

int pfq(matpfq_handle* handle, const double* a, int p, const double* b, int q, const double* x,
        const double* y, int dim, double alpha, matpfq_result* result, double* dx, double* dy,
        double* da, double* db) noexcept;

// `what` is "d", "p" or "q".
int law(matpfq_handle* handle, const char* name, const char* what, const matpfq_argument* arguments,
        int count, const double* points, int n, int lower_tail, int log, double* values,
        double* errors) noexcept;

}  // namespace matpfq::c_interface

#endif
