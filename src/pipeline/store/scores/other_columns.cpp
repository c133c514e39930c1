#include "pipeline/store/scores/other_columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

/// Nothing if the cell holds no time.
std::optional<TimeCell> time_in(const Table& table, std::size_t column) {
  try {
    return table.is_missing(column) ? std::nullopt : std::optional(table.moment(column));
  } catch (const Error&) {
    return std::nullopt;
  }
}

bool names_recordings(const std::string& header) {
  std::string name = plain_column_name(header);
  std::erase(name, '_');
  for (const std::string_view kind : split("file recording record session edf run", ' ')) {
    for (const std::string_view ending : split(" id name path number no index idx", ' ')) {
      if (name == std::string(kind).append(ending)) return true;
    }
  }
  return false;
}

}  // namespace

void OtherColumns::compare_times(const Table& table, const ScoreColumns& columns, double time_s) {
  const std::string& name = table.header()[columns.time];
  const auto is_same = [&](std::size_t c) { return table.cell(c) == table.cell(columns.time); };
  if (columns.start && is_same(*columns.start) &&
      std::ranges::none_of(columns.other_times, is_same)) {
    table.fail(fmt::format("{} equals {}, so each score would be dated before its window has ended",
                           quote(name), quote(table.header()[*columns.start])),
               "Give each window's end as its time.");
  }
  for (const std::size_t column : columns.other_times) {
    const auto other = time_in(table, column);
    if (!other) continue;
    const double lead_s = other->seconds - other->utc_offset_s.value_or(0) - time_s;
    // A column that is always a little later may be the window's end. One that is always earlier,
    // or is on another clock, adds nothing.
    const TimeCell own = table.moment(columns.time);
    const double later_s = other->seconds - own.seconds;
    const bool may_be_end =
        later_s > 1e-3 && later_s <= kSecondsPerDay && other->utc_offset_s == own.utc_offset_s;
    // Times that start again fall behind a column that goes on. Dates are often cut to minutes.
    const double drift_s = lead_s - leads_s_.try_emplace(column, lead_s).first->second;
    if (!may_be_end && std::abs(drift_s) <= (other->is_date ? 60 : 1)) continue;
    table.fail(fmt::format("the columns {} and {} give the score different times", quote(name),
                           quote(table.header()[column])),
               "Keep the one that has each window's end on the subject's whole timeline, and "
               "remove or rename the other.");
  }
}

void OtherColumns::add(const Table& table, const ScoreColumns& columns, int run, double time_s) {
  compare_times(table, columns, time_s);
  // A column with more values than a subject has files is no column of files.
  constexpr std::size_t kMostParts = 10'000;
  for (const std::size_t column : columns.unused) {
    Parts& parts = parts_[{column, run}];
    if (parts.are_too_many) continue;
    const std::string& value = table.cell(column);
    const auto [entry, is_new] = parts.spans.try_emplace(value, Interval{time_s, time_s});
    Interval& span = entry->second;
    span = {std::min(span.start_s, time_s), std::max(span.end_s, time_s)};
    ++parts.rows;
    if (is_new || value != parts.last) ++parts.blocks;
    parts.last = value;
    if (parts.spans.size() > kMostParts) parts = {.are_too_many = true};
  }
}

void OtherColumns::check_parts(const Table& table) const {
  for (const auto& [key, parts] : parts_) {
    std::vector<Interval> spans;
    spans.reserve(parts.spans.size());
    for (const auto& entry : parts.spans) spans.push_back(entry.second);
    std::ranges::sort(spans, {}, &Interval::start_s);
    const auto overlap = [](Interval a, Interval b) { return b.start_s < a.end_s; };
    if (std::ranges::adjacent_find(spans, overlap) == spans.end()) continue;
    // Rows that are sorted by their class overlap too, but they do not all start together.
    const double longest_s = std::ranges::max(spans, {}, &Interval::length_s).length_s();
    const bool start_together = spans.back().start_s - spans.front().start_s <= longest_s / 50;
    const std::string& name = table.header()[key.first];
    const bool starts_again =
        parts.blocks == spans.size()
            ? start_together || names_recordings(name)
            : names_recordings(name) && parts.blocks * kShortestBlock > parts.rows;
    if (!starts_again) continue;
    throw Error(fmt::format("the times start again with each value of the column {}", quote(name)),
                "If it names recordings, count the times on the subject's whole timeline, or give "
                "dates. If it names repeats of one experiment, call it `repeat`. If it names "
                "models, keep the rows of one.");
  }
}

}  // namespace prodrome
