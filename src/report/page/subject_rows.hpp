// Tables of metrics with a row for each subject in each run, and then the cohort's.
#pragma once

#include <functional>

#include "report/columns.hpp"
#include "report/page/page_tables.hpp"

namespace prodrome {

/// `names` head the columns before the metrics.
PageTable with_head(const std::vector<std::string>& names, const MetricTable& metrics);

/// Puts the exact interval, with a star, into each cell whose robust interval is undefined.
void add_exact_intervals(const std::vector<MetricRow<Metrics>>& rows, PageTable& table);

/// The end of the note under a table of alarms or warnings: on its last rows, a target and repeats.
std::string cohort_note(const std::vector<RunContent>& runs);

/// `part` gives the metrics to show of a subject or of the cohort, or nullptr.
template <class Struct>
PageTable subject_rows(
    const std::vector<RunContent>& runs,
    const std::function<const Struct*(const RunContent&, const Metrics&)>& part,
    const std::vector<MetricColumn>& columns = columns_in<Struct>(&FieldInfo::page)) {
  using Row = std::vector<std::string>;
  std::vector<MetricRow<Struct>> rows;
  const auto add = [&](const std::string& name, const RunContent& run, const Metrics& all,
                       Places places) {
    const Struct* metrics = part(run, all);
    if (metrics == nullptr) return;
    rows.push_back({runs.size() > 1 ? Row{name, run.name} : Row{name}, metrics,
                    std::is_same_v<Struct, Metrics> ? places : kAnywhere});
  };
  for (const std::string& name : subject_names(runs)) {
    for (const RunContent& run : runs) {
      if (const SubjectContent* subject = run.find(name))
        add(name, run, subject->result, kInSubject);
    }
  }
  const std::size_t before_totals = rows.size();
  for (const RunContent& run : runs) {
    if (run.subjects.size() > 1) add("pooled", run, run.results.cohort.pooled, kInPooled);
  }
  for (const RunContent& run : runs) {
    if (run.subjects.size() > 1) add("mean", run, run.results.cohort.mean_over_subjects, kInMean);
  }

  PageTable table = with_head(runs.size() > 1 ? Row{"subject", "run"} : Row{"subject"},
                              metric_table(rows, columns, kUndefined));
  if constexpr (std::is_same_v<Struct, Metrics>) add_exact_intervals(rows, table);
  table.total_rows = rows.size() - before_totals;
  return table;
}

}  // namespace prodrome
