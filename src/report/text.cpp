#include "prodrome/report/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "prodrome/core/flags.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

using Row = std::vector<std::string>;

/// Text from a user's file must not steer the terminal.
std::string printable(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return c < 0x20 || c == 0x7f; }, '?');
  return text;
}

std::size_t width_of(const std::string& text) {
  return std::count_if(text.begin(), text.end(),
                       [](unsigned char c) { return (c & 0xC0U) != 0x80; });
}

/// The first column to the left, the others to the right.
std::string aligned(const std::vector<Row>& rows) {
  std::vector<std::size_t> widths;
  for (const Row& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t c = 0; c < row.size(); ++c) widths[c] = std::max(widths[c], width_of(row[c]));
  }
  std::string text;
  for (const Row& row : rows) {
    for (std::size_t c = 0; c < row.size(); ++c) {
      const std::string padding(widths[c] - width_of(row[c]), ' ');
      text += c == 0 ? printable(row[c]) + padding : "  " + padding + printable(row[c]);
    }
    text.erase(text.find_last_not_of(' ') + 1) += '\n';
  }
  return text;
}

struct Column {
  const char* key;
  const char* title;
  /// Decimals; or -1 for a count, which has one only as a mean; or -2 for a probability.
  int decimals;
  double scale = 1;
};

std::string cell(const Json& object, const Column& column) {
  const Json* value = object.find(column.key);
  if (value == nullptr) return "";
  if (value->is_null()) return "-";
  const double number = value->as<double>() * column.scale;
  if (column.decimals == -2) return fmt::format("{:.2g}", number);
  const int decimals = column.decimals >= 0           ? column.decimals
                       : number == std::round(number) ? 0
                                                      : 1;
  return fmt::format("{:.{}f}", number, decimals);
}

/// A row for each subject, then one for each of `footers`.
std::string subject_table(const Json& document, const std::vector<Column>& columns,
                          const Json::Object& footers) {
  std::vector<Row> rows = {{"subject"}};
  for (const Column& column : columns) rows.front().emplace_back(column.title);
  const auto add = [&](const std::string& name, const Json& object) {
    Row& row = rows.emplace_back(Row{name});
    for (const Column& column : columns) row.push_back(cell(object, column));
  };
  for (const Json& subject : document.at("subjects").items())
    add(subject.get<std::string>("subject"), subject);
  for (const auto& [name, object] : footers) add(name, object);
  return aligned(rows);
}

/// The table of an object that each subject has under `key`, if they do.
std::string part_table(const Json& document, const char* key, const std::string& title,
                       const std::vector<Column>& columns) {
  Json::Array parts;
  for (const Json& subject : document.at("subjects").items()) {
    const Json* part = subject.find(key);
    if (part != nullptr && !part->is_null())
      parts.emplace_back(*part)["subject"] = subject.at("subject");
  }
  return parts.empty() ? ""
                       : "\n" + title + "\n" +
                             subject_table(Json::object({{"subjects", parts}}), columns, {});
}

std::string section(const std::string& title, const std::vector<std::string>& lines) {
  std::string text = lines.empty() ? "" : "\n" + title + "\n";
  for (const std::string& line : lines) text += "  " + printable(line) + "\n";
  return text;
}

std::vector<std::string> reasons(const Json& exclusions, const std::string& prefix = "") {
  std::vector<std::string> lines;
  for (const Json& item : exclusions.items()) {
    lines.push_back(prefix + item.get<std::string>("name") + ": " +
                    item.get<std::string>("reason"));
  }
  return lines;
}

std::string caveats(const Json& document) {
  return section("Not evaluated:", reasons(document.at("not_evaluated"))) +
         section("Failed:", reasons(document.at("failed"))) +
         section("Notes:", document.get_vector<std::string>("notes"));
}

std::string synthetic_banner(const Json& document) {
  return document.get<bool>("synthetic")
             ? "The data is synthetic: these figures say nothing about real seizures.\n\n"
             : "";
}

std::string brief(const Json& value) {
  constexpr std::size_t kLongest = 200;
  const std::string text = value.is_string() ? value.as<std::string>() : value.dump();
  if (text.size() <= kLongest || value.is_string()) return printable(text);
  return value.is_array() ? fmt::format("{} items (see --json)", value.items().size())
                          : "see --json";
}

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

