#include "dataset/seizures/checks.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "dataset/seizures/readings.hpp"

namespace prodrome {
namespace {

constexpr double kLongestS = 3600;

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
