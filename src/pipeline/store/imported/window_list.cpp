#include "pipeline/store/imported/window_list.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "formats/tables/span_columns.hpp"
#include "pipeline/job/cohort.hpp"
#include "pipeline/job/input.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/dataset/seizure_table.hpp"

namespace prodrome::imported {
namespace {

using Column = std::optional<std::size_t>;

const ColumnNames kStart = {"start", "start_time", "window_start"};
const ColumnNames kEnd = {"end", "end_time", "window_end"};
const ColumnNames kLabel = {"label", "class", "target"};
const ColumnNames kClip = {"clip", "file", "filename", "image", "segment"};

}  // namespace

Table open_window_table(const std::filesystem::path& path) {
  ColumnNames start_or_label = kStart;
  start_or_label.insert(start_or_label.end(), kLabel.begin(), kLabel.end());
  start_or_label.emplace_back("clip");
  try {
    return {path, {start_or_label}};
  } catch (const Error&) {
    // A column `time` does not say whether it is the start, and then the row would see the future.
    return {path, {kStart, kEnd}};
  }
}

WindowList read_window_list(const std::filesystem::path& path, const std::string& subject) {
  Table table = open_window_table(path);
  const SpanColumns times(table, {kStart, kEnd, {"duration"}});
  const Column name = table.find(subject_column_names());
  const Column group = table.find({"group", "group_id"});
  const Column label = table.find(kLabel);
  const Column clip = table.find(kClip);
  if (times.start && !times.end && !times.duration)
    throw Error(path.string(), "the windows have no end", "Add a column end or duration.");

  WindowList list{path};
  list.has_times = times.start.has_value();
  if (times.start) list.clock = OneClock(table, *times.start, name);
  list.has_groups = group.has_value();
  list.has_labels = label || !list.has_times;
  const std::array known = {times.start, times.end, times.duration, times.date,
                            name,        group,     label,          clip};
  for (std::size_t c = 0; c < table.width(); ++c) {
    if (std::ranges::count(known, Column(c)) > 0) continue;
    list.other_columns.push_back(c);
    list.other_names.push_back(table.header()[c]);
  }

  const auto cell = [&](Column column) {
    return !column || table.is_missing(*column) ? std::string() : table.text(*column);
  };
  SubjectSpelling spelling;
  for (; table.next(); ++list.rows) {
    const std::string& whose = name ? spelling.of(table.text(*name)) : subject;
    const auto [entry, is_new] = list.by_subject.try_emplace(whose);
    if (is_new) at_place(table.place(), [&] { check_path_component(whose); });
    Interval span;
    if (list.has_times)
      std::tie(span.start_s, span.end_s) = times.read(table, list.clock, "window");
    entry->second.push_back({list.rows, span, cell(group), cell(clip), cell(label)});
  }
  return list;
}

}  // namespace prodrome::imported
