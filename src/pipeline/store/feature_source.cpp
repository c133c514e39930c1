#include "pipeline/store/feature_source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "pipeline/job/declared_flags.hpp"
#include "pipeline/store/diary/diary_rows.hpp"
#include "pipeline/store/imported/scaled_columns.hpp"
#include "pipeline/store/signal_windows.hpp"
#include "pipeline/store/subject_store.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/document.hpp"
#include "prodrome/formats/npy.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// One recording's matrix, and which of its rows are used.
struct Part {
  fs::path path;
  std::size_t rows = 0;
  std::vector<std::size_t> kept;
};

void require(bool holds) {
  if (!holds) throw Error("its lists of windows do not agree", "Run features again.");
}

Error other_shape() {
  return Error(
      "its shape is not the one in index.json",
      "If you appended columns, add their names to `columns` there. Otherwise run features "
      "again.");
}

/// Records the hash that the subject's matrices have now. Returns whether they were edited.
bool check_hashes(const StoredSubject& stored, Provenance& provenance) {
  const Subject& subject = stored.subject;
  std::string hashes;
  std::vector<std::string> changed;
  for (std::size_t r = 0; r < subject.recordings.size(); ++r) {
    const std::string name = subject.recordings[r].name + ".npy";
    const fs::path path = stored.index_path.parent_path() / name;
    const auto written = stored.index.at("recordings").items()[r].get<std::string>("file_hash");
    // A matrix that is absent is an error only to a command that reads it.
    const std::string hash = fs::exists(path) ? hash_file(path) : written;
    if (hash != written) changed.push_back(name);
    hashes += hash;
  }
  Json& recorded = provenance.inputs["features/" + subject.name];
  const Json joint = hash_bytes(hashes);
  // Someone who edits the matrices may bring the index's hashes up to date.
  if (changed.empty() && !recorded.is_null() && recorded != joint)
    changed.emplace_back("index.json");
  recorded = joint;
  note_changed_files(subject.name, changed, provenance);
  return !changed.empty();
}

/// Edited features may have been scaled, just as imported ones.
void check_scaling(SubjectFeatures& features, Provenance& provenance) {
  const Matrix values = features.read();
  std::vector<std::size_t> places(std::max(values.rows(), values.columns()));
  std::iota(places.begin(), places.end(), 0);
  imported::flag_scaled_columns(
      {values.view(), features.columns, std::span(places).first(values.rows()),
       std::span(places).first(values.columns())},
      features.windows, features.subject, provenance.flags);
  provenance.take_warnings({&features.subject});
}

void add_artifact_evidence(const Json& entry, const Part& part, ArtifactEvidence& evidence) {
  const auto peaks = entry.get_vector<float>("peaks");
  require(peaks.size() == part.rows);
  std::vector<int> piece_of(part.rows, -1);
  for (const Json& piece : entry.at("artifact_thresholds").items()) {
    const auto first = piece.get<std::size_t>("first_window");
    const auto count = piece.get<std::size_t>("windows");
    require(first <= part.rows && count <= part.rows - first);
    std::fill_n(piece_of.data() + first, count, static_cast<int>(evidence.thresholds.size()));
    evidence.thresholds.push_back(piece.get<double>("threshold"));
  }
  for (const std::size_t row : part.kept) {
    evidence.peaks.push_back(peaks[row]);
    evidence.piece_of.push_back(piece_of[row]);
  }
}

Matrix read_parts(const std::vector<Part>& parts, const std::vector<std::string>& columns) {
  std::size_t rows = 0;
  for (const Part& part : parts) rows += part.kept.size();
  Matrix all(rows, columns.size());
  rows = 0;
  for (const Part& part : parts) {
    at_place(part.path.string(), [&] {
      const Matrix values = NpyReader(part.path).read_all();
      if (values.rows() != part.rows || values.columns() != columns.size()) {
        throw other_shape();
      }
      require_finite(values.view(), columns);
      for (const std::size_t row : part.kept)
        std::ranges::copy(values.row(row), all.row(rows++).begin());
    });
  }
  return all;
}

/// `wanted` counts the kept rows of all the parts.
Matrix read_rows(const std::vector<Part>& parts, std::size_t columns,
                 std::span<const std::size_t> wanted) {
  Matrix values(wanted.size(), columns);
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    std::size_t row = wanted[i];
    auto part = parts.begin();
    for (; row >= part->kept.size(); ++part) row -= part->kept.size();
    const NpyReader file(part->path);
    at_place(part->path.string(), [&] {
      if (file.rows() != part->rows || file.columns() != columns) throw other_shape();
    });
    file.read(part->kept[row], values.row(i));
  }
  return values;
}

}  // namespace

