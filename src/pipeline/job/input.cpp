#include "pipeline/job/input.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/dataset.hpp"
#include "prodrome/dataset/seizure_table.hpp"
#include "prodrome/formats/document.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// The stage that wrote a file, by its `format`, which comes first. Other people's files can have
/// the same names.
std::optional<InputKind> stage_of(const fs::path& file) {
  if (!fs::is_regular_file(file)) return std::nullopt;
  const InputFile input(file);
  std::string start = input.read(0, std::min<std::uint64_t>(input.size(), 512));
  std::erase(start, '\0');
  for (const auto& [format, kind] : {std::pair{"\"prodrome-manifest", InputKind::manifest},
                                     {"\"prodrome-epochs", InputKind::epochs},
                                     {"\"prodrome-features", InputKind::features}}) {
    if (start.find(format) != std::string::npos) return kind;
  }
  return std::nullopt;
}

std::vector<Input> outputs_at(const fs::path& path) {
  if (!fs::is_directory(path)) {
    const std::string extension = to_lower(path.extension().string());
    if (const auto kind = extension == ".json" ? stage_of(path) : std::nullopt)
      return {{*kind, path}};
    if (extension == ".edf" || extension == ".bdf" || extension == ".mat") return {};
    if (to_lower(path.stem().string()) == "features") {
      return {{InputKind::imported_features, path.parent_path()}};
    }
    return {{InputKind::scores, path}};
  }
  std::vector<Input> found;
  for (const char* name :
       {"manifest.json", "epochs.json", "features.json", "index.json", "features/features.json"}) {
    if (const auto kind = stage_of(path / name)) found.push_back({*kind, path / name});
  }
  for (const char* name : {"features.npy", "features.csv", "windows.csv"}) {
    if (!find_in_folder(path, name).empty()) found.push_back({InputKind::imported_features, path});
  }
  if (const fs::path scores = find_in_folder(path, "scores.csv"); !scores.empty()) {
    found.push_back({InputKind::scores, scores});
  }
  return found;
}

Cohort read_manifest(const fs::path& path, const DataOptions& data, const SubjectFilter& filter) {
  const Json document = read_document(path, "manifest");
  Cohort cohort;
  std::vector<std::string> available;
  at_place(path.string(), [&] {
    cohort.provenance = Provenance::from_document(document);
    for (const Json& json : document.at("subjects").items()) {
      Subject subject = subject_from_json(json);
      check_path_component(subject.name);
      available.push_back(subject.name);
      if (filter.wants(subject.name)) cohort.subjects.push_back(std::move(subject));
    }
  });
  filter.check(available, cohort.provenance);
  replace_seizures(data, available, cohort.subjects, cohort.provenance);
  return cohort;
}

Cohort read_headers(const fs::path& path, const DataOptions& data, const SubjectFilter& filter) {
  Dataset dataset = read_dataset(path, {[&](const std::string& name) { return filter.wants(name); },
                                        data.seizures, data.strict});
  Cohort cohort{{.source = dataset.layout}, std::move(dataset.subjects)};
  Provenance& provenance = cohort.provenance;
  filter.check(dataset.available, provenance);
  for (const std::string& note : dataset.notes) provenance.warn(note);
  for (const Exclusion& failure : dataset.failed) provenance.fail(failure.name, failure.reason);
  for (const Subject& subject : cohort.subjects) {
    provenance.synthetic = provenance.synthetic || subject.synthetic;
    for (const std::string& note : subject.notes) log_debug(subject.name + ": " + note);
    std::string fingerprints;
    for (const Recording& recording : subject.recordings) fingerprints += recording.fingerprint;
    provenance.inputs["headers/" + subject.name] = hash_bytes(fingerprints);
  }
  if (!data.seizures.empty()) provenance.inputs["seizures"] = hash_file(data.seizures);
  return cohort;
}

}  // namespace

Input locate_input(const fs::path& path, InputKind latest) {
  if (!fs::exists(path))
    throw Error(path.string(), "there is no such file or folder", "Check --data.");
  const std::vector<Input> found = outputs_at(path);
  Input best{InputKind::dataset, path};
  for (const Input& input : found) {
    if (input.kind <= latest && input.kind > best.kind) best = input;
  }
  // A dataset's folder may also hold someone's scores.
  const bool only_later = !found.empty() && best.kind == InputKind::dataset &&
                          !(fs::is_directory(path) && found.front().kind == InputKind::scores);
  if (only_later) {
    throw UsageError(path.string(), "it is not a dataset or the output of an earlier stage",
                     "Give --data what this command reads: see its --help.");
  }
  return best;
}

