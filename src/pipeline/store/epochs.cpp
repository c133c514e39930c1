#include "pipeline/store/epochs.hpp"

#include <fmt/core.h>

#include <list>

#include "pipeline/store/edf_export.hpp"
#include "pipeline/store/subject_store.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/formats/npy.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

class SignalWriter final : public SignalSink {
 public:
  SignalWriter(const fs::path& path, std::size_t channels) : file(path, channels) {}

  void push(MatrixView block) override {
    transpose(block, turned_);
    file.append(turned_.view());
    samples_ += block.columns;
  }
  void finish() override { samples.push_back(std::exchange(samples_, 0)); }

  NpyWriter file;
  /// For each stretch.
  std::vector<std::size_t> samples;

 private:
  Matrix turned_;
  std::size_t samples_ = 0;
};

void require_signal(const StoredSubject& stored, const std::string& name) {
  if (stored.index.at("signals").find(name) != nullptr) return;
  throw UsageError(fmt::format("the signal {} is not stored", name),
                   "Run epoch with a config that uses it, or give --data the dataset.");
}

class StoredRecording final : public RecordingSignals {
 public:
  StoredRecording(std::shared_ptr<const StoredSubject> stored, std::size_t index)
      : stored_(std::move(stored)),
        recording_(stored_->subject.recordings.at(index)),
        entry_(stored_->index.at("recordings").items().at(index)) {}

  [[nodiscard]] std::string hash() const override { return entry_.get<std::string>("hash"); }

  [[nodiscard]] std::string content_hash() const override {
    std::string hashes = entry_.dump();
    for (const auto& signal : entry_.at("samples").members()) {
      const fs::path path =
          signal_path(stored_->index_path.parent_path(), recording_, signal.first);
      if (fs::exists(path)) hashes += hash_file(path);
    }
    return hash_bytes(hashes);
  }

  std::vector<Interval> feed(std::size_t stretch, const std::vector<SignalTap>& taps) override {
    for (const SignalTap& tap : taps) feed_signal(stretch, tap);
    std::vector<Interval> dropouts;
    for (const Json& item : entry_.at("dropouts").items()) {
      if (item.get<std::size_t>("stretch") != stretch) continue;
      dropouts.push_back({item.get<double>("start"), item.get<double>("end")});
    }
    return dropouts;
  }

  [[nodiscard]] StoredStretch stored(std::size_t stretch,
                                     const std::string& signal) const override {
    require_signal(*stored_, signal);
    const fs::path path = signal_path(stored_->index_path.parent_path(), recording_, signal);
    const NpyReader file(path);
    const auto samples = entry_.at("samples").get_vector<std::size_t>(signal);
    const Json& shape = stored_->index.at("signals").at(signal);
    std::size_t first = 0;
    std::size_t total = 0;
    for (std::size_t s = 0; s < samples.size(); ++s) {
      if (s == stretch) first = total;
      total += samples[s];
    }
    if (samples.size() != recording_.stretches.size() || file.rows() != total ||
        file.columns() != shape.at("channels").items().size()) {
      throw Error(path.string(), "its shape is not the one in index.json", "Run epoch again.");
    }
    return {path, first, samples[stretch]};
  }

 private:
  void feed_signal(std::size_t stretch, const SignalTap& tap) const {
    const StoredStretch place = stored(stretch, tap.signal);
    read_in_blocks(NpyReader(place.path), place.first, place.samples,
                   [&](MatrixView block) { tap.sink->push(block); });
    tap.sink->finish();
  }

  std::shared_ptr<const StoredSubject> stored_;
  const Recording& recording_;
  const Json& entry_;
};

/// Those files of `signals` that are not as they were written. The first release kept no hashes.
std::vector<std::string> changed_files(const StoredSubject& stored,
                                       const std::vector<std::string>& signals) {
  std::vector<std::string> changed;
  for (std::size_t r = 0; r < stored.subject.recordings.size(); ++r) {
    const Json* hashes = stored.index.at("recordings").items()[r].find("file_hashes");
    if (hashes == nullptr) continue;
    for (const std::string& signal : signals) {
      const fs::path path =
          signal_path(stored.index_path.parent_path(), stored.subject.recordings[r], signal);
      if (hashes->at(signal) != hash_file(path)) changed.push_back(path.filename().string());
    }
  }
  return changed;
}

CohortSignals open_stored_signals(const Input& input, const DataOptions& data, const Config& config,
                                  Purpose purpose) {
  Store store = read_store(input, "epochs", data, config);
  const Json& earlier = store.provenance.config;
  CohortSignals cohort{
      inherit(conform(config, earlier, kSignalSections, input.path.string()), earlier, {"windows"}),
      store.provenance};
  for (StoredSubject& item : store.subjects) {
    const auto stored = std::make_shared<const StoredSubject>(std::move(item));
    const Json& index = stored->index;
    at_place(stored->index_path.string(), [&] {
      for (const std::string& name : used_signals(cohort.config)) require_signal(*stored, name);
      const auto check = [&] {
        note_changed_files(stored->subject.name,
                           changed_files(*stored, used_signals(cohort.config)), cohort.provenance);
      };
      if (purpose == Purpose::read && !cohort.provenance.attempt(stored->subject.name, check))
        return;
      cohort.subjects.push_back(
          {stored->subject,
           {index.get_vector<std::string>("channels"), index.get<double>("sample_rate")},
           reach_from_json(index.at("reach")),
           [stored](std::size_t r) { return std::make_unique<StoredRecording>(stored, r); }});
    });
  }
  return cohort;
}

}  // namespace

fs::path signal_path(const fs::path& folder, const Recording& recording,
                     const std::string& signal) {
  return folder / fmt::format("{}.{}.npy", recording.name, signal);
}

Json store_recording(const Config& config, const SubjectSignals& source, std::size_t index,
                     const std::vector<std::string>& signals, RecordingSignals& input,
                     const fs::path& folder) {
  const Recording& recording = source.subject.recordings[index];

  std::list<SignalWriter> writers;
  std::vector<SignalTap> taps;
  for (const std::string& signal : signals) {
    const std::size_t channels = config.signals.shape(signal, source.raw).channels.size();
    taps.push_back(
        {signal, &writers.emplace_back(signal_path(folder, recording, signal), channels)});
  }
  std::vector<std::vector<Interval>> dropouts;
  Json::Array listed;
  for (std::size_t s = 0; s < recording.stretches.size(); ++s) {
    for (const Interval& still : dropouts.emplace_back(input.feed(s, taps))) {
      listed.push_back(
          Json::object({{"stretch", s}, {"start", still.start_s}, {"end", still.end_s}}));
    }
  }

  Json entry = index_entry(recording, input.hash(), config.windows, dropouts);
  entry["dropouts"] = std::move(listed);
  auto writer = writers.begin();
  for (const std::string& signal : signals) {
    writer->file.commit();
    entry["samples"][signal] = writer->samples;
    entry["file_hashes"][signal] = hash_file(signal_path(folder, recording, signal));
    ++writer;
  }
  return entry;
}

CohortSignals open_signals(const Input& input, const DataOptions& data, const Config& config,
                           Purpose purpose) {
  return input.kind == InputKind::epochs ? open_stored_signals(input, data, config, purpose)
                                         : open_recordings(input, data, config);
}

}  // namespace prodrome
