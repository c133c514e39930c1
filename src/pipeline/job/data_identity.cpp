#include "pipeline/job/data_identity.hpp"

#include "pipeline/job/cohort.hpp"
#include "pipeline/job/imported_folder.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/parallel.hpp"
#include "prodrome/dataset/dataset.hpp"
#include "prodrome/formats/document.hpp"
#include "prodrome/formats/table.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

constexpr const char* kSeizureTable = "the seizure table";
constexpr const char* kScoredSpans = "the scored spans";

template <class Hash>
std::string or_unreadable(Hash hash) {
  try {
    return hash();
  } catch (const Error&) {
    return "unreadable";
  } catch (const fs::filesystem_error&) {
    return "unreadable";
  }
}

/// Hashes a small file whole. Of a large one it takes the size and five evenly spaced blocks, which
/// include the header and the end.
std::string sample_file(const fs::path& path) {
  constexpr std::uint64_t kBlockBytes = 1U << 16U;
  constexpr std::uint64_t kBlocks = 5;
  return or_unreadable([&] {
    const InputFile file(path);
    if (file.size() <= kBlocks * kBlockBytes) return hash_file(path);
    Hasher hasher;
    hasher.add(std::to_string(file.size()));
    for (std::uint64_t i = 0; i < kBlocks; ++i)
      hasher.add(file.read((file.size() - kBlockBytes) * i / (kBlocks - 1), kBlockBytes));
    return hasher.finish();
  });
}

void add_dataset(const fs::path& path, const DataOptions& data, const Config& config,
                 DataIdentity& identity) {
  const SubjectFilter filter(data, config);
  const auto wants = [&](const std::string& name) { return filter.wants(name); };
  const Dataset dataset = read_dataset(path, {wants, data.seizures, data.strict, config.dataset});
  for (const Subject& subject : dataset.subjects) identity.add(subject);
}

void add_manifest(const fs::path& path, const SubjectFilter& filter, DataIdentity& identity) {
  const Json manifest = read_document(path, "manifest");
  at_place(path.string(), [&] {
    for (const Json& json : manifest.at("subjects").items()) {
      const Subject subject = subject_from_json(json);
      if (filter.wants(subject.name)) identity.add(subject);
    }
  });
}

void add_store(const Input& input, const SubjectFilter& filter, DataIdentity& identity) {
  const bool is_epochs = input.kind == InputKind::epochs;
  const std::string kind = is_epochs ? "epochs" : "features";
  const bool is_index = input.path.filename() == "index.json";
  const Json listing = read_document(input.path, is_index ? kind + "-index" : kind);
  const std::vector<std::string> names = at_place(input.path.string(), [&] {
    return is_index ? std::vector{listing.get<std::string>("subject")}
                    : listing.get_vector<std::string>("subjects");
  });
  const fs::path store = fs::absolute(input.path).parent_path();
  for (const std::string& name : names) {
    if (!filter.wants(name)) continue;
    identity.subjects[name] = or_unreadable([&] {
      check_path_component(name);
      const fs::path folder = is_index ? store : store / name;
      std::string hashes = hash_file(folder / "index.json");
      // The index has the hashes that the matrices were written with, but people edit features.
      for (const fs::path& file : list_folder(folder)) {
        if (file.extension() == ".npy") hashes += is_epochs ? sample_file(file) : hash_file(file);
      }
      return hash_bytes(hashes);
    });
  }
}

void add_imported(const fs::path& root, const DataOptions& data, const SubjectFilter& filter,
                  DataIdentity& identity) {
  const auto features_in = [](const fs::path& folder) {
    return hash_files({find_feature_file(folder), find_table(folder, "windows"),
                       find_in_folder(folder, "columns.txt")});
  };
  const auto seizures_in = [&](const fs::path& folder) {
    return hash_files({data.seizures.empty() ? find_table(folder, "seizures") : fs::path()});
  };
  identity.shared[kSeizureTable] = or_unreadable([&] { return seizures_in(root); });
  if (holds_imported_features(root)) {
    identity.shared["the features"] = features_in(root);
    return;
  }
  for (const fs::path& folder : subject_folders(root)) {
    const std::string name = folder.filename().string();
    if (!filter.wants(name)) continue;
    identity.subjects[name] =
        or_unreadable([&] { return hash_bytes(features_in(folder) + seizures_in(folder)); });
  }
}

void add_scores(const fs::path& path, const DataOptions& data, DataIdentity& identity) {
  const fs::path sidecar = fs::path(path).replace_extension(".json");
  const bool is_ours = data.key.empty() && fs::is_regular_file(sidecar) &&
                       read_file(sidecar).find("prodrome-scores") != std::string::npos;
  identity.shared["the scores"] = hash_files({path, is_ours ? sidecar : fs::path()});
  if (!data.scored.empty()) identity.shared[kScoredSpans] = hash_files({data.scored});
  if (!data.key.empty()) {
    identity.shared["the key"] = hash_files({data.key});
  } else if (!is_ours && data.seizures.empty()) {
    identity.shared[kSeizureTable] = hash_files({find_table(path.parent_path(), "seizures")});
  }
}

}  // namespace

void DataIdentity::add(const Subject& subject) {
  Json timeline = without_paths(subject);
  // These also speak of files that play no part.
  timeline.erase("notes");
  timeline.erase("excluded");
  std::vector<std::string> samples(subject.recordings.size());
  parallel_for(samples.size(), [&](std::size_t r) {
    for (const fs::path& file : subject.recordings[r].files) samples[r] += sample_file(file);
  });
  subjects[subject.name] = hash_bytes(timeline.dump() + Json(samples).dump());
}

DataIdentity identify_data(const Input& input, const DataOptions& data, const Config& config) {
  const SubjectFilter filter(data, config);
  DataIdentity identity;
  switch (input.kind) {
    case InputKind::dataset:
      // The subjects' timelines hold all that a seizure table gave.
      add_dataset(input.path, data, config, identity);
      return identity;
    case InputKind::manifest:
      add_manifest(input.path, filter, identity);
      break;
    case InputKind::epochs:
    case InputKind::features:
      add_store(input, filter, identity);
      break;
    case InputKind::imported_features:
      add_imported(input.path, data, filter, identity);
      break;
    case InputKind::diary:
      identity.shared["the diary"] = hash_files({input.path});
      if (!data.scored.empty()) identity.shared[kScoredSpans] = hash_files({data.scored});
      break;
    case InputKind::scores:
      add_scores(input.path, data, identity);
      break;
  }
  if (!data.seizures.empty()) identity.shared[kSeizureTable] = hash_files({data.seizures});
  return identity;
}

std::string hash_files(const std::vector<fs::path>& files) {
  std::string hashes;
  for (const fs::path& file : files) {
    if (!file.empty()) hashes += or_unreadable([&] { return hash_file(file); });
  }
  return hash_bytes(hashes);
}

}  // namespace prodrome
