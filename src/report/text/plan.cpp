#include <fmt/core.h>

#include "prodrome/report/text.hpp"
#include "report/text/layout.hpp"

namespace prodrome {
using namespace terminal;

std::string plan_text(const Json& plan) {
  std::vector<Row> rows = {{"subject", "stage", "to compute", "in the cache", "MB"}};
  double total = 0;
  bool trains = false;
  for (const Json& line : plan.at("work").items()) {
    const auto bytes = line.get_optional<double>("bytes");
    const int count = line.get<int>("to_compute");
    rows.push_back({line.get<std::string>("subject"), line.get<std::string>("stage"),
                    std::to_string(count), std::to_string(line.get<int>("pieces") - count),
                    bytes ? fmt::format("{:.1f}", *bytes / 1e6) : "-"});
    total += bytes.value_or(0);
    trains = trains || !bytes;
  }
  return aligned(rows) +
         fmt::format(
             "\nIt needs about {:.1f} MB more of disk, or twice that if the cache is on another "
             "file system.\n",
             total / 1e6) +
         (trains ? "Scores add about 200 bytes for each window and run, and models their own size. "
                   "A training that\nwaits for its features is listed even if the cache has it.\n"
                 : "") +
         caveats_text(from_json<Caveats>(plan));
}

}  // namespace prodrome
