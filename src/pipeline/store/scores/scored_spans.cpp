#include "pipeline/store/scores/scored_spans.hpp"

#include "formats/tables/span_columns.hpp"
#include "pipeline/job/cohort.hpp"
#include "pipeline/store/scores/score_columns.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/seizure_table.hpp"

namespace prodrome {

ScoredSpans read_scored_spans(const std::filesystem::path& path, bool needs_subjects) {
  Table table = open_period_table(
      path, std::vector<ColumnNames>(needs_subjects ? 1 : 0, subject_column_names()));
  const SpanColumns times(table, period_names());
  const std::optional<std::size_t> subject = table.find(subject_column_names());
  OneClock clock(table, times.start.value(), subject);
  SubjectSpelling spelling;
  // By subject, each span's end by its start.
  std::map<std::string, std::map<double, double>> listed;
  while (table.next()) {
    std::map<double, double>& own = listed[subject ? spelling.of(table.text(*subject)) : ""];
    const auto [start_s, end_s] = times.read(table, clock, "span");
    const auto next = own.lower_bound(start_s);
    if ((next != own.end() && next->first < end_s - kTimeTolerance) ||
        (next != own.begin() && std::prev(next)->second > start_s + kTimeTolerance)) {
      table.fail("the span overlaps an earlier one of its subject",
                 "List each span once, and count times on the subject's whole timeline.");
    }
    own.emplace_hint(next, start_s, end_s);
  }
  if (listed.empty()) throw Error(path.string(), "it holds no span", "Check the file.");

  ScoredSpans all{.has_dates = clock.has_dates(), .utc_offset_s = clock.utc_offset_s()};
  for (const auto& [name, ends] : listed) {
    std::vector<Interval>& spans = all.by_subject[name];
    spans.reserve(ends.size());
    for (const auto& [start_s, end_s] : ends) spans.push_back({start_s, end_s});
  }
  const auto unused = other_columns(table, {subject, times.start, times.end, times.duration,
                                            clock.has_dates() ? times.date : std::nullopt});
  if (!unused.empty())
    all.warnings.push_back("these columns of the scored spans are not used: " + join(unused));
  if (clock.counts_days())
    all.warnings.emplace_back("the scored spans' times count days, and are read as dates");
  return all;
}

}  // namespace prodrome
