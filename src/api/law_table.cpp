#include "api/law_table.h"

namespace matpfq {

// Each is in laws/statistics.
FamilyReader read_wishart_max, read_wishart_min, read_wishart_trace, read_laguerre_max,
    read_laguerre_min, read_roy, read_wilks, read_quadform, read_pillai, read_hotelling,
    read_wishart_share, read_sphericity, read_independence, read_box_m;

namespace {

struct Row {
  const char* name;
  FamilyReader* read;
};

constexpr Row kLaws[]{
    {"wishart_max", read_wishart_max},
    {"wishart_min", read_wishart_min},
    {"wishart_trace", read_wishart_trace},
    {"laguerre_max", read_laguerre_max},
    {"laguerre_min", read_laguerre_min},
    {"roy", read_roy},
    {"wilks", read_wilks},
    {"quadform", read_quadform},
    {"pillai", read_pillai},
    {"hotelling", read_hotelling},
    {"wishart_share", read_wishart_share},
    {"sphericity", read_sphericity},
    {"independence", read_independence},
    {"box_m", read_box_m},
};

}  // namespace

std::unique_ptr<Family> read_family(const std::string& name, const Arguments& arguments,
                                    Meter& meter) {
  for (const Row& row : kLaws) {
    if (name != row.name) continue;
    std::unique_ptr<Family> family = row.read(arguments, meter);
    family->is_logged = arguments.find("minus_log") != nullptr;
    return family;
  }
  throw bad_input("There is no law named \"" + name + "\"");
}

}  // namespace matpfq
