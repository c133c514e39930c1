#include "pipeline/store/subject_store.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pipeline/job/cohort.hpp"
#include "pipeline/job/declared_flags.hpp"
#include "pipeline/job/output_folder.hpp"
#include "pipeline/recordings/dropouts.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/core/parallel.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/document.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

OutputClaim claim_store(const OutputOptions& output, const std::string& kind,
                        const ExperimentIdentity& experiment, const CohortSignals& cohort) {
  // Epochs and features both keep an index.json in each subject's folder.
  const fs::path other = output.folder / (kind == "epochs" ? "features.json" : "epochs.json");
  if (fs::exists(other)) {
    throw UsageError(output.folder.string(), "it holds " + other.filename().string(),
                     "Give epochs and features a folder each.");
  }
  std::vector<std::string> names = {kind + ".json"};
  for (const SubjectSignals& source : cohort.subjects) names.push_back(source.subject.name);
  for (const SubjectSignals& source : cohort.subjects) {
    for (const Recording& recording : source.subject.recordings)
      require_apart(output.folder / source.subject.name, recording.files.front());
  }
  OutputClaim claim(output, kind, experiment, names);
  for (const SubjectSignals& source : cohort.subjects) {
    fs::remove(output.folder / source.subject.name / "index.json");
  }
  return claim;
}

/// A hash of the hashes that the recordings have under `key`.
std::string joint_hash(const Json::Array& recordings, const char* key) {
  std::string hashes;
  for (const Json& recording : recordings) hashes += recording.get<std::string>(key);
  return hash_bytes(hashes);
}

/// Returns the subject's `inputs`.
Json write_index(const fs::path& store, const std::string& kind, const Provenance& provenance,
                 const SubjectSignals& source, const IndexDetails& details,
                 Json::Array recordings) {
  const Subject& subject = source.subject;
  // Only what concerns this subject, so that its folder does not depend on which others were run.
  Provenance own{provenance.config, provenance.flags, provenance.source, subject.synthetic};
  if (details.reach.looks_ahead()) own.flags.add(Flag::looks_ahead);
  own.inputs["recordings/" + subject.name] = joint_hash(recordings, "hash");
  if (kind == "features")
    own.inputs["features/" + subject.name] = joint_hash(recordings, "file_hash");
  Json index = own.document(kind + "-index");
  index["subject"] = subject.name;
  index["channels"] = source.raw.channels;
  index["sample_rate"] = source.raw.rate_hz;
  index["reach"] = to_json(details.reach);
  for (const auto& [key, value] : details.members.members()) index[key] = value;
  index["recordings"] = std::move(recordings);
  index["timeline"] = to_json(subject);
  write_file(store / subject.name / "index.json", index.pretty());
  return own.inputs;
}

StoredSubject read_index(const fs::path& path, const std::string& kind) {
  Json index = read_document(path, kind + "-index");
  return at_place(path.string(), [&] {
    Subject subject = subject_from_json(index.at("timeline"));
    check_path_component(subject.name);
    if (index.at("recordings").items().size() != subject.recordings.size()) {
      throw Error("its two lists of recordings differ", "The file is damaged: make it again.");
    }
    return StoredSubject{std::move(subject), path, std::move(index)};
  });
}

}  // namespace

void note_changed_files(const std::string& subject, const std::vector<std::string>& files,
                        Provenance& provenance) {
  if (files.empty()) return;
  constexpr std::size_t kNamed = 3;
  const std::size_t named = std::min(files.size(), kNamed);
  provenance.flags.add(Flag::unknown_provenance);
  provenance.warn(
      fmt::format("{}: {}{} changed after Prodrome wrote {}, so leaks cannot be ruled out", subject,
                  join(std::span(files).first(named)),
                  files.size() > named ? fmt::format(" and {} more", files.size() - named) : "",
                  files.size() == 1 ? "it" : "them"));
}

Json to_json(const Reach& reach) {
  return Json::object({{"before_seconds", reach.before_s},
                       {"after_seconds", reach.after_s},
                       {"whole_stretch", reach.whole_stretch}});
}

Reach in_series(const Reach& first, const Reach& second) {
  return {first.before_s + second.before_s, first.after_s + second.after_s,
          first.whole_stretch || second.whole_stretch};
}

Reach rows_reach(const Config& config, const SubjectSignals& source, Reach reach) {
  if (config.artifacts.factor) {
    const Reach other = config.signals.reach(config.artifacts.signal, source.raw);
    reach = {std::max(reach.before_s, other.before_s), std::max(reach.after_s, other.after_s),
             reach.whole_stretch || other.whole_stretch};
  }
  return in_series(source.reach, reach);
}

Reach reach_from_json(const Json& json) {
  return {json.get<double>("before_seconds"), json.get<double>("after_seconds"),
          json.get<bool>("whole_stretch")};
}

