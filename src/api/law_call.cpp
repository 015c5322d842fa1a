#include "api/law_call.h"

#include <algorithm>
#include <cstring>
#include <map>

#include "api/law_table.h"
#include "run/batch.h"
#include "run/host.h"

namespace matpfq {

namespace {

// To read and check the parameters of one point.
constexpr double kPointWork = 100;
// A draw, its position and its noncentrality.
constexpr double kDrawBytes = 24;

// No sample could show a quantile's error below this.
constexpr double kDrawError = 1e-5;

struct NoWorkspace {
  explicit NoWorkspace(bool /*is_shared*/) {}
};

Answer at_constant(double constant, const Query& query, double input) {
  if (query.function == Function::quantile) return {constant, 0};
  const double value = query.function == Function::density ? (input == constant ? kInfinity : 0)
                       : (input >= constant) == query.lower_tail ? 1
                                                                 : 0;
  return {query.log ? std::log(value) : value, 0};
}

// As far beyond the other end of its support, a value underflows.
bool stands_in(const StandIn& stand_in, const Query& query, double point) {
  const bool is_plain_value = query.function != Function::quantile && !query.log;
  return (is_plain_value ? std::fabs(point / stand_in.from) : point / stand_in.from) >= 1;
}

void require_probability(double p, bool log, Rules& rules) {
  rules.require("p", log ? p <= 0 : p >= 0 && p <= 1, log ? "at most 0" : "from 0 to 1");
}

std::string joined(const std::map<int, std::string>& reasons) {
  std::string all;
  for (const auto& [position, reason] : reasons) all += (all.empty() ? "" : "; ") + reason;
  return all;
}

}  // namespace

Function function_named(const std::string& name) {
  if (name == "d") return Function::density;
  if (name == "p") return Function::probability;
  if (name == "q") return Function::quantile;
  throw bad_input("A law has no function \"" + name + "\"");
}

LawCall::LawCall(const std::string& law, const Arguments& arguments, const Settings& settings,
                 double missing)
    : meter_(settings), family_(read_family(law, arguments, meter_)), missing_(missing) {
  for (const char* name : family_->parameters) columns_.push_back(arguments.reals(name));
}

const char* LawCall::input_name(Function function) const {
  if (family_->is_interval) return "lower";
  return function == Function::density ? "x" : function == Function::probability ? "q" : "p";
}

std::size_t LawCall::size_for(const Numbers& inputs) const {
  std::size_t size = inputs.size;
  for (const Numbers& column : columns_)
    size = size > 0 && column.size > 0 ? std::max(size, column.size) : 0;
  return size;
}

const char* LawCall::shaping_argument(Function function, const Numbers& inputs) const {
  const std::size_t size = size_for(inputs);
  for (std::size_t k = 0; k < columns_.size() && inputs.size != size; ++k) {
    if (columns_[k].size == size) return family_->parameters[k];
  }
  return input_name(function);
}

std::string LawCall::cause(Function function, const std::vector<Answer>& answers) const {
  const auto worst =
      std::max_element(answers.begin(), answers.end(),
                       [](const Answer& a, const Answer& b) { return a.error < b.error; });
  if (worst != answers.end() && worst->weakness != nullptr) return worst->weakness;
  return std::string("`") + input_name(function) +
         "` lies too far out in a tail for these parameters" + family_->limit;
}

// Returns the first value that is NaN, which keeps R's NA apart, or else 0.
double LawCall::read_setting(std::size_t position, Setting& setting) const {
  for (std::size_t k = 0; k < columns_.size(); ++k) {
    const Numbers& column = columns_[k];
    setting.values[k] = column.size > 0 ? column.real(position % column.size) : missing_;
    if (std::isnan(setting.values[k])) return setting.values[k];
  }
  return 0;
}

std::vector<LawCall::Group> LawCall::sort_out(
    std::size_t size, const Query* query, const Numbers& inputs,
    const std::function<void(std::size_t, double)>& leave) {
  const std::vector<const char*>& names = family_->parameters;
  const auto ncp = static_cast<std::size_t>(
      std::find_if(names.begin(), names.end(),
                   [](const char* name) { return std::strcmp(name, "ncp") == 0; }) -
      names.begin());
  std::vector<Group> groups;
  std::map<std::vector<double>, std::size_t> numbers;  // of the groups
  std::map<int, std::string> reasons;
  Setting setting{names, std::vector<double>(names.size())};
  bool has_missing = false;
  for (std::size_t i = 0; i < size; ++i) {
    meter_.spend(kPointWork);
    const double input = query != nullptr ? inputs.real(i % inputs.size) : 0;
    const double gap = std::isnan(input) ? input : read_setting(i, setting);
    if (family_->is_missing || std::isnan(gap)) {
      has_missing = true;
      leave(i, family_->is_missing || query == nullptr ? missing_ : gap);
      continue;
    }
    Rules rules;
    family_->validate(setting, rules);
    if (query != nullptr && query->function == Function::quantile)
      require_probability(input, query->log, rules);
    if (!rules.hold()) {
      reasons.emplace(rules.position(), rules.broken());
      leave(i, kNaN);
      continue;
    }
    const double own_ncp = ncp < names.size() ? std::exchange(setting.values[ncp], 0) : 0;
    const auto [place, is_new] = numbers.try_emplace(setting.values, groups.size());
    if (is_new) groups.push_back({setting, {}});
    Group& group = groups[place->second];
    group.positions.push_back(i);
    if (own_ncp == 0 && group.setting.ncp.empty()) continue;
    group.setting.ncp.resize(group.positions.size());
    group.setting.ncp.back() = own_ncp;
  }
  if (query == nullptr && has_missing && reasons.empty()) reasons[0] = "a parameter is missing";
  if (!reasons.empty()) {
    const std::string produced = query != nullptr ? "NaNs produced: " : "NAs produced: ";
    family_->notices.push_back({Fault::input, produced + joined(reasons) + "."});
  }
  return groups;
}

std::optional<double> LawCall::constant(const Setting& setting) {
  const std::optional<Constant> found = family_->constant(setting);
  if (!found) return std::nullopt;
  if (!std::exchange(has_told_constant_, true))
    family_->notices.push_back({Fault::input, found->why});
  return found->value;
}

std::vector<Answer> LawCall::answer_group(const Setting& setting, const Query& query,
                                          const std::vector<double>& points, Meter& meter) const {
  // Setting the law up counts as work for its first point.
  const auto exact_at = [&](const std::vector<double>& own_points) {
    std::optional<Meter::Budget> setup(std::in_place, meter);
    Distribution distribution = family_->make(setting, meter);
    const double work = meter.job_work();
    setup.reset();
    return distribution.answer(query, own_points, meter, work);
  };
  std::optional<StandIn> stand_in = family_->stand_in(setting, meter);
  if (!stand_in) return exact_at(points);
  std::vector<Answer> answers = stand_in->distribution.answer(query, points, meter);
  std::vector<std::size_t> near;
  std::vector<double> near_points;
  for (std::size_t k = 0; k < points.size(); ++k) {
    const bool is_quantile = query.function == Function::quantile;
    if (stands_in(*stand_in, query, is_quantile ? answers[k].value : points[k])) continue;
    near.push_back(k);
    near_points.push_back(points[k]);
  }
  if (near.empty()) return answers;
  const std::vector<Answer> exact = exact_at(near_points);
  for (std::size_t k = 0; k < near.size(); ++k) answers[near[k]] = exact[k];
  return answers;
}

std::vector<Answer> LawCall::answer(const Query& query, const Numbers& inputs) {
  if (family_->is_interval && query.function != Function::probability)
    throw bad_input("An interval has a probability, but no density or quantile");
  if (inputs.is_complex) require_real(inputs, input_name(query.function));
  std::vector<Answer> answers(size_for(inputs), {0, 0});
  const auto leave = [&](std::size_t i, double value) { answers[i].value = value; };
  const char* const forced = meter_.settings().route;
  const std::vector<Group> groups = sort_out(answers.size(), &query, inputs, leave);
  const auto input_at = [&](std::size_t i) { return inputs.real(i % inputs.size); };
  std::map<std::size_t, const Group*> open;  // by their first position
  std::vector<std::size_t> firsts;
  for (const Group& group : groups) {
    if (const std::optional<double> value = constant(group.setting)) {
      for (const std::size_t i : group.positions)
        answers[i] = at_constant(*value, query, input_at(i));
      continue;
    }
    open.emplace_hint(open.end(), firsts.emplace_back(group.positions[0]), &group);
  }
  const Batch<NoWorkspace>::BatchJob job = [&](std::size_t first, NoWorkspace& /*none*/,
                                               Meter& meter) {
    const auto& [setting, positions] = *open.at(first);
    std::vector<double> points(positions.size());
    std::transform(positions.begin(), positions.end(), points.begin(), input_at);
    const std::vector<Answer> found = answer_group(setting, query, points, meter);
    for (std::size_t k = 0; k < found.size(); ++k) {
      answers[positions[k]] = found[k];
      if (!meter.settings().admits(*found[k].route))
        throw cannot_do_job(forced_route(forced), "this law has no such route here");
    }
  };
  if (family_->is_threaded && firsts.size() > 1) {
    Batch<NoWorkspace>(firsts, answers.size(), job, meter_.settings()).run();
    return answers;
  }
  NoWorkspace none(false);
  for (const std::size_t first : firsts) job(first, none, meter_);
  return answers;
}

std::vector<double> LawCall::draw(std::size_t count) {
  if (kDrawBytes * static_cast<double>(count) > meter_.settings().max_memory)
    throw too_large("`n` needs more than `matpfq.max_memory` allows");
  std::vector<double> draws(count);
  const auto leave = [&](std::size_t i, double value) { draws[i] = value; };
  for (const auto& [setting, positions] : sort_out(count, nullptr, {}, leave)) {
    if (const std::optional<double> value = constant(setting)) {
      for (const std::size_t i : positions) draws[i] = *value;
      continue;
    }
    const Sampler sampler = family_->sampler(setting, meter_);
    if (!sampler.draw) {
      std::vector<double> shares(positions.size());
      for (double& share : shares) share = host::draw_beta(1, 1);
      const std::vector<Answer> found =
          answer_group(setting, {Function::quantile, true, false}, shares, meter_);
      for (std::size_t k = 0; k < found.size(); ++k) {
        if (!(found[k].error < kDrawError)) throw too_large(cause(Function::quantile, {found[k]}));
        draws[positions[k]] = found[k].value;
      }
      continue;
    }
    for (std::size_t k = 0; k < positions.size(); ++k) {
      const Meter::Budget budget(meter_);
      meter_.require(sampler.cost, "the dimension is too high for one draw");
      meter_.set_batch_position(static_cast<double>(k), static_cast<double>(positions.size()));
      draws[positions[k]] = sampler.draw(setting.ncp.empty() ? 0 : setting.ncp[k]);
    }
  }
  return draws;
}

}  // namespace matpfq
