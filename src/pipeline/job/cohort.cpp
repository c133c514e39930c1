#include "pipeline/job/cohort.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "dataset/edf_recording.hpp"
#include "dataset/seizures/table.hpp"
#include "pipeline/job/declared_flags.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/dataset.hpp"
#include "prodrome/formats/document.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// A manifest's times already follow from the rates that it was made with.
void check_text_rates(const Subject& subject, const DatasetOptions& options,
                      const fs::path& manifest) {
  if (options.text_rates_hz.empty()) return;
  for (const Recording& recording : subject.recordings) {
    const auto gives_its_rate = [&](const fs::path& part) {
      return to_lower(part.string()).ends_with("iktal") &&
             options.text_rate_hz(part.string()) == recording.channels.front().rate_hz;
    };
    if (recording.format != RecordingFormat::sample_lines ||
        std::ranges::any_of(recording.files.front(), gives_its_rate))
      continue;
    throw UsageError(manifest.string(), "it was made with other dataset.text_rates_hz",
                     "Give `ingest` that setting with --set, or give --data the dataset.");
  }
}

Cohort read_manifest(const fs::path& path, const DataOptions& data, const Config& config) {
  const SubjectFilter filter(data, config);
  const Json document = read_document(path, "manifest");
  Cohort cohort;
  std::vector<std::string> available;
  DataNames names;
  at_place(path.string(), [&] {
    cohort.provenance = Provenance::from_document(document);
    for (const Json& json : document.at("subjects").items()) {
      Subject subject = subject_from_json(json);
      check_path_component(subject.name);
      available.push_back(subject.name);
      names.push_back(names_of(subject));
      if (filter.wants(subject.name)) cohort.subjects.push_back(std::move(subject));
    }
  });
  filter.check(available, cohort.provenance);
  const ClockKind clock = config.dataset.clock;
  for (const Subject& subject : cohort.subjects) {
    if (clock == ClockKind::undecided || (clock == ClockKind::real) == subject.joins_s.empty() ||
        subject.recordings.size() < 2 || subject.clock == clock) {
      continue;
    }
    throw UsageError(path.string(), "it was made with another dataset.clock",
                     "Give `ingest` that setting with --set, or give --data the dataset.");
  }
  for (const Subject& subject : cohort.subjects) check_text_rates(subject, config.dataset, path);
  GivenSeizures seizures(data.seizures, config, names, cohort.provenance);
  for (Subject& subject : std::exchange(cohort.subjects, {})) {
    if (seizures.apply(subject)) cohort.subjects.push_back(std::move(subject));
  }
  return cohort;
}

Cohort read_headers(const fs::path& path, const DataOptions& data, const Config& config) {
  const SubjectFilter filter(data, config);
  Dataset dataset = read_dataset(path, {[&](const std::string& name) { return filter.wants(name); },
                                        data.seizures, data.strict, config.dataset});
  Cohort cohort{
      {.source = dataset.layout}, std::move(dataset.subjects), std::move(dataset.unused_files)};
  Provenance& provenance = cohort.provenance;
  filter.check(dataset.available, provenance);
  for (const std::string& note : dataset.notes) provenance.warn(note);
  for (const Exclusion& failure : dataset.failed) provenance.fail(failure.name, failure.reason);
  std::vector<Subject*> read;
  for (Subject& subject : cohort.subjects) {
    read.push_back(&subject);
    provenance.synthetic = provenance.synthetic || subject.synthetic;
    for (const std::string& note : subject.notes) log_debug(subject.name + ": " + note);
    std::string fingerprints;
    for (const Recording& recording : subject.recordings) fingerprints += recording.fingerprint;
    provenance.inputs["headers/" + subject.name] = hash_bytes(fingerprints);
  }
  provenance.take_warnings(read);
  add_declared_flags(provenance);
  if (!data.seizures.empty()) provenance.inputs["seizures"] = hash_file(data.seizures);
  return cohort;
}

}  // namespace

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
  for (const std::string& subject : provenance.unselected)
    std::erase_if(absent, [&](const std::string& name) { return means_subject(name, subject); });
  for (const std::string& subject : available) {
    if (std::ranges::count(provenance.unselected, subject) == 0)
      provenance.unselected.push_back(subject);
  }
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

GivenSeizures::GivenSeizures(const fs::path& path, const Config& config, const DataNames& names,
                             Provenance& provenance)
    : provenance_(provenance) {
  if (path.empty()) return;
  std::vector<std::string> elsewhere = provenance.unselected;
  for (const std::vector<Exclusion>* list : {&provenance.failed, &provenance.not_evaluated}) {
    for (const Exclusion& exclusion : *list) elsewhere.push_back(exclusion.name);
  }
  SeizureTable table(path, config.dataset, names);
  for (const std::string& note : table.match(names, elsewhere)) provenance.warn(note);
  table_ = std::make_shared<const SeizureTable>(std::move(table));
  provenance.inputs["seizures"] = hash_file(path);
}

bool GivenSeizures::apply(Subject& subject, std::optional<Interval> covered) {
  return !table_ || provenance_.attempt(subject.name, [&] {
    table_->apply(subject, covered);
    provenance_.take_warnings({&subject});
  });
}

Cohort read_cohort(const Input& input, const DataOptions& data, const Config& config) {
  const auto read = input.kind == InputKind::manifest ? read_manifest : read_headers;
  Cohort cohort = read(input.path, data, config);
  std::vector<std::string> unknown = config.dataset.exclude;
  for (const Subject& subject : cohort.subjects) {
    for (const Recording& recording : subject.recordings) std::erase(unknown, recording.name);
    for (const Exclusion& exclusion : subject.excluded) std::erase(unknown, exclusion.name);
  }
  // The recordings of subjects that were not read are unknown.
  if (!unknown.empty() && cohort.provenance.unselected.empty() &&
      cohort.provenance.failed.empty()) {
    cohort.provenance.warn("dataset.exclude lists recordings that these subjects lack: " +
                           join(unknown));
  }
  return cohort;
}

}  // namespace prodrome
