// The code of an outside program is known only once it has run. So an entry's last part has the
// hashes of the files that such programs used, and the entry counts as long as those hold.

#include "pipeline/experiment/fit_cache.hpp"

#include "core/process/outside_program.hpp"
#include "pipeline/experiment/journal.hpp"
#include "pipeline/experiment/training_parts.hpp"
#include "pipeline/store/pooled_features.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"

namespace prodrome {
namespace {

template <class T>
std::string hash_of(const std::vector<T>& values) {
  return hash_bytes(bytes_of(std::span(values)));
}

/// By what is known without computing a feature.
CacheEntry trainings_of(const OutputOptions& output, const Subject& subject, const Config& config,
                        std::optional<Random> control = {}) {
  const Json resolved = config.resolved();
  Json::Array inputs = {training_settings(config), subject.name,
                        resolved.at("signals"),    config.dataset.channels,
                        config.dataset.rate_hz,    resolved.at("windows"),
                        resolved.at("features"),   control ? Json(control->next()) : Json()};
  for (const Seizure& seizure : subject.seizures) inputs.emplace_back(seizure.onset_s);
  for (const Recording& recording : subject.recordings) inputs.emplace_back(recording.fingerprint);
  return {output, "training", inputs};
}

Json contents_of(std::span<const SubjectFeatures> subjects, const Matrix& values,
                 const OutsidePrograms& programs) {
  Json::Array inputs(1, hash_bytes(bytes_of(values.values())));
  for (const auto& program : programs) inputs.push_back(program->identity());
  for (const SubjectFeatures& features : subjects) {
    const ArtifactEvidence& artifacts = features.artifacts;
    inputs.insert(inputs.end(),
                  {without_paths(features.subject), features.input_names(),
                   hash_of(features.windows), hash_of(artifacts.peaks), hash_of(artifacts.piece_of),
                   hash_of(artifacts.thresholds), features.timing.step_s, features.timing.window_s,
                   features.reach.before_s, features.reach.after_s, features.raw.rate_hz});
    if (!features.raw_windows) continue;
    inputs.emplace_back(hash_of(features.raw_windows->places));
    for (const RawWindows::File& file : features.raw_windows->files) inputs.emplace_back(file.hash);
  }
  return inputs;
}

/// `parts` end with the list of files.
CachedTraining unpack(const CacheEntry& entry, std::vector<std::string> parts) {
  TrainingReceipt receipt{entry, hash_bytes(parts.back())};
  parts.pop_back();
  return {training_from(std::move(parts)), std::move(receipt)};
}

}  // namespace

Json training_settings(const Config& config) {
  Json settings = config.resolved();
  for (const auto& sections : {kSignalSections, kFeatureSections}) {
    for (const std::string& section : sections) settings.erase(section);
  }
  settings["model"] = config.model->decisive_options(config.model.spec());
  if (config.selection)
    settings["selection"] = config.selection->decisive_options(config.selection.spec());
  settings["artifact_factor"] = config.artifacts.factor;
  // The alarm rule plays a part only where training fits it: for a final model, or for a pool.
  const bool fits_rule = config.validation->final_model ? config.alarms->needs_fitting()
                                                        : config.validation->pools_subjects() &&
                                                              config.alarms->needs_inner_scores();
  if (fits_rule) {
    for (const char* declared : {"settings_tried", "tuned_on_test", "tuned_on"})
      settings["scoring"].erase(declared);
  } else {
    ClusterOptions clustering = config.scoring.clustering;
    settings["scoring"] = options_of(clustering).write();
    settings["alarms"] = config.alarms->needs_inner_scores();
  }
  return settings;
}

bool training_seems_cached(const OutputOptions& output, const Subject& subject,
                           const Config& config) {
  return trainings_of(output, subject, config).has_any();
}

bool is_training_cached(const OutputOptions& output, std::span<const SubjectFeatures> subjects,
                        const Config& config) {
  const Matrix values = config.validation->pools_subjects() ? pooled_features(subjects).read()
                                                            : subjects.front().read();
  return TrainingEntry(output, subjects, config, values).fetch().has_value();
}

std::optional<Training> TrainingReceipt::redeem() const {
  std::optional<std::vector<std::string>> parts = entry.fetch_parts();
  if (!parts || hash_bytes(parts->back()) != files_hash) return std::nullopt;
  return unpack(entry, std::move(*parts)).training;
}

TrainingEntry::TrainingEntry(const OutputOptions& output, std::span<const SubjectFeatures> subjects,
                             const Config& config, const Matrix& values,
                             std::optional<Random> control)
    : programs_(config.fit_options().programs()),
      entry_(trainings_of(output, subjects.empty() ? Subject() : subjects.front().subject, config,
                          control)
                 .of_contents(contents_of(subjects, values, programs_))) {}

std::optional<CachedTraining> TrainingEntry::fetch() const {
  std::optional<std::vector<std::string>> parts = entry_.fetch_parts();
  if (!parts || !are_unchanged(Json::parse(parts->back()))) return std::nullopt;
  return unpack(entry_, std::move(*parts));
}

CachedTraining TrainingEntry::fill(const std::function<Training(const Checkpoints&)>& train) const {
  Journal journal(entry_.journal_path(), programs_);
  // A new training goes through its parts too, so that a first and a later run cannot differ.
  std::vector<std::string> parts = to_parts(train({&journal}));
  const std::optional<Json> files = journal.files_used();
  if (!files) return {training_from(std::move(parts))};
  parts.push_back(files->dump());
  entry_.store_parts(parts);
  journal.remove();
  return unpack(entry_, std::move(parts));
}

}  // namespace prodrome
