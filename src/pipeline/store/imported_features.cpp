// Features made elsewhere, in one folder or in one for each subject. docs/imported.md has the
// layout.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "pipeline/job/cohort.hpp"
#include "pipeline/job/imported_folder.hpp"
#include "pipeline/store/feature_source.hpp"
#include "pipeline/store/imported/scaled_columns.hpp"
#include "pipeline/store/imported/source.hpp"
#include "pipeline/store/imported/timeline.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"
#include "validation/spacing.hpp"

namespace prodrome {
namespace fs = std::filesystem;
using namespace imported;
namespace {

/// `suffix` ends the names under which the files' hashes are recorded.
Source read_source(const fs::path& folder, const std::string& subject, const std::string& suffix,
                   Provenance& provenance) {
  Source source = read_folder(folder, subject);
  check_values(*source.values);
  const fs::path& list_path = source.list.path;
  provenance.inputs["features" + suffix] = hash_file(source.values->path);
  provenance.inputs["windows" + suffix] = hash_file(list_path);
  std::vector<std::string> unused = source.list.other_names;
  std::erase(unused, "");
  if (list_path != source.values->path && !unused.empty()) {
    provenance.warn(fmt::format("these columns of {} are not used: {}",
                                list_path.filename().string(), join(unused)));
  }
  const std::string in_days = "the windows' times count days, and are read as dates";
  if (source.list.clock.counts_days() && std::ranges::count(provenance.notes, in_days) == 0)
    provenance.warn(in_days);
  return source;
}

/// Whether the column has a value in any of `rows`. A table for several subjects has the others
/// only for the sake of its shape.
bool has_values(const Matrix& matrix, std::span<const std::size_t> rows, std::size_t column) {
  return std::ranges::any_of(rows,
                             [&](std::size_t row) { return std::isfinite(matrix(row, column)); });
}

/// Names each column that is not among `columns`, with the reason.
void warn_of_others(const Values& values, const std::vector<std::size_t>& columns,
                    const Timeline& timeline, Subject& subject) {
  std::map<std::string, std::vector<std::string>> by_reason;
  for (std::size_t c = 0; c < values.columns.size(); ++c) {
    if (std::ranges::binary_search(columns, c)) continue;
    const std::string& name = values.columns[c];
    const std::string reason =
        values.roles[c] != ColumnRole::feature ? fmt::format("hold {}", content_of(values.roles[c]))
        : has_values(values.matrix, timeline.rows, c) ? "are not read by the model"
                                                      : "have no number";
    by_reason[reason].push_back(name.empty() ? "one without a name" : name);
  }
  for (const auto& [reason, names] : by_reason)
    subject.warn(fmt::format("these columns {}, and are left out: {}", reason, join(names)));
}

ScoreTiming timing_of(const std::vector<Interval>& windows, const Subject& subject) {
  std::vector<double> lengths_s;
  // Only spacings within a part are real.
  std::vector<double> ends_s = {0};
  for (std::size_t i = 0; i < windows.size(); ++i) {
    lengths_s.push_back(windows[i].length_s());
    if (i > 0 && subject.part_at(windows[i].end_s) == subject.part_at(windows[i - 1].end_s))
      ends_s.push_back(ends_s.back() + (windows[i].end_s - windows[i - 1].end_s));
  }
  std::ranges::sort(lengths_s);
  const double length_s = lengths_s[lengths_s.size() / 2];
  return {ends_s.size() > 1 ? median_spacing(ends_s) : length_s, length_s};
}

SubjectFeatures with_columns(const Timeline& timeline, const std::shared_ptr<const Values>& values,
                             const std::vector<std::size_t>& columns, Clips clips) {
  SubjectFeatures features{timeline.subject};
  Subject& subject = features.subject;
  for (const std::size_t c : columns) features.columns.push_back(values->columns[c]);
  warn_of_others(*values, columns, timeline, subject);

  std::size_t missing = 0;
  for (std::size_t i = 0; i < timeline.rows.size(); ++i) {
    const Recording* recording = subject.recording_before(timeline.windows[i].end_s);
    if (clips == Clips::labelled && recording != nullptr && recording->clip == ClipClass::unknown)
      continue;
    const std::span<const float> row = values->matrix.row(timeline.rows[i]);
    if (std::ranges::any_of(columns, [&](std::size_t c) { return std::isnan(row[c]); })) {
      ++missing;
      continue;
    }
    features.windows.push_back(timeline.windows[i]);
    features.stored_rows.push_back(timeline.rows[i]);
  }
  if (missing > 0) {
    subject.warn(
        fmt::format("{} of {} windows have a missing value, and count as time without scores",
                    missing, timeline.rows.size()));
  }
  features.timing = timing_of(timeline.windows, subject);
  if (subject.joins_s.empty()) subject.observed = unbroken_runs(features.windows);

  const auto gather = [values, columns](std::span<const std::size_t> rows) {
    Matrix own(rows.size(), columns.size());
    for (std::size_t r = 0; r < rows.size(); ++r) {
      for (std::size_t c = 0; c < columns.size(); ++c)
        own(r, c) = values->matrix(rows[r], columns[c]);
    }
    return own;
  };
  features.read = [gather, rows = features.stored_rows] { return gather(rows); };
  features.read_rows = [gather, rows = features.stored_rows](std::span<const std::size_t> wanted) {
    std::vector<std::size_t> stored;
    for (const std::size_t window : wanted) stored.push_back(rows[window]);
    return gather(stored);
  };
  const Matrix own = features.read();
  features.hashes = {hash_bytes(bytes_of(own.values()))};
  return features;
}

/// Those of the columns with values that are among a model's `inputs`, or have a trend there.
std::vector<std::size_t> columns_for(const std::vector<std::string>& inputs, const Values& values,
                                     const Timeline& timeline) {
  std::set<std::string> read(inputs.begin(), inputs.end());
  for (const std::string& input : inputs) read.insert(input.substr(0, input.rfind("/mean_")));
  std::vector<std::size_t> columns;
  for (std::size_t c = 0; c < values.columns.size(); ++c) {
    if (read.contains(values.columns[c]) && has_values(values.matrix, timeline.rows, c))
      columns.push_back(c);
  }
  return columns;
}

std::vector<std::size_t> feature_columns(const Timeline& timeline, const Values& values) {
  std::vector<std::size_t> columns;
  for (std::size_t c = 0; c < values.columns.size(); ++c) {
    if (values.roles[c] == ColumnRole::feature && has_values(values.matrix, timeline.rows, c))
      columns.push_back(c);
  }
  if (columns.empty()) throw Error("all of its values are missing", "Check its features.");
  return columns;
}

SubjectFeatures describe(const Timeline& timeline, const std::shared_ptr<const Values>& values,
                         const std::vector<std::size_t>& columns, Clips clips) {
  SubjectFeatures features = with_columns(timeline, values, columns, clips);
  if (clips == Clips::labelled) return features;
  // What is left out depends on the model, so those warnings wait for it.
  features.subject = timeline.subject;
  features.for_model = [values, columns, shared = std::make_shared<const Timeline>(timeline)](
                           const std::vector<std::string>& inputs) {
    const std::vector<std::size_t> read = columns_for(inputs, *values, *shared);
    Timeline own = *shared;
    own.subject.warnings.clear();
    return with_columns(own, values, read.empty() ? columns : read, Clips::all);
  };
  return features;
}

class Importer {
 public:
  Importer(const fs::path& folder, const DataOptions& data, Clips clips, CohortFeatures& cohort)
      : folder_(folder),
        data_(data),
        clips_(clips),
        cohort_(cohort),
        provenance_(cohort.provenance),
        filter_(data, cohort.config),
        shared_path_(data.seizures.empty() ? find_table(folder, "seizures") : data.seizures) {}

