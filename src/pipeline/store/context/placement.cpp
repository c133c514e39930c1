#include "pipeline/store/context/placement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "dataset/seizures/data_clock.hpp"
#include "prodrome/core/duration.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

/// Throws unless the seconds of `table` can only be seconds from the start of `file`, or from the
/// start of the timeline if that is null.
void check_elapsed(const ContextTable& table, const DataClock& clock, const Recording* file) {
  const Subject& subject = clock.subject();
  if (file == nullptr && !subject.joins_s.empty()) {
    throw Error(fmt::format("the spacing of {}'s recordings is unknown", subject.name),
                "Add a file column, and count start and end from the start of that file.");
  }
  if (subject.recordings.empty() && subject.zero_clock_s) {
    throw Error("the data's times are dates, and the context's are not",
                "Write the times of both in the same way.");
  }
  if (!table.may_be_times_of_day) return;
  const auto zero_s = clock.clock_at(file != nullptr ? file->whole().start_s : 0);
  if (zero_s && std::fmod(*zero_s, kSecondsPerDay) != 0) {
    throw Error("the times could be times of day, or could count from the start of the recording",
                "Give seconds, or add the date to each time of day.");
  }
}

Interval place_row(const ContextTable& table, const ContextRow& row, const DataClock& clock) {
  const std::string& name = table.recordings[row.recording];
  const bool has_dates = table.clock.has_dates();
  const Recording* file = name.empty() ? nullptr : clock.find_recording(name);
  const Subject& subject = clock.subject();
  if (!name.empty() && file == nullptr) {
    const auto is_it = [&](const Exclusion& other) {
      return file_key(other.name) == file_key(name);
    };
    if (std::ranges::any_of(subject.excluded, is_it)) return {};
    // A date says where a row lies, whatever its file is called.
    if (!has_dates || !subject.joins_s.empty()) {
      const std::vector<std::string> names = names_of(subject).recordings;
      throw Error(fmt::format("{} has no recording {}", subject.name, quote(name)),
                  names.empty() ? "For data without files, remove the column of files, and give "
                                  "start and end on the timeline."
                                : suggest(name, names));
    }
  }
  if (!has_dates) check_elapsed(table, clock, file);
  const auto place = [&](double time_s) {
    if (has_dates) return clock.place({time_s, true, table.clock.utc_offset_s()}, file);
    return (file != nullptr ? file->whole().start_s : 0) + time_s;
  };
  Interval span{place(row.span.start_s), place(row.span.end_s)};
  // A hypnogram's last epoch often outlasts its file, and would overlap the next file's first.
  if (file != nullptr && (!has_dates || !subject.joins_s.empty())) {
    span = {std::max(span.start_s, file->whole().start_s),
            std::min(span.end_s, file->whole().end_s)};
  }
  return span;
}

/// A span with the row that it comes from.
struct Entry {
  ContextSpan span;
  const PlacedContext* part = nullptr;
  std::uint32_t row = 0;

  [[nodiscard]] std::string place() const { return part->table->place_of(part->listed->rows[row]); }
};

[[noreturn]] void refuse_overlap(const ContextHeading& heading, const Entry& earlier,
                                 const Entry& later) {
  const auto shown = [&](const Entry& entry) {
    return heading.states.empty()
               ? format_number(entry.span.value)
               : quote(heading.states[static_cast<std::size_t>(entry.span.value)]);
  };
  throw Error(later.place(),
              fmt::format("the row gives {} the value {}, and it overlaps a row that gives {} ({})",
                          quote(heading.name), shown(later), shown(earlier), earlier.place()),
              "End each row where the next starts, and count times on the subject's whole "
              "timeline. Give things that can hold at once a column each.");
}

}  // namespace

PlacedContext place_context(const ContextTable& table, const ListedContext& listed,
                            const Subject& subject, const std::string& zone) {
  const DataClock clock(subject, std::nullopt, zone);
  PlacedContext placed{&table, &listed};
  placed.spans.reserve(listed.rows.size());
  for (const ContextRow& row : listed.rows) {
    try {
      placed.spans.push_back(place_row(table, row, clock));
    } catch (Error& error) {
      error.add_place(table.place_of(row));
      throw;
    }
  }
  return placed;
}

ContextColumn merge_context(const ContextTables& tables, std::size_t column,
                            const std::vector<PlacedContext>& parts) {
  std::vector<Entry> entries;
  for (const PlacedContext& part : parts) {
    for (const ContextCell& cell : part.listed->cells[column]) {
      const Interval span = part.spans[cell.row];
      if (span.length_s() > kTimeTolerance)
        entries.push_back({{span.start_s, span.end_s, cell.value}, &part, cell.row});
    }
  }
  std::ranges::stable_sort(entries, {}, [](const Entry& entry) { return entry.span.start_s; });

  const ContextHeading& heading = tables.columns[column];
  ContextColumn merged{heading.name, heading.states};
  // Of the entries so far, this one ends last.
  const Entry* last = nullptr;
  for (const Entry& entry : entries) {
    ContextSpan span = entry.span;
    if (last != nullptr && span.start_s <= last->span.end_s + kTimeTolerance) {
      if (span.value == last->span.value) {
        if (span.end_s > last->span.end_s) last = &entry;
        merged.spans.back().end_s = last->span.end_s;
        continue;
      }
      if (span.start_s < last->span.end_s - kTimeTolerance) refuse_overlap(heading, *last, entry);
      span.start_s = last->span.end_s;
    }
    merged.spans.push_back(span);
    last = &entry;
  }
  return merged;
}

}  // namespace prodrome
