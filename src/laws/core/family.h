// A family of laws, as a front end sees it. Each file in laws/statistics has one, and a row in
// api/law_table.cpp gives it its name.
#ifndef MATPFQ_LAWS_CORE_FAMILY_H
#define MATPFQ_LAWS_CORE_FAMILY_H

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "laws/core/distribution.h"
#include "matrix/covariance.h"

namespace matpfq {

// The arguments of one call, by name.
class Arguments {
 public:
  explicit Arguments(std::vector<Argument> list) : list_(std::move(list)) {}
  // Null if it was not given.
  const Argument* find(const char* name) const;
  // Raises the error for one that was not.
  const Argument& operator[](const char* name) const;
  // The same, and for one that is not real.
  const Numbers& reals(const char* name) const;

 private:
  std::vector<Argument> list_;
};

// One value of each recycled parameter.
struct Setting {
  const std::vector<const char*>& names;
  std::vector<double> values;
  // The noncentralities of all the points that share the other values, and so their work. Empty
  // if all are zero.
  std::vector<double> ncp{};

  double operator[](const char* name) const;
  double most_ncp() const;
};

// Keeps the first rule that a setting breaks.
class Rules {
 public:
  // `range` says what the parameter must be.
  void require(const char* name, bool holds, const char* range);
  void require_dimension(double dim);
  void require_beta(double beta);
  void require_ncp(double ncp);
  // A Wishart matrix exists for these; for the whole ones below its rank it is singular. `limit()`
  // names the rank less 1.
  void require_wishart_df(const char* name, double df, double rank,
                          const std::function<std::string()>& limit);

  bool hold() const { return broken_.empty(); }
  int position() const { return position_; }  // of the broken one, among all
  const std::string& broken() const { return broken_; }

 private:
  int position_ = 0;
  std::string broken_;
};

// The one value that a setting leaves the variable.
struct Constant {
  double value;
  const char* why;
};

// Without `draw` there is no matrix model, and the draws are quantiles of uniform numbers.
struct Sampler {
  std::function<double(double ncp)> draw;
  Cost cost;  // of one draw
};

// A cheaper law without the terms that are next to nothing. It has the same values at points beyond
// `from`, which may be negative.
struct StandIn {
  Distribution distribution;
  double from;
};

// Where leaving out terms with this mean changes a value by under 1e-10 of itself. A tail is at
// most as steep as that of a chi-square with `df`.
double stand_in_limit(double left_out, double df);

// Its constructor reads the arguments that are not recycled, and raises the error for a malformed
// one. It may refer to them.
class Family {
 public:
  virtual ~Family() = default;

  virtual void validate(const Setting& setting, Rules& rules) const = 0;
  // The rest are for a valid setting.
  virtual std::optional<Constant> constant(const Setting& /*setting*/) const {
    return std::nullopt;
  }
  virtual Distribution make(const Setting& setting, Meter& meter) const = 0;
  virtual std::optional<StandIn> stand_in(const Setting& /*setting*/, Meter& /*meter*/) const {
    return std::nullopt;
  }
  virtual Sampler sampler(const Setting& setting, Meter& meter) const = 0;

  std::vector<const char*> parameters;  // the recycled ones
  bool is_missing = false;              // if another argument has an NA
  const char* limit = "";               // ends the cause of a warning about accuracy
  // Whether its laws can be made on any thread.
  bool is_threaded = false;
  // Whether a ratio of determinants is given as minus its logarithm, and Roy's root as its odds.
  // These keep their digits at both ends.
  bool is_unbounded = false;
  bool is_interval = false;  // then it has probabilities alone
  std::vector<Notice> notices;

 protected:
  Variable determinant_variable(double far_power) const {
    return is_unbounded ? Variable::multiple(Magnitude::one()) : Variable::minus_log(far_power);
  }
};

bool is_whole(double x);  // and 1 or more
// The nonzero eigenvalues of a Wishart matrix.
inline double root_count(double df, double rank) { return df > rank - 1 ? rank : df; }
// An argument that describes one law, and is not recycled. It must not be empty.
std::vector<double> read_list(const Arguments& arguments, const char* name, Family& family);

using FamilyReader = std::unique_ptr<Family>(const Arguments& arguments, Meter& meter);

}  // namespace matpfq

#endif
