#include "pipeline/store/training_time.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/names.hpp"

namespace prodrome {
namespace {

constexpr std::size_t kSamples = 64;
constexpr std::size_t kRunRows = 8;
/// Headers give start times in whole seconds.
constexpr double kClockResolutionS = 1;

std::optional<double> zero_clock_of(const Subject& subject) {
  if (subject.recordings.empty()) return subject.zero_clock_s;
  if (!subject.joins_s.empty()) return std::nullopt;
  const Recording& first = subject.recordings.front();
  if (!first.clock_s) return std::nullopt;
  return *first.clock_s - first.span().start_s;
}

std::string hash_rows(const Matrix& values, std::size_t first, std::size_t count) {
  return hash_bytes(
      bytes_of(values.values().subspan(first * values.columns(), count * values.columns())));
}

/// Raw windows are recognised by their file's hash and their first sample. The samples in stored
/// models are hashes of rows that hold 48 bits of each, in halves that a float keeps exactly.
Matrix identifying_rows(const RawWindows& windows) {
  constexpr unsigned kHalfBits = 24;
  Matrix rows(windows.places.size(), 4);
  float* next = rows.values().data();
  for (const RawWindows::Place& place : windows.places) {
    const std::uint64_t file =
        std::stoull(windows.files[place.file].hash.substr(0, 12), nullptr, 16);
    for (const std::uint64_t number : {file, std::uint64_t{place.first_sample}}) {
      *next++ = static_cast<float>(number >> kHalfBits);
      *next++ = static_cast<float>(number % (1U << kHalfBits));
    }
  }
  return rows;
}

std::vector<std::string> sample_runs(const SubjectFeatures& features) {
  const std::size_t rows = features.windows.size();
  const std::size_t count = std::min(kSamples, rows / kRunRows);
  std::vector<std::string> samples;
  std::vector<std::size_t> run(kRunRows);
  for (std::size_t i = 0; i < count; ++i) {
    std::iota(run.begin(), run.end(), i * rows / count);
    const Matrix values = features.raw_windows ? identifying_rows(features.raw_windows->subset(run))
                                               : features.as_stored().read_rows(run);
    // Rows that repeat, as counts and flat signal do, could be anybody's.
    std::set<std::string> distinct;
    for (std::size_t r = 0; r < kRunRows; ++r) distinct.insert(hash_rows(values, r, 1));
    if (distinct.size() == kRunRows) samples.push_back(hash_rows(values, 0, kRunRows));
  }
  return samples;
}

}  // namespace

bool has_wall_clock(const Subject& subject) {
  return zero_clock_of(subject) &&
         (subject.clock == ClockKind::real || subject.clock == ClockKind::undecided);
}

std::optional<double> utc_offset_of(const Subject& subject) {
  return subject.recordings.empty() ? subject.utc_offset_s
                                    : subject.recordings.front().utc_offset_s;
}

TrainingTime training_time_of(const SubjectFeatures& features) {
  TrainingTime time{features.subject.name, {}, zero_clock_of(features.subject)};
  time.has_wall_clock = has_wall_clock(features.subject);
  time.utc_offset_s = utc_offset_of(features.subject);
  for (const Interval& window : features.windows) {
    // The time between windows that are spaced out counts as theirs.
    if (!time.spans.empty() && window.start_s <= time.spans.back().end_s + features.timing.step_s) {
      time.spans.back().end_s = window.end_s;
    } else {
      time.spans.push_back(window);
    }
  }
  for (const Recording& recording : features.subject.recordings) {
    if (recording.clip != ClipClass::unknown) time.recordings.push_back(recording.name);
  }
  time.samples = sample_runs(features);
  return time;
}

Json to_json(const TrainingTime& time) {
  const auto pair = [](const Interval& span) { return Json::Array{span.start_s, span.end_s}; };
  Json json = Json::object({{"subject", time.subject},
                            {"spans", Json::array_of(time.spans, pair)},
                            {"zero_clock_seconds", time.zero_clock_s},
                            {"recordings", time.recordings},
                            {"samples", time.samples}});
  if (time.zero_clock_s && !time.has_wall_clock) json["wall_clock"] = false;
  if (time.utc_offset_s) json["utc_offset"] = time.utc_offset_s;
  return json;
}

TrainingTime training_time_from_json(const Json& json) {
  TrainingTime time{json.get<std::string>("subject"),
                    {},
                    json.get_optional<double>("zero_clock_seconds"),
                    json.get_vector<std::string>("recordings"),
                    json.get_vector<std::string>("samples")};
  time.has_wall_clock = time.zero_clock_s && json.get_optional<bool>("wall_clock").value_or(true);
  time.utc_offset_s = json.get_optional<double>("utc_offset");
  for (const Json& span : json.at("spans").items()) {
    const auto ends = span.as_vector<double>();
    if (ends.size() != 2 || (!time.spans.empty() && ends[1] < time.spans.back().end_s))
      throw Error("its training time is damaged", "Copy it again, or train it again.");
    time.spans.push_back({ends[0], ends[1]});
  }
  return time;
}

Flags compare_times(const TrainingTime& trained, const Subject& subject,
                    std::span<const Interval> scored) {
  if (fold_name(trained.subject) != fold_name(subject.name) || trained.spans.empty()) return {};
  double shift_s = 0;
  double slack_s = 0;
  // A timeline starts at its first recording, so two sets of recordings share only their clock.
  if (const auto zero_clock_s = zero_clock_of(subject); zero_clock_s && trained.zero_clock_s) {
    shift_s = *zero_clock_s - *trained.zero_clock_s;
    slack_s = kClockResolutionS;
  } else if (!trained.recordings.empty() && !subject.recordings.empty()) {
    const bool shares = std::ranges::any_of(subject.recordings, [&](const Recording& recording) {
      return std::ranges::count(trained.recordings, recording.name) > 0;
    });
    return shares ? Flags{Flag::scored_training_data} : Flags();
  }
  Flags flags;
  for (const Interval& time : scored) {
    const auto next = std::ranges::lower_bound(
        trained.spans, time.start_s + shift_s + slack_s - kTimeTolerance, {}, &Interval::end_s);
    if (next == trained.spans.end()) continue;
    flags.add(Flag::trains_on_future);
    if (next->start_s + slack_s + kTimeTolerance < time.end_s + shift_s)
      flags.add(Flag::scored_training_data);
  }
  return flags;
}

bool holds_training_rows(std::span<const TrainingTime> trained, const SubjectFeatures& features,
                         const Matrix& stored) {
  const Matrix places = features.raw_windows ? identifying_rows(*features.raw_windows) : Matrix();
  const Matrix& values = features.raw_windows ? places : stored;
  std::set<std::string> samples;
  for (const TrainingTime& time : trained) samples.insert(time.samples.begin(), time.samples.end());
  for (std::size_t r = 0; !samples.empty() && r + kRunRows <= values.rows(); ++r) {
    if (samples.contains(hash_rows(values, r, kRunRows))) return true;
  }
  return false;
}

}  // namespace prodrome
