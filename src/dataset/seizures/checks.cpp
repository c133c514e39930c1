#include "dataset/seizures/checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "dataset/seizures/readings.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

constexpr double kLongestS = 3600;
/// Another witness may put the onset this much earlier.
constexpr double kBetweenWitnessesS = 600;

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
    return std::abs(time_s - origin_s) < 60 || (cell.number && time_s <= placed.span.start_s);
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
  if (positions_s.empty() || any_in(-slack_s, slack_s)) return;
  if (lacks_end && any_in(0, kLongestS)) refuse(seizure, cell, "could be the end", "end");
  if (!column.may_be_onset) return;
  if (any_in(-kBetweenWitnessesS, 0) && hint.topic != Topic::end)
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
    if (!written || !written->has_seconds) refuse(seizure, cell, "could be a part of a time", "");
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

/// Times that count from the subject's first recording may have been meant to count from another,
/// which a run's number or the end of a file's name gives.
void check_parts(const std::vector<PlacedRow>& seizures, const Subject& subject) {
  if (subject.recordings.size() < 2) return;
  double longest_s = 0;
  for (const Recording& recording : subject.recordings)
    longest_s = std::max(longest_s, recording.whole().length_s());
  std::map<const ColumnFacts*, bool> names_all;
  for (const PlacedRow& seizure : seizures) {
    if (seizure.placed.is_by_clock || seizure.placed.file != nullptr) return;
    if (seizure.placed.span.start_s > longest_s) return;
    for (const Stated& cell : seizure.row->others) {
      bool& holds =
          names_all
              .try_emplace(cell.column.get(),
                           !cell.column->is_counter && cell.column->hint.topic != Topic::detail)
              .first->second;
      holds = holds && find_recording(cell.text, subject) != nullptr;
    }
  }
  for (const PlacedRow& seizure : seizures) {
    for (const Stated& cell : seizure.row->others) {
      const Topic topic = cell.column->hint.topic;
      const bool says_so = topic == Topic::part || topic == Topic::day || topic == Topic::file;
      if (!says_so && !names_all[cell.column.get()]) continue;
      const Recording* named = find_recording(cell.text, subject);
      if (named != nullptr ? named != subject.recordings.data() : cell.number != 1.0)
        refuse(seizure, cell, "could name the recording that the onset counts from", "file");
    }
  }
}

/// Times in the wrong unit make seizures too short or too long, or crowd them at one end of the
/// data.
void check_units(const std::vector<PlacedRow>& seizures, const DataClock& clock, Subject& subject) {
  Interval onsets{seizures.front().placed.span.start_s, seizures.front().placed.span.start_s};
  bool is_near = false;
  for (const auto& [row, placed] : seizures) {
    const auto [onset_s, end_s] = placed.span;
    onsets = {std::min(onsets.start_s, onset_s), std::max(onsets.end_s, onset_s)};
    is_near = is_near || clock.has_data_at(onset_s, kLongestS);
    if (end_s > onset_s && end_s - onset_s < 0.05 && !row->ends.empty() && !placed.is_by_clock &&
        row->event.source == EventSource::seizure_list) {
      throw Error(row->event.place,
                  fmt::format("the seizure lasts {:.2g} s, as if its times were a spreadsheet's "
                              "dates or days, which miss the data",
                              end_s - onset_s),
                  "Give seconds, or format the cells as dates and check them.");
    }
    const Recording* file = clock.recording_at(onset_s);
    const bool fills_file = file != nullptr && end_s - onset_s >= file->whole().length_s() - 1;
    if (end_s - onset_s > kLongestS || fills_file) {
      subject.warn(fmt::format(
          "the seizure at {} s lasts {:.0f} s{}; check the unit and the columns of its times",
          onset_s, end_s - onset_s, fills_file ? ", which is its whole file" : ""));
    }
  }
  const auto span = clock.span();
  if (!span) return;
  // Seconds given as minutes would all fall in the first sixtieth.
  const bool is_crowded = seizures.size() >= 3 && onsets.end_s < span->end_s / 50 &&
                          span->start_s < span->end_s / 2 && subject.joins_s.empty();
  if (is_crowded || (subject.recordings.empty() && !is_near)) {
    subject.warn(fmt::format(
        "the seizures lie from {:.9g} s to {:.9g} s, and the data from {:.9g} s to {:.9g} s; check "
        "that both are in seconds, and not in another unit",
        onsets.start_s, onsets.end_s, span->start_s, span->end_s));
  }
}

}  // namespace

void check_other_columns(const std::vector<PlacedRow>& seizures, bool have_ends,
                         const DataClock& clock) {
  check_parts(seizures, clock.subject());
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

void check_against_data(const std::vector<PlacedRow>& seizures, const DataClock& clock,
                        Subject& subject) {
  if (seizures.empty()) return;
  bool counts_from_zero = false;
  for (const auto& [row, placed] : seizures) {
    const double onset_s = placed.span.start_s;
    counts_from_zero = counts_from_zero || (!placed.is_by_clock && placed.file == nullptr);
    if (misses_its_date(*row, placed, clock)) {
      const Stated& date = row->date.value();
      const std::string cause = fmt::format("{} is not the date of {}, which is at {}",
                                            date.shown(), row->onsets.front().shown(),
                                            format_date_time(clock.clock_at(onset_s).value_or(0)));
      // The file settles where the seizure is, and its header's date may be anonymised.
      if (placed.file == nullptr && subject.clock == ClockKind::real) {
        throw Error(row->event.place, cause,
                    fmt::format("If the time counts from that day's recording, add a file column. "
                                "If it is a time of day, write h:mm:ss. Or set {}.",
                                table_setting("ignore", Json::Array{date.column->header})));
      }
      subject.warn(cause);
    }
    if (subject.recordings.empty() || clock.has_data_at(onset_s)) continue;
    const Recording* file = clock.recording_at(onset_s);
    subject.warn(fmt::format("the seizure at {} s is in {}", onset_s,
                             file != nullptr ? "a pause of " + file->name : "no recording"));
  }
  check_units(seizures, clock, subject);
  // A file that could not be read may have been the first, from which the table's author counted.
  if (counts_from_zero && !subject.excluded.empty() && !subject.recordings.empty() &&
      subject.recordings.front().whole().start_s <= 0) {
    subject.warn(fmt::format(
        "the seizures' times are counted from the start of {}. If a recording that is left "
        "out came before it, give the table a file column",
        subject.recordings.front().name));
  }
}

}  // namespace prodrome
