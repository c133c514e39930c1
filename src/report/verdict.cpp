#include "report/verdict.hpp"

#include <fmt/core.h>

#include "report/wording.hpp"

namespace prodrome {
namespace {

std::string metrics_sentence(const Metrics& metrics, std::size_t subjects, bool synthetic) {
  if (metrics.clip_auc && !metrics.sensitivity && !metrics.false_alarms_per_hour) {
    return fmt::format("The AUC over all {}clips{} is {:.3f}.", synthetic ? "simulated " : "",
                       subjects > 1 ? fmt::format(" of {} subjects", subjects) : "",
                       *metrics.clip_auc);
  }
  std::string text =
      subjects > 1 ? fmt::format("In {} {}subjects, a", subjects, synthetic ? "simulated " : "")
      : synthetic  ? "On simulated data, a"
                   : "A";
  text += metrics.sensitivity ? fmt::format("larms came in time for {} of {} ({:.0f} %)",
                                            count_text(metrics.predicted),
                                            counted(metrics.lead_seizures, "scorable lead seizure"),
                                            100 * *metrics.sensitivity)
                              : "larms had no scorable lead seizure to predict";
  if (const Metric ahead_s = metrics.median_prediction_seconds)
    text += fmt::format(", a median of {} ahead", rounded_time(*ahead_s));
  if (const Metric rate = metrics.false_alarms_per_hour) {
    text +=
        fmt::format(", with {} in {:.1f} interictal hours ({:.3f} per hour)",
                    counted(metrics.false_alarms, "false alarm"), metrics.interictal_hours, *rate);
  }
  if (const Metric warned = metrics.time_in_warning)
    text += fmt::format(" and a warning in force for {:.1f} % of the time", 100 * *warned);
  return text + ".";
}

Verdict chance_of(const Metrics& metrics, bool is_flagged) {
  const std::string why = metrics.untested_because ? ": " + *metrics.untested_because : "";
  if (!metrics.p_surrogate)
    return {"untested", "That could not be tested against chance" + why + "."};
  const std::string start = is_flagged ? "Taken at face value, that" : "That";
  if (metrics.p_chance.value_or(1) < kChanceLevel) {
    return {"shown", fmt::format("{} {} what a clock and a seizure diary can tell (p = {}).", start,
                                 is_flagged ? "is better than random timing, and adds to"
                                            : "beats chance, and adds to",
                                 p_text(*metrics.p_chance))};
  }
  if (*metrics.p_surrogate >= kChanceLevel) {
    return {"not_shown", fmt::format("That was not shown to be better than chance (p = {}).",
                                     p_text(metrics.p_chance.value_or(*metrics.p_surrogate)))};
  }
  return {
      "timing_only",
      fmt::format("{} is better than random timing (p = {}), but was not shown to add to a clock "
                  "and a seizure diary{}.",
                  start, p_text(*metrics.p_surrogate),
                  metrics.p_chance ? fmt::format(" (p = {})", p_text(*metrics.p_chance)) : why)};
}

}  // namespace

const Fields<Verdict>& fields_of(Of<Verdict>) {
  using S = Verdict;
  static const Fields<S> fields = {
      {&S::chance, {"chance"}},
      {&S::text, {"text"}},
  };
  return fields;
}

Verdict verdict_of(const Metrics& metrics, std::size_t subjects, const Flags& flags, bool synthetic,
                   std::optional<std::size_t> /*chosen_among*/) {
  const std::string doubt = flags.empty() ? ""
                                          : fmt::format(
                                                "This result is flagged ({}), so by itself it does "
                                                "not show that seizures can be predicted. ",
                                                listed(flags.names()));
  if (subjects == 0) return {"untested", doubt + "No subject could be evaluated."};
  Verdict verdict = chance_of(metrics, !flags.empty());
  verdict.text = doubt + metrics_sentence(metrics, subjects, synthetic) + " " + verdict.text;
  return verdict;
}

}  // namespace prodrome
