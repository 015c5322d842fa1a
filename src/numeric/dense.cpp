#include "numeric/dense.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace matpfq {

namespace {

template <int Lanes>
MATPFQ_INLINE double total(const Pack<double, Lanes>& vector) {
  double sum = 0;
  for (int lane = 0; lane < Lanes; ++lane) sum += vector[lane];
  return sum;
}

// Left by Right sums at once, so that each load feeds several products. Past the last row, that row
// is repeated.
template <int Lanes, int Left, int Right>
MATPFQ_INLINE void dot_tile(const Rows& left, int i, const Rows& right, int j, int length,
                            double* products, std::ptrdiff_t stride) {
  using Vector = Pack<double, Lanes>;
  const double* lefts[Left];
  const double* rights[Right];
  for (int a = 0; a < Left; ++a)
    lefts[a] = left.first + std::min(i + a, left.count - 1) * left.stride;
  for (int b = 0; b < Right; ++b) {
    rights[b] = right.first + std::min(j + b, right.count - 1) * right.stride;
  }
  Vector sums[Left][Right]{};
  for (int k = 0; k < length; k += Lanes) {
    Vector others[Right];
#pragma GCC unroll 4
    for (int b = 0; b < Right; ++b) load(others[b], rights[b] + k);
#pragma GCC unroll 4
    for (int a = 0; a < Left; ++a) {
      Vector one;
      load(one, lefts[a] + k);
#pragma GCC unroll 4
      for (int b = 0; b < Right; ++b) sums[a][b] += one * others[b];
    }
  }
#pragma GCC unroll 4
  for (int a = 0; a < Left; ++a) {
#pragma GCC unroll 4
    for (int b = 0; b < Right; ++b) {
      if (i + a < left.count && j + b < right.count) {
        products[(i + a) * stride + j + b] = total<Lanes>(sums[a][b]);
      }
    }
  }
}

template <int Lanes>
MATPFQ_INLINE double dot(const double* first, const double* second, int length) {
  constexpr int kSums = 4;
  Pack<double, Lanes> sums[kSums]{};
  for (int k = 0; k < length;) {
#pragma GCC unroll 4
    for (auto& sum : sums) {
      Pack<double, Lanes> one;
      Pack<double, Lanes> other;
      load(one, first + k);
      load(other, second + k);
      sum += one * other;
      k += Lanes;
    }
  }
  return total<Lanes>(sums[0] + sums[1] + (sums[2] + sums[3]));
}

template <int Lanes>
MATPFQ_INLINE void subtract(double* from, const double* row, double factor, int length) {
  int k = 0;
  for (; k + Lanes <= length; k += Lanes) {
    Pack<double, Lanes> one;
    Pack<double, Lanes> other;
    load(one, from + k);
    load(other, row + k);
    one -= other * factor;
    std::memcpy(from + k, &one, sizeof one);
  }
  for (; k < length; ++k) from[k] -= row[k] * factor;
}

template <int Count>
MATPFQ_INLINE void multiply_tile(const double* rows, const double* matrix, std::ptrdiff_t size,
                                 double* products) {
  for (std::ptrdiff_t column = 0; column < size; column += 4) {
    Quad sums[Count]{};
    for (std::ptrdiff_t k = 0; k < size; ++k) {
      Quad entries;
      load(entries, matrix + k * size + column);
#pragma GCC unroll 8
      for (int i = 0; i < Count; ++i) sums[i] += entries * rows[i * size + k];
    }
#pragma GCC unroll 8
    for (int i = 0; i < Count; ++i) store(products + i * size + column, sums[i]);
  }
}

}  // namespace

void dot_rows(const Rows& left, const Rows& right, int length, double* products,
              std::ptrdiff_t stride, Simd simd) {
  constexpr int kLeft = 4;
  constexpr int kRight = 3;
  dispatch<double>(simd, [&](auto lanes) {
    for (int j = 0; j < right.count; j += kRight) {
      for (int i = 0; i < left.count; i += kLeft) {
        dot_tile<lanes, kLeft, kRight>(left, i, right, j, length, products, stride);
      }
    }
  });
}

