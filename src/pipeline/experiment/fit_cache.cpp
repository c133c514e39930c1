#include "pipeline/experiment/fit_cache.hpp"

#include <cstring>

#include "core/process/outside_program.hpp"
#include "pipeline/experiment/journal.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/log.hpp"

namespace prodrome {
namespace {

template <class T>
std::string hash_of(const std::vector<T>& values) {
  return hash_bytes(bytes_of(std::span(values)));
}

/// Each training is five parts: its small members as JSON, and its four large ones.
constexpr std::size_t kParts = 5;

void pack(const Training& training, std::vector<std::string>& parts) {
  const Json head = Json::object({{"name", training.name},
                                  {"entry", training.scores.entry},
                                  {"has_inner", training.scores.inner.has_value()},
                                  {"folds", training.folds},
                                  {"fitted", training.fitted.json},
                                  {"states", training.fitted.states.size()},
                                  {"fitted_alarms", training.fitted_alarms},
                                  {"rows", training.roles.rows()},
                                  {"columns", training.roles.columns()},
                                  {"flags", training.flags.names()},
                                  {"notes", training.notes},
                                  {"objection", training.objection}});
  parts.insert(parts.end(),
               {head.dump(), training.scores.tested, training.scores.inner.value_or(""),
                training.importances, std::string(bytes_of(training.roles.values()))});
  for (const FittedState& state : training.fitted.states) parts.push_back(*state);
}

Training unpack(std::span<std::string> parts) {
  Json head = Json::parse(parts[0]);
  Training training{head.get<std::string>("name"),
                    {head.at("entry"), std::move(parts[1])},
                    head.at("folds"),
                    {std::move(head["fitted"])},
                    head.at("fitted_alarms"),
                    std::move(parts[3]),
                    Matrix(head.get<std::size_t>("rows"), head.get<std::size_t>("columns")),
                    Flags::from_names(head.get_vector<std::string>("flags")),
                    head.get_vector<std::string>("notes"),
                    head.get_optional<std::string>("objection")};
  if (head.get<bool>("has_inner")) training.scores.inner = std::move(parts[2]);
  if (!parts[4].empty())
    std::memcpy(training.roles.values().data(), parts[4].data(),
                training.roles.values().size_bytes());
  for (std::string& state : parts.subspan(kParts, head.get<std::size_t>("states")))
    training.fitted.states.push_back(std::make_shared<const std::string>(std::move(state)));
  return training;
}

/// By what is known without computing a feature.
CacheEntry trainings_of(const OutputOptions& output, const Subject& subject, const Config& config) {
  const Json resolved = config.resolved();
  Json::Array inputs = {training_settings(config), subject.name,           resolved.at("signals"),
                        config.dataset.channels,   config.dataset.rate_hz, resolved.at("windows"),
                        resolved.at("features")};
  for (const Seizure& seizure : subject.seizures) inputs.emplace_back(seizure.onset_s);
  for (const Recording& recording : subject.recordings) inputs.emplace_back(recording.fingerprint);
  return {output, "training", inputs};
}

CacheEntry training_entry(const OutputOptions& output, std::span<const SubjectFeatures> subjects,
                          const Config& config) {
  Json::Array inputs;
  for (const auto& program : config.fit_options().programs()) inputs.push_back(program->identity());
  for (const SubjectFeatures& features : subjects) {
    const Matrix values = features.read();
    const ArtifactEvidence& artifacts = features.artifacts;
    inputs.insert(
        inputs.end(),
        {without_paths(features.subject), features.columns, hash_bytes(bytes_of(values.values())),
         hash_of(features.windows), hash_of(features.stored_rows), hash_of(artifacts.peaks),
         hash_of(artifacts.piece_of), hash_of(artifacts.thresholds), features.timing.step_s,
         features.timing.window_s, features.reach.before_s, features.reach.after_s,
         features.raw.rate_hz});
    if (!features.raw_windows) continue;
    inputs.emplace_back(hash_of(features.raw_windows->places));
    for (const RawWindows::File& file : features.raw_windows->files) inputs.emplace_back(file.hash);
  }
  return trainings_of(output, subjects.empty() ? Subject() : subjects.front().subject, config)
      .of_contents(inputs);
}

/// An external model's code is known only once it has run. So an entry's last part has the hashes
/// of the files that it used, and the entry counts as long as they hold.
std::optional<std::vector<std::string>> fetch_current(const CacheEntry& entry) {
  std::optional<std::vector<std::string>> parts = entry.fetch_parts();
  if (!parts) return parts;
  const Json files = Json::parse(parts->back());
  parts->pop_back();
  return are_unchanged(files) ? std::move(parts) : std::nullopt;
}

void store(const CacheEntry& entry, Journal& journal, std::vector<std::string>& parts) {
  const std::optional<Json> files = journal.files_used();
  if (!files) return;
  parts.push_back(files->dump());
  entry.store_parts(parts);
  parts.pop_back();
  journal.remove();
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
  return fetch_current(training_entry(output, subjects, config)).has_value();
}

std::vector<Training> train_cached(const OutputOptions& output,
                                   std::span<const SubjectFeatures> subjects,
                                   const Config& config) {
  const CacheEntry entry = training_entry(output, subjects, config);
  std::optional<std::vector<std::string>> parts = fetch_current(entry);
  const bool pools = config.validation->pools_subjects();
  if (parts) {
    log_info((pools ? std::string(kPooled) : subjects.front().subject.name) +
             ": training is from the cache");
  } else {
    parts.emplace();
    Journal journal(entry.journal_path(), config.fit_options().programs());
    for (const Training& training :
         pools ? train_pool(subjects, config, {&journal})
               : std::vector{train_subject(subjects.front(), config, {&journal})})
      pack(training, *parts);
    store(entry, journal, *parts);
  }
  // Also when they are new, so that a first and a later run cannot differ.
  std::vector<Training> all;
  for (std::size_t first = 0; first < parts->size();
       first += kParts + all.back().fitted.states.size())
    all.push_back(unpack(std::span(*parts).subspan(first)));
  return all;
}

}  // namespace prodrome
