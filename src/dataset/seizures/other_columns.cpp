#include "dataset/seizures/other_columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "dataset/seizures/words.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

constexpr double kLongestS = 3600;

[[noreturn]] void refuse(const PlacedRow& seizure, const Stated& cell, const std::string& doubt,
                         const std::string& key) {
  const std::string& header = cell.column->header;
  throw Error(
      seizure.row->event.place,
      fmt::format("the column {} is not used, and its {} {}", quote(header), quote(cell.text),
                  doubt),
      fmt::format("{}If it does not matter, set {}.",
                  key.empty()
                      ? "Give each time in one column, and each seizure's recording in another. "
                      : fmt::format("To use it, set {}. ", table_setting(key, header)),
                  table_setting("ignore", Json::Array{header})));
}

/// The times on the timeline that a cell could stand for.
std::vector<double> positions_of(const Stated& cell, const PlacedRow& seizure,
                                 const DataClock& clock) {
  const double onset_s = seizure.placed.span.start_s;
  const Recording* file =
      seizure.placed.file != nullptr ? seizure.placed.file : clock.recording_at(onset_s);
  std::vector<double> found;
  const auto add_elapsed = [&](double seconds) {
    found.push_back(seconds);
    if (file != nullptr) found.push_back(file->whole().start_s + seconds);
  };
  if (cell.number) add_elapsed(*cell.number * cell.unit_s.value_or(1));
  if (!cell.written || !cell.written->time_s) return found;
  const WrittenTime& written = *cell.written;
  const double time_s = written.time_s.value_or(0);
  if (!written.has_date() && !seizure.placed.is_by_clock) add_elapsed(time_s);
  const auto clock_s = clock.clock_at(onset_s);
  if (!clock_s) return found;
  if (!written.has_date())
    found.push_back(onset_s + std::remainder(time_s - *clock_s, kSecondsPerDay));
  for (const auto& day_s : {written.day_first_s, written.month_first_s}) {
    if (day_s) found.push_back(onset_s + (*day_s + time_s - *clock_s));
  }
  return found;
}

/// Whether a column's header or values show it to hold times of its rows.
bool is_time(const Stated& cell) {
  const Topic topic = cell.column->hint.topic;
  if (cell.written) return cell.written->time_s.has_value();
  return cell.number && !cell.column->hint.counts_samples &&
         (cell.column->follows_onsets || topic == Topic::onset || topic == Topic::end ||
          topic == Topic::time);
}

/// A time of the file or clip must be one that the seizure's time can count from.
void check_origin(const PlacedRow& seizure, const Stated& cell,
                  const std::vector<double>& positions_s) {
  const Placed& placed = seizure.placed;
  if (placed.is_by_clock || cell.column->hint.topic == Topic::end || positions_s.empty()) return;
  const double origin_s = placed.file != nullptr ? placed.file->whole().start_s : 0;
  const auto is_origin = [&](double time_s) {
    return std::abs(time_s - origin_s) < 60 || (cell.number && time_s <= placed.span.start_s) ||
           std::abs(time_s - placed.span.start_s) < 60;
  };
  if (placed.file == nullptr && std::ranges::none_of(positions_s, is_origin))
    refuse(seizure, cell, "could be the start that the onset counts from", "");
}

void check_time(const PlacedRow& seizure, const Stated& cell, bool lacks_end,
                const DataClock& clock) {
  const ColumnFacts& column = *cell.column;
  const Hint& hint = column.hint;
  const std::vector<double> positions_s = positions_of(cell, seizure, clock);
  if (hint.is_of_file ||
      (hint.is_bare && hint.is_exact && (hint.topic == Topic::onset || hint.topic == Topic::end)))
    return check_origin(seizure, cell, positions_s);
  const double onset_s = seizure.placed.span.start_s;
  const auto any_in = [&](double from_s, double to_s) {
    return std::ranges::any_of(
        positions_s, [&](double s) { return from_s <= s - onset_s && s - onset_s <= to_s; });
  };
  const double slack_s =
      cell.written && !cell.written->has_seconds ? 60 : std::max(1.0, cell.unit_s.value_or(1));
  const Recording* file = clock.recording_at(onset_s);
  const double file_s = file != nullptr ? file->whole().start_s - onset_s : 0;
  if (positions_s.empty() || any_in(-slack_s, slack_s) ||
      (cell.written && any_in(file_s - 1, file_s + 1)))
    return;
  if (lacks_end && any_in(0, kLongestS)) refuse(seizure, cell, "could be the end", "end");
  if (!column.may_be_onset) return;
  if (any_in(-kBetweenOnsetsS, 0) && hint.topic != Topic::end)
    refuse(seizure, cell, "could be an earlier onset", "onset");
  // A counted onset is in doubt if a date puts the row elsewhere in the data.
  const bool is_rival =
      (hint.topic == Topic::onset && hint.is_of_seizure()) ||
      (!seizure.placed.is_by_clock && cell.form() == Form::date_and_time &&
       std::ranges::any_of(positions_s, [&](double s) { return clock.has_data_at(s); }));
  if (is_rival && !any_in(0, kLongestS))
    refuse(seizure, cell, "disagrees with " + seizure.row->onsets.front().shown(), "onset");
}