  void from_one_folder() {
    const std::string name = settled_name(fs::canonical(folder_ / ".").filename().string());
    const Source source = read_source(folder_, name, "", provenance_);
    for (const auto& [subject, windows] : source.list.by_subject) {
      available_.push_back(subject);
      names_.push_back(names_in(subject, windows));
    }
    std::ranges::sort(available_, natural_less);
    filter_.check(available_, provenance_);
    const bool by_label = uses_labels(source.list, shared_path_);
    const SeizureTable* seizures = by_label ? nullptr : shared_table();
    for (const std::string& subject : available_) {
      if (filter_.wants(subject))
        provenance_.attempt(subject, [&] { add(subject, source, by_label, seizures); });
    }
  }

  void from_subject_folders() {
    for (const fs::path& folder : subject_folders(folder_)) {
      const std::string name = settled_name(folder.filename().string());
      if (std::ranges::count(available_, name) > 0)
        throw Error(folder.string(), "another subject's folder has the same name, but for spaces",
                    "Rename one of them.");
      available_.push_back(name);
      names_.push_back({name});
    }
    filter_.check(available_, provenance_);
    for (const fs::path& entry : list_folder(folder_)) {
      const std::string name = settled_name(entry.filename().string());
      if (std::ranges::count(available_, name) == 0) {
        if (fs::is_directory(entry))
          provenance_.warn(fmt::format("the folder {} has no features, and is left out", name));
      } else if (filter_.wants(name)) {
        provenance_.attempt(name, [&] { add_subject_folder(entry, name); });
      }
    }
  }

