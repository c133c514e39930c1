#include <fmt/core.h>

#include <array>

#include "prodrome/report/text.hpp"
#include "report/columns.hpp"
#include "report/text/layout.hpp"

namespace prodrome {
using namespace terminal;
namespace {

struct Column {
  const char* key;
  const char* title;
  int decimals = kCount;
  double scale = 1;
};

constexpr std::array<Column, 8> kColumns = {{{"recordings", "recordings"},
                                             {"recorded_seconds", "seconds", 0},
                                             {"recorded_seconds", "hours", 1, 1.0 / 3600},
                                             {"seizures", "seizures"},
                                             {"lead_seizures", "lead"},
                                             {"used_seizures", "used"},
                                             {"preictal_windows", "preictal windows"},
                                             {"interictal_windows", "interictal windows"}}};

Row row_of(const std::string& name, const Json& counts) {
  Row row = {name};
  for (const Column& column : kColumns) {
    const auto value = counts.get_optional<double>(column.key);
    row.push_back(figure_text(value ? Json(*value * column.scale) : Json(), column.decimals,
                              counts.find(column.key) != nullptr ? "-" : ""));
  }
  return row;
}

}  // namespace

std::string cohort_text(const Json& cohort) {
  std::vector<std::string> blocked;
  std::vector<std::string> files;
  std::vector<std::string> seizures;
  std::vector<std::string> notes;
  std::vector<Row> rows = {{"subject"}};
  for (const Column& column : kColumns) rows.front().emplace_back(column.title);
  for (const Json& subject : cohort.at("subjects").items()) {
    rows.push_back(row_of(subject.get<std::string>("subject"), subject));
    const std::string prefix = subject.get<std::string>("subject") + ": ";
    if (const auto why = subject.get_optional<std::string>("not_evaluated_because"))
      blocked.push_back(prefix + *why);
    for (std::string& line : reasons(exclusions_from_json(subject.at("excluded")), prefix))
      files.push_back(std::move(line));
    for (const Json& seizure : subject.at("seizure_list").items()) {
      if (seizure.get<bool>("used")) continue;
      const auto file = seizure.get_optional<std::string>("recording");
      seizures.push_back(fmt::format("{}{} s{}: {}", prefix, seizure.get<double>("onset"),
                                     file ? " (" + *file + ")" : "",
                                     seizure.get<std::string>("reason")));
    }
    for (const auto& note : subject.get_vector<std::string>("notes"))
      notes.push_back(prefix + note);
  }
  rows.push_back(row_of("total", cohort.at("totals")));
  const auto caveats = from_json<Caveats>(cohort);
  return synthetic_banner(caveats) + aligned(rows) +
         section("Subjects that would not be evaluated:", blocked) +
         section("Recordings left out:", files) +
         section("Seizures without a preictal period:", seizures) +
         section("Notes on subjects:", notes) + caveats_text(caveats);
}

}  // namespace prodrome
