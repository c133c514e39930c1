#include "prodrome/dataset/dataset.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "dataset/errata.hpp"
#include "dataset/layouts/layout.hpp"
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

Subject read_subject(const FoundSubject& found, const Survey& survey,
                     const DatasetOptions& options) {
  Subject subject{found.name, found.name};
  check_path_component(subject.name);
  if (const Erratum* twin = use_erratum(subject.name, "its own person", subject.notes)) {
    subject.person = twin->corrected;
  }
  found.read(subject);
  for (const Recording& recording : subject.recordings) {
    if (recording.format != RecordingFormat::edf &&
        fs::exists(recording.files.front().parent_path() / kSimulationFile))
      subject.synthetic = true;
  }
  if (survey.table) survey.table->apply(subject);
  leave_out_excluded(subject, options);
  return subject;
}

Dataset read_subjects(Survey& survey, const IngestOptions& options) {
  Dataset dataset;
  dataset.notes = survey.notes;
  std::vector<const FoundSubject*> wanted;
  for (const FoundSubject& found : survey.subjects) {
    if (std::count(dataset.available.begin(), dataset.available.end(), found.name) > 0) {
      throw Error(fmt::format("the subject {} is in two folders", quote(found.name)),
                  "Give --data the folder of one copy.");
    }
    dataset.available.push_back(found.name);
    if (!options.wanted || options.wanted(found.name)) wanted.push_back(&found);
  }
  if (survey.table) {
    for (std::string& note : survey.table->match(dataset.available)) {
      dataset.notes.push_back(std::move(note));
    }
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
    if (!options.seizures.empty() && !survey.handles_seizures_option) {
      survey.table.emplace(options.seizures, options.dataset.seizure_table);
    }
    Dataset dataset = read_subjects(survey, options);
    dataset.layout = layout.name;
    return dataset;
  }
  refuse_unread(root);
  throw Error(path.string(), "it holds no recordings or features that Prodrome recognises",
              "Give EDF or BDF files; CHB-MIT, Siena, Freiburg, EPILEPSIAE, TUSZ, Kaggle or BIDS "
              "data; a folder with "
              "features.npy and windows.csv; or the output of an earlier stage.");
}

}  // namespace prodrome
