// The CHB-MIT Scalp EEG Database: chbNN/ holds EDF files, chbNN-summary.txt and .seizures files.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "dataset/edf_recording.hpp"
#include "dataset/errata.hpp"
#include "dataset/layouts/chb_summary.hpp"
#include "dataset/layouts/keyed_lines.hpp"
#include "dataset/layouts/layout.hpp"
#include "prodrome/core/encoding.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/wfdb.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

constexpr std::string_view kSummarySuffix = "-summary.txt";

struct Case {
  std::string name;
  fs::path summary;
  std::vector<fs::path> files;
};

/// Compares the summary's seizures with those of the file's WFDB annotations, if it has any.
void check_annotations(const FoundRecording& found, Subject& subject) {
  constexpr int kOnsetCode = 32;
  constexpr int kEndCode = 33;
  const Recording& recording = found.recording;
  const fs::path path = recording.files.front().string() + ".seizures";
  if (!fs::exists(path)) return;
  at_place(path.string(), [&] {
    std::vector<double> times;
    for (const WfdbAnnotation& annotation : parse_wfdb_annotations(read_file(path))) {
      if (annotation.code != kOnsetCode && annotation.code != kEndCode) continue;
      times.push_back(static_cast<double>(annotation.sample) / recording.channels.at(0).rate_hz);
    }
    const char* remedy = "Download both again, or give the right times with --seizures.";
    if (times.size() != 2 * found.seizures.size()) {
      throw Error(fmt::format("it marks {} seizures, and the summary {}", times.size() / 2,
                              found.seizures.size()),
                  remedy);
    }
    for (std::size_t i = 0; i < times.size(); ++i) {
      const Seizure& seizure = found.seizures[i / 2];
      const double listed = i % 2 == 0 ? seizure.onset_s : seizure.end_s;
      if (std::abs(times[i] - listed) < 1) continue;
      const Erratum* erratum = use_erratum(recording.name, format_number(times[i]), subject.notes);
      if (erratum == nullptr || erratum->corrected != format_number(listed)) {
        throw Error(fmt::format("it has {} s where the summary has {} s", times[i], listed),
                    remedy);
      }
    }
  });
}

/// RECORDS-WITH-SEIZURES is a second witness against a summary that lost a seizure.
void check_seizure_records(const Case& source, const std::vector<SummaryEntry>& entries,
                           Subject& subject) {
  const fs::path path = source.summary.parent_path().parent_path() / "RECORDS-WITH-SEIZURES";
  if (!fs::exists(path)) return;
  const std::string text = read_text_file(path);
  std::size_t number = 0;
  for (const std::string_view line : split(text, '\n')) {
    ++number;
    const std::string name = to_lower(without_edf(trim(line.substr(line.rfind('/') + 1))));
    const auto entry = std::find_if(entries.begin(), entries.end(),
                                    [&](const SummaryEntry& e) { return e.name == name; });
    if (entry != entries.end() && entry->seizures.empty() &&
        use_erratum(subject.name, name, subject.notes) == nullptr) {
      throw Error(fmt::format("{}: line {}", path.string(), number),
                  fmt::format("{} has no seizure in the summary", name), "Download both again.");
    }
  }
}

