#include <fmt/core.h>

#include "prodrome/report/text.hpp"
#include "report/text/layout.hpp"

namespace prodrome {
using namespace terminal;
namespace {

/// A list of flat objects as a table.
std::string object_table(const Json::Array& objects) {
  std::vector<Row> rows(1);
  for (const auto& [key, value] : objects.front().members()) rows.front().push_back(key);
  for (const Json& object : objects) {
    Row& row = rows.emplace_back();
    for (const auto& [key, value] : object.members()) {
      row.push_back(value.is_null() ? "-"
                    : value.is_number()
                        ? fmt::format("{:.{}g}", value.as<double>(), key == "mean" ? 5 : 12)
                        : brief(value));
    }
  }
  return aligned(rows);
}

}  // namespace

std::string inspection_text(const Json& inspection) {
  std::string lines;
  std::string tables;
  for (const auto& [key, value] : inspection.members()) {
    if (key == "format" || key == "version" || key == "tool_version") continue;
    if (value.is_array() && !value.items().empty() &&
        (key == "signals" || key == "annotations" || key == "events" || key == "left_out")) {
      tables += "\n" + object_table(value.items());
    } else if (key == "notes") {
      tables += section("Notes:", value.as_vector<std::string>());
    } else {
      lines += fmt::format("{}: {}\n", printable(key), brief(value));
    }
  }
  return lines + tables;
}

}  // namespace prodrome
