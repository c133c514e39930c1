// What a saved model remembers of the time that it was trained on, so that it can recognise a part
// of that time however the data has been cut or saved since.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "pipeline/store/feature_source.hpp"

namespace prodrome {

/// One subject's share of a model's training.
struct TrainingTime {
  std::string subject;
  /// On the subject's timeline, ascending and apart.
  std::vector<Interval> spans;
  /// The wall-clock time of that timeline's zero, where all of it is on one clock.
  std::optional<double> zero_clock_s;
  /// Their names. Imported features have none.
  std::vector<std::string> recordings;
  /// Hashes of a few runs of consecutive rows, which are found again under any name or clock.
  std::vector<std::string> samples;
  /// Whether its times tell the time of day. An anonymised `zero_clock_s` does not.
  bool has_wall_clock = false;
  /// How far that clock is ahead of UTC, where the data says so.
  std::optional<double> utc_offset_s;
};

/// Whether the subject's times tell the time of day.
bool has_wall_clock(const Subject& subject);
/// How far the subject's clock is ahead of UTC, where the data says so.
std::optional<double> utc_offset_of(const Subject& subject);

TrainingTime training_time_of(const SubjectFeatures& features);
Json to_json(const TrainingTime& time);
TrainingTime training_time_from_json(const Json& json);

/// `scored_training_data` and `trains_on_future`, where they hold for scores at `scored` on the
/// timeline of `subject`.
Flags compare_times(const TrainingTime& trained, const Subject& subject,
                    std::span<const Interval> scored);

/// Whether `features`, whose values are `stored`, hold one of the sampled runs of rows.
bool holds_training_rows(std::span<const TrainingTime> trained, const SubjectFeatures& features,
                         const Matrix& stored);

}  // namespace prodrome
