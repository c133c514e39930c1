#include "report/verdict.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "report/wording.hpp"

namespace prodrome {
namespace {

constexpr double kLevel = 0.05;
/// With fewer, even a perfect result has an interval that reaches below one half.
constexpr double kEnoughSeizures = 6;

/// The subjects by what the tests against chance say, after Holm's correction.
struct Tally {
  std::size_t tested = 0;
  /// By every test that could be made, and by one of two.
  std::vector<std::string> passed;
  std::vector<std::string> split;
  std::size_t passed_uncorrected = 0;
  std::size_t with_surrogates = 0;
  std::size_t with_one_test = 0;
  std::size_t with_few_seizures = 0;
  std::size_t passed_with_few_seizures = 0;
};

/// How many tests were made, and how many of them have p below the level.
std::pair<int, int> count_tests(Metric analytic, Metric surrogate) {
  int tests = 0;
  int below = 0;
  for (const Metric p : {analytic, surrogate}) {
    tests += p ? 1 : 0;
    below += p && *p < kLevel ? 1 : 0;
  }
  return {tests, below};
}

Tally tally_of(const RunContent& run) {
  Tally tally;
  for (const SubjectContent& subject : run.subjects) {
    const auto [tests, below] =
        count_tests(subject.result.p_analytic_holm, subject.result.p_surrogate_holm);
    if (tests == 0) continue;
    ++tally.tested;
    if (below > 0) (below == tests ? tally.passed : tally.split).push_back(subject.name);
    if (count_tests(subject.result.p_analytic, subject.result.p_surrogate).second == tests)
      ++tally.passed_uncorrected;
    if (subject.result.p_surrogate_holm) ++tally.with_surrogates;
    if (tests == 1) ++tally.with_one_test;
    if (subject.result.lead_seizures >= kEnoughSeizures) continue;
    ++tally.with_few_seizures;
    if (below == tests) ++tally.passed_with_few_seizures;
  }
  return tally;
}

std::string figures_sentence(const RunContent& run) {
  const Metrics& pooled = run.results.cohort.pooled;
  const auto sensitivity = pooled.sensitivity;
  const auto rate = pooled.false_alarms_per_hour;
  std::string text = run.subjects.size() > 1
                         ? fmt::format("Pooled over {} subjects, ", run.subjects.size())
                         : fmt::format("In {}, ", run.subjects[0].name);
  text +=
      sensitivity
          ? fmt::format("alarms came in time for {} of {} ({:.0f} %)", count_text(pooled.predicted),
                        counted(pooled.lead_seizures, "scorable lead seizure"), 100 * *sensitivity)
          : "no lead seizure could be scored";
  text += fmt::format(", with {} in {:.1f} interictal hours",
                      counted(pooled.false_alarms, "false alarm"), pooled.interictal_hours);
  text += rate ? fmt::format(" ({:.3f} per hour).", *rate) : ".";
  const Metrics& mean = run.results.cohort.mean_over_subjects;
  if (const auto warned = mean.time_in_warning) {
    text += fmt::format(" A warning was in force for {:.1f} % of the time{}.", 100 * *warned,
                        run.subjects.size() > 1 ? ", as the mean over subjects" : "");
  }
  return text + (run.has_repeats() ? " These are means over repeats." : "");
}

std::string share_of(std::size_t count, std::size_t tested) {
  if (tested == 1) return "the one subject tested";
  return fmt::format("{} of the {} subjects tested", count, tested);
}

std::string headline_of(const RunContent& run, const Tally& tally, bool concerns) {
  const std::string where = run.synthetic ? "On simulated data, the" : "The";
  if (run.subjects.empty()) return "No subject could be evaluated.";
  if (!run.flags.empty()) {
    return fmt::format(
        "This {}result is flagged: by itself, it does not show that seizures can be predicted.",
        run.synthetic ? "simulated " : "");
  }
  if (tally.tested == 0) return where + " alarms could not be tested against chance.";
  if (tally.passed.empty()) {
    return where + " alarms were not shown to beat chance" +
           (tally.tested > 1 ? fmt::format(" in any of the {} subjects tested.", tally.tested)
                             : ".");
  }
  return fmt::format(
      "{} alarms were shown to beat chance in {}{}{}.", where,
      share_of(tally.passed.size(), tally.tested),
      tally.passed_with_few_seizures == tally.passed.size() ? ", on few seizures" : "",
      concerns ? ", but the audit raises concerns" : "");
}

void add_chance_sentences(const RunContent& run, const Tally& tally,
                          std::vector<std::string>& all) {
  if (tally.tested == 0) return;
  const std::string criterion =
      fmt::format("below 0.05 by {}{}",
                  tally.with_one_test == 0 ? "both tests" : "every test that could be made",
                  tally.tested > 1 ? ", after Holm's correction" : "");
  if (tally.passed.empty()) {
    all.push_back(fmt::format("No subject has p {}.", criterion));
  } else {
    all.push_back(fmt::format("For {}, p is {}.", listed(tally.passed), criterion));
  }
  if (tally.passed_uncorrected > tally.passed.size())
    all.back() += fmt::format(" Uncorrected, that holds for {}.",
                              counted(tally.passed_uncorrected, "subject"));
  if (!tally.split.empty())
    all.back() += fmt::format(" The two tests disagree on {}.", listed(tally.split));
  if (tally.with_one_test > 0) {
    all.back() += fmt::format(" Only one of the two tests could be made in {}.",
                              share_of(tally.with_one_test, tally.tested));
  }
  if (!run.flags.empty() && !(tally.passed.empty() && tally.split.empty()))
    all.back() += " Neither test can make up for a flag.";
  if (static_cast<double>(tally.with_surrogates) / (run.scoring.surrogates + 1) >= kLevel) {
    all.push_back(
        fmt::format("With only {}, no subject can pass the surrogate test: raise "
                    "scoring.surrogates to at least {}.",
                    counted(static_cast<double>(run.scoring.surrogates), "surrogate"),
                    std::lround(static_cast<double>(tally.with_surrogates) / kLevel)));
  }
  if (tally.with_few_seizures > 0) {
    all.push_back(
        fmt::format("There are fewer than {} scorable seizures in {}: one seizure can decide a "
                    "test either way, and a sensitivity is rough.",
                    kEnoughSeizures, share_of(tally.with_few_seizures, tally.tested)));
  }
}

}  // namespace

Verdict verdict_of(const RunContent& run) {
  std::vector<std::string> concerns;
  for (const SubjectAudit& audit : run.audit) {
    if (std::ranges::count(audit.findings, std::optional(true), &AuditFinding::concern) > 0)
      concerns.push_back(audit.subject);
  }
  const Tally tally = tally_of(run);
  Verdict verdict{
      headline_of(run, tally, !concerns.empty()), {}, !run.flags.empty() || !concerns.empty()};
  std::vector<std::string>& sentences = verdict.sentences;
  if (!run.subjects.empty()) sentences.push_back(figures_sentence(run));
  add_chance_sentences(run, tally, sentences);
  if (!concerns.empty())
    sentences.push_back(fmt::format("The audit raises concerns for {}.", listed(concerns)));
  std::vector<std::string> unaudited = tally.passed;
  std::erase_if(unaudited, [&](const std::string& name) {
    return std::ranges::count(run.audit, name, &SubjectAudit::subject) > 0;
  });
  if (run.flags.empty() && !unaudited.empty()) {
    sentences.push_back(fmt::format(
        "The time of day alone can beat chance too. “prodrome audit” checks that, and this report "
        "has no audit{}.",
        run.audit.empty() ? "" : " of " + listed(unaudited)));
  }
  const std::size_t failed = run.results.failed.size();
  const std::size_t missing = failed + run.results.not_evaluated.size();
  if (missing > 0) {
    sentences.push_back(fmt::format(
        "These figures leave out {}{}.", counted(missing, "subject"),
        failed > 0 ? fmt::format(", of which {} failed", failed) : " that could not be evaluated"));
  }
  return verdict;
}

}  // namespace prodrome
