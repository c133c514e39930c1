#include "dataset/seizures/data_clock.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/times/calendar.hpp"

namespace prodrome {
namespace {

bool holds(const Interval& span, double time_s, double margin_s = 0) {
  return span.start_s - margin_s <= time_s && time_s <= span.end_s + margin_s;
}

[[noreturn]] void refuse_without_clock() {
  throw Error("the time is a date, and the data has no clock to compare it with",
              "Give seconds on the timeline, or in the file.");
}

}  // namespace

DataClock::DataClock(const Subject& subject, std::optional<Interval> covered, std::string zone)
    : subject_(subject), finder_(subject), span_(covered), zone_(std::move(zone)) {
  if (!subject.recordings.empty())
    span_ = {subject.recordings.front().whole().start_s, subject.recordings.back().whole().end_s};
}

double DataClock::on_clock(const TimeCell& time, std::optional<double> utc_offset_s) const {
  if (time.utc_offset_s.has_value() == utc_offset_s.has_value())
    return time.seconds - time.utc_offset_s.value_or(0) + utc_offset_s.value_or(0);
  if (zone_.empty()) {
    throw Error(
        utc_offset_s ? "the data's times have an offset from UTC, and this one has none"
                     : "the time has an offset from UTC, and the data's clock has none",
        R"(Name the zone of the times that have none, as in dataset.time_zone="Europe/Berlin". )"
        R"(It is "UTC" if they are in UTC.)");
  }
  if (utc_offset_s) return time.seconds - utc_offset_at_clock(zone_, time.seconds) + *utc_offset_s;
  const double utc_s = time.seconds - time.utc_offset_s.value_or(0);
  return utc_s + utc_offset_at_utc(zone_, utc_s);
}

double DataClock::on_clock_of(const TimeCell& time, const Recording& recording) const {
  // A recording's clock is the one on the ward's wall, whether or not its offset is known.
  const bool is_on_wall = !time.utc_offset_s && zone_.empty();
  return is_on_wall ? time.seconds : on_clock(time, recording.utc_offset_s);
}

double DataClock::place(const TimeCell& time, const Recording* file) const {
  const std::vector<Recording>& recordings = subject_.recordings;
  if (recordings.empty()) {
    if (!subject_.zero_clock_s || !subject_.joins_s.empty()) refuse_without_clock();
    return to_microsecond(on_clock(time, subject_.utc_offset_s) - *subject_.zero_clock_s);
  }
  const auto by = [&](const Recording& recording) {
    const double start_s = recording.whole().start_s;
    const auto clock_s = recording.clock_at(start_s);
    if (!clock_s) refuse_without_clock();
    return start_s + to_microsecond(on_clock_of(time, recording) - *clock_s);
  };
  if (file != nullptr) return by(*file);
  if (subject_.joins_s.empty()) {
    // The clock changes only where the offset from UTC does.
    const Recording* anchor = recordings.data();
    for (const Recording& recording : recordings) {
      if (recording.utc_offset_s != anchor->utc_offset_s &&
          by(recording) >= recording.whole().start_s)
        anchor = &recording;
    }
    return by(*anchor);
  }
  // Where the spacing is unknown, a date still places a seizure if one file's clock shows it.
  std::vector<double> found;
  for (const Recording& recording : recordings) {
    if (recording.clock_s && holds(recording.whole(), by(recording)))
      found.push_back(by(recording));
  }
  if (found.size() == 1) return found.front();
  throw Error(fmt::format("the spacing of {}'s recordings is unknown", subject_.name),
              "Add a file column, and count onset and end from the start of that file. If the "
              R"(files' start times are true, set dataset.clock to "real".)");
}

std::vector<double> DataClock::place_time_of_day(const TimeCell& time,
                                                 const Recording* file) const {
  std::vector<double> found;
  const auto search = [&](Interval span, double start_clock_s, const auto& convert) {
    // The day only matters to an offset from UTC.
    const double day_s = std::floor(start_clock_s / kSecondsPerDay) * kSecondsPerDay;
    const double late_s = to_microsecond(
        convert(TimeCell{day_s + time.seconds, true, time.utc_offset_s}) - start_clock_s);
    double time_s = span.start_s + (late_s - kSecondsPerDay * std::floor(late_s / kSecondsPerDay));
    while (time_s < span.end_s && found.size() < 2) {
      found.push_back(time_s);
      time_s += kSecondsPerDay;
    }
  };
  for (const Recording& recording : subject_.recordings) {
    const auto clock_s = recording.clock_at(recording.whole().start_s);
    if (!clock_s || (file != nullptr && file != &recording)) continue;
    search(recording.whole(), *clock_s,
           [&](const TimeCell& t) { return on_clock_of(t, recording); });
  }
  if (subject_.recordings.empty() && subject_.zero_clock_s && span_) {
    search(*span_, *subject_.zero_clock_s + span_->start_s,
           [&](const TimeCell& t) { return on_clock(t, subject_.utc_offset_s); });
  }
  return found;
}

std::optional<double> DataClock::clock_at(double time_s) const {
  if (const Recording* recording = recording_at(time_s)) return recording->clock_at(time_s);
  if (!subject_.joins_s.empty()) return std::nullopt;
  if (!subject_.recordings.empty()) return subject_.recordings.front().clock_at(time_s);
  return subject_.zero_clock_s ? std::optional(*subject_.zero_clock_s + time_s) : std::nullopt;
}

const Recording* DataClock::recording_at(double time_s) const {
  const std::vector<Recording>& recordings = subject_.recordings;
  const auto next = std::ranges::upper_bound(recordings, time_s, {},
                                             [](const Recording& r) { return r.whole().start_s; });
  return next != recordings.begin() && holds(std::prev(next)->whole(), time_s) ? &*std::prev(next)
                                                                               : nullptr;
}

bool DataClock::has_data_at(double time_s, double margin_s) const {
  const std::vector<Recording>& recordings = subject_.recordings;
  if (recordings.empty()) return !span_ || holds(*span_, time_s, margin_s);
  auto recording = std::ranges::lower_bound(recordings, time_s - margin_s, {},
                                            [](const Recording& r) { return r.whole().end_s; });
  for (; recording != recordings.end() && recording->whole().start_s <= time_s + margin_s;
       ++recording) {
    // A span that was left out of a file is no pause, since the file has signal there.
    const auto has_it = [&](const Interval& span) { return holds(span, time_s, margin_s); };
    if (recording->file_span || std::ranges::any_of(recording->stretches, has_it)) return true;
  }
  return false;
}

}  // namespace prodrome
