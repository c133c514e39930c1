// What `predict` says of the coming period.

#include <fmt/core.h>

#include <algorithm>

#include "prodrome/report/text.hpp"
#include "report/wording.hpp"

namespace prodrome {
namespace {

/// To the minute, where the data has a clock.
std::string time_text(const Json& outlook, const char* clock_key, const char* time_key) {
  const auto clock = outlook.get_optional<std::string>(clock_key);
  if (!clock) return fmt::format("{:.0f} s", outlook.get<double>(time_key));
  std::string text = clock->substr(0, clock->rfind(':'));
  std::ranges::replace(text, 'T', ' ');
  return text;
}

/// A probability never rounds to certainty.
std::string risk_text(double risk, bool is_probability, int digits) {
  if (!is_probability) return fmt::format("{:.{}g}", risk, digits);
  if (risk < 1e-5) return "under 0.001 %";
  return risk >= 0.995 ? "over 99 %" : fmt::format("{:.{}g} %", 100 * risk, digits);
}

std::string risk_lines(const Json& outlook) {
  const auto risk = outlook.get_optional<double>("risk");
  if (!risk) {
    return fmt::format(
        "  There is no forecast, because a seizure within {} of the last one does not count as a "
        "lead seizure. Further seizures can still occur in this period.\n",
        duration_text(outlook.get<double>("lead_gap_seconds")));
  }
  const bool is_probability = outlook.get<bool>("is_probability");
  const auto low = outlook.get_optional<double>("low_below");
  const auto high = outlook.get_optional<double>("high_above");
  int digits = 2;
  const auto shown = [&](double value) { return risk_text(value, is_probability, digits); };
  // A risk that looked the same as a limit would seem to belie its level.
  if (low && high && (shown(*risk) == shown(*low) || shown(*risk) == shown(*high))) ++digits;
  // After a delay, a seizure in the period counts only if none came before it.
  const char* event = outlook.get<double>("start") > outlook.get<double>("time")
                          ? "that the next lead seizure begins in this period"
                          : "of a lead seizure";
  const std::string text =
      is_probability
          ? fmt::format("  The probability {} is {}.\n", event, shown(*risk))
          : fmt::format("  The model's score is {}, which is no probability.\n", shown(*risk));
  if (!low || !high)
    return text + "  There are too few earlier forecasts to call that low or high.\n";
  return text +
         fmt::format("  The risk is {}: for this person, low is below {} and high above {}.\n",
                     outlook.get<std::string>("level"), shown(*low), shown(*high));
}

std::string basis_line(const Json& outlook) {
  const auto as_of = outlook.get<std::string>("as_of");
  const std::string time = time_text(outlook, "clock", "time");
  if (as_of == "given_time")
    return fmt::format("  This takes the list of seizures to be complete up to {}.\n", time);
  if (as_of == "last_row") return fmt::format("  This is as of the last row, {}.\n", time);
  return fmt::format("  This is as of {}, {}. If the diary is up to date, add --at now.\n",
                     as_of == "last_entry" ? "the diary's last entry"
                                           : "the end of the time that the diary covers",
                     time);
}

}  // namespace

std::string outlook_text(const Json& scores) {
  const Json* outlooks = scores.find("outlook");
  if (outlooks == nullptr) return {};
  std::string text;
  for (const Json& outlook : outlooks->items()) {
    const auto offset_s = outlook.get_optional<double>("utc_offset");
    text += fmt::format("{}, from {} to {}{}:\n{}{}\n", outlook.get<std::string>("subject"),
                        time_text(outlook, "start_clock", "start"),
                        time_text(outlook, "end_clock", "end"),
                        offset_s ? fmt::format(" (UTC{:+g})", *offset_s / 3600) : "",
                        risk_lines(outlook), basis_line(outlook));
  }
  return text;
}

}  // namespace prodrome
