#include "pipeline/recordings/signal_source.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "dataset/hashed_samples.hpp"
#include "pipeline/job/cohort.hpp"
#include "pipeline/recordings/export_mark.hpp"
#include "pipeline/recordings/raw_signal.hpp"
#include "prodrome/core/log.hpp"

namespace prodrome {
namespace {

/// What all of a subject's recordings are filtered with.
struct Recipe {
  Subject subject;
  Montage montage;
  SignalSet signals;
};

class FilteredRecording final : public RecordingSignals {
 public:
  FilteredRecording(std::shared_ptr<const Recipe> recipe, std::size_t index)
      : recipe_(std::move(recipe)),
        recording_(recipe_->subject.recordings.at(index)),
        derivations_(recipe_->montage.derivations.at(index)) {}

  [[nodiscard]] std::string hash() const override {
    if (hash_.empty()) hash_ = samples_.reader ? samples_.hash() : hash_recording(recording_);
    return hash_;
  }

  std::vector<Interval> feed(std::size_t stretch, const std::vector<SignalTap>& taps) override {
    if (!samples_.reader)
      samples_ =
          hash_.empty() ? open_hashed_samples(recording_) : HashedSamples{open_samples(recording_)};
    const Montage& montage = recipe_->montage;
    // EDF holds integers, and its header's scales are bounded.
    const auto values = recording_.format == RecordingFormat::edf ? SignalSet::Samples::finite
                                                                  : SignalSet::Samples::any;
    const auto sink = recipe_->signals.open({montage.channels, montage.rate_hz}, taps, values);
    return feed_raw(recording_, *samples_.reader, stretch, derivations_, montage.rate_hz, *sink);
  }

 private:
  std::shared_ptr<const Recipe> recipe_;
  const Recording& recording_;
  const std::vector<Derivation>& derivations_;
  HashedSamples samples_;
  mutable std::string hash_;
};

SubjectSignals filter_subject(Subject subject, const Config& config) {
  Montage montage = choose_montage(subject, config.dataset);
  if (subject.recordings.empty()) {
    throw Error("none of its recordings can be used", "`prodrome cohort` gives the reasons.");
  }
  if (montage.channels.empty()) {
    throw Error("its recordings have no EEG channel in common",
                R"(List dataset.channels, and set dataset.missing_channels to "skip".)");
  }
  if (!subject.excluded.empty()) {
    log_warning(fmt::format("{}: {} recordings are left out; `prodrome cohort` gives the reasons",
                            subject.name, subject.excluded.size()));
  }
  check_rate(montage, config.windows);
  const Reach reach = resampling_reach(montage);
  const auto recipe = std::make_shared<const Recipe>(Recipe{subject, montage, config.signals});
  return {
      std::move(subject), {montage.channels, montage.rate_hz}, reach, [recipe](std::size_t index) {
        return std::make_unique<FilteredRecording>(recipe, index);
      }};
}

}  // namespace

void check_rate(const Montage& montage, const WindowGrid& windows) {
  constexpr double kFastestResamplingHz = 1e5;
  if (montage.lowest_resampled_hz && montage.rate_hz > kFastestResamplingHz) {
    throw UsageError("dataset.rate_hz", "signals cannot be resampled to more than 100 kHz",
                     "Give the rate in Hz, or leave it out.");
  }
  if ((windows.step.seconds + kTimeTolerance) * montage.rate_hz < 1) {
    throw UsageError("windows.step",
                     fmt::format("{} is shorter than a sample at {:.9g} Hz",
                                 format_duration(windows.step), montage.rate_hz),
                     "Check its unit: ms is milliseconds, and min is minutes.");
  }
}

std::vector<Interval> windows_of(const Subject& subject, const WindowGrid& grid) {
  std::vector<Interval> windows;
  for (const Recording& recording : subject.recordings) {
    if (recording.clip == ClipClass::unknown) continue;
    for (const Interval& stretch : recording.stretches) {
      for (std::size_t i = 0, count = grid.count(stretch.length_s()); i < count; ++i) {
        windows.push_back({stretch.start_s + grid.start_s(i), stretch.start_s + grid.end_s(i)});
      }
    }
  }
  return windows;
}

std::vector<std::string> used_signals(const Config& config) {
  std::vector<std::string> names;
  const auto add = [&](const std::string& key, const std::string& name) {
    at_key(key, [&] { config.signals.check_name(name); });
    if (std::find(names.begin(), names.end(), name) == names.end()) names.push_back(name);
  };
  if (const auto signal = config.model->signal()) add("model.input", *signal);
  for (std::size_t i = 0; i < config.features.size(); ++i) {
    add(fmt::format("features[{}].signal", i),
        config.features[i].spec().get<std::string>("signal"));
  }
  if (config.artifacts.factor) add("artifacts.signal", config.artifacts.signal);
  return names;
}

CohortSignals open_recordings(const Input& input, const DataOptions& data, const Config& config) {
  used_signals(config);
  Cohort cohort = read_cohort(input, data, config);
  CohortSignals signals{config, std::move(cohort.provenance)};
  signals.provenance.record(config, kSignalSections);
  for (Subject& subject : cohort.subjects) {
    if (data.labelled_only)
      std::erase_if(subject.recordings,
                    [](const Recording& r) { return r.clip == ClipClass::unknown; });
    signals.provenance.attempt(subject.name, [&] {
      SubjectSignals source = filter_subject(subject, config);
      if (std::ranges::any_of(source.subject.recordings, was_exported_looking_ahead))
        signals.provenance.flags.add(Flag::looks_ahead);
      signals.subjects.push_back(std::move(source));
    });
  }
  std::vector<Subject*> opened;
  opened.reserve(signals.subjects.size());
  for (SubjectSignals& item : signals.subjects) opened.push_back(&item.subject);
  signals.provenance.take_warnings(opened);
  return signals;
}

}  // namespace prodrome
