#include "report/statistics/paired_tests.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>

#include "prodrome/scoring/chance.hpp"
#include "report/wording.hpp"

namespace prodrome {
namespace {

PairedTest compare(const RunContent& first, const RunContent& run, const PairedMeasure& measure) {
  PairedTest paired{run.name, std::string(measure.key), std::string(measure.heading.title),
                    measure.heading.decimals};
  std::vector<double> differences;
  for (const SubjectContent& subject : run.subjects) {
    const SubjectContent* same = first.find(subject.name);
    if (same == nullptr) continue;
    const Metric before = measure.of(same->result);
    const Metric after = measure.of(subject.result);
    if (!before || !after) continue;
    differences.push_back(*after - *before);
    const auto count = static_cast<double>(++paired.subjects);
    paired.first_mean += (*before - paired.first_mean) / count;
    paired.mean += (*after - paired.mean) / count;
  }
  paired.test = signed_rank_test(differences);
  return paired;
}

/// The keys of `section` that differ, among `keys`.
std::vector<std::string> differences(const RunContent& a, const RunContent& b, const char* section,
                                     const std::vector<std::string>& keys) {
  std::vector<std::string> found;
  for (const std::string& key : keys) {
    if (a.results.config.at(section).at(key) != b.results.config.at(section).at(key))
      found.push_back(key);
  }
  return found;
}

void warn_of_pair(const RunContent& first, const RunContent& run, std::vector<std::string>& all) {
  const std::string pair = fmt::format("{} and {}", first.name, run.name);
  const auto warn = [&](const std::vector<std::string>& items, std::string_view what) {
    if (!items.empty()) all.push_back(fmt::format("{} {}: {}.", pair, what, listed(items)));
  };
  const std::vector<std::string> rules =
      differences(first, run, "scoring", {"sph", "sop", "lead_gap", "lead_gap_from", "postictal"});
  warn(rules, "count alarms by different rules");
  warn(differences(first, run, "labels",
                   {"preictal", "gap", "margin_before", "margin_after", "max_gap",
                    "min_signal_before", "interictal"}),
       "label windows differently, so their AUCs measure different things");
  if (first.scoring.retrigger != run.scoring.retrigger) {
    all.push_back(fmt::format(
        "Of {}, only one extends its warnings. One long warning counts as one alarm, so compare "
        "their time in warning and not their false alarms.",
        pair));
  } else if (first.scoring.skips_lead_gap() != run.scoring.skips_lead_gap()) {
    all.push_back(
        fmt::format("Of {}, only one counts the time in which no lead seizure can begin.", pair));
  }
  if (first.synthetic != run.synthetic)
    all.push_back(fmt::format("Of {}, only one is simulated.", pair));

  std::vector<std::string> unpaired;
  std::vector<std::string> other_data;
  std::vector<std::string> other_time;
  std::vector<std::string> other_rules;
  for (const SubjectContent& subject : first.subjects) {
    if (run.find(subject.name) == nullptr) unpaired.push_back(subject.name);
  }
  for (const SubjectContent& subject : run.subjects) {
    const SubjectContent* same = first.find(subject.name);
    if (same == nullptr) {
      unpaired.push_back(subject.name);
      continue;
    }
    const auto differs = [&](double Metrics::*metric) {
      const double before = same->result.*metric;
      return std::abs(subject.result.*metric - before) > 0.02 * before;
    };
    if (differs(&Metrics::lead_seizures) || differs(&Metrics::covered_hours))
      other_time.push_back(subject.name);
    const auto is_other = [&](Metric Metrics::*time) {
      return same->result.*time && subject.result.*time &&
             same->result.*time != subject.result.*time;
    };
    if (is_other(&Metrics::sop_seconds) || is_other(&Metrics::postictal_seconds))
      other_rules.push_back(subject.name);
    const Json* a = first.results.inputs.find("recordings/" + subject.name);
    const Json* b = run.results.inputs.find("recordings/" + subject.name);
    if (a != nullptr && b != nullptr && *a != *b) other_data.push_back(subject.name);
  }
  if (rules.empty()) warn(other_rules, "have another SOP or postictal time in these subjects");
  warn(unpaired, "do not both have these subjects, which the tests leave out");
  warn(other_data, "were made from different recordings in these subjects");
  warn(other_time, "were tested on different seizures or hours in these subjects");
}

}  // namespace

std::vector<PairedTest> paired_tests(const std::vector<RunContent>& runs,
                                     const std::vector<PairedMeasure>& measures) {
  std::vector<PairedTest> tests;
  std::vector<std::optional<double>> p_values;
  for (std::size_t r = 1; r < runs.size(); ++r) {
    for (const PairedMeasure& measure : measures) {
      tests.push_back(compare(runs[0], runs[r], measure));
      p_values.push_back(tests.back().test.p);
    }
  }
  p_values = holm_correction(p_values);
  for (std::size_t i = 0; i < tests.size(); ++i) tests[i].p_holm = p_values[i];
  return tests;
}

std::vector<std::string> comparison_warnings(const std::vector<RunContent>& runs) {
  std::vector<std::string> warnings;
  std::vector<std::string> flagged;
  for (const RunContent& run : runs) {
    if (!run.flags.empty()) flagged.push_back(run.name);
  }
  if (!flagged.empty()) {
    warnings.push_back(fmt::format(
        "A better figure in a flagged run may come from its flags alone: {}.", listed(flagged)));
  }
  for (std::size_t r = 1; r < runs.size(); ++r) warn_of_pair(runs[0], runs[r], warnings);

  std::map<std::string, std::vector<std::string>> people;
  for (const SubjectContent& subject : runs[0].subjects) {
    if (subject.trace) people[subject.trace->subject.person].push_back(subject.name);
  }
  for (const auto& [person, names] : people) {
    if (names.size() > 1)
      warnings.push_back(listed(names) + " are one person, but the tests count each of them.");
  }
  return warnings;
}

}  // namespace prodrome
