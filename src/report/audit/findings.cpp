// An audit's measures of one subject in plain sentences.

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "prodrome/core/text.hpp"
#include "report/audit/audit.hpp"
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

Finding of_rival(const AuditMeasures& measures, const std::optional<Rival>& rival,
                 const char* check, const char* knowledge) {
  const Metric own =
      rival && rival->pipeline_auc ? rival->pipeline_auc : measures.protocols.prospective.auc();
  const auto other = rival ? rival->window_auc : std::nullopt;
  if (!own || !other) {
    return {
        check,
        {},
        fmt::format("It could not be compared with a predictor that knows only {}: {}.", knowledge,
                    measures.has_clock ? "there are too few seizures to test one"
                                       : "the spacing of the recordings is unknown")};
  }
  const bool is_ahead = *own > std::max(*other, 0.5);
  const auto p = rival->p_sign;
  return {
      check, !is_ahead,
      fmt::format("It {} a predictor that knows only {}: an AUC of {:.2f} against {:.2f}, "
                  "and better for {} of {} seizures (sign test, p = {:.2g}).{}",
                  !is_ahead ? (*own > *other ? "is no better than chance, nor is" : "does not beat")
                  : p < kChanceLevel ? "beats"
                                     : "is ahead of",
                  knowledge, *own, *other, rival->pipeline_ahead, rival->seizures, p,
                  is_ahead && p >= kChanceLevel ? " That lead could be chance." : "")};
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
  const Bounds interval = metrics.sensitivity_interval.value_or(Bounds());
  const auto best = metrics.p_if_all_predicted;
  const bool too_few = seizures < kEnoughSeizures || best.value_or(1) >= kChanceLevel;
  std::string text = fmt::format(
      "{} {} tested, which is {}: the sensitivity could be anywhere from {:.0f} % to "
      "{:.0f} %.",
      seizures, seizures == 1 ? "seizure was" : "seizures were",
      too_few ? "too few for a firm conclusion" : "enough for a test against chance",
      100 * interval.low, 100 * interval.high);
  if (best.value_or(0) >= kChanceLevel)
    text +=
        fmt::format(" At this false-alarm rate, even predicting all would give p = {:.2g}.", *best);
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
  if (!measures.own)
    metrics.untested_because = "these measures are from before the present tests, so audit again";
  std::string text = verdict_of(metrics, 1, Flags::from_names(result.metrics->flags), false).text;
  if (is_corrected && metrics.p_surrogate) text += " That allows for the number of subjects.";

  const bool passed = metrics.p_surrogate.value_or(1) < kChanceLevel;
  const auto worries = [&](const char* check) {
    return std::ranges::find(findings, check, &Finding::check)->concern.value_or(false);
  };
  if (worries("enough_seizures"))
    text += passed ? " It rests on few seizures."
                   : " There are too few seizures to rule a real effect out.";
  if (passed && (worries("time_of_day") || worries("time_since_seizure")))
    text += " A predictor that never sees the signal ranks the windows as well.";
  if (passed && worries("boundaries")) text += " The recordings' boundaries could account for it.";
  return text;
}

}  // namespace

SubjectAudit word_measures(const std::string& subject, const AuditMeasures& measures) {
  const std::vector<Finding> findings = {
      of_protocols(measures),
      of_invented_onsets(measures),
      of_rival(measures, measures.time_of_day, "time_of_day", "the time of day"),
      of_rival(measures, measures.time_since_seizure, "time_since_seizure",
               "the time since the last seizure"),
      of_boundaries(measures),
      of_seizure_count(measures.result().metrics.value_or(ProtocolMetrics()))};
  return {subject, verdict_text(measures, findings), findings, measures};
}

}  // namespace prodrome
