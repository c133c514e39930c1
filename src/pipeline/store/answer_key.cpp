#include "pipeline/store/answer_key.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "formats/tables/quantity.hpp"
#include "pipeline/job/cohort.hpp"
#include "pipeline/store/imported/timeline.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"
#include "scoring/clips.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

const ColumnNames kClip = {"clip", "file", "image", "filename", "segment"};
const ColumnNames kScore = {"preictal", "score", "probability", "prediction", "class"};
const ColumnNames kAnswer = {"preictal", "class", "label", "target"};

/// Without its folder and ".mat".
std::string clip_name(const std::string& written) {
  std::string name = written.substr(written.find_last_of("/\\") + 1);
  if (to_lower(name).ends_with(".mat")) name.resize(name.size() - 4);
  return name;
}

/// The form in which clips' names are compared. Melbourne's test clip "new_1_7" was published again
/// as "Pat1Test_7_0", whose 0 is no class.
std::string clip_identity(const std::string& name) {
  std::string folded = fold_name(name);
  const auto parts = split(folded, '_');
  if (parts.size() != 3 || parts[2] != "0" || !parts[0].starts_with("pat") ||
      !parts[0].ends_with("test")) {
    return folded;
  }
  return fmt::format("new_{}_{}", parts[0].substr(3, parts[0].size() - 7), parts[1]);
}

/// The subject in "Dog_1_test_segment_0001", "new_1_5", "1_5" or "Pat1Test_5_0".
std::string subject_in(const std::string& clip, const Table& key) {
  const std::string lower = to_lower(clip);
  for (const char* kind : {"_test_segment_", "_preictal_segment_", "_interictal_segment_"}) {
    if (const std::size_t at = lower.find(kind); at != std::string::npos) return clip.substr(0, at);
  }
  const std::size_t first = lower.starts_with("new_") ? 4 : lower.starts_with("pat") ? 3 : 0;
  const std::size_t end = lower.find_first_not_of("0123456789", first);
  if (end == first || end == std::string::npos) {
    key.fail(fmt::format("the name {} does not tell the clip's subject", quote(clip)),
             "Add a subject column to the key.");
  }
  return lower.starts_with("pat") ? clip.substr(0, end) : clip.substr(first, end - first);
}

std::map<std::string, double> read_entries(const fs::path& path) {
  Table table(path, {kClip, kScore});
  const std::size_t clip = table.column(kClip);
  const std::size_t score = table.column(kScore);
  std::map<std::string, double> entries;
  while (table.next()) {
    if (!entries.emplace(clip_identity(clip_name(table.text(clip))), read_quantity(table, score))
             .second) {
      table.fail(fmt::format("the clip {} is scored twice", quote(table.text(clip))),
                 "Give each clip one score.");
    }
  }
  return entries;
}

struct KeyedClip {
  std::string name;
  double score = 0;
  bool is_preictal = false;
  std::string usage;
};

/// A key without a header, as that of 2014 is, starts each row with the clip and its class.
Table open_key(const fs::path& path) {
  try {
    return {path, {kClip, kAnswer}};
  } catch (const Error&) {
    const auto rank = [](const std::vector<std::string>& cells) {
      const bool is_row = cells.size() > 1 && !parse_number(cells[0]) &&
                          cells[0].find_first_of("0123456789") != std::string::npos &&
                          (cells[1].empty() || parse_number(cells[1]));
      return is_row ? -1 : 0;
    };
    std::vector<Sheet> sheets = read_sheets(path);
    if (sheets.size() > 1) throw;
    auto table = Table::open_ranked(std::move(sheets.front()), path.string(), rank);
    if (!table) throw;
    return std::move(*table);
  }
}

/// "public", "private" or "ignored" from a row of a key without a header, or nothing.
std::string unnamed_usage(const Table& key) {
  std::string usage;
  for (std::size_t c = 2; c < key.width(); ++c) {
    const std::string cell = to_lower(key.cell(c));
    if (cell == "public" || cell == "private" || cell == "ignored") usage = cell;
    if (cell == "0" || cell == "1") {
      key.fail(fmt::format("the class could be in column 2 or in column {}", c + 1),
               "Add a header line that names the columns clip and class.");
    }
  }
  return usage;
}

