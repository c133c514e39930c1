#include "report/explanations.hpp"

#include <fmt/core.h>

#include <map>

#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

/// A name that a later release has added stands for itself.
std::string phrase_for(const std::string& name, bool is_context) {
  static const std::map<std::string, std::string> kPhrases = {
      {"shift", "random timing"},
      {"time_of_day", "the time of day"},
      {"time_since_seizure", "the time since the last seizure"},
      {"time_of_day_and_since_seizure", "the time of day and the time since a seizure together"},
      {"time_of_week", "the time of the week"},
      {"baseline", "the whole baseline risk"},
      {"recent_seizures", "the counts of recent seizures"},
      {"time_since_start", "the time since the start"},
      {"weekday", "the weekday"},
      {"multi_day_cycle", "a cycle of several days"}};
  if (is_context) return fmt::format("the context “{}”", name);
  const auto found = kPhrases.find(name);
  return found == kPhrases.end() ? name : found->second;
}

}  // namespace

std::string flags_in_words(const Flags& flags) {
  std::vector<std::string> parts;
  for (const Flag flag : flags)
    parts.push_back(fmt::format("{} ({})", flag_name(flag), flag_meaning(flag)));
  return join(parts, "; ");
}

std::string allowed_for(const ChanceTest& test) {
  return phrase_for(test.context.value_or(test.test), test.context.has_value());
}

std::string allowed_for(const Confounder& confounder) {
  return phrase_for(confounder.name, confounder.is_context);
}

std::string rate_beside_target(const Results& results) {
  const Metrics& pooled = results.cohort.pooled;
  Metric target = pooled.target_false_alarms_per_hour;
  // Results of earlier releases have the target only in their config.
  if (const Json* alarms = results.config.find("alarms"); !target && alarms != nullptr)
    target = alarms->get_optional<double>("target_false_alarms_per_hour");
  if (!target || !pooled.false_alarms_per_hour || results.is_of_alarms()) return {};
  return fmt::format(
      "The alarm rule was fitted to a target of {} false alarms per hour, and reached {:.3f} on "
      "the test time.",
      *target, *pooled.false_alarms_per_hour);
}

}  // namespace prodrome
