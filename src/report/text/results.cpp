#include <fmt/core.h>

#include "prodrome/core/text.hpp"
#include "prodrome/report/text.hpp"
#include "report/breakdowns.hpp"
#include "report/columns.hpp"
#include "report/explanations.hpp"
#include "report/text/layout.hpp"

namespace prodrome {
using namespace terminal;
namespace {

template <class Struct>
std::string table_text(const std::vector<MetricRow<Struct>>& rows, const Row& names = {"subject"}) {
  MetricTable table = metric_table(rows, &FieldInfo::terminal, "-");
  Row& head = *table.rows.insert(table.rows.begin(), names);
  for (const Heading& heading : table.headings) head.emplace_back(heading.title);
  return aligned(table.rows, names.size());
}

/// The table of a part that the subjects have, if they do.
template <class Part, class Owner>
std::string part_table(const Results& results, std::optional<Part> Owner::*part, Places places,
                       const std::string& title) {
  std::vector<MetricRow<Part>> rows;
  for (const SubjectMetrics& subject : results.subjects) {
    if (const std::optional<Part>& own = subject.*part)
      rows.push_back({{subject.subject}, &*own, places});
  }
  return rows.empty() ? "" : "\n" + title + "\n" + table_text(rows);
}

std::string forecast_text(const Results& results) {
  std::vector<MetricRow<ForecastMetrics>> rows;
  for (const SubjectMetrics& subject : results.subjects) {
    if (subject.forecast) rows.push_back({{subject.subject}, &*subject.forecast});
  }
  const auto& mean = results.cohort.mean_over_subjects.forecast;
  if (rows.empty() || !mean) return "";
  if (rows.size() > 1) rows.push_back({{"mean"}, &*mean, kInMean});
  std::string text =
      "\nAs forecasts: the area under sensitivity against time in warning, and Brier skills:\n" +
      table_text(rows) + (mean->brier_caveat ? wrapped("Note: " + *mean->brier_caveat + ".") : "");
  if (const auto& levels = results.cohort.pooled.risk_levels) {
    std::vector<MetricRow<RiskLevelMetrics>> by_level;
    by_level.reserve(levels->size());
    for (const RiskLevelMetrics& level : *levels) by_level.push_back({{level.level}, &level});
    text += "\nBy the level of risk:\n" + table_text(by_level, {"risk"});
  }
  return text + "\nAs warnings, which are extended and so can last long with few false alarms:";
}

std::string context_text(const Results& results) {
  const std::span<const StateMetrics> states = kByContext.states_of(results);
  if (states.empty()) return "";
  std::vector<MetricRow<StateMetrics>> rows;
  rows.reserve(states.size());
  for (const StateMetrics& state : states)
    rows.push_back({{state.context.value_or(""), state.state}, &state});
  return fmt::format("\n{}:\n{}", kByContext.title, table_text(rows, {"context", "state"}));
}

std::string text_of(const Results& results) {
  std::vector<MetricRow<Metrics>> rows;
  std::vector<std::string> left_out;
  for (const SubjectMetrics& subject : results.subjects) {
    rows.push_back({{subject.subject}, &subject});
    if (!subject.excluded.empty())
      left_out.push_back(fmt::format("{}: {}", subject.subject, subject.excluded.size()));
  }
  if (results.subjects.size() > 1) {
    rows.push_back({{"pooled"}, &results.cohort.pooled, kInPooled});
    rows.push_back({{"mean"}, &results.cohort.mean_over_subjects, kInMean});
  }
  std::vector<std::string> flags;
  for (const Flag flag : results.flags())
    flags.push_back(fmt::format("{}: {}", flag_name(flag), flag_meaning(flag)));
  const std::string reached = rate_beside_target(results);
  return synthetic_banner(results) + wrapped(results.verdict().text) +
         (results.is_forecast() ? forecast_text(results) : "") + "\n" + table_text(rows) +
         (reached.empty() ? "" : "\n" + wrapped(reached)) + context_text(results) +
         part_table(results, &Metrics::level_2, kInLevel2, "The second level of alarm:") +
         part_table(
             results, &Metrics::per_window, kInSubject,
             "Counted per window, with no silence after a firing. These are not alarm rates:") +
         (flags.empty() ? "\nFlags: none\n" : section("Flags:", flags)) +
         section("Recordings left out (the results file says why):", left_out) +
         caveats_text(results);
}

}  // namespace

std::string results_text(const Json& results) { return text_of(from_json<Results>(results)); }

std::string report_text(const Json& report) {
  std::string text;
  for (const Json& run : report.at("runs").items())
    text += wrapped(run.get<std::string>("name") + ": " + run.get<std::string>("verdict")) + "\n";
  std::vector<Row> rows;
  for (const Json& row : report.at("table").items()) rows.push_back(row.as_vector<std::string>());
  return text + aligned(rows, report.at("runs").items().size() > 1 ? 2 : 1);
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

}  // namespace prodrome
