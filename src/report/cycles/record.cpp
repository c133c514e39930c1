#include "report/cycles/record.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "report/wording.hpp"
#include "scoring/time_set.hpp"

namespace prodrome {
namespace {

TimeSet observed_time(const Trace& trace) {
  std::vector<Interval> spans = observed_spans(trace.subject);
  if (spans.empty()) {
    spans.reserve(trace.scores.size());
    for (const Score& score : trace.scores)
      spans.push_back({score.time_s - trace.timing.step_s, score.time_s});
  }
  return TimeSet(std::move(spans));
}

/// A phase does not carry across a join of unknown spacing.
std::vector<Interval> longest_part(const TimeSet& time, const Subject& subject) {
  std::vector<std::vector<Interval>> parts(subject.joins_s.size() + 1);
  std::vector<double> lengths_s(parts.size());
  for (const Interval& span : time.intervals()) {
    const std::size_t part = subject.part_at(span.end_s);
    parts[part].push_back(span);
    lengths_s[part] += span.length_s();
  }
  return parts[std::ranges::max_element(lengths_s) - lengths_s.begin()];
}

/// A seizure soon after a long gap seems to lead even if it follows one that the gap hid. With a
/// device that is put on each morning, that would look like a daily cycle.
std::vector<Interval> where_leads_are_known(std::vector<Interval> spans, Duration lead_gap) {
  for (std::size_t i = 1; i < spans.size(); ++i) {
    if (spans[i].start_s - spans[i - 1].end_s >= lead_gap.seconds)
      spans[i].start_s += lead_gap.seconds;
  }
  std::erase_if(spans, [](const Interval& span) { return span.length_s() <= kTimeTolerance; });
  return spans;
}

}  // namespace

OnsetRecord onset_record(const Trace& trace, Duration lead_gap, bool has_wall_clock) {
  const Subject& subject = trace.subject;
  OnsetRecord record{where_leads_are_known(longest_part(observed_time(trace), subject), lead_gap)};
  if (record.observed.empty()) return record;
  for (const Cluster& cluster : trace.clusters) {
    if (lies_in(record.observed, cluster.onset_s)) record.onsets_s.push_back(cluster.onset_s);
  }
  if (!subject.joins_s.empty())
    record.notes.emplace_back("Only the longest part between joins of unknown spacing is used.");
  if (const std::size_t others = trace.clusters.size() - record.onsets_s.size(); others > 0) {
    record.notes.push_back(fmt::format("{} outside the observed time {} left out.",
                                       counted(others, "lead seizure"),
                                       others == 1 ? "is" : "are"));
  }

  const Interval first = record.observed.front();
  const double middle_s = std::midpoint(first.start_s, first.end_s);
  const std::optional<double> clock_s = has_wall_clock ? subject.clock_at(middle_s) : std::nullopt;
  record.has_wall_clock = clock_s.has_value();
  const double ahead_s = clock_s.value_or(middle_s) - middle_s;
  const double origin_s =
      std::floor((first.start_s + ahead_s) / kSecondsPerDay) * kSecondsPerDay - ahead_s;
  for (Interval& span : record.observed) span = {span.start_s - origin_s, span.end_s - origin_s};
  for (double& onset_s : record.onsets_s) onset_s -= origin_s;
  return record;
}

}  // namespace prodrome