/// Takes the scores of the key's clips out of `entries`. A wanted subject's must all be there.
std::map<std::string, std::vector<KeyedClip>> read_key(const fs::path& path,
                                                       std::map<std::string, double>& entries,
                                                       const SubjectFilter& filter,
                                                       Provenance& provenance) {
  Table key = open_key(path);
  const bool has_header = !key.header().empty();
  const std::size_t clip = has_header ? key.column(kClip) : 0;
  const std::size_t answer = has_header ? key.column(kAnswer) : 1;
  const auto subject = key.find(subject_column_names());
  const auto usage = key.find({"usage"});
  std::map<std::string, std::vector<KeyedClip>> subjects;
  std::set<std::string> seen;
  SubjectSpelling spelling;
  std::size_t unanswered = 0;
  while (key.next()) {
    const std::string name = clip_name(key.text(clip));
    if (!seen.insert(clip_identity(name)).second)
      key.fail(fmt::format("the clip {} is listed twice", quote(name)), "Remove one line.");
    const auto entry = entries.extract(clip_identity(name));
    const std::string part = !has_header                        ? unnamed_usage(key)
                             : usage && !key.is_missing(*usage) ? to_lower(key.text(*usage))
                                                                : "";
    if (key.is_missing(answer) || part == "ignored") {
      ++unanswered;
      continue;
    }
    const double value = read_quantity(key, answer);
    if (value != 0 && value != 1) {
      key.fail(fmt::format("the class {} is neither 0 nor 1", key.text(answer)),
               "Give --key the true classes, and --data the submission.");
    }
    const std::string& whose = spelling.of(subject ? key.text(*subject) : subject_in(name, key));
    at_place(key.place(), [&] { check_path_component(whose); });
    std::vector<KeyedClip>& clips = subjects[whose];
    if (!filter.wants(whose)) continue;
    if (entry.empty()) {
      key.fail(fmt::format("the submission has no score for the clip {}", quote(name)),
               "Score every clip, or choose subjects with --subject.");
    }
    clips.push_back({name, entry.mapped(), value == 1, part});
  }
  if (subjects.empty()) throw Error(path.string(), "it gives no clip a class", "Check the file.");
  if (unanswered + entries.size() > 0) {
    provenance.warn(
        fmt::format("{} clips are left out, as the key ignores them or gives them no class",
                    unanswered + entries.size()));
  }
  return subjects;
}

SubjectScores scores_of(const std::string& subject, const std::vector<KeyedClip>& clips) {
  std::vector<imported::ListedWindow> listed;
  listed.reserve(clips.size());
  for (const KeyedClip& clip : clips)
    listed.push_back(
        {.row = listed.size(), .clip = clip.name, .label = clip.is_preictal ? "1" : "0"});
  const imported::Timeline timeline = imported::place_as_clips(subject, std::move(listed));
  ScoredRun run;
  for (std::size_t i = 0; i < timeline.rows.size(); ++i)
    run.scores.push_back({timeline.windows[i].end_s, clips[timeline.rows[i]].score});
  const double length_s = timeline.windows.front().length_s();
  return {timeline.subject, {length_s, length_s}, {run}};
}

}  // namespace

KeyedScores read_submission(const fs::path& path, const DataOptions& data, const Config& config) {
  KeyedScores keyed{{{.flags = {Flag::unknown_provenance}, .source = "imported-scores"}}};
  Provenance& provenance = keyed.cohort.provenance;
  std::map<std::string, double> entries = read_entries(path);
  const SubjectFilter filter(data, config);
  const auto subjects = read_key(data.key, entries, filter, provenance);
  provenance.inputs["scores"] = hash_file(path);
  provenance.inputs["key"] = hash_file(data.key);

  std::vector<std::string> available;
  available.reserve(subjects.size());
  for (const auto& entry : subjects) available.push_back(entry.first);
  std::ranges::sort(available, natural_less);
  filter.check(available, provenance);
  std::map<std::string, RankedClips> parts;
  for (const std::string& name : available) {
    if (!filter.wants(name)) continue;
    keyed.cohort.subjects.push_back(scores_of(name, subjects.at(name)));
    for (const KeyedClip& clip : subjects.at(name)) {
      if (!clip.usage.empty())
        parts[clip.usage].add(
            {{clip.score}, {clip.is_preictal ? Label::preictal : Label::interictal}});
    }
  }
  for (const auto& [usage, clips] : parts) {
    const std::optional<double> auc = clips.auc();
    keyed.auc_by_usage[usage] = auc;
    if (auc)
      provenance.notes.push_back(
          fmt::format("the pooled AUC of the {} clips is {:.5f}", usage, *auc));
  }
  return keyed;
}

bool is_submission(const fs::path& path) {
  try {
    return !Table(path, {kClip, kScore}).find({"time", "end"});
  } catch (const Error&) {
    return false;
  }
}

}  // namespace prodrome
