#include "report/page/subject_rows.hpp"

#include <algorithm>

#include "report/explanations.hpp"

namespace prodrome {

PageTable with_head(const std::vector<std::string>& names, const MetricTable& metrics) {
  PageTable table{{names}, names.size()};
  table.brief_head = names;
  for (const Heading& heading : metrics.headings) {
    table.rows[0].emplace_back(heading.title);
    table.brief_head.emplace_back(heading.brief);
  }
  table.rows.insert(table.rows.end(), metrics.rows.begin(), metrics.rows.end());
  return table;
}

void add_exact_intervals(const std::vector<MetricRow<Metrics>>& rows, PageTable& table) {
  const auto fill = [&](std::string_view key, ShownInterval (*interval_of)(const EventMetrics&)) {
    const Heading& heading = field_of<Metrics>(key).page;
    const auto column = std::ranges::find(table.rows[0], heading.title) - table.rows[0].begin();
    if (column == std::ssize(table.rows[0])) return;
    for (std::size_t r = 0; r < rows.size(); ++r) {
      const ShownInterval interval = interval_of(*rows[r].metrics);
      std::string& cell = table.rows[r + 1].at(column);
      if (!interval.is_exact || cell != kUndefined) continue;
      cell = metric_text(to_json(interval.bounds, kAnywhere), heading.decimals, kUndefined) + "*";
      table.note =
          " A star marks an exact interval, which assumes that nothing drifts and may be too "
          "narrow: there were too few parts of the record to tell.";
    }
  };
  fill("sensitivity_robust_interval", shown_sensitivity_interval);
  fill("false_alarms_per_hour_robust_interval", shown_rate_interval);
}

std::string cohort_note(const std::vector<RunContent>& runs) {
  std::string note;
  if (std::ranges::any_of(runs, [](const RunContent& run) { return run.subjects.size() > 1; })) {
    note +=
        " The pooled row divides summed counts, and its intervals allow for differences between "
        "subjects. The mean row averages the subjects.";
  }
  for (const RunContent& run : runs) {
    if (const std::string reached = rate_beside_target(run.results); !reached.empty())
      note += " " + (runs.size() > 1 ? run.name + ": " : "") + reached;
  }
  if (std::ranges::any_of(runs, &RunContent::has_repeats))
    note += " With several repeats, each value is the mean over them.";
  return note;
}

}  // namespace prodrome