Json index_entry(const Recording& recording, const std::string& hash, const WindowGrid& grid,
                 const std::vector<std::vector<Interval>>& dropouts) {
  std::vector<double> starts_s;
  std::vector<double> ends_s;
  std::vector<std::size_t> dropout_windows;
  for (std::size_t s = 0; s < recording.stretches.size(); ++s) {
    const Interval& stretch = recording.stretches[s];
    for (std::size_t i = 0, count = grid.count(stretch.length_s()); i < count; ++i) {
      if (is_dropout(grid, i, dropouts[s])) {
        dropout_windows.push_back(ends_s.size());
      }
      starts_s.push_back(stretch.start_s + grid.start_s(i));
      ends_s.push_back(stretch.start_s + grid.end_s(i));
    }
  }
  return Json::object({{"name", recording.name},
                       {"hash", hash},
                       {"windows", ends_s.size()},
                       {"start", starts_s},
                       {"end", ends_s},
                       {"dropout_windows", dropout_windows}});
}

Json write_store(const OutputOptions& output, const std::string& kind,
                 const ExperimentIdentity& experiment, CohortSignals& cohort,
                 const std::vector<IndexDetails>& details,
                 const std::function<Json(std::size_t subject, std::size_t recording)>& work) {
  const OutputClaim claim = claim_store(output, kind, experiment, cohort);
  double total_s = 0;
  for (const SubjectSignals& source : cohort.subjects) {
    for (const Recording& recording : source.subject.recordings) total_s += recording.recorded_s();
  }
  log_info(fmt::format("{}: {:.1f} hours of signal", kind, total_s / 3600));
  Progress progress(kind, total_s);
  Provenance& provenance = cohort.provenance;
  std::vector<std::exception_ptr> errors(cohort.subjects.size());
  std::vector<Json> inputs(errors.size());
  parallel_for(errors.size(), [&](std::size_t s) {
    const std::vector<Recording>& recordings = cohort.subjects[s].subject.recordings;
    try {
      Json::Array entries(recordings.size());
      parallel_for(recordings.size(), [&](std::size_t r) {
        entries[r] = work(s, r);
        progress.advance(recordings[r].recorded_s());
      });
      inputs[s] = write_index(output.folder, kind, provenance, cohort.subjects[s], details[s],
                              std::move(entries));
    } catch (const std::exception&) {
      errors[s] = std::current_exception();
    }
  });

  std::vector<std::string> done;
  for (std::size_t s = 0; s < errors.size(); ++s) {
    const std::string& name = cohort.subjects[s].subject.name;
    provenance.attempt(name, [&] {
      if (errors[s]) std::rethrow_exception(errors[s]);
      done.push_back(name);
      provenance.inputs["recordings/" + name] = inputs[s].at("recordings/" + name);
      if (details[s].reach.looks_ahead()) provenance.flags.add(Flag::looks_ahead);
    });
  }
  // After all the recordings, so that the order is the same with or without stored epochs.
  for (std::size_t s = 0; s < inputs.size(); ++s) {
    const std::string key = "features/" + cohort.subjects[s].subject.name;
    if (const Json* hash = inputs[s].find(key)) provenance.inputs[key] = *hash;
  }
  Json listing = provenance.document(kind);
  listing["subjects"] = done;
  write_file(output.folder / (kind + ".json"), listing.pretty());
  return listing;
}

Store read_store(const Input& input, const std::string& kind, const DataOptions& data,
                 const Config& config) {
  const SubjectFilter filter(data, config);
  const bool is_index = input.path.filename() == "index.json";
  const Json listing = read_document(input.path, is_index ? kind + "-index" : kind);
  Store store;
  std::vector<std::string> available;
  at_place(input.path.string(), [&] {
    store.provenance = Provenance::from_document(listing);
    available = is_index ? std::vector{listing.get<std::string>("subject")}
                         : listing.get_vector<std::string>("subjects");
    for (const std::string& name : available) check_path_component(name);
  });
  filter.check(available, store.provenance);

  const auto index_of = [&](const std::string& name) {
    return is_index ? input.path : input.path.parent_path() / name / "index.json";
  };
  DataNames names;
  for (const std::string& name : data.seizures.empty() ? std::vector<std::string>() : available) {
    try {
      names.push_back(names_of(read_index(index_of(name), kind).subject));
    } catch (const Error&) {
      // The subject fails below, if it is wanted.
      names.push_back({name});
    }
  }
  GivenSeizures seizures(data.seizures, config, names, store.provenance);
  for (const std::string& name : available) {
    if (!filter.wants(name)) continue;
    store.provenance.attempt(name, [&] {
      const fs::path path = index_of(name);
      StoredSubject stored = read_index(path, kind);
      const Provenance own =
          at_place(path.string(), [&] { return Provenance::from_document(stored.index); });
      if (own.config != store.provenance.config) {
        throw Error(path.string(), "it was made with another config than " + kind + ".json",
                    "Run that stage again.");
      }
      store.provenance.flags.add(own.flags);
      store.provenance.flags.add(flags_of_notes(stored.subject.notes));
      if (seizures.apply(stored.subject)) store.subjects.push_back(std::move(stored));
    });
  }
  return store;
}

}  // namespace prodrome
