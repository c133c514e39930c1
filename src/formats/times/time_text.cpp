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

std::optional<double> from_serial_date(double days) {
  // Spreadsheets count from 30 December 1899.
  constexpr double kDayOf1950 = 18264;
  constexpr double kDayOf1970 = 25569;
  constexpr double kDayOf2100 = 73051;
  if (!(days >= kDayOf1950 && days < kDayOf2100)) return std::nullopt;
  return std::round((days - kDayOf1970) * kSecondsPerDay * 1e3) / 1e3;
}

std::optional<double> parse_date_time(std::string_view text) {
  const auto written = parse_written_time(text);
  if (!written || !written->has_date()) return std::nullopt;
  return written->clock_s(DateOrder::unknown);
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
