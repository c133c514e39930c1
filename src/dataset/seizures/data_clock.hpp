// Where a date, or a time of day, lies on a subject's timeline.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "dataset/seizures/names.hpp"
#include "prodrome/dataset/subject.hpp"
#include "prodrome/formats/table.hpp"

namespace prodrome {

class DataClock {
 public:
  /// `covered` is the time that a subject without recordings has data for, if that is known.
  DataClock(const Subject& subject, std::optional<Interval> covered, std::string zone);

  [[nodiscard]] const Subject& subject() const { return subject_; }
  [[nodiscard]] const Recording* find_recording(const std::string& file) const {
    return finder_.find(file);
  }
  /// From the start of the data to its end.
  [[nodiscard]] std::optional<Interval> span() const { return span_; }

  /// The time on the timeline of a date and time. If `file` is not null, its clock counts. Throws
  /// if the data has no clock, or one that the time cannot be compared with.
  [[nodiscard]] double place(const TimeCell& time, const Recording* file) const;
  /// The first two times in the data, or in `file`, at which the clock shows this time of day.
  [[nodiscard]] std::vector<double> place_time_of_day(const TimeCell& time,
                                                      const Recording* file) const;
  /// What the clock shows at a time of the timeline, if there is a clock.
  [[nodiscard]] std::optional<double> clock_at(double time_s) const;

  /// The recording whose file spans a time, or null.
  [[nodiscard]] const Recording* recording_at(double time_s) const;
  /// Whether there is data at a time, or within `margin_s` of it. It is true where that is unknown.
  [[nodiscard]] bool has_data_at(double time_s, double margin_s = 0) const;

 private:
  /// The time as a clock with this offset from UTC shows it.
  [[nodiscard]] double on_clock(const TimeCell& time, std::optional<double> utc_offset_s) const;
  [[nodiscard]] double on_clock_of(const TimeCell& time, const Recording& recording) const;

  const Subject& subject_;
  RecordingFinder finder_;
  std::optional<Interval> span_;
  std::string zone_;
};

}  // namespace prodrome
