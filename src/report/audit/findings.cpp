// An audit's measures of one subject in plain sentences.

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "prodrome/core/text.hpp"
#include "report/audit/audit.hpp"
#include "report/columns.hpp"
#include "report/explanations.hpp"
#include "report/wording.hpp"

namespace prodrome {
namespace {

/// A fall in AUC that is worth a warning.
constexpr double kLargeFall = 0.05;
/// An AUC that a reader would take for a result.
constexpr double kConvincingAuc = 0.7;

using Finding = AuditFinding;

const char* phrase_of(AuditProtocol protocol) {
  return protocol == AuditProtocol::shuffled      ? "with shuffled windows"
         : protocol == AuditProtocol::prospective ? "prospectively"
                                                  : "leaving one seizure out";
}

bool was_retrained(const AuditMeasures& measures) {
  return measures.protocols.shuffled.not_evaluated != kOnlyScores;
}

std::string alarms_text(const Metrics& metrics) {
  const auto rate = metrics.false_alarms_per_hour;
  return fmt::format("{} of {} seizures{}", metrics.predicted, metrics.lead_seizures,
                     rate ? fmt::format(" at {:.2f} false alarms per hour", *rate) : "");
}

Finding of_protocols(const AuditMeasures& measures) {
  if (!was_retrained(measures))
    return {"protocols", {}, fmt::format("No other protocol was tried: {}.", kOnlyScores)};
  std::vector<std::string> parts;
  for (const auto protocol : {AuditProtocol::shuffled, AuditProtocol::leave_one_seizure_out,
                              AuditProtocol::prospective}) {
    const ProtocolResult& result = measures.protocols[protocol];
    const Metric auc = result.auc();
    parts.push_back(
        auc ? fmt::format("{:.3f} {} ({})", *auc, phrase_of(protocol), alarms_text(*result.metrics))
            : fmt::format("undefined {}", phrase_of(protocol)));
  }
  Finding finding{"protocols",
                  {},
                  fmt::format("The window AUC is {}, {}, and {}.", parts[0], parts[1], parts[2])};
  const Metric own = measures.result().auc();
  const Metric fair = measures.protocols.prospective.auc();
  if (!own || !fair) return finding;
  finding.concern = measures.own_protocol != "prospective" && *own - *fair > kLargeFall;
  if (*finding.concern) {
    finding.text += fmt::format(
        " This result's {:.3f} is {:.2f} more than the prospective test gives, which alone shows "
        "what a device could do.",
        *own, *own - *fair);
  }
  return finding;
}

Finding of_invented_onsets(const AuditMeasures& measures) {
  const ByProtocol<std::vector<double>>& aucs = measures.invented_onsets.window_auc;
  if (aucs.shuffled.empty()) {
    return {
        "invented_onsets",
        {},
        fmt::format(
            "No onsets were invented: {}.",
            was_retrained(measures)
                ? "there is too little interictal time, too few seizures, or no draw was asked for"
                : kOnlyScores)};
  }
  const auto range = [](const std::vector<double>& draws) {
    if (draws.size() < 2)
      return draws.empty() ? std::string("undefined") : fmt::format("{:.2f}", draws.front());
    return fmt::format("{:.2f} to {:.2f}", std::ranges::min(draws), std::ranges::max(draws));
  };
  Finding finding{"invented_onsets",
                  {},
                  fmt::format("Retrained on {} invented in interictal time, in {}, the pipeline's "
                              "AUC is {} shuffled, {} leaving one out, and {} prospectively.",
                              counted(measures.invented_onsets.onsets, "onset"),
                              counted(aucs.shuffled.size(), "draw"), range(aucs.shuffled),
                              range(aucs.leave_one_seizure_out), range(aucs.prospective))};
  const AuditProtocol protocol = measures.nearest_protocol();
  const std::vector<double>& draws = aucs[protocol];
  if (const Metric real = measures.protocols[protocol].auc(); real && !draws.empty()) {
    const auto reached = std::ranges::count_if(draws, [&](double auc) { return auc >= *real; });
    finding.concern = reached > 0;
    finding.text += fmt::format(
        " The real onsets' {:.2f} {} is {}.", *real, phrase_of(protocol),
        reached == 0 ? "above every draw's"
                     : fmt::format("reached in {} of {}", reached, counted(draws.size(), "draw")));
  }
  if (std::ranges::max(aucs.shuffled) > kConvincingAuc) {
    const bool is_own = protocol == AuditProtocol::shuffled;
    if (is_own) finding.concern = true;
    finding.text += fmt::format(
        " Shuffled windows \"predict\" seizures that never happened, {}.",
        is_own ? "so this result is no evidence" : "but this result does not rest on them");
  }
  return finding;
}

Finding of_chance_test(const ChanceTest& test, std::string_view tested,
                       const std::string& why_untested) {
  const std::string check = test.context ? test.test + ":" + *test.context : test.test;
  if (!test.p) {
    return {check,
            {},
            fmt::format("The {} could not be tested against {}: {}.", tested, allowed_for(test),
                        why_untested)};
  }
  const bool passes = *test.p < kChanceLevel;
  return {check, !passes,
          fmt::format("The {} {} a predictor that knows only {} (p = {}).", tested,
                      passes ? "add to" : "were not shown to add to", allowed_for(test),
                      p_text(*test.p))};
}

/// These are the result's own tests, on which its verdict rests too.
std::vector<Finding> of_chance_tests(const AuditMeasures& measures) {
  const ProtocolResult& result = measures.result();
  const ProtocolMetrics metrics = result.metrics.value_or(ProtocolMetrics());
  const std::string why_untested =
      !result.metrics       ? result.not_evaluated
      : !measures.has_clock ? "the spacing of the recordings is unknown"
                            : metrics.untested_because.value_or("the onsets cannot be moved so");
  // Each of these has a finding even where its test could not be made.
  std::vector<ChanceTest> tests = {
      {"time_of_day"}, {"time_since_seizure"}, {"time_of_day_and_since_seizure"}, {"baseline"}};
  for (const ChanceTest& made : metrics.chance_tests.value_or(std::vector<ChanceTest>())) {
    if (const auto known = std::ranges::find(tests, made.identity(), &ChanceTest::identity);
        known != tests.end()) {
      *known = made;
    } else if (made.test != "shift") {
      tests.insert(tests.end() - 1, made);
    }
  }
  std::vector<Finding> findings;
  findings.reserve(tests.size());
  const std::string_view tested = metrics.features_tested ? "features" : "alarms";
  for (const ChanceTest& test : tests)
    findings.push_back(of_chance_test(test, tested, why_untested));
  return findings;
}

Finding of_boundaries(const AuditMeasures& measures) {
  const Boundaries& boundaries = measures.boundaries;
  if (boundaries.classes_apart) {
    return {"boundaries", true,
            "Most preictal windows come from recordings that hold no interictal time, so a model "
            "can tell the classes apart by recognising the recording."};
  }
  if (boundaries.stretches == 1)
    return {"boundaries", false,
            "The recording is unbroken, so no boundary can give the labels away."};
  if (boundaries.cues.empty())
    return {"boundaries", {}, "There is no seizure to compare the recordings' boundaries with."};
  std::vector<std::string> aligned;
  for (const BoundaryCue& cue : boundaries.cues) {
    if (cue.p >= kChanceLevel) continue;
    aligned.push_back(fmt::format("{} is unusually {} (p = {:.2g})", cue.name,
                                  cue.mean_rank < 0.5 ? "short" : "long", cue.p));
  }
  if (aligned.empty())
    return {"boundaries", false,
            fmt::format("No link was found between the seizures and the gaps or edges of the {} "
                        "continuous recordings.",
                        boundaries.stretches)};
  return {
      "boundaries", true,
      fmt::format("Gaps or recording boundaries line up with the labels: before a seizure, {}. A "
                  "filter or a normalisation that starts afresh there can give the label away.",
                  join(aligned, ", and "))};
}

Finding of_seizure_count(const ProtocolMetrics& metrics) {
  const int seizures = static_cast<int>(metrics.lead_seizures);
  if (seizures == 0)
    return {"enough_seizures", true, "No seizure could be tested, so nothing can be concluded."};
  const Bounds interval = shown_sensitivity_interval(metrics).bounds.value_or(Bounds());
  const auto best = metrics.p_if_all_predicted;
  const bool too_few = seizures < kEnoughSeizures || best.value_or(1) >= kChanceLevel;
  std::string text = fmt::format(
      "{} {} tested, which is {}: the sensitivity could be anywhere from {:.0f} % to "
      "{:.0f} %.",
      seizures, seizures == 1 ? "seizure was" : "seizures were",
      too_few ? "too few for a firm conclusion" : "enough for a test against chance",
      100 * interval.low, 100 * interval.high);
  if (best.value_or(0) >= kChanceLevel)
    text += fmt::format(" With this time in warning, even predicting all would give p = {:.2g}.",
                        *best);
  return {"enough_seizures", too_few, text};
}

/// The subject's own verdict, with its p-values corrected for the number of subjects.
std::string verdict_text(const AuditMeasures& measures, const std::vector<Finding>& findings) {
  const ProtocolResult& result = measures.result();
  if (!result.metrics) return "No conclusion: " + result.not_evaluated + ".";
  ProtocolMetrics metrics = *result.metrics;
  const bool is_corrected =
      metrics.p_surrogate_holm != metrics.p_surrogate || metrics.p_chance_holm != metrics.p_chance;
  metrics.p_surrogate = metrics.p_surrogate_holm;
  metrics.p_chance = metrics.p_chance_holm;
  std::string text = verdict_of(metrics, 1, Flags::from_names(result.metrics->flags), false).text;
  if (is_corrected && metrics.p_surrogate) text += " That allows for the number of subjects.";

  const bool passed = metrics.p_surrogate.value_or(1) < kChanceLevel;
  const auto worries = [&](const char* check) {
    return std::ranges::find(findings, check, &Finding::check)->concern.value_or(false);
  };
  if (worries("enough_seizures"))
    text += passed ? " It rests on few seizures."
                   : " There are too few seizures to rule a real effect out.";
  if (passed && worries("boundaries")) text += " The recordings' boundaries could account for it.";
  return text;
}

}  // namespace

SubjectAudit word_measures(const std::string& subject, const AuditMeasures& measures) {
  std::vector<Finding> findings = of_chance_tests(measures);
  findings.insert(findings.begin(), {of_protocols(measures), of_invented_onsets(measures)});
  findings.push_back(of_boundaries(measures));
  findings.push_back(of_seizure_count(measures.result().metrics.value_or(ProtocolMetrics())));
  return {subject, verdict_text(measures, findings), findings, measures};
}

}  // namespace prodrome
