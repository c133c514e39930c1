#include "report/content.hpp"

#include <algorithm>

#include "prodrome/core/text.hpp"
#include "report/explanations.hpp"

namespace prodrome {

const SubjectContent* RunContent::find(const std::string& subject) const {
  const auto found = std::ranges::find(subjects, subject, &SubjectContent::name);
  return found == subjects.end() ? nullptr : &*found;
}

bool RunContent::has_repeats() const {
  return std::ranges::any_of(subjects,
                             [](const SubjectContent& each) { return each.repeats() > 1; });
}

bool RunContent::is_forecast() const {
  return results.is_forecast() && results.cohort.mean_over_subjects.forecast;
}

std::string RunContent::caveats() const {
  std::vector<std::string> sentences;
  if (synthetic) sentences.emplace_back("Simulated data, not real EEG.");
  if (!flags.empty()) sentences.push_back("Flagged: " + flags_in_words(flags) + ".");
  return join(sentences, " ");
}

std::vector<std::string> subject_names(std::span<const RunContent> runs) {
  std::vector<std::string> names;
  for (const RunContent& run : runs) {
    for (const SubjectContent& subject : run.subjects) {
      if (std::ranges::count(names, subject.name) == 0) names.push_back(subject.name);
    }
  }
  return names;
}

std::vector<std::string> caveats_of(std::span<const RunContent> runs) {
  std::vector<std::string> notes;
  for (const RunContent& run : runs) {
    if (const std::string own = run.caveats(); !own.empty())
      notes.push_back(runs.size() > 1 ? run.name + ": " + own : own);
  }
  return notes;
}

}  // namespace prodrome
