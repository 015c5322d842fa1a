#include "api/law_table.h"

#include <algorithm>
#include <string_view>

namespace matpfq {

// Each is in laws/statistics.
FamilyReader read_wishart_max, read_wishart_min, read_wishart_trace, read_laguerre_max,
    read_laguerre_min, read_roy, read_wilks, read_quadform, read_pillai, read_hotelling,
    read_wishart_share, read_sphericity, read_independence, read_box_m, read_wishart_condition,
    read_tracy_widom, read_wishart_between, read_roy_between;

namespace {

// An argument of the R functions.
struct Formal {
  const char* name;
  bool is_required = true;
  const double* default_value = nullptr;
};

constexpr double kZero = 0;
constexpr double kOne = 1;
constexpr Formal kBeta{"beta", false, &kOne};
constexpr Formal kNcp{"ncp", false, &kZero};
constexpr Formal kPlace{"k", false, &kOne};
constexpr Formal kOmega{"Omega", false};

struct Row {
  const char* name;
  FamilyReader* read;
  std::vector<Formal> formals;
};

const Row kLaws[]{
    {"wishart_max", read_wishart_max, {{"df"}, {"Sigma"}, kBeta, kNcp, kOmega, kPlace}},
    {"wishart_min", read_wishart_min, {{"df"}, {"Sigma"}, kBeta, kPlace}},
    {"wishart_trace", read_wishart_trace, {{"df"}, {"Sigma"}, kBeta}},
    {"laguerre_max", read_laguerre_max, {{"dim"}, {"a"}, kBeta}},
    {"laguerre_min", read_laguerre_min, {{"dim"}, {"a"}, kBeta}},
    {"roy", read_roy, {{"dim"}, {"df1"}, {"df2"}, kBeta, kNcp, {"Sigma", false}, kOmega, kPlace}},
    {"wilks", read_wilks, {{"dim"}, {"df1"}, {"df2"}, kBeta, kOmega}},
    {"quadform", read_quadform, {{"lambda"}, {"df", false, &kOne}, kNcp, {"sigma", false, &kZero}}},
    {"pillai", read_pillai, {{"dim"}, {"df1"}, {"df2"}, kBeta, kOmega}},
    {"hotelling", read_hotelling, {{"dim"}, {"df1"}, {"df2"}, kBeta, kOmega}},
    {"wishart_share", read_wishart_share, {{"df"}, {"dim"}, kBeta}},
    {"sphericity", read_sphericity, {{"df"}, {"dim"}, kBeta}},
    {"independence", read_independence, {{"df"}, {"blocks"}, kBeta}},
    {"box_m", read_box_m, {{"df"}, {"dim"}, kBeta}},
    {"wishart_condition", read_wishart_condition, {{"df"}, {"dim"}, kBeta}},
    {"tracy_widom", read_tracy_widom, {kBeta}},
    {"wishart_between", read_wishart_between, {{"upper"}, {"df"}, {"dim"}, kBeta}},
    {"roy_between", read_roy_between, {{"upper"}, {"dim"}, {"df1"}, {"df2"}, kBeta}},
};

const Row& row_named(const std::string& name) {
  for (const Row& row : kLaws) {
    if (name == row.name) return row;
  }
  throw bad_input("There is no law named \"" + name + "\"");
}

template <class Named>
std::ptrdiff_t count_named(const std::vector<Named>& items, std::string_view name) {
  return std::count_if(items.begin(), items.end(),
                       [name](const Named& item) { return item.name == name; });
}

}  // namespace

std::unique_ptr<Family> read_family(const std::string& name, const Arguments& arguments,
                                    Meter& meter) {
  std::unique_ptr<Family> family = row_named(name).read(arguments, meter);
  family->is_unbounded = arguments.find("unbounded") != nullptr;
  return family;
}

Arguments with_defaults(const std::string& name, std::vector<Argument> given) {
  const std::vector<Formal>& formals = row_named(name).formals;
  for (const Argument& argument : given) {
    if (count_named(formals, argument.name) == 0)
      throw bad_input("The law \"" + name + "\" has no argument `" + argument.name + "`");
  }
  for (const auto& [formal, is_required, default_value] : formals) {
    const std::ptrdiff_t count = count_named(given, formal);
    if (count > 1) throw bad_input(std::string("`") + formal + "` is given twice");
    if (count == 1) continue;
    if (is_required) throw bad_input("The law \"" + name + "\" needs `" + formal + "`");
    if (default_value != nullptr) given.push_back({formal, {default_value, 1}});
  }
  return Arguments(std::move(given));
}

}  // namespace matpfq
