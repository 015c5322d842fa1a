// The law of U, from that of U G, where G is an independent gamma variable with a large shape s.
// With F a tail of the product, that tail of U is the mean of F(us (1 + y)) up a vertical line,
// under the weight e^(sy) (1 + y)^-s. The density is s - 1 times the same mean of the product's
// density, with s - 1 for s.
//
// F is known on the real line alone, so Chebyshev's series of its logarithm stands in for it. That
// is sound if G is several times narrower than the product.
// Methods for the laws, "The largest eigenvalue's share".
#ifndef MATPFQ_LAWS_INVERSION_SHARE_DECONVOLUTION_H
#define MATPFQ_LAWS_INVERSION_SHARE_DECONVOLUTION_H

#include "laws/core/law.h"

namespace matpfq {

// It asks the product's law for about this many values.
constexpr int kDeconvolutionNodes = 24;

Estimate deconvolved(Law& product, double shape, double u, Part part);

}  // namespace matpfq

#endif
