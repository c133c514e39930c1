#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <map>
#include <span>

#include "prodrome/core/text.hpp"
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
    row.push_back(metric_text(value ? Json(*value * column.scale) : Json(), column.decimals,
                              counts.find(column.key) != nullptr ? "-" : ""));
  }
  return row;
}

/// For each text, a line with all the names that have it.
class Gathered {
 public:
  void add(const std::string& name, const std::string& text) {
    if (!names_.contains(text)) texts_.push_back(text);
    names_[text].push_back(name);
  }

  [[nodiscard]] std::vector<std::string> lines(const std::string& prefix = "") const {
    std::vector<std::string> all;
    all.reserve(texts_.size());
    for (const std::string& text : texts_)
      all.push_back(fmt::format("{}{}: {}", prefix, join(names_.at(text)), text));
    return all;
  }

 private:
  std::vector<std::string> texts_;
  std::map<std::string, std::vector<std::string>> names_;
};

std::string clocks_and_channels(const Json& cohort) {
  Gathered clocks;
  Gathered channels;
  std::vector<std::string> left_out;
  for (const Json& subject : cohort.at("subjects").items()) {
    const auto name = subject.get<std::string>("subject");
    if (const auto clock = subject.get_optional<std::string>("clock")) clocks.add(name, *clock);
    if (const auto used = subject.get_vector<std::string>("channels"); !used.empty())
      channels.add(name, join(used));
    const Json* others = subject.find("channels_left_out");
    if (others == nullptr) continue;
    Gathered by_reason;
    for (const Exclusion& item : exclusions_from_json(*others))
      by_reason.add(item.name, item.reason);
    for (std::string& line : by_reason.lines(name + ": ")) left_out.push_back(std::move(line));
  }
  return section("Start times:", clocks.lines()) + section("Channels:", channels.lines()) +
         section("Channels left out:", left_out);
}

/// The items under a key that the documents of earlier releases lack.
Json::Array items_at(const Json& object, const char* key) {
  const Json* found = object.find(key);
  return found != nullptr ? found->items() : Json::Array();
}

/// Tables with the same columns are shown once.
std::string tables_text(const Json& cohort) {
  std::map<std::string, std::vector<std::string>> files;
  std::vector<Json> distinct;
  Gathered times;
  for (const Json& subject : cohort.at("subjects").items()) {
    for (const Json& table : items_at(subject, "tables")) {
      std::vector<std::string>& own = files[table.at("columns").dump()];
      if (own.empty()) distinct.push_back(table);
      if (own.empty() || own.back() != table.get<std::string>("file"))
        own.push_back(table.get<std::string>("file"));
      times.add(subject.get<std::string>("subject"), table.get<std::string>("times"));
    }
  }
  std::string text;
  for (const Json& table : distinct) {
    Gathered roles;
    for (const Json& column : table.at("columns").items())
      roles.add(quote(column.get<std::string>("header")), column.get<std::string>("role"));
    const bool has_others = files[table.at("columns").dump()].size() > 1;
    text += section(
        fmt::format("The roles of the columns in {}{}:",
                    std::filesystem::path(table.get<std::string>("file")).filename().string(),
                    has_others ? " and the tables like it" : ""),
        roles.lines());
  }
  return text + section("The seizures' times are read as:", times.lines());
}

std::string first_seizures(const Json& cohort) {
  constexpr std::size_t kShown = 3;
  std::vector<std::string> lines;
  for (const Json& subject : cohort.at("subjects").items()) {
    const Json::Array& seizures = subject.at("seizure_list").items();
    for (const Json& seizure : std::span(seizures).first(std::min(kShown, seizures.size()))) {
      const auto onset_s = seizure.get<double>("onset");
      const auto file = seizure.get_optional<std::string>("recording");
      const auto in_file_s = seizure.get_optional<double>("onset_in_recording");
      std::string when =
          seizure.get_optional<std::string>("clock").value_or(fmt::format("{:.9g} s", onset_s));
      std::ranges::replace(when, 'T', ' ');
      lines.push_back(fmt::format(
          "{}: {}, for {:.6g} s{}", subject.get<std::string>("subject"), when.substr(0, 19),
          seizure.get<double>("end") - onset_s,
          file && in_file_s ? fmt::format(", at {:.9g} s in {}", *in_file_s, *file) : ""));
    }
  }
  return section("The first seizures:", lines);
}

std::string unused_files(const Json& cohort) {
  constexpr std::size_t kShown = 5;
  std::map<std::string, std::vector<std::string>> by_reason;
  for (const Exclusion& file : exclusions_from_json(items_at(cohort, "unused_files")))
    by_reason[file.reason].push_back(file.name);
  std::vector<std::string> lines;
  for (const auto& [reason, names] : by_reason) {
    const std::size_t shown = std::min(kShown, names.size());
    lines.push_back(fmt::format(
        "{}{}: {}", join(std::span(names).first(shown)),
        shown < names.size() ? fmt::format(", and {} more that --json lists", names.size() - shown)
                             : "",
        reason));
  }
  return section("Files that are not read:", lines);
}

}  // namespace

std::string cohort_text(const Json& cohort) {
  std::vector<std::string> blocked;
  std::vector<std::string> files;
  std::vector<std::string> seizures;
  std::vector<std::string> notes;
  const auto warnings = cohort.get_vector<std::string>("notes");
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
    for (const auto& note : subject.get_vector<std::string>("notes")) {
      const auto is_it = [&](const std::string& warning) { return warning.ends_with(": " + note); };
      if (std::ranges::none_of(warnings, is_it)) notes.push_back(prefix + note);
    }
  }
  rows.push_back(row_of("total", cohort.at("totals")));
  const auto caveats = from_json<Caveats>(cohort);
  return synthetic_banner(caveats) + aligned(rows) + clocks_and_channels(cohort) +
         tables_text(cohort) + first_seizures(cohort) +
         section("Subjects that would not be evaluated:", blocked) +
         section("Recordings left out:", files) + unused_files(cohort) +
         section("Seizures without a preictal period:", seizures) +
         section("Notes on subjects:", notes) + caveats_text(caveats);
}

}  // namespace prodrome