SubjectFeatures stored_features(const StoredSubject& stored, const Config& config, Clips clips) {
  const Json& index = stored.index;
  SubjectFeatures features{stored.subject, index.get_vector<std::string>("columns")};
  features.timing = {config.windows.step.seconds, config.windows.length.seconds};
  features.reach = reach_from_json(index.at("reach"));
  features.raw = {index.get_vector<std::string>("channels"), index.get<double>("sample_rate")};
  std::vector<Part> parts;
  std::size_t dropouts = 0;
  std::size_t next_row = 0;
  for (std::size_t r = 0; r < stored.subject.recordings.size(); ++r) {
    const Recording& recording = stored.subject.recordings[r];
    const Json& entry = index.at("recordings").items()[r];
    const std::size_t first_row =
        std::exchange(next_row, next_row + entry.get<std::size_t>("windows"));
    if (recording.clip == ClipClass::unknown && clips == Clips::labelled) continue;
    features.hashes.push_back(entry.get<std::string>("hash"));
    const auto starts_s = entry.get_vector<double>("start");
    const auto ends_s = entry.get_vector<double>("end");
    const auto dropped = entry.get_vector<std::size_t>("dropout_windows");
    require(starts_s.size() == ends_s.size());
    dropouts += dropped.size();
    Part part{stored.index_path.parent_path() / (recording.name + ".npy"), ends_s.size()};
    for (std::size_t row = 0; row < part.rows; ++row) {
      if (std::binary_search(dropped.begin(), dropped.end(), row)) continue;
      require(features.windows.empty() || features.windows.back().end_s < ends_s[row]);
      part.kept.push_back(row);
      features.stored_rows.push_back(first_row + row);
      features.windows.push_back({starts_s[row], ends_s[row]});
    }
    if (config.artifacts.factor) add_artifact_evidence(entry, part, features.artifacts);
    parts.push_back(std::move(part));
  }
  note_dropouts(dropouts, features);
  const auto shared = std::make_shared<const std::vector<Part>>(std::move(parts));
  features.read = [shared, columns = features.columns] { return read_parts(*shared, columns); };
  features.read_rows = [shared, columns = features.columns.size()](auto wanted) {
    return read_rows(*shared, columns, wanted);
  };
  return features;
}

std::vector<std::string> SubjectFeatures::input_names() const {
  if (!raw_windows) return columns;
  return {fmt::format("{}/{}", raw_windows->signal, join(raw_windows->channels, ","))};
}

int settings_tried_for(const Input& input) {
  if (input.kind != InputKind::features) return 1;
  fs::path store = fs::canonical(input.path).parent_path();
  if (input.path.filename() == "index.json") store = store.parent_path();
  const fs::path path = store.parent_path().parent_path() / "sweep.json";
  if (store.parent_path().filename() != "work" || !fs::is_regular_file(path)) return 1;
  const Json sweep = read_document(path, "sweep");
  const bool varies = std::ranges::any_of(sweep.at("grid").members(), [](const Json::Member& axis) {
    const std::string section = axis.first.substr(0, axis.first.find_first_of(".["));
    return std::ranges::count(kSignalSections, section) > 0 ||
           std::ranges::count(kFeatureSections, section) > 0;
  });
  return varies ? declared_settings(sweep.at("config")) : 1;
}

CohortFeatures open_features(const Input& input, const DataOptions& data, const Config& config,
                             Clips clips) {
  if (input.kind == InputKind::epochs) return open_windows(input, data, config, clips);
  if (input.kind == InputKind::diary) return open_diary(data, config);
  if (input.kind == InputKind::imported_features) {
    CohortFeatures cohort = import_features(input.path, data, config, clips == Clips::labelled);
    if (config.dataset.features_are_causal) cohort.provenance.record(config, {"dataset"});
    add_declared_flags(cohort.provenance);
    return cohort;
  }
  const Store store = read_store(input, "features", data, config);
  CohortFeatures cohort{config, store.provenance};
  for (const auto& sections : {kSignalSections, kFeatureSections}) {
    cohort.config = conform(cohort.config, store.provenance.config, sections, input.path.string());
  }
  if (const int tried = settings_tried_for(input); tried > 1) {
    cohort.config = with_settings_tried(cohort.config, tried);
    cohort.provenance.flags.add(Flag::tuned_on_test);
    cohort.provenance.warn(
        fmt::format("these features are among the {} settings that a sweep tried", tried));
  }
  for (const StoredSubject& stored : store.subjects) {
    cohort.provenance.attempt(stored.subject.name, [&] {
      at_place(stored.index_path.string(), [&] {
        SubjectFeatures features = stored_features(stored, cohort.config, clips);
        if (check_hashes(stored, cohort.provenance)) check_scaling(features, cohort.provenance);
        cohort.subjects.push_back(std::move(features));
      });
    });
  }
  return cohort;
}

void take_warnings(CohortFeatures& cohort) {
  std::vector<Subject*> subjects;
  subjects.reserve(cohort.subjects.size());
  for (SubjectFeatures& features : cohort.subjects) subjects.push_back(&features.subject);
  cohort.provenance.take_warnings(subjects);
}

void note_dropouts(std::size_t windows, SubjectFeatures& features) {
  if (windows > 0)
    features.subject.notes.push_back(fmt::format("{} windows of dropout are left out", windows));
}

void record_training(CohortFeatures& cohort, InputKind kind) {
  std::vector<std::string> sections;
  const Json resolved = cohort.config.resolved();
  for (const auto& [section, value] : resolved.members()) {
    const bool made_features =
        std::count(kSignalSections.begin(), kSignalSections.end(), section) +
            std::count(kFeatureSections.begin(), kFeatureSections.end(), section) >
        0;
    if (!made_features || (section == "artifacts" && kind == InputKind::features)) {
      sections.push_back(section);
    }
  }
  cohort.provenance.record(cohort.config, sections);
  add_declared_flags(cohort.provenance);
  for (const SubjectFeatures& features : cohort.subjects)
    flag_if_tuned_on(features.subject, resolved, cohort.provenance);
  if (kind == InputKind::imported_features && !cohort.config.dataset.features_are_causal) {
    log_warning(
        "imported features get the flag unknown_provenance. If no label and no later sample went "
        "into them, add --set dataset.features_are_causal=true");
  }
}

void require_finite(MatrixView values, const std::vector<std::string>& columns) {
  for (std::size_t r = 0; r < values.rows; ++r) {
    for (std::size_t c = 0; c < values.columns; ++c) {
      if (std::isfinite(values(r, c))) continue;
      throw Error(fmt::format("row {}, column {}", r + 1, quote(columns[c])),
                  fmt::format("the value {} is not a finite 32-bit number", values(r, c)),
                  "Replace it, or remove that window.");
    }
  }
}

}  // namespace prodrome
