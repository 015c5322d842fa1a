// One call of a d, p, q or r function, with base R's manners: parameters are recycled, a missing
// one gives a missing value, and one out of range gives NaN and one warning.
#ifndef MATPFQ_API_LAW_CALL_H
#define MATPFQ_API_LAW_CALL_H

#include <string>
#include <vector>

#include "laws/core/family.h"

namespace matpfq {

// "d", "p" or "q". Another name is an error.
Function function_named(const std::string& name);

class LawCall {
 public:
  // It refers to the arguments' numbers. `missing` is the NaN that stands for a missing value.
  LawCall(const std::string& law, const Arguments& arguments, const Settings& settings,
          double missing = kNaN);

  // The name of its first argument.
  const char* input_name(Function function) const;
  std::size_t size_for(const Numbers& inputs) const;  // of the result
  // The name of the first argument that is as long as the result.
  const char* shaping_argument(Function function, const Numbers& inputs) const;
  std::vector<Answer> answer(const Query& query, const Numbers& inputs);
  std::vector<double> draw(std::size_t count);

  const std::vector<Notice>& notices() const { return family_->notices; }
  // Of the largest error, which is above kTrustedError.
  std::string cause(Function function, const std::vector<Answer>& answers) const;

 private:
  // The points that share a valid setting.
  struct Group {
    Setting setting;
    std::vector<std::size_t> positions;
  };

  // Calls leave(position, value) for the points that are missing or out of range. A sampler has
  // neither a query nor inputs.
  std::vector<Group> sort_out(std::size_t size, const Query* query, const Numbers& inputs,
                              const std::function<void(std::size_t, double)>& leave);
  double read_setting(std::size_t position, Setting& setting) const;
  std::optional<double> constant(const Setting& setting);
  std::vector<Answer> answer_group(const Setting& setting, const Query& query,
                                   const std::vector<double>& points, Meter& meter) const;

  Meter meter_;
  std::unique_ptr<Family> family_;
  double missing_;
  std::vector<Numbers> columns_;  // by parameter
  bool has_told_constant_ = false;
};

}  // namespace matpfq

#endif
