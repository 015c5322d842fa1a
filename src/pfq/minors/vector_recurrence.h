// The minor recurrence of 0F1 and 1F1 in doubles, for many distinct eigenvalues.
//
// J_k[s] needs the level below at degree k, and the level above and itself at degree k - 1. So at
// the time 2k + p, all states whose level p has that parity can be found at once from the others,
// in any order and on any thread. The subsets of five eigenvalues, of one parity, form a row of
// vectors whose neighbours are a shuffle away. The other eigenvalues number the rows.
// Methods for pFq, "Shorter recurrences".
#ifndef MATPFQ_PFQ_MINORS_VECTOR_RECURRENCE_H
#define MATPFQ_PFQ_MINORS_VECTOR_RECURRENCE_H

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "pfq/minors/minor_recurrence.h"

namespace matpfq {

class VectorMinorRecurrence {
 public:
  static constexpr int kRowBits = 5;
  static constexpr int kRow = 1 << (kRowBits - 1);

  // The eigenvalues that number the rows: all but the last five simple ones, if there are five.
  // The vectors check their range seldom, so they also need real parameters of a moderate size.
  static std::optional<Spectrum> outer_part(const Spectrum& x, const Parameters& parameters);
  // Of one degree, for the graph of those.
  static double work(GraphSize size);
  static double bytes(GraphSize size) { return size.bytes(0) + 2 * sizeof(Row) * size.states; }

  // The argument is `multiple` times x. `last_degree` is 0 if it is not known.
  VectorMinorRecurrence(std::shared_ptr<const StateGraph> graph, const Parameters& parameters,
                        const Spectrum& x, double multiple, int last_degree, bool with_slopes,
                        double jitter, Meter& meter);

  // T_1, T_2, ...
  Magnitude next();
  // Of the last T_k, in an eigenvalue of each group.
  const std::vector<Magnitude>& slopes() const { return slopes_; }
  double bytes() const { return bytes(graph_->size()); }

 private:
  struct Row {
    std::array<double, kRow> lanes;
  };
  // For the subsets of one parity. Lane i holds the one that is 2i or 2i + 1 in binary.
  struct Pattern {
    std::array<Row, kRowBits> taken;  // 1 or 0
    std::array<Row, kRowBits> free;   // 0 or the eigenvalue
    std::array<Row, 3> has_size;      // 1 where the subset has parity + 2j members
    Row trace;
  };
  struct Level : MinorCoefficients<double> {
    std::int64_t exponent = 0;
    // At this time, the factors of the state itself and of its neighbours.
    double own = 0;
    double below = 0;
    double above = 0;
  };
  struct Place {
    int row;
    int lane;
  };

  static int subset(int lane, int parity) {
    return 2 * lane + ((__builtin_popcount(lane) + parity) & 1);
  }
  std::vector<double> split(const Spectrum& x, double multiple, bool has_trace);
  void advance_time();
  template <int Lanes>
  void update(int outer_level, int begin, int end);
  void keep_in_range();

  std::array<Pattern, 2> patterns_{};
  std::shared_ptr<const StateGraph> graph_;
  Meter& meter_;
  std::int64_t last_time_;
  std::int64_t x_exponent_;     // x is divided by this power of two
  std::vector<Place> singles_;  // of each group's state at level 1
  EdgeWeights<double> weights_;
  std::vector<Level> levels_;
  std::array<LargeVector<Row>, 2> rows_;  // by the parity of the level
  std::vector<Magnitude> slopes_;
  std::int64_t time_ = 0;
};

}  // namespace matpfq

#endif