void read_case(const Case& source, const IngestOptions& options, bool is_whole, Subject& subject) {
  const bool own_seizures = options.seizures.empty();
  std::vector<SummaryEntry> entries;
  if (own_seizures) {
    if (!fs::exists(source.summary)) {
      throw Error(source.summary.string(), "the summary, which lists the seizures, is missing",
                  "Download it, or give the seizures with --seizures.");
    }
    entries = at_place(source.summary.string(), [&] {
      return parse_chb_summary(read_text_file(source.summary), subject.notes);
    });
    check_seizure_records(source, entries, subject);
  }

  std::vector<FoundRecording> found;
  for (const fs::path& file : source.files) {
    const auto describe = [&] { found.push_back(find_edf_recording(file, options, subject)); };
    if (!try_recording(file, options, subject, describe)) continue;
    FoundRecording& item = found.back();
    if (item.recording.channels.empty())
      throw Error(file.string(), "it has no signal", "Remove it.");
    if (!own_seizures) continue;
    const auto entry = std::find_if(entries.begin(), entries.end(), [&](const SummaryEntry& e) {
      return e.name == to_lower(item.recording.name);
    });
    if (entry != entries.end()) {
      item.seizures = entry->seizures;
      at_place(fmt::format("{}: line {}", source.summary.string(), entry->line), [&] {
        for (const Seizure& seizure : item.seizures) check_within(seizure, item.recording);
      });
      entries.erase(entry);
    } else if (use_erratum(subject.name, "unlisted files", subject.notes) == nullptr) {
      throw Error(file.string(), "the summary does not list it, so its seizures are unknown",
                  "Download the summary again, or move the file out of the folder.");
    }
    check_annotations(item, subject);
  }
  for (const SummaryEntry& entry : is_whole ? entries : std::vector<SummaryEntry>()) {
    const std::string unknown = fmt::format(
        "its {} seizures are unknown to the labels of the files around it", entry.seizures.size());
    if (!subject.is_excluded(entry.name)) {
      subject.excluded.push_back({entry.name, "the summary lists it, and it is not in the folder" +
                                                  (entry.seizures.empty() ? "" : "; " + unknown)});
    } else if (!entry.seizures.empty()) {
      subject.warn(entry.name + " cannot be read, and " + unknown);
    }
  }
  place_by_clock(subject, std::move(found), options.dataset);
}

/// The cases with a summary in one folder: usually one, unless a download put all files together.
std::vector<Case> cases_in(const fs::path& folder) {
  std::vector<Case> cases;
  for (const fs::path& entry : list_folder(folder)) {
    const std::string name = to_lower(entry.filename().string());
    if (name.starts_with("chb") && name.ends_with(kSummarySuffix)) {
      cases.push_back({name.substr(0, name.size() - kSummarySuffix.size()), entry});
    }
  }
  return cases;
}

bool is_case_name(std::string_view name) {
  return name.size() == 5 && name.starts_with("chb") && parse_integer(name.substr(3));
}

}  // namespace

Survey survey_chb_mit(const fs::path& path, const IngestOptions& options) {
  const bool is_file = !fs::is_directory(path);
  std::vector<Case> cases;
  bool recognised = false;
  Survey survey;
  for (const fs::path& folder :
       is_file ? std::vector{path.parent_path()} : folders_under(path, 4)) {
    std::vector<Case> here = cases_in(folder);
    const auto files = is_file ? std::vector{path} : edf_files_in(folder);
    recognised = recognised || !here.empty();
    for (const fs::path& file : files) {
      const std::string stem = to_lower(file.stem().string());
      auto owner = std::find_if(here.begin(), here.end(),
                                [&](const Case& c) { return stem.starts_with(c.name); });
      if (owner == here.end() && is_case_name(stem.substr(0, 5))) {
        const std::string name = stem.substr(0, 5);
        owner = here.insert(here.end(), {name, folder / (name + std::string(kSummarySuffix))});
        recognised = recognised || fs::exists(file.string() + ".seizures");
      }
      if (owner == here.end()) {
        survey.passed_over[file] = "no summary is for it";
      } else if (is_edf_name(file)) {
        owner->files.push_back(file);
        survey.sidecars.emplace_back(file.string() + ".seizures");
      }
    }
    cases.insert(cases.end(), here.begin(), here.end());
  }

  for (const Case& source : recognised ? cases : std::vector<Case>()) {
    if (source.files.empty()) {
      if (!is_file) survey.notes.push_back(source.name + " has a summary and no recordings");
      continue;
    }
    survey.sidecars.insert(
        survey.sidecars.end(),
        {source.summary, source.summary.parent_path().parent_path() / "RECORDS-WITH-SEIZURES"});
    survey.subjects.push_back({source.name, source.files, [=](Subject& subject) {
                                 read_case(source, options, !is_file, subject);
                               }});
  }
  return survey;
}

}  // namespace prodrome