/// A number under an unknown header may be the length or the end that the table lacks, or the rest
/// of a time.
void check_number(const PlacedRow& seizure, const Stated& cell, bool lacks_end,
                  const DataClock& clock) {
  const Hint& hint = cell.column->hint;
  if (hint.topic == Topic::unit && cell.number != 0.0) {
    const auto& written = seizure.row->onsets.front().written;
    if (!written || (!written->has_seconds && hint.unit_s < 60.0))
      refuse(seizure, cell, "could be a part of a time", "");
  }
  const bool is_unknown =
      hint.topic == Topic::none || hint.topic == Topic::unit || hint.topic == Topic::duration;
  if (!lacks_end || !is_unknown || cell.column->is_counter) return;
  double length_s = cell.number.value_or(0) * cell.unit_s.value_or(1);
  if (cell.written)
    length_s = cell.written->time_s.value_or(0) / (cell.written->has_seconds ? 1 : 60);
  const double onset_s = seizure.placed.span.start_s;
  const auto is_end = [&](double s) { return s > onset_s && s <= onset_s + kLongestS; };
  if (std::ranges::any_of(positions_of(cell, seizure, clock), is_end))
    refuse(seizure, cell, "could be the end, or the duration", "end");
  // A small whole number is more likely a grade.
  if ((length_s > 5 || (length_s > 0 && length_s != std::floor(length_s))) && length_s <= kLongestS)
    refuse(seizure, cell, "could be the duration", "duration");
}

/// Whether a column could name the recordings in words or numbers of its own.
struct Naming {
  bool names_all = true;
  bool has_codes = true;
  std::set<std::string> values;

  void add(const Stated& cell, const DataClock& clock) {
    if (!values.insert(cell.text).second) return;
    names_all = names_all && clock.find_recording(cell.text) != nullptr;
    has_codes = has_codes && cell.form() == Form::text && cell.text.size() > 5 &&
                cell.text.find(' ') == std::string::npos &&
                cell.text.find_first_of("0123456789") != std::string::npos &&
                cell.text.size() == values.begin()->size();
  }
};

bool is_day_of_later_recording(const Stated& cell, const Subject& subject) {
  const auto starts_then = [&](const Recording& recording) {
    const double day_s =
        std::floor(recording.clock_s.value_or(0) / kSecondsPerDay) * kSecondsPerDay;
    return cell.written &&
           (cell.written->day_first_s == day_s || cell.written->month_first_s == day_s);
  };
  return !starts_then(subject.recordings.front()) &&
         std::ranges::any_of(subject.recordings, starts_then);
}

/// Times that count from the subject's first recording may have been meant to count from another,
/// which a run's number, a date or a code gives. An onset that no single file could hold shows that
/// they were not.
void check_parts(const std::vector<PlacedRow>& seizures, const DataClock& clock) {
  const Subject& subject = clock.subject();
  if (subject.recordings.size() < 2) return;
  double longest_s = 0;
  for (const Recording& recording : subject.recordings)
    longest_s = std::max(longest_s, recording.whole().length_s());
  for (const auto& [row, placed] : seizures) {
    if (placed.is_by_clock || placed.file != nullptr || placed.span.start_s > longest_s) return;
  }
  std::map<const ColumnFacts*, Naming> namings;
  for (const PlacedRow& seizure : seizures) {
    for (const Stated& cell : seizure.row->others) namings[cell.column.get()].add(cell, clock);
  }
  for (const PlacedRow& seizure : seizures) {
    for (const Stated& cell : seizure.row->others) {
      const Hint& hint = cell.column->hint;
      if (hint.is_foreign) continue;
      if (cell.form() == Form::date && is_day_of_later_recording(cell, subject))
        refuse(seizure, cell, "is the date of a later recording, from which the onset could count",
               "");
      const Naming& naming = namings[cell.column.get()];
      const bool says_so =
          hint.topic == Topic::part || hint.topic == Topic::day || hint.topic == Topic::file;
      const bool numbers_rows =
          cell.column->is_counter && (hint.topic != Topic::none || hint.counts_samples ||
                                      words_of(cell.column->header).empty());
      const bool seems_so = hint.topic != Topic::detail && !numbers_rows && naming.names_all;
      const bool has_codes =
          hint.topic == Topic::none && naming.has_codes && naming.values.size() > 1;
      if (!says_so && !seems_so && !has_codes) continue;
      const Recording* named = clock.find_recording(cell.text);
      if (named != nullptr ? named != subject.recordings.data() : cell.number != 1.0)
        refuse(seizure, cell, "could name the recording that the onset counts from", "file");
    }
  }
}

/// Rows that follow each other without a break divide a recording into seizures and the rest, and
/// a column in which they differ says which is which.
void check_segments(const std::vector<PlacedRow>& seizures) {
  for (std::size_t i = 1; i < seizures.size(); ++i) {
    const auto& [row, placed] = seizures[i - 1];
    if (row->event.source != EventSource::seizure_list || placed.span.length_s() == 0 ||
        placed.span.end_s != seizures[i].placed.span.start_s ||
        placed.file != seizures[i].placed.file)
      continue;
    for (const Stated& cell : seizures[i].row->others) {
      const auto other = std::ranges::find(row->others, cell.column, &Stated::column);
      if (cell.column->hint.topic == Topic::none && !cell.column->is_counter &&
          other != row->others.end() && other->text != cell.text)
        refuse(seizures[i], cell,
               "could say whether the row, which starts as the one above ends, is a seizure",
               "event_type");
    }
  }
}

}  // namespace

void check_other_columns(const std::vector<PlacedRow>& seizures, bool have_ends,
                         const DataClock& clock) {
  check_parts(seizures, clock);
  check_segments(seizures);
  for (const PlacedRow& seizure : seizures) {
    for (const Stated& cell : seizure.row->others) {
      const Hint& hint = cell.column->hint;
      if (hint.is_foreign || hint.topic == Topic::detail) continue;
      const bool lacks_end = cell.column->may_be_end && !have_ends;
      if (is_time(cell)) check_time(seizure, cell, lacks_end, clock);
      if (!hint.is_of_file && (cell.number || cell.form() == Form::clock))
        check_number(seizure, cell, lacks_end, clock);
    }
  }
}

}  // namespace prodrome