 private:
  void add_subject_folder(const fs::path& folder, const std::string& name) {
    check_path_component(name);
    Source source = read_source(folder, name, "/" + name, provenance_);
    auto& listed = source.list.by_subject;
    for (const auto& entry : listed) {
      if (listed.size() == 1 ? means_subject(name, entry.first) : entry.first == name) continue;
      throw Error(source.list.path.string(),
                  fmt::format("it names the subject {}, in the folder of {}", quote(entry.first),
                              quote(name)),
                  "Rename the folder, or remove the subject column.");
    }
    listed = {{name, listed.begin()->second}};

    const fs::path own_path = data_.seizures.empty() ? find_table(folder, "seizures") : fs::path();
    const bool by_label = uses_labels(source.list, own_path.empty() ? shared_path_ : own_path);
    if (by_label || own_path.empty())
      return add(name, source, by_label, by_label ? nullptr : shared_table());
    const DataNames names = {names_in(name, listed.at(name))};
    SeizureTable own(own_path, cohort_.config.dataset, names);
    for (const std::string& note : own.match(names, available_)) warn_once(note);
    provenance_.inputs["seizures/" + name] = hash_file(own_path);
    add(name, source, false, &own);
  }

  /// Whether the windows' own labels count, and not their times before the seizures.
  bool uses_labels(const WindowList& list, const fs::path& seizures) {
    if (!list.has_labels) {
      if (!seizures.empty() || clips_ == Clips::all) return false;
      throw Error(list.path.parent_path().string(), "it has no seizures.csv",
                  "Add it, or give --seizures. Clips need a column `label` in windows.csv.");
    }
    const bool by_label = seizures.empty() || !list.has_times ||
                          (data_.seizures.empty() && groups_are_of_one_class(list));
    if (!seizures.empty()) {
      const std::string table = seizures.filename().string();
      warn_once(by_label ? "the windows' labels are used, and not " + table
                         : "the labels follow from " + table + ", and the windows' are not used");
    }
    if (by_label && !list.has_groups && clips_ == Clips::labelled) {
      provenance_.flags.add(Flag::shuffled_windows);
      warn_once(
          "the clips have no column `group`, so those of one hour can train and test each other");
    }
    return by_label;
  }

  const SeizureTable* shared_table() {
    if (shared_path_.empty()) return nullptr;
    if (!shared_) {
      SeizureTable table(shared_path_, cohort_.config.dataset, names_);
      for (const std::string& note : table.match(names_)) provenance_.warn(note);
      provenance_.inputs["seizures"] = hash_file(shared_path_);
      shared_ = std::move(table);
    }
    return &*shared_;
  }

  void add(const std::string& name, const Source& source, bool by_label,
           const SeizureTable* seizures) {
    const WindowList& list = source.list;
    const Timeline timeline = at_place(list.path.string(), [&] {
      return by_label ? place_as_clips(name, list.by_subject.at(name))
                      : place_by_time(name, list, seizures);
    });
    if (!by_label && !timeline.subject.joins_s.empty()) {
      warn_once(
          "the spacing between groups of windows counts as unknown. If it is known, remove the "
          "column `group`");
    }
    const Values& values = *source.values;
    const std::vector<std::size_t> columns = feature_columns(timeline, values);
    SubjectFeatures features = describe(timeline, source.values, columns, clips_);
    // Windows with a missing value count too, since their other values took part in any scaling.
    flag_scaled_columns({values.matrix.view(), values.columns, timeline.rows, columns},
                        timeline.windows, features.subject, provenance_.flags);
    cohort_.subjects.push_back(std::move(features));
  }

  void warn_once(const std::string& note) {
    if (std::ranges::count(provenance_.notes, note) == 0) provenance_.warn(note);
  }

  const fs::path& folder_;
  const DataOptions& data_;
  Clips clips_;
  CohortFeatures& cohort_;
  Provenance& provenance_;
  SubjectFilter filter_;
  std::vector<std::string> available_;
  DataNames names_;
  /// The seizure table of all subjects that have none of their own.
  fs::path shared_path_;
  std::optional<SeizureTable> shared_;
};

}  // namespace

CohortFeatures import_features(const fs::path& folder, const DataOptions& data,
                               const Config& config, bool needs_seizures) {
  CohortFeatures cohort{config, {.source = "imported-features"}};
  Importer importer(folder, data, needs_seizures ? Clips::labelled : Clips::all, cohort);
  if (holds_imported_features(folder)) {
    importer.from_one_folder();
  } else {
    importer.from_subject_folders();
  }
  take_warnings(cohort);
  cohort.config = without_sections(config, {"signals", "windows", "features", "artifacts"});
  if (cohort.config.given != config.given) {
    cohort.provenance.warn(
        "the features are imported, so the config's signals, windows, features and "
        "artifacts are not used");
  }
  return cohort;
}

}  // namespace prodrome
