// The lower tail of a largest eigenvalue or root is one hypergeometric function. With C its
// constant,
//   P(W < w) = C det(wB)^a 1F1(a; a + r; -wB),   or for the odds   C det(wB)^a 2F1(a, a + b; a + r;
//   -wB).
// The loop equations give it for any number of distinct eigenvalues, but only well below the body
// of the law. They stand in where another law refuses, or loses its digits.
#ifndef MATPFQ_LAWS_SERIES_LOOP_LAW_H
#define MATPFQ_LAWS_SERIES_LOOP_LAW_H

#include <memory>
#include <optional>

#include "laws/core/ensemble.h"

namespace matpfq {

constexpr const char* kLoopRoute = "loops";

// `b` is that of the error matrix, for the odds.
std::unique_ptr<Law> with_loop_tail(std::unique_ptr<Law> law, const Ensemble& ensemble,
                                    std::optional<DoubleDouble> b, Meter& meter);

}  // namespace matpfq

#endif
