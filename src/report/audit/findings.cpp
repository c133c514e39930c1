#include "prodrome/report/findings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "prodrome/core/text.hpp"
#include "report/audit/audit.hpp"

namespace prodrome {
namespace {

constexpr double kLevel = 0.05;
/// A fall in AUC that is worth a warning.
constexpr double kLargeFall = 0.05;
/// An AUC that a reader would take for a result.
constexpr double kConvincingAuc = 0.7;
/// With fewer, even a perfect sensitivity cannot be told from one of a half.
constexpr int kEnoughSeizures = 6;

using Finding = AuditFinding;

std::string alarms_text(const Metrics& figures) {
  const auto rate = figures.false_alarms_per_hour;
  return fmt::format("{} of {} seizures{}", figures.predicted, figures.lead_seizures,
                     rate ? fmt::format(" at {:.2f} false alarms per hour", *rate) : "");
}

Finding of_protocols(const AuditMeasures& measures) {
  std::vector<std::string> parts;
  for (const auto& [protocol, phrase] :
       {std::pair{&measures.protocols.shuffled, "with shuffled windows"},
        {&measures.protocols.leave_one_seizure_out, "leaving one seizure out"},
        {&measures.protocols.prospective, "prospectively"}}) {
    const auto auc = protocol->auc();
    parts.push_back(
        auc ? fmt::format("{:.3f} {} ({})", *auc, phrase, alarms_text(*protocol->figures))
            : fmt::format("undefined {}", phrase));
  }
  Finding finding{"protocols",
                  {},
                  fmt::format("The window AUC is {}, {}, and {}.", parts[0], parts[1], parts[2])};
  const auto shuffled = measures.protocols.shuffled.auc();
  const auto fair = measures.protocols.prospective.auc();
  if (!shuffled || !fair) return finding;
  finding.concern = *shuffled - *fair > kLargeFall;
  if (*finding.concern)
    finding.text += fmt::format(
        " Shuffling gives {:.2f} more than the prospective test, which alone shows what a device "
        "could do.",
        *shuffled - *fair);
  return finding;
}

Finding of_invented_onsets(const AuditMeasures& measures) {
  const InventedOnsets& invented = measures.invented_onsets;
  const auto range = [&](const std::vector<double>& aucs) {
    return aucs.empty()
               ? "nothing"
               : fmt::format("{:.2f} to {:.2f}", std::ranges::min(aucs), std::ranges::max(aucs));
  };
  const std::vector<double> shuffled = invented.window_auc.shuffled;
  if (shuffled.empty())
    return {"invented_onsets",
            {},
            "No onsets were invented: there is too little interictal time, too few seizures, or no "
            "draw was asked for."};
  Finding finding{
      "invented_onsets", false,
      fmt::format("Retrained on {} onsets invented in interictal time, in {} draws, the pipeline's "
                  "AUC is {} shuffled, {} leaving one out, and {} prospectively.",
                  invented.onsets, shuffled.size(), range(invented.window_auc.shuffled),
                  range(invented.window_auc.leave_one_seizure_out),
                  range(invented.window_auc.prospective))};
  if (std::ranges::max(shuffled) > kConvincingAuc) {
    finding.concern = true;
    finding.text +=
        " Shuffled windows \"predict\" seizures that never happened, so a shuffled result is no "
        "evidence.";
  }
  const std::vector<double> fair = invented.window_auc.prospective;
  if (const auto real = measures.protocols.prospective.auc(); real && !fair.empty()) {
    const auto reached = std::ranges::count_if(fair, [&](double auc) { return auc >= *real; });
    finding.text +=
        reached == 0
            ? fmt::format(" The real onsets' prospective AUC of {:.2f} is above every draw's.",
                          *real)
            : fmt::format(
                  " The real onsets' prospective AUC of {:.2f} is reached in {} of {} draws.",
                  *real, reached, fair.size());
    if (reached > 0) finding.concern = true;
  }
  return finding;
}

Finding of_rival(const AuditMeasures& measures, const std::optional<Rival>& rival,
                 const char* check, const char* knowledge) {
  const auto own = measures.protocols.prospective.auc();
  const auto other = rival ? rival->window_auc : std::nullopt;
  if (!own || !other) {
    return {
        check,
        {},
        fmt::format("It could not be compared with a predictor that knows only {}: {}.", knowledge,
                    measures.has_clock ? "there is no prospective AUC"
                                       : "the spacing of the recordings is unknown")};
  }
  const bool is_ahead = *own > std::max(*other, 0.5);
  const auto p = rival->p_sign;
  return {check, !is_ahead,
          fmt::format(
              "It {} a predictor that knows only {}: a prospective AUC of {:.2f} against {:.2f}, "
              "and better for {} of {} seizures (sign test, p = {:.2g}).{}",
              !is_ahead    ? (*own > *other ? "is no better than chance, nor is" : "does not beat")
              : p < kLevel ? "beats"
                           : "is ahead of",
              knowledge, *own, *other, rival->pipeline_ahead, rival->seizures, p,
              is_ahead && p >= kLevel ? " That lead could be chance." : "")};
}

Finding of_boundaries(const AuditMeasures& measures) {
  const Boundaries& boundaries = measures.boundaries;
  if (boundaries.classes_apart) {
    return {"boundaries", true,
            "Most preictal windows come from recordings that hold no interictal time, so a model "
            "can tell the classes apart by recognising the recording."};
  }
  if (boundaries.cues.empty())
    return {"boundaries", {}, "There is no seizure to compare the recordings' boundaries with."};
  std::vector<std::string> aligned;
  for (const BoundaryCue& cue : boundaries.cues) {
    if (cue.p >= kLevel) continue;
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

Finding of_seizure_count(const ProtocolFigures& fair) {
  const int seizures = static_cast<int>(fair.lead_seizures);
  if (seizures == 0)
    return {"enough_seizures", true,
            "No seizure could be tested prospectively, so nothing can be concluded."};
  const Bounds interval = fair.sensitivity_interval.value_or(Bounds());
  const auto best = fair.p_if_all_predicted;
  const bool too_few = seizures < kEnoughSeizures || best.value_or(1) >= kLevel;
  std::string text = fmt::format(
      "{} {} tested prospectively, which is {}: the sensitivity could be anywhere from {:.0f} % to "
      "{:.0f} %.",
      seizures, seizures == 1 ? "seizure was" : "seizures were",
      too_few ? "too few for a firm conclusion" : "enough for a test against chance",
      100 * interval.low, 100 * interval.high);
  if (best.value_or(0) >= kLevel)
    text +=
        fmt::format(" At this false-alarm rate, even predicting all would give p = {:.2g}.", *best);
  return {"enough_seizures", too_few, text};
}

std::string verdict_of(const ProtocolResult& result, const std::vector<Finding>& findings) {
  if (!result.figures)
    return "No conclusion, as there is no prospective test: " + result.not_evaluated + ".";
  const ProtocolFigures& fair = *result.figures;
  const auto analytic = fair.p_analytic;
  if (!analytic)
    return "No conclusion: the prospective test has no seizure to predict, or no interictal time.";
  const auto surrogate = fair.p_surrogate;
  const int passed =
      (*analytic < kLevel ? 1 : 0) + (surrogate.value_or(*analytic) < kLevel ? 1 : 0);
  std::string text =
      fmt::format("Tested prospectively, the alarms {}: {}, with p = {:.2g} analytically{}.",
                  passed == 2   ? "beat chance"
                  : passed == 1 ? "beat chance by only one of two tests"
                                : "do not beat chance",
                  alarms_text(fair), *analytic,
                  surrogate ? fmt::format(" and {:.2g} by surrogates", *surrogate) : "");
  const auto worries = [&](const char* check) {
    return std::ranges::find(findings, check, &Finding::check)->concern.value_or(false);
  };
  if (worries("enough_seizures"))
    text += passed == 0 ? " There are too few seizures to rule a real effect out."
                        : " That rests on few seizures.";
  if (passed > 0 && (worries("time_of_day") || worries("time_since_seizure")))
    text += " A predictor that never sees the signal ranks the windows as well.";
  if (passed > 0 && worries("boundaries"))
    text += " The recordings' boundaries could account for it.";
  if (const auto flags = fair.flags; !flags.empty())
    text += fmt::format(" Even this test is flagged: {}.", join(flags));
  return text;
}

}  // namespace

SubjectAudit word_measures(const std::string& subject, const AuditMeasures& measures) {
  const ProtocolResult& fair = measures.protocols.prospective;
  const std::vector<Finding> findings = {
      of_protocols(measures),
      of_invented_onsets(measures),
      of_rival(measures, measures.time_of_day, "time_of_day", "the time of day"),
      of_rival(measures, measures.time_since_seizure, "time_since_seizure",
               "the time since the last seizure"),
      of_boundaries(measures),
      of_seizure_count(fair.figures.value_or(ProtocolFigures()))};
  return {subject, verdict_of(fair, findings), findings, measures};
}

Json word_audit(const Json& measures) {
  const SubjectAudit worded = word_measures("", from_json<AuditMeasures>(measures));
  return Json::object(
      {{"verdict", worded.verdict}, {"findings", to_json(worded.findings, kAnywhere)}});
}

}  // namespace prodrome