std::string results_text(const Json& results) {
  std::vector<Column> columns = {
      {"lead_seizures", "lead seizures", -1},  {"predicted", "predicted", -1},
      {"sensitivity", "sensitivity", 3},       {"false_alarms", "false alarms", -1},
      {"interictal_hours", "interictal h", 2}, {"false_alarms_per_hour", "false alarms/h", 3},
      {"time_in_warning", "in warning", 3},    {"p_analytic", "p analytic", -2},
      {"p_surrogate", "p surrogate", -2},      {"window_auc", "window AUC", 3}};
  const Json& cohort = results.at("cohort");
  const Json& mean = cohort.at("mean_over_subjects");
  if (!mean.at("clip_auc").is_null()) columns.push_back({"clip_auc", "clip AUC", 3});
  Json::Object footers;
  if (cohort.get<int>("subjects") > 1) footers = {{"pooled", cohort.at("pooled")}, {"mean", mean}};

  std::vector<std::string> flags;
  for (const Flag flag : Flags::from_names(results.get_vector<std::string>("flags"))) {
    flags.push_back(fmt::format("{}: {}", flag_name(flag), flag_meaning(flag)));
  }
  std::vector<std::string> left_out;
  for (const Json& subject : results.at("subjects").items()) {
    const std::size_t files = subject.at("excluded").items().size();
    if (files > 0)
      left_out.push_back(fmt::format("{}: {}", subject.get<std::string>("subject"), files));
  }
  const std::vector<Column> per_window = {{"seizures", "seizures", -1},
                                          {"seizures_flagged", "flagged", -1},
                                          {"window_sensitivity", "window sensitivity", 3},
                                          {"window_specificity", "window specificity", 4},
                                          {"false_positives_per_hour", "false positives/h", 2}};
  return synthetic_banner(results) + subject_table(results, columns, footers) +
         part_table(results, "level_2",
                    "The second level of alarm:", {columns.begin(), columns.begin() + 8}) +
         part_table(
             results, "per_window",
             "Counted per window, with no silence after a firing. These are not alarm rates:",
             per_window) +
         (flags.empty() ? "\nFlags: none\n" : section("Flags:", flags)) +
         section("Recordings left out (the results file says why):", left_out) + caveats(results);
}

std::string sweep_text(const Json& sweep) {
  const auto describe = [](const Json& setting) {
    std::vector<std::string> parts;
    for (const auto& [key, value] : setting.members()) parts.push_back(key + "=" + brief(value));
    return join(parts, " ");
  };
  const Json& best = sweep.at("best_for_cohort");
  std::vector<std::string> own;
  for (const Json& subject : sweep.at("best_per_subject").at("subjects").items()) {
    own.push_back(subject.get<std::string>("subject") + ": " + describe(subject.at("setting")));
  }
  return fmt::format("The best of {} settings by {}: {}\n\n", sweep.get<int>("settings_tried"),
                     sweep.get<std::string>("chosen_by"), describe(best.at("setting"))) +
         results_text(best) +
         section("The best for each subject:", own.size() > 1 ? own : std::vector<std::string>());
}

std::string audit_text(const Json& audit) {
  std::string text;
  for (const Json& subject : audit.at("subjects").items()) {
    text += printable(subject.get<std::string>("subject") + ": " +
                      subject.get<std::string>("verdict")) +
            "\n";
    for (const Json& finding : subject.at("findings").items()) {
      text += (finding.at("concern") == true ? "  ! " : "  - ") +
              printable(finding.get<std::string>("text")) + "\n";
    }
    text += '\n';
  }
  return synthetic_banner(audit) + text + "! marks a concern.\n" + caveats(audit);
}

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
         caveats(plan);
}

std::string cohort_text(const Json& cohort) {
  std::vector<std::string> blocked;
  std::vector<std::string> files;
  std::vector<std::string> seizures;
  std::vector<std::string> notes;
  for (const Json& subject : cohort.at("subjects").items()) {
    const std::string prefix = subject.get<std::string>("subject") + ": ";
    if (const auto why = subject.get_optional<std::string>("not_evaluated_because"))
      blocked.push_back(prefix + *why);
    for (std::string& line : reasons(subject.at("excluded"), prefix))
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
  return synthetic_banner(cohort) +
         subject_table(cohort,
                       {{"recordings", "recordings", -1},
                        {"recorded_seconds", "seconds", 0},
                        {"recorded_seconds", "hours", 1, 1.0 / 3600},
                        {"seizures", "seizures", -1},
                        {"lead_seizures", "lead", -1},
                        {"used_seizures", "used", -1},
                        {"preictal_windows", "preictal windows", -1},
                        {"interictal_windows", "interictal windows", -1}},
                       {{"total", cohort.at("totals")}}) +
         section("Subjects that would not be evaluated:", blocked) +
         section("Recordings left out:", files) +
         section("Seizures without a preictal period:", seizures) +
         section("Notes on subjects:", notes) + caveats(cohort);
}

std::string inspection_text(const Json& inspection) {
  std::string lines;
  std::string tables;
  for (const auto& [key, value] : inspection.members()) {
    if (key == "format" || key == "version" || key == "tool_version") continue;
    if (value.is_array() && !value.items().empty() && (key == "signals" || key == "annotations")) {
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
