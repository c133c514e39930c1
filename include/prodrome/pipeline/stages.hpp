#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "prodrome/dataset/simulation.hpp"
#include "prodrome/pipeline/config.hpp"

namespace prodrome {

/// Where a stage reads.
struct DataOptions {
  /// A dataset, a seizure diary or any earlier stage's output. The stages between are run as
  /// needed.
  std::filesystem::path path;
  /// Overrides `dataset.subjects`.
  std::vector<std::string> subjects;
  /// A seizure table that replaces the data's own seizures.
  std::filesystem::path seizures;
  /// Refuses every EDF or BDF file that EDFlib refuses.
  bool strict = false;
  /// The true classes of a competition's clips. With it, `evaluate` reads `path` as a submission.
  std::filesystem::path key;
  /// Lets a stored model start its command, if it is an external one.
  bool allow_external = false;
  /// Passes over a competition's clips of unknown class, which only `predict` has a use for.
  bool labelled_only = false;
  /// Tables of what else could explain a result, such as sleep. Without any, a table named
  /// `context` beside the data is used.
  std::vector<std::filesystem::path> context;
  /// The spans of time that `path` covers, which is then a seizure diary or a table of alarms.
  std::filesystem::path scored;
  /// For `predict` with a forecast: "now" or a date, up to which the data is complete.
  std::string at;
};

/// Where a stage writes.
struct OutputOptions {
  std::filesystem::path folder;
  /// Allows replacing the files of another experiment.
  bool force = false;
  /// Where results are kept for reuse. By default it is .cache in the folder.
  std::filesystem::path cache;
  /// Makes `epoch`, `extract_features`, `train` and `run_experiment` write nothing, and return a
  /// plan.
  bool dry_run = false;
};

struct EpochOptions {
  /// Signals to write as EDF+ too, for a viewer.
  std::vector<std::string> edf_signals;
  /// A run's alarms.csv, or its folder. The EDF+ files carry its alarms as annotations.
  std::filesystem::path alarms;
};

struct FeatureOptions {
  /// Writes each matrix as CSV too.
  bool csv = false;
};

struct ReportOptions {
  /// Folders with a results.json, or such files. The later ones are compared with the first.
  std::vector<std::filesystem::path> runs;
  /// Further places to look for a run's scores, seizure table, features and audit. Scores, seizures
  /// and features are used only if their hash is the one in its results.json.
  std::vector<std::filesystem::path> data;
};

// Each stage returns the JSON document that it wrote. A subject that fails is listed there under
// `failed`, and the others go on. What concerns them all is thrown: UsageError for the config and
// the options, Error for the data.

Json ingest(const DataOptions& data, const OutputOptions& output);
/// `settings` may change how the dataset is read: the keys that IngestOptions::dataset names.
Json ingest(const std::vector<std::string>& settings, const DataOptions& data,
            const OutputOptions& output);
Json epoch(const Config& asked, const DataOptions& data, const OutputOptions& output,
           const EpochOptions& options = {});
Json extract_features(const Config& asked, const DataOptions& data, const OutputOptions& output,
                      const FeatureOptions& options = {});
Json train(const Config& asked, const DataOptions& data, const OutputOptions& output);
/// `model` is a model file, which scores every subject, or the output of `train`, whose models each
/// score their own. `settings` may change the models' `dataset` section. With a forecast's model,
/// the document has each subject's `outlook`: the risk in the coming period.
Json predict(const std::filesystem::path& model, const std::vector<std::string>& settings,
             const DataOptions& data, const OutputOptions& output);
Json evaluate(const Config& asked, const DataOptions& data, const OutputOptions& output);
/// Every stage from `data` to the results.
Json run_experiment(const Config& asked, const DataOptions& data, const OutputOptions& output);
/// `run_experiment` and then `report`, whose document it returns. In between it calls `on_results`
/// with the results, or with the plan of a dry run, after which it stops.
Json run_and_report(const Config& asked, const DataOptions& data, const OutputOptions& output,
                    const std::function<void(const Json&)>& on_results);
/// Writes report.html with its figures and tables. It says what a run lacks, and shows the rest.
Json report(const ReportOptions& options, const OutputOptions& output);
void simulate_cohort(const SimulationOptions& options, const OutputOptions& output);

/// Every seizure, file and hour that an experiment would use or leave out. Reads no signal.
Json describe_cohort(const Config& asked, const DataOptions& data);
/// What a recording or any of Prodrome's files holds.
Json inspect_file(const std::filesystem::path& path, bool strict = false);
/// Where each window of stored features lies in their files, or with a `signal`, of stored epochs.
Json list_windows(const DataOptions& data, const std::string& signal = {});

}  // namespace prodrome