double orthogonalise(const Rows& rows, int length, double* vector, Simd simd) {
  double part = 0;
  dispatch<double>(simd, [&](auto lanes) {
    for (int i = 0; i < rows.count; ++i) {
      part = dot<lanes>(rows.first + i * rows.stride, vector, length);
      subtract<lanes>(vector, rows.first + i * rows.stride, part, length);
    }
  });
  return part;
}

double eliminate_column(std::vector<double>& matrix, int size, int width, int column, Simd simd) {
  const auto row = [&](int i) { return &matrix[static_cast<std::size_t>(i) * width + column]; };
  int best = column;
  for (int i = column; i < size; ++i) {
    if (std::fabs(*row(i)) > std::fabs(*row(best))) best = i;
  }
  if (best != column) std::swap_ranges(row(column), row(column) + width - column, row(best));
  const double pivot = *row(column);
  dispatch<double>(simd, [&](auto lanes) {
    for (int i = column + 1; i < size; ++i) {
      subtract<lanes>(row(i), row(column), *row(i) / pivot, width - column);
    }
  });
  return pivot;
}

void add_row(double* target, double a, const double* u, int length, Simd simd) {
  if (a != 0) dispatch<double>(simd, [=](auto lanes) { subtract<lanes>(target, u, -a, length); });
}

void add_two_rows(double* target, double a, const double* u, double b, const double* v, int length,
                  Simd simd) {
  dispatch<double>(simd, [=](auto lanes) {
    int k = 0;
    for (; k + lanes <= length; k += lanes) {
      Pack<double, lanes> sum;
      Pack<double, lanes> first;
      Pack<double, lanes> second;
      load(sum, target + k);
      load(first, u + k);
      load(second, v + k);
      store(target + k, sum + first * a + second * b);
    }
    for (; k < length; ++k) target[k] += a * u[k] + b * v[k];
  });
}

void add_skew_row(const double* row, const double* vector, double* product, int length, Simd simd) {
  dispatch<double>(simd, [=](auto lanes) {
    const int whole = (length - 1) / kDenseMultiple * kDenseMultiple;
    double sum = dot<lanes>(row + 1, vector + 1, whole);
    for (int k = whole + 1; k < length; ++k) sum += row[k] * vector[k];
    product[0] += sum;
    subtract<lanes>(product + 1, row + 1, vector[0], length - 1);
  });
}

// Whole vectors are subtracted, so a row's entries left of the pivot become meaningless.
void solve_in_place(std::vector<double>& matrix, int size, int width, Simd simd) {
  const auto row = [&](int i) { return &matrix[static_cast<std::size_t>(i) * width]; };
  dispatch<double>(simd, [&](auto /*lanes*/) {
    for (int column = 0; column < size; ++column) {
      int best = column;
      for (int i = column + 1; i < size; ++i) {
        if (std::fabs(row(i)[column]) > std::fabs(row(best)[column])) best = i;
      }
      if (best != column) std::swap_ranges(row(column), row(column) + width, row(best));
      const int start = column / 4 * 4;
      const double inverse = 1 / row(column)[column];
      for (int k = column; k < width; ++k) row(column)[k] *= inverse;
      for (int i = column + 1; i < size; ++i)
        subtract<4>(row(i) + start, row(column) + start, row(i)[column], width - start);
    }
    for (int column = size - 1; column > 0; --column) {
      for (int i = 0; i < column; ++i)
        subtract<4>(row(i) + size, row(column) + size, row(i)[column], width - size);
    }
  });
}

void multiply_rows(const std::vector<double>& rows, const std::vector<double>& matrix, int size,
                   std::vector<double>& products, Simd simd) {
  constexpr int kTile = 8;
  const std::size_t tile = std::size_t{kTile} * size;
  products.resize(rows.size());
  dispatch<double>(simd, [&](auto /*lanes*/) {
    std::size_t i = 0;
    for (; i + tile <= rows.size(); i += tile)
      multiply_tile<kTile>(&rows[i], matrix.data(), size, &products[i]);
    for (; i < rows.size(); i += size)
      multiply_tile<1>(&rows[i], matrix.data(), size, &products[i]);
  });
}

}  // namespace matpfq
