// What the samplers are made of: random numbers and matrices from R's generator. Nothing here uses
// a distribution function, so the samplers are an independent check on those.
// Methods for the laws, "Quantiles and samplers".
#ifndef MATPFQ_MATRIX_RANDOM_MATRIX_H
#define MATPFQ_MATRIX_RANDOM_MATRIX_H

#include <cstdint>

#include "matrix/model.h"
#include "matrix/singular.h"

namespace matpfq {

// A noncentral chi-square is a central one with this many more degrees of freedom.
double draw_extra_df(double ncp);
// The model's degrees of freedom, for a variable whose mean has the squared length ncp.
double draw_shifted_df(const MatrixModel& model, double ncp);
double draw_beta(double first, double second);
// Of one beta variable for each row, whose first shape is theta (df - row).
double draw_beta_product(int rows, double df, double beta,
                         const std::function<double(int row)>& second_shape, Meter& meter);

// A number from 0 to 1 and its distance from 1, each with its own digits.
struct Share {
  double part;
  double rest;
};
// The independent beta variables of Edelman and Sutton's model of the roots of H (H + E)^-1, and
// the entries of its bidiagonal matrix. The first is the length of the first variable.
std::vector<Share> draw_canonical_moments(const MatrixModel& model, double ncp, Meter& meter);
std::vector<double> jacobi_entries(const std::vector<Share>& moments);

// Raises the error for parameters whose draws would overflow.
void require_drawable(const MatrixModel& model, double most_ncp);
// Of a draw from a bidiagonal model.
Cost bidiagonal_cost(const MatrixModel& model);
// Whether there are full matrices with this beta, and the cost of a draw from one.
inline bool has_field(double beta) { return beta == 1 || beta == 2 || beta == 4; }
Cost dense_cost(double dim, double beta);
// The same for a Sigma that is not spherical. Raises the error if there are none.
Cost general_cost(const MatrixModel& model);

// The k-th largest of the Wishart matrix. Unless that is isotropic, it is the first or the last,
// with no noncentrality.
double draw_eigenvalue(const MatrixModel& model, int k, double ncp, Meter& meter);
// For an isotropic one: the largest eigenvalue over the smallest, and over the trace.
double draw_condition(const MatrixModel& model, Meter& meter);
double draw_largest_share(const MatrixModel& model, Meter& meter);
// The largest eigenvalue of H E^-1, from full matrices.
double draw_largest_ratio(const MatrixModel& model, Meter& meter);
// log det(I + H E^-1), where H has a row and a degree of freedom for each eigenvalue of its
// noncentrality.
double draw_log_determinant_ratio(const Spectrum& omega, double error_df, double beta,
                                  Meter& meter);

// Of a spherical model with a noncentrality, from full matrices. The degrees of freedom beyond its
// rank must make a Wishart matrix of their own.
enum class ShiftedStatistic : std::uint8_t { largest, roy, hotelling, pillai };
bool has_shifted_model(const MatrixModel& model, const Spectrum& omega);
double draw_shifted(const MatrixModel& model, const Spectrum& omega, ShiftedStatistic statistic,
                    Meter& meter);

}  // namespace matpfq

#endif
