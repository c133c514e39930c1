#include "report/verdict.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "prodrome/core/text.hpp"
#include "report/explanations.hpp"
#include "report/forecast_verdict.hpp"
#include "report/wording.hpp"
#include "scoring/chance/trial.hpp"

namespace prodrome {
namespace {

std::string metrics_sentence(const Metrics& metrics, std::size_t subjects, bool synthetic,
                             std::optional<std::size_t> chosen_among) {
  if (metrics.clip_auc && !metrics.sensitivity && !metrics.false_alarms_per_hour) {
    return fmt::format("The AUC over all {}clips{} is {:.3f}.", synthetic ? "simulated " : "",
                       subjects > 1 ? fmt::format(" of {} subjects", subjects) : "",
                       *metrics.clip_auc);
  }
  const std::string among = chosen_among ? fmt::format(" of {}", *chosen_among) : "";
  const std::string whom =
      subjects > 1 || chosen_among
          ? fmt::format("{}{} {}subjects", subjects, among, synthetic ? "simulated " : "")
          : "";
  if (metrics.risk_levels)
    return forecast_sentences(metrics, whom.empty() && synthetic ? "simulated data" : whom);
  std::string text = !whom.empty() ? "In " + whom + ", a"
                     : synthetic   ? "On simulated data, a"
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

/// What the tests allowed for, each with its number of subjects unless that is `tested`.
std::string confounders_text(const std::vector<Confounder>& confounders, double tested) {
  // The others are parts of these.
  static const std::map<std::string, std::string> kPhrases = {
      {"time_of_day", "the time of day"},
      {"time_since_seizure", "earlier seizures"},
      {"time_since_start", "the time since the start"},
      {"multi_day_cycle", "cycles of days to weeks"}};
  std::vector<std::string> phrases;
  for (const Confounder& one : confounders) {
    if (!one.is_context && !kPhrases.contains(one.name)) continue;
    phrases.push_back(one.is_sleep     ? "sleep"
                      : one.is_context ? allowed_for(one)
                                       : kPhrases.at(one.name));
    if (one.subjects != tested)
      phrases.back() += fmt::format(" (in {})", counted(one.subjects, "subject"));
    if (std::ranges::count(phrases, phrases.back()) > 1) phrases.pop_back();
  }
  return listed(phrases);
}

/// How many subjects a test covered, or 0.
double subjects_in(const Metrics& metrics, std::string_view test) {
  if (!metrics.chance_tests) return 0;
  const auto found = std::ranges::find(*metrics.chance_tests, test, &ChanceTest::test);
  return found == metrics.chance_tests->end() ? 0 : found->subjects;
}

Verdict chance_of(const Metrics& metrics, bool is_flagged) {
  const std::string why = metrics.untested_because ? ": " + *metrics.untested_because : "";
  if (!metrics.p_surrogate)
    return {"untested", "That could not be tested against chance" + why + "."};
  if (*metrics.p_surrogate >= kChanceLevel) {
    // The other tests allow for all that a model of the diary reads, so they say nothing of it.
    const Metric p =
        metrics.p_chance && !metrics.diary_only ? metrics.p_chance : metrics.p_surrogate;
    return {"not_shown",
            fmt::format("That was not shown to be better than chance (p = {}).", p_text(*p))};
  }
  const std::string start = is_flagged ? "Taken at face value, that" : "That";
  if (metrics.diary_only) {
    return {"timing_only",
            fmt::format("{} is better than random timing (p = {}). It comes from the clock and the "
                        "seizure diary alone.",
                        start, p_text(*metrics.p_surrogate))};
  }
  const std::vector<Confounder> confounders =
      metrics.adjusted_for.value_or(std::vector<Confounder>());
  // Results from before the list of confounders allowed for these two.
  const std::string allowed = metrics.p_chance && !confounders.empty()
                                  ? confounders_text(confounders, subjects_in(metrics, "baseline"))
                                  : "a clock and a seizure diary";
  if (metrics.p_chance.value_or(1) < kChanceLevel) {
    return {"shown",
            fmt::format("{} {}{} (p = {}), even allowing for {}{}.", start,
                        is_flagged ? "is better than random timing" : "beats chance",
                        metrics.features_tested
                            ? ", and seizures came more often when the features raised the risk"
                            : "",
                        p_text(*metrics.p_chance), allowed,
                        std::ranges::any_of(confounders, &Confounder::is_sleep)
                            ? ""
                            : ", but sleep was not ruled out, since no context covers it")};
  }
  const std::string failed =
      !metrics.p_chance ? why
      : metrics.chance_tests
          ? fmt::format(
                " (p = {}, against {})", p_text(*metrics.p_chance),
                allowed_for(*std::ranges::max_element(*metrics.chance_tests, {}, &ChanceTest::p)))
          : fmt::format(" (p = {})", p_text(*metrics.p_chance));
  return {"timing_only",
          fmt::format("{} is better than random timing (p = {}), but {} not shown to add to {}{}.",
                      start, p_text(*metrics.p_surrogate),
                      metrics.features_tested ? "the features were" : "was", allowed, failed)};
}

/// How far ahead a result holds, and on whom it rests. It is empty if there is nothing to say.
std::string reach_sentence(const Metrics& metrics, std::size_t subjects, const Verdict& verdict) {
  std::vector<std::string> clauses;
  if (const Metric ahead_s = verdict.holds_ahead_seconds; ahead_s && metrics.risk_levels) {
    // A forecast is about its period, so a time ahead would read as a longer horizon.
    if (*metrics.guard_seconds > 0) {
      clauses.push_back(fmt::format("it {} if the forecasts are delayed by {}",
                                    fails_guard(metrics) ? "fails" : "still holds",
                                    duration_text(*metrics.guard_seconds)));
    }
  } else if (ahead_s && fails_guard(metrics)) {
    clauses.push_back(
        fmt::format("it holds {}, but not {} ahead",
                    *ahead_s > 0 ? duration_text(*ahead_s) + " ahead" : "at the onset",
                    duration_text(*ahead_s + *metrics.guard_seconds)));
  } else if (ahead_s) {
    clauses.push_back(*ahead_s > 0
                          ? fmt::format("it holds at least {} ahead", duration_text(*ahead_s))
                          : "it was not tested ahead of the onset");
  }
  if (const auto& names = metrics.rests_on) {
    clauses.push_back(names->empty() ? "it rests on no single subject"
                      : names->size() == 1
                          ? "it rests on " + names->front() + ", and fails without that subject"
                          : fmt::format("it fails without any one of {}, above all {}",
                                        counted(names->size(), "subject"), names->front()));
  }
  const double shifted = subjects_in(metrics, "shift");
  const double matched = subjects_in(metrics, "baseline");
  if (subjects > 1 && shifted > 0) {
    const std::string covered = shifted < static_cast<double>(subjects)
                                    ? fmt::format("{} of the {} subjects", shifted, subjects)
                                : subjects == 2 ? "both subjects"
                                                : fmt::format("all {} subjects", subjects);
    clauses.push_back(matched == shifted ? "the tests covered " + covered
                                         : "the test of random timing covered " + covered);
    if (matched > 0 && matched < shifted)
      clauses.back() += fmt::format(", and the other tests {}", matched);
  }
  if (clauses.empty()) return "";
  std::string text = join(clauses, "; ") + ".";
  text.front() = text.front() == 'i' ? 'I' : 'T';
  return " " + text;
}

std::vector<std::string> names_of(const std::vector<Confounder>& confounders) {
  std::vector<std::string> names;
  const auto add = [&](const std::string& name) {
    if (std::ranges::count(names, name) == 0) names.push_back(name);
  };
  for (const Confounder& one : confounders) {
    add(one.name);
    if (one.is_sleep) add("sleep");
  }
  return names;
}

}  // namespace

const Fields<Verdict>& fields_of(Of<Verdict>) {
  using S = Verdict;
  static const Fields<S> fields = {
      {&S::chance, {"chance"}},
      {&S::text, {"text"}},
      {&S::adjusted_for, {"adjusted_for"}},
      {&S::holds_ahead_seconds, {"holds_ahead_seconds"}},
      {&S::beats_base_rate, {.key = "beats_base_rate", .omit_if_null = true}},
      {&S::features_add, {.key = "features_add", .omit_if_null = true}},
  };
  return fields;
}

Verdict verdict_of(const Metrics& metrics, std::size_t subjects, const Flags& flags, bool synthetic,
                   std::optional<std::size_t> chosen_among) {
  const std::string doubt =
      flags.empty()
          ? ""
          : fmt::format(
                "This result is flagged, so by itself it does not show that seizures can be "
                "predicted: {}. ",
                flags_in_words(flags));
  if (subjects == 0)
    return {"untested", doubt + "No subject could be evaluated.", std::vector<std::string>()};
  Verdict verdict = chance_of(metrics, !flags.empty());
  if (metrics.adjusted_for) verdict.adjusted_for = names_of(*metrics.adjusted_for);
  if (verdict.chance == "shown" && metrics.sph_seconds && metrics.guard_seconds)
    verdict.holds_ahead_seconds =
        *metrics.sph_seconds + (fails_guard(metrics) ? 0 : *metrics.guard_seconds);
  if (const auto& forecast = metrics.forecast; forecast && metrics.risk_levels) {
    verdict.beats_base_rate =
        is_shown_above_zero(forecast->skill_over_base_rate, forecast->skill_interval);
    verdict.features_add =
        is_shown_above_zero(forecast->skill_added, forecast->skill_added_interval);
  }
  verdict.text = doubt + metrics_sentence(metrics, subjects, synthetic, chosen_among) + " " +
                 verdict.text + reach_sentence(metrics, subjects, verdict);
  return verdict;
}

}  // namespace prodrome
