#include "prodrome/dataset/dataset.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "dataset/errata.hpp"
#include "dataset/layouts/layout.hpp"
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
constexpr std::array<Layout, 7> kLayouts = {{
    {"chb-mit", survey_chb_mit},
    {"siena", survey_siena},
    {"bids", survey_bids},
    {"freiburg", survey_freiburg},
    {"kaggle-aes", survey_kaggle_aes},
    {"kaggle-melbourne", survey_kaggle_melbourne},
    {"plain", survey_plain},
}};

Subject read_subject(const FoundSubject& found, const Survey& survey) {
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
  return subject;
}

Dataset read_subjects(const Survey& survey, const IngestOptions& options) {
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
    for (std::string& note : survey.table->unmatched(dataset.available)) {
      dataset.notes.push_back(std::move(note));
    }
  }

  std::vector<Subject> subjects(wanted.size());
  std::vector<std::string> errors(wanted.size());
  parallel_for(wanted.size(), [&](std::size_t i) {
    try {
      subjects[i] = read_subject(*wanted[i], survey);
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

}  // namespace

std::vector<fs::path> folders_under(const fs::path& folder, int depth) {
  // A file that cannot be examined is for its subject to report, and no reason to stop the others.
  std::error_code ignored;
  if (!(folder.has_extension() ? fs::is_directory(folder, ignored) : fs::is_directory(folder)))
    return {};
  std::vector<fs::path> folders = {folder};
  if (depth == 0) return folders;
  for (const fs::path& entry : list_folder(folder)) {
    // BIDS keeps other versions of the same recordings in the first two.
    const fs::path name = entry.filename();
    if (name == "derivatives" || name == "sourcedata" || name == "__MACOSX" ||
        name == "lost+found") {
      continue;
    }
    for (fs::path& below : folders_under(entry, depth - 1)) folders.push_back(std::move(below));
  }
  return folders;
}

Dataset read_dataset(const fs::path& path, const IngestOptions& options) {
  fs::path root = fs::absolute(path).lexically_normal();
  if (!root.has_filename()) root = root.parent_path();
  if (!fs::exists(root)) throw Error(path.string(), "there is no such file or folder", "Check it.");
  for (const Layout& layout : kLayouts) {
    Survey survey = layout.survey(root, options);
    if (survey.subjects.empty()) continue;
    if (!options.seizures.empty() && !survey.handles_seizures_option) {
      survey.table.emplace(options.seizures);
    }
    Dataset dataset = read_subjects(survey, options);
    dataset.layout = layout.name;
    return dataset;
  }
  throw Error(path.string(), "it holds no recordings or features that Prodrome recognises",
              "Give EDF or BDF files; CHB-MIT, Siena, Freiburg, Kaggle or BIDS data; a folder with "
              "features.npy and windows.csv; or the output of an earlier stage.");
}

}  // namespace prodrome
