#include "report/forecast_verdict.hpp"

#include <fmt/core.h>

#include "prodrome/core/text.hpp"
#include "report/wording.hpp"

namespace prodrome {
namespace {

/// A skill with its interval, as in "+0.0074 (95 % interval +0.0041 to +0.0107)".
std::string skill_text(double skill, const std::optional<Bounds>& interval) {
  return fmt::format(
      "{:+.4f} ({})", skill,
      interval ? fmt::format("95 % interval {:+.4f} to {:+.4f}", interval->low, interval->high)
               : "too little time for an interval");
}

std::string forecasts_name(const Metrics& metrics) {
  if (!metrics.sop_seconds) return "the forecasts";
  const std::string period = duration_text(*metrics.sop_seconds);
  if (metrics.sph_seconds.value_or(0) == 0) return "the forecasts of the next " + period;
  return fmt::format("the forecasts of {} after a delay of {}", period,
                     duration_text(*metrics.sph_seconds));
}

std::string features_sentence(const ForecastMetrics& forecast, const std::string& name) {
  const std::optional<Bounds>& interval = forecast.skill_added_interval;
  const char* meaning = interval && interval->low > 0    ? "improve"
                        : interval && interval->high < 0 ? "worsen"
                                                         : "were not shown to improve";
  return fmt::format(
      "the features changed the Brier skill of {} by {}, so they {} the probabilities that the "
      "same model gives without them.",
      name, skill_text(*forecast.skill_added, interval), meaning);
}

std::string base_rate_sentence(const ForecastMetrics& forecast, const std::string& name) {
  if (!forecast.skill_over_base_rate) {
    return fmt::format("{} were not judged as probabilities: {}.", name,
                       forecast.brier_caveat.value_or("the scores do not all lie between 0 and 1"));
  }
  const double skill = *forecast.skill_over_base_rate;
  const char* comparison = is_shown_above_zero(skill, forecast.skill_interval).value_or(false)
                               ? "better than the base rate"
                           : skill > 0 ? "no better than the base rate, as far as these data show"
                                       : "no better than the base rate";
  return fmt::format("{} were {}, with a Brier skill of {}.", name, comparison,
                     skill_text(skill, forecast.skill_interval));
}

std::string levels_sentence(const std::vector<RiskLevelMetrics>& levels) {
  const RiskLevelMetrics& low = levels.front();
  const RiskLevelMetrics& high = levels.back();
  if (!high.seizure_share) return "No lead seizure could be scored.";
  return fmt::format(
      "High risk took {:.0f} % of the time and held {:.0f} % of the seizures, and low risk took "
      "{:.0f} % and held {:.0f} %.",
      100 * high.time_share.value_or(0), 100 * *high.seizure_share,
      100 * low.time_share.value_or(0), 100 * low.seizure_share.value_or(0));
}

}  // namespace

std::optional<bool> is_shown_above_zero(Metric figure, const std::optional<Bounds>& interval) {
  if (!figure) return std::nullopt;
  return interval && interval->low > 0;
}

std::string forecast_sentences(const Metrics& metrics, const std::string& whom) {
  const ForecastMetrics forecast = metrics.forecast.value_or(ForecastMetrics());
  std::vector<std::string> sentences;
  if (forecast.skill_added)
    sentences.push_back(features_sentence(forecast, forecasts_name(metrics)));
  sentences.push_back(
      base_rate_sentence(forecast, sentences.empty() ? forecasts_name(metrics) : "the forecasts"));
  if (!whom.empty()) sentences.front() = fmt::format("In {}, {}", whom, sentences.front());
  for (std::string& sentence : sentences) {
    if (sentence.front() == 't') sentence.front() = 'T';
  }
  sentences.push_back(levels_sentence(metrics.risk_levels.value()));
  if (metrics.sensitivity && metrics.time_in_warning) {
    sentences.push_back(fmt::format(
        "A warning stood for {:.1f} % of the time, and at {} of {} ({:.0f} %).",
        100 * *metrics.time_in_warning, count_text(metrics.predicted),
        counted(metrics.lead_seizures, "scorable lead seizure"), 100 * *metrics.sensitivity));
  }
  return join(sentences, " ");
}

}  // namespace prodrome
