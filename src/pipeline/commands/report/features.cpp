#include <algorithm>
#include <array>
#include <map>

#include "pipeline/commands/report/source.hpp"
#include "pipeline/job/imported_folder.hpp"
#include "pipeline/store/pooled_features.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/core/parallel.hpp"
#include "prodrome/formats/document.hpp"
#include "prodrome/formats/table.hpp"
#include "report/feature_sample.hpp"
#include "report/page/needs.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

void add_importances(RunContent& run, const fs::path& folder) {
  const fs::path path = folder / "importances.csv";
  if (!fs::exists(path)) throw Error("there is no importances.csv beside the scores");
  // The table has no hash, but it is written together with folds.json.
  const Json folds = read_document(folder / "folds.json", "folds");
  const Json scores = read_document(folder / "scores.json", "scores");
  if (folds.at("config") != scores.at("config") || folds.at("inputs") != scores.at("inputs"))
    throw Error("importances.csv is from another experiment than the scores beside it");

  Table table(path, {{"subject"}, {"column"}, {"importance"}, {"selected_share"}});
  const std::size_t subject = table.column({"subject"});
  const std::size_t name = table.column({"column"});
  const std::array cells = {table.column({"importance"}), table.column({"selected_share"})};
  std::map<std::string, std::array<std::vector<ColumnWeight>, 2>> weights;
  while (table.next()) {
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (table.is_missing(cells[i])) continue;
      weights[table.text(subject)][i].push_back({table.text(name), table.number(cells[i])});
    }
  }
  if (weights.empty()) throw Error("the model gives none, and no columns were selected");
  if (const auto pool = weights.find(std::string(kPooled));
      pool != weights.end() && run.find(pool->first) == nullptr) {
    run.pool = {.importances = pool->second[0], .selected_shares = pool->second[1]};
  }
  for (SubjectContent& content : run.subjects) {
    content.importances = std::move(weights[content.name][0]);
    content.selected_shares = std::move(weights[content.name][1]);
  }
}

bool has_hash(const Results& results, const std::string& input, const Json& hash) {
  const Json* recorded = results.inputs.find(input);
  return recorded != nullptr && *recorded == hash;
}

std::optional<FeatureRows> rows_of(const CohortFeatures& cohort, const std::string& subject) {
  for (const SubjectFeatures& features : cohort.subjects) {
    if (features.subject.name == subject)
      return FeatureRows{features.columns, features.windows, features.read_rows};
  }
  return std::nullopt;
}

std::optional<FeatureRows> stored_rows(const fs::path& folder, const std::string& subject,
                                       const Results& results) {
  if (!fs::exists(folder / "index.json")) return std::nullopt;
  const CohortFeatures cohort = open_features({InputKind::features, folder / "index.json"},
                                              {.subjects = {subject}}, Config(), Clips::all);
  for (const std::string& input : {"recordings/" + subject, "features/" + subject}) {
    const Json* hash = cohort.provenance.inputs.find(input);
    if (hash == nullptr || !has_hash(results, input, *hash)) return std::nullopt;
  }
  return rows_of(cohort, subject);
}

using FindRows = std::function<std::optional<FeatureRows>(const std::string& subject)>;

FindRows open_imported(const fs::path& place, const Results& results) {
  const fs::path folder = fs::is_directory(place) ? place : fs::absolute(place).parent_path();
  const auto is_unchanged = [&](const fs::path& own, const std::string& suffix) {
    const fs::path values = find_feature_file(own);
    const fs::path windows = find_table(own, "windows");
    return !values.empty() && has_hash(results, "features" + suffix, hash_file(values)) &&
           has_hash(results, "windows" + suffix, hash_file(windows.empty() ? values : windows));
  };
  DataOptions data;
  if (!is_unchanged(folder, "")) {
    for (const fs::path& own : subject_folders(folder)) {
      const std::string name = own.filename().string();
      if (is_unchanged(own, "/" + name)) data.subjects.push_back(name);
    }
    if (data.subjects.empty()) return {};
  }
  return [cohort = import_features(folder, data, Config(), false)](const std::string& subject) {
    return rows_of(cohort, subject);
  };
}

FindRows open_stored(const std::vector<fs::path>& places, const Results& results) {
  return [places, &results](const std::string& subject) -> std::optional<FeatureRows> {
    check_path_component(subject);
    for (const fs::path& place : places) {
      const fs::path folder = fs::is_directory(place) ? place : place.parent_path();
      for (const fs::path& own : {folder / "features" / subject, folder / subject, folder}) {
        try {
          if (auto rows = stored_rows(own, subject, results)) return rows;
        } catch (const Error& error) {
          log_debug(error.what());
        }
      }
    }
    return std::nullopt;
  };
}

void add_feature_maps(RunContent& run, const std::vector<fs::path>& places) {
  FindRows find = open_stored(places, run.results);
  if (run.results.source == "imported-features") {
    for (const fs::path& place : places) {
      if (FindRows imported = open_imported(place, run.results)) find = std::move(imported);
    }
  }
  const Config config(Json::object({{"labels", run.results.config.at("labels")}}));
  std::vector<std::string> reasons(run.subjects.size());
  parallel_for(reasons.size(), [&](std::size_t i) {
    SubjectContent& subject = run.subjects[i];
    if (!subject.trace) return;
    if (auto rows = find(subject.name)) {
      const LabelledWindows windows = label_windows(subject.trace->subject, rows->windows,
                                                    run.scoring.clustering, config.labels);
      subject.feature_map = map_features(*rows, windows.labels, subject);
      if (!subject.feature_map)
        reasons[i] = "there are too few labelled windows or varying columns.";
    } else {
      reasons[i] =
          "no features with the hash in results.json were found. Give --data their folder.";
    }
  });
  note_absent(run, "t-SNE map", reasons);
}

}  // namespace

void add_features(RunContent& run, const RunPlaces& places, const fs::path& scores) {
  const bool has_map = needs_of(run).feature_map;
  const std::string none = has_map ? "No importance map and no t-SNE map: " : "No importances: ";
  if (run.results.source == "imported-scores")
    return run.absent.push_back(none + "the scores come from another tool, without features.");
  if (scores.empty()) return run.absent.push_back(none + "they are found through the scores.");
  try_to_add(run, "importance map", [&] { add_importances(run, scores.parent_path()); });
  if (!has_map) return;
  std::vector<fs::path> folders = {scores.parent_path(), places.folder};
  folders.insert(folders.end(), places.elsewhere.begin(), places.elsewhere.end());
  folders.insert(folders.end(), places.all_runs.begin(), places.all_runs.end());
  try_to_add(run, "t-SNE map", [&] { add_feature_maps(run, folders); });
}

}  // namespace prodrome
