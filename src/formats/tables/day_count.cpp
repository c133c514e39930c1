#include "formats/tables/day_count.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

constexpr double kSpreadsheet1970 = 25569;
constexpr double kMatlab1970 = 719529;

/// The number of 1 January 1970 in the calendar in which `days` is a date between 1950 and 2100.
std::optional<double> calendar_of(double days) {
  for (const double zero : {kSpreadsheet1970, kMatlab1970}) {
    if (from_serial_date(days - zero + kSpreadsheet1970)) return zero;
  }
  return std::nullopt;
}

bool says_seconds(const std::string& header) {
  std::string words = to_lower(header) + ' ';
  std::ranges::replace_if(
      words, [](char c) { return c < 'a' || c > 'z'; }, ' ');
  return std::ranges::any_of(split(words, ' '), [](std::string_view word) {
    return word == "s" || word == "sec" || word == "secs" || word == "seconds";
  });
}

/// A cell that is not a plain number is reported when its row is read.
std::optional<double> number_in(const Table& table, std::size_t column) {
  try {
    return table.is_missing(column) ? std::nullopt : table.parse(column);
  } catch (const Error&) {
    return std::nullopt;
  }
}

struct Spread {
  /// The median difference between a subject's successive numbers, or 0.
  double step = 0;
  /// The largest difference between two numbers of one subject.
  double span = 0;
  double parts_per_second = 1;
};

Spread spread_of(std::map<std::string, std::vector<double>>& by_subject) {
  Spread spread;
  std::vector<double> steps;
  for (auto& [subject, numbers] : by_subject) {
    std::ranges::sort(numbers);
    spread.span = std::max(spread.span, numbers.back() - numbers.front());
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      if (i > 0 && numbers[i] > numbers[i - 1]) steps.push_back(numbers[i] - numbers[i - 1]);
      // Five decimals of a day tell whole seconds apart, and each further one a tenth as much.
      while (spread.parts_per_second < 1000 &&
             std::abs(std::remainder(numbers[i] * 1e5 * spread.parts_per_second, 1.0)) > 0.01) {
        spread.parts_per_second *= 10;
      }
    }
  }
  std::ranges::sort(steps);
  if (!steps.empty()) spread.step = steps[steps.size() / 2];
  return spread;
}

}  // namespace

std::optional<double> from_day_number(double days) {
  const auto zero = calendar_of(days);
  return zero ? from_serial_date(days - *zero + kSpreadsheet1970) : std::nullopt;
}

double DayCount::to_seconds(double days) const {
  return std::round(days * kSecondsPerDay * parts_per_second) / parts_per_second;
}

std::optional<DayCount> find_day_count(Table table, std::size_t column,
                                       std::optional<std::size_t> subject) {
  const std::string& header = table.header().at(column);
  if (says_seconds(header)) return std::nullopt;
  const bool has_dates = table.find(date_column_names()).has_value();
  std::map<std::string, std::vector<double>> by_subject;
  std::optional<double> calendar;
  std::string first_place;
  while (table.advance()) {
    if (table.is_missing(column)) continue;
    const auto number = number_in(table, column);
    if (!number && by_subject.empty()) return std::nullopt;
    if (!number) continue;
    if (by_subject.empty()) {
      calendar = calendar_of(*number);
      first_place = table.place();
    }
    const bool is_share = has_dates && *number >= 0 && *number <= 1;
    if (calendar ? calendar_of(*number) != calendar : !is_share) return std::nullopt;
    by_subject[subject ? table.cell(*subject) : ""].push_back(*number);
  }
  const Spread spread = spread_of(by_subject);
  if (spread.step == 0 || spread.step > 1) return std::nullopt;
  const DayCount count{calendar, spread.step * kSecondsPerDay, spread.parts_per_second};
  if (!calendar || to_lower(header).find("date") != std::string::npos) return count;

  // People space their rows by round times. A step of 1/24 is an hour and no round part of a
  // second, but a step of 1, 1/2 or 1/4 is round in both units.
  constexpr double kFiveMinutesS = 300;
  const bool fits_days =
      count.step_s < kFiveMinutesS || std::abs(std::remainder(count.step_s, kFiveMinutesS)) <= 1;
  const bool fits_seconds = std::abs(std::remainder(std::log2(spread.step), 1.0)) < 1e-6;
  if (fits_days && !fits_seconds) return count;
  // Nobody forecasts seizures from less than half an hour, and few have over five years.
  constexpr double kLongestInDoubt = 1800;
  if (spread.span >= kLongestInDoubt || (!fits_days && spread.step > 0.09)) return std::nullopt;
  throw Error(first_place,
              fmt::format("the numbers under {} could be seconds, or dates that count days as a "
                          "spreadsheet or MATLAB does",
                          quote(header)),
              fmt::format("Write dates as 2020-01-31 14:05:00. If they are seconds, name the "
                          "column {}.",
                          quote(header + " (s)")));
}

}  // namespace prodrome
