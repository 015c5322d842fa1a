// The exponential and the logarithm, with one spelling for complex doubles and double-doubles.
#ifndef MATPFQ_NUMERIC_COMPLEX_FUNCTIONS_H
#define MATPFQ_NUMERIC_COMPLEX_FUNCTIONS_H

#include "numeric/scalar.h"

namespace matpfq {

Complex<double> complex_exp(const Complex<double>& z);
ComplexDD complex_exp(const ComplexDD& z);
// e^z - 1.
Complex<double> complex_expm1(const Complex<double>& z);
ComplexDD complex_expm1(const ComplexDD& z);
// The principal one, from z and from z - 1, which keeps the digits near 1.
Complex<double> complex_log(const Complex<double>& z, const Complex<double>& excess);
ComplexDD complex_log(const ComplexDD& z, const ComplexDD& excess);

}  // namespace matpfq

#endif