bool has_only_scores(const fs::path& path) {
  if (locate_input(path, InputKind::scores).kind != InputKind::scores) return false;
  if (!fs::is_directory(path)) return true;
  const auto entries = list_folder(path);
  return locate_input(path, InputKind::features).kind == InputKind::dataset &&
         std::all_of(entries.begin(), entries.end(), [](const fs::path& entry) {
           static const std::set<fs::path> kOurs = {".csv",  ".json",   ".html",  "models",
                                                    "folds", "figures", "tables", "audit",
                                                    "work",  "features"};
           return kOurs.contains(entry.extension()) || kOurs.contains(entry.filename());
         });
}

Random subject_stream(std::int64_t seed, const std::string& subject) {
  return Random(seed).fork(fold_name(subject));
}

const std::string& SubjectSpelling::of(const std::string& name) {
  const auto [entry, is_new] = by_written_.try_emplace(name);
  if (is_new) entry->second = by_folded_.try_emplace(fold_name(name), name).first->second;
  return entry->second;
}

SubjectFilter::SubjectFilter(const DataOptions& data, const Config& config)
    : names_(data.subjects.empty() ? config.dataset.subjects : data.subjects),
      explicit_(!data.subjects.empty()) {}

bool SubjectFilter::wants(const std::string& subject) const {
  return names_.empty() || std::any_of(names_.begin(), names_.end(), [&](const std::string& name) {
           return means_subject(name, subject);
         });
}

void SubjectFilter::check(std::vector<std::string> available, Provenance& provenance) const {
  for (std::vector<Exclusion>* list : {&provenance.failed, &provenance.not_evaluated}) {
    for (const Exclusion& exclusion : *list) available.push_back(exclusion.name);
    std::erase_if(*list, [&](const Exclusion& exclusion) { return !wants(exclusion.name); });
  }
  std::vector<std::string> absent = names_;
  std::erase_if(absent, [&](const std::string& name) {
    return std::any_of(available.begin(), available.end(),
                       [&](const std::string& subject) { return means_subject(name, subject); });
  });
  if (explicit_ && !absent.empty()) {
    throw UsageError(fmt::format("the data has no subject {}", quote(absent.front())),
                     suggest(absent.front(), available));
  }
  if (!names_.empty() && absent.size() == names_.size()) {
    throw UsageError(
        "the data has none of the subjects in dataset.subjects",
        fmt::format("Choose with --subject, or take all with --set 'dataset.subjects=[]'. "
                    "It has {}.",
                    join(available)));
  }
  std::erase_if(available, [&](const std::string& subject) { return wants(subject); });
  const auto note_once = [&](const std::string& start, const std::vector<std::string>& subjects) {
    const auto& notes = provenance.notes;
    if (!subjects.empty() && std::none_of(notes.begin(), notes.end(), [&](const std::string& note) {
          return note.starts_with(start);
        })) {
      provenance.warn(start + join(subjects));
    }
  };
  note_once("dataset.subjects lists subjects that the data lacks: ", absent);
  if (!explicit_) note_once("dataset.subjects leaves out: ", available);
}

void replace_seizures(const DataOptions& data, const std::vector<std::string>& available,
                      std::vector<Subject>& subjects, Provenance& provenance) {
  if (data.seizures.empty()) return;
  const SeizureTable table(data.seizures);
  for (const std::string& note : table.unmatched(available)) provenance.warn(note);
  for (Subject& subject : subjects) table.apply(subject);
  provenance.inputs["seizures"] = hash_file(data.seizures);
}

Cohort read_cohort(const Input& input, const DataOptions& data, const Config& config) {
  const auto read = input.kind == InputKind::manifest ? read_manifest : read_headers;
  Cohort cohort = read(input.path, data, SubjectFilter(data, config));
  std::vector<std::string> unknown = config.dataset.exclude;
  for (const Subject& subject : cohort.subjects) {
    for (const Recording& recording : subject.recordings) std::erase(unknown, recording.name);
  }
  if (!unknown.empty()) {
    cohort.provenance.warn("dataset.exclude lists recordings that these subjects lack: " +
                           join(unknown));
  }
  return cohort;
}

}  // namespace prodrome
