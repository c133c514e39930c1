#include "report/wording.hpp"

#include <fmt/core.h>

#include <cmath>

#include "prodrome/core/duration.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {

std::string count_text(double count) {
  return fmt::format("{:.{}f}", count, count == std::round(count) ? 0 : 1);
}

std::string counted(double count, std::string_view noun) {
  return fmt::format("{} {}{}", count_text(count), noun, count == 1 ? "" : "s");
}

std::string counted(std::size_t count, std::string_view noun) {
  return counted(static_cast<double>(count), noun);
}

std::string p_text(double p) {
  for (int digits = 2;; ++digits) {
    std::string text = fmt::format("{:.{}g}", p, digits);
    if ((parse_number(text).value_or(p) < 0.05) == (p < 0.05)) return text;
  }
}

std::string duration_text(double seconds) {
  std::string text = format_duration({seconds});
  return text.insert(text.find_last_of("0123456789") + 1, " ");
}

std::string rounded_time(double seconds) {
  if (seconds < 120) return fmt::format("{:.0f} s", std::floor(seconds));
  return seconds < 7200 ? fmt::format("{:.0f} min", seconds / 60)
                        : fmt::format("{:.1f} h", seconds / 3600);
}

std::string listed(const std::vector<std::string>& items, std::size_t most) {
  if (items.size() < 2) return join(items);
  const std::size_t first = items.size() > most ? most - 1 : items.size() - 1;
  return join(std::span(items).first(first)) + " and " +
         (items.size() > most ? counted(items.size() - first, "other") : items.back());
}

}  // namespace prodrome
