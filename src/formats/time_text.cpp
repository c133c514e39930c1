#include "prodrome/formats/time_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

std::optional<int> digits(std::string_view text, std::size_t fewest, std::size_t most) {
  if (text.size() < fewest || text.size() > most ||
      text.find_first_not_of("0123456789") != std::string_view::npos) {
    return std::nullopt;
  }
  return static_cast<int>(parse_integer(text).value_or(0));
}

/// "", "Z", "UTC", "+01", "+0100" or "-01:00".
std::optional<double> parse_utc_offset(std::string_view text) {
  if (text.empty() || text == "Z" || text == "UTC") return 0;
  if (text.size() < 3 || (text[0] != '+' && text[0] != '-')) return std::nullopt;
  const auto hour = digits(text.substr(1, 2), 2, 2);
  const auto minute = text.size() == 3 ? 0 : digits(text.substr(text[3] == ':' ? 4 : 3), 2, 2);
  if (!hour || !minute) return std::nullopt;
  return (text[0] == '-' ? -1 : 1) * (*hour * 3600 + *minute * 60);
}

}  // namespace

std::optional<double> day_start(int year, int month, int day) {
  if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31) return {};
  const std::chrono::year_month_day date = std::chrono::year(year) / month / day;
  if (!date.ok()) return std::nullopt;
  return static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count()) *
         kSecondsPerDay;
}

std::optional<double> parse_hms(std::string_view text) {
  const auto parts = split(trim(text), ':');
  if (parts.size() != 3) return std::nullopt;
  const std::size_t mark = parts[2].find_first_of(".,");
  const auto hour = digits(parts[0], 1, 6);
  const auto minute = digits(parts[1], 1, 2);
  const auto second = digits(parts[2].substr(0, mark), 1, 2);
  if (!hour || !minute || !second || *minute > 59 || *second > 59) return std::nullopt;
  // Read as one decimal number, so that it is the very double that plain seconds would give.
  std::string number = std::to_string(std::int64_t{*hour} * 3600 + *minute * 60 + *second);
  if (mark != std::string_view::npos) {
    const std::string_view fraction = parts[2].substr(mark + 1);
    if (fraction.find_first_not_of("0123456789") != std::string_view::npos) return std::nullopt;
    number.append(".").append(fraction);
  }
  return parse_number(number);
}

std::optional<DateTime> parse_date_time(std::string_view text) {
  const std::string upper = to_upper(trim(text));
  const std::string_view whole = upper;
  if (whole.size() < 12 || (whole[4] != '-' && whole[4] != '/') || whole[7] != whole[4] ||
      (whole[10] != 'T' && whole[10] != ' ')) {
    return std::nullopt;
  }
  const auto midnight = day_start(digits(whole.substr(0, 4), 4, 4).value_or(0),
                                  digits(whole.substr(5, 2), 2, 2).value_or(0),
                                  digits(whole.substr(8, 2), 2, 2).value_or(0));
  const std::size_t zone = std::min(whole.find_first_of("ZU+-", 11), whole.size());
  const auto time = parse_hms(whole.substr(11, zone - 11));
  const auto offset = parse_utc_offset(whole.substr(zone));
  if (!midnight || !time || !offset || *time > kSecondsPerDay) return std::nullopt;
  return DateTime{*midnight + *time, *offset};
}

std::string format_date_time(double clock_s) {
  using namespace std::chrono;
  const microseconds total(std::llround(clock_s * 1e6));
  const auto whole_days = floor<days>(total);
  const year_month_day date{sys_days(whole_days)};
  const hh_mm_ss time(total - whole_days);
  const auto fraction = time.subseconds().count();
  return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}{}", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                     time.hours().count(), time.minutes().count(), time.seconds().count(),
                     fraction == 0 ? "" : fmt::format(".{:06}", fraction));
}

}  // namespace prodrome
