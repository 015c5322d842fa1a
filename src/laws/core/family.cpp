#include "laws/core/family.h"

#include <algorithm>
#include <cstring>

namespace matpfq {

bool is_whole(double x) { return std::isfinite(x) && x >= 1 && x == std::floor(x); }

std::vector<double> read_list(const Arguments& arguments, const char* name, Family& family) {
  const Numbers& numbers = arguments.reals(name);
  if (numbers.size == 0) throw bad_input(std::string("`") + name + "` is empty");
  family.is_missing = family.is_missing || numbers.has_nan();
  std::vector<double> list(numbers.size);
  for (std::size_t i = 0; i < list.size(); ++i) list[i] = numbers.real(i);
  return list;
}

const Argument* Arguments::find(const char* name) const {
  for (const Argument& argument : list_) {
    if (std::strcmp(argument.name, name) == 0) return &argument;
  }
  return nullptr;
}

const Argument& Arguments::operator[](const char* name) const {
  if (const Argument* argument = find(name)) return *argument;
  throw bad_input(std::string("`") + name + "` must be numeric, not of type NULL");
}

const Numbers& Arguments::reals(const char* name) const {
  const Numbers& values = (*this)[name].values;
  if (values.is_complex) require_real(values, name);
  return values;
}

double Setting::operator[](const char* name) const {
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (std::strcmp(names[i], name) == 0) return values[i];
  }
  throw bad_input(std::string("This law has no parameter `") + name + "`");
}

double Setting::most_ncp() const {
  return ncp.empty() ? 0 : *std::max_element(ncp.begin(), ncp.end());
}

void Rules::require(const char* name, bool holds, const char* range) {
  if (!hold()) return;
  ++position_;
  if (!holds) broken_ = std::string("`") + name + "` must be " + range;
}

void Rules::require_dimension(double dim) {
  require("dim", is_whole(dim), "a whole number, 1 or more");
}

void Rules::require_beta(double beta) {
  require("beta", std::isfinite(beta) && beta > 0, "positive and finite");
}

void Rules::require_ncp(double ncp) {
  require("ncp", std::isfinite(ncp) && ncp >= 0, "finite, and 0 or more");
}

void Rules::require_wishart_df(const char* name, double df, double rank,
                               const std::function<std::string()>& limit) {
  const bool holds = std::isfinite(df) && (df > rank - 1 || is_whole(df));
  require(name, holds,
          holds ? "" : ("finite and above " + limit() + ", or a positive whole number").c_str());
}

double stand_in_limit(double left_out, double df) { return 1e10 * left_out * (1 + df / 2); }

}  // namespace matpfq
