#include "prodrome/dataset/dataset.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "dataset/channels/checks.hpp"
#include "dataset/errata.hpp"
#include "dataset/layouts/layout.hpp"
#include "dataset/layouts/unused_files.hpp"
#include "dataset/placement.hpp"
#include "dataset/unread_formats.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/parallel.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/simulation.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

struct Layout {
  const char* name;
  Survey (*survey)(const fs::path&, const IngestOptions&);
};

// The first that finds a subject is taken, so the plain layout comes last.
constexpr std::array<Layout, 9> kLayouts = {{
    {"chb-mit", survey_chb_mit},
    {"siena", survey_siena},
    {"bids", survey_bids},
    {"tusz", survey_tusz},
    {"epilepsiae", survey_epilepsiae},
    {"freiburg", survey_freiburg},
    {"kaggle-aes", survey_kaggle_aes},
    {"kaggle-melbourne", survey_kaggle_melbourne},
    {"plain", survey_plain},
}};

/// Gives the subject the seizures of the dataset's table, or of its own if that has no row for it.
void apply_tables(const FoundSubject& found, const Survey& survey, const DatasetOptions& options,
                  Subject& subject) {
  const auto is_its = [&](const ListedRow& row) {
    return row.subject.empty() || means_subject(row.subject, subject.name);
  };
  if (survey.table && (found.tables.empty() || std::ranges::any_of(survey.table->rows(), is_its))) {
    for (const fs::path& own : found.tables)
      subject.warn(own.filename().string() +
                   " in its folder is not read, as the dataset's table lists its seizures");
    return survey.table->apply(subject);
  }
  if (found.tables.empty()) return;
  std::vector<Seizure> all;
  for (const fs::path& own : found.tables) {
    // One of several may be an old version, which would otherwise pass unnoticed.
    if (found.tables.size() > 1) subject.warn("seizures are read from " + own.filename().string());
    const DataNames names = {names_of(subject)};
    SeizureTable table(own, options, names);
    for (const std::string& note : table.match(names)) subject.warn(note);
    table.apply(subject);
    all.insert(all.end(), subject.seizures.begin(), subject.seizures.end());
  }
  subject.seizures = std::move(all);
  settle_seizures(subject);
}

Subject read_subject(const FoundSubject& found, const Survey& survey,
                     const DatasetOptions& options) {
  Subject subject{found.name, found.name};
  check_path_component(subject.name);
  if (subject.name == "features.json" || subject.name == "epochs.json")
    throw Error("a stage's output has a file of that name", "Rename the subject's folder.");
  if (const Erratum* twin = use_erratum(subject.name, "its own person", subject.notes)) {
    subject.person = twin->corrected;
  }
  found.read(subject);
  for (const Recording& recording : subject.recordings) {
    if (recording.format != RecordingFormat::edf &&
        fs::exists(recording.files.front().parent_path() / kSimulationFile))
      subject.synthetic = true;
  }
  apply_tables(found, survey, options, subject);
  leave_out_excluded(subject, options);
  check_channels(subject);
  return subject;
}

Dataset read_subjects(Survey& survey, const IngestOptions& options) {
  Dataset dataset;
  dataset.notes = survey.notes;
  std::vector<const FoundSubject*> wanted;
  DataNames names;
  std::map<std::string, std::string> by_folded_name;
  for (FoundSubject& found : survey.subjects) {
    names.push_back(names_in(found.name, found.files));
    const auto [first, is_new] =
        by_folded_name.emplace(fold_name(names.back().subject), found.name);
    if (!is_new) {
      throw Error(first->second == found.name
                      ? fmt::format("the subject {} is in two folders", quote(found.name))
                      : fmt::format("a table could not tell the subjects {} and {} apart",
                                    quote(first->second), quote(found.name)),
                  "Give --data the folder of one copy, or rename one of them.");
    }
    found.name = names.back().subject;
    dataset.available.push_back(found.name);
    if (!options.wanted || options.wanted(found.name)) wanted.push_back(&found);
  }
  const fs::path table = survey.table_path.value_or(options.seizures);
  if (!survey.table && !table.empty()) survey.table.emplace(table, options.dataset, names);
  if (survey.table) {
    for (std::string& note : survey.table->match(names)) dataset.notes.push_back(std::move(note));
  }

  std::vector<Subject> subjects(wanted.size());
  std::vector<std::string> errors(wanted.size());
  parallel_for(wanted.size(), [&](std::size_t i) {
    try {
      subjects[i] = read_subject(*wanted[i], survey, options.dataset);
    } catch (const std::exception& error) {
      errors[i] = error.what();
    }
  });
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    if (errors[i].empty()) {
      dataset.subjects.push_back(std::move(subjects[i]));
    } else {
      dataset.failed.push_back({wanted[i]->name, errors[i]});
    }
  }
  return dataset;
}

/// Names what is there, if it is EEG in a form that is not read.
void refuse_unread(const fs::path& root) {
  const std::vector<fs::path> files = files_under(root, 4);
  for (const fs::path& file : files) {
    if (const auto error = unread_format(file)) throw Error(*error);
  }
  for (const fs::path& file : files) {
    if (file.string().ends_with("_events.tsv") || file.extension() == ".csv_bi") {
      throw Error(root.string(), "it holds events, and no recordings with their signal",
                  kEventsOnlyRemedy);
    }
  }
}

}  // namespace

Dataset read_dataset(const fs::path& path, const IngestOptions& options) {
  fs::path root = fs::absolute(path).lexically_normal();
  if (!root.has_filename()) root = root.parent_path();
  require_fetched(root);
  if (!fs::exists(root)) throw Error(path.string(), "there is no such file or folder", "Check it.");
  for (const Layout& layout : kLayouts) {
    Survey survey = layout.survey(root, options);
    if (survey.subjects.empty()) continue;
    Dataset dataset = read_subjects(survey, options);
    dataset.layout = layout.name;
    list_unused_files(root, survey, options, dataset);
    return dataset;
  }
  refuse_unread(root);
  throw Error(path.string(), "it holds no recordings or features that Prodrome recognises",
              "Give EDF or BDF files; CHB-MIT, Siena, Freiburg, EPILEPSIAE, TUSZ, Kaggle or BIDS "
              "data; a folder with "
              "features.npy and windows.csv; or the output of an earlier stage.");
}

}  // namespace prodrome
