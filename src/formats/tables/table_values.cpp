// What a table's cells mean as numbers, dates and times.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/number_text.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/table.hpp"

namespace prodrome {
namespace {

/// What one column's numbers say about the decimal mark.
class MarkEvidence {
 public:
  void add(const std::string& cell) {
    const auto as_point = parse_local_number(cell, '.');
    const auto as_comma = parse_local_number(cell, ',');
    if (!as_point || !as_comma) {
      point_ = point_ || as_point;
      comma_ = comma_ || as_comma;
    } else if (*as_point == *as_comma) {
      if (*as_point >= 100) ++(*as_point < 1000 ? small_wholes_ : large_wholes_);
    } else if (cell.ends_with('0')) {
      ++(cell.find('.') == std::string::npos ? padded_commas_ : padded_points_);
    }
  }

  [[nodiscard]] bool shows(char decimal_mark) const {
    return decimal_mark == '.' ? point_ : comma_;
  }

  /// No format writes 960, and then 1,080 for 1.08.
  [[nodiscard]] bool groups_with(char mark) const {
    constexpr int kEnough = 5;
    return !point_ && !comma_ && small_wholes_ >= kEnough && large_wholes_ == 0 &&
           (mark == '.' ? padded_points_ : padded_commas_) >= kEnough;
  }

 private:
  bool point_ = false;
  bool comma_ = false;
  int small_wholes_ = 0;
  int large_wholes_ = 0;
  int padded_points_ = 0;
  int padded_commas_ = 0;
};

}  // namespace

/// The mark that the table's numbers show, or 0 if they show both or none.
char Table::decimal_mark() const {
  // Where no cell can hold a comma, there is no need to look at each.
  if (!decimal_mark_ && separator_ != ';' &&
      text_.find(separator_ == ',' ? '"' : ',') == std::string::npos)
    decimal_mark_ = '.';
  if (!decimal_mark_) {
    std::vector<MarkEvidence> columns(width_);
    for (Cursor cursor = body_; read_row(cursor);) {
      for (std::size_t c = 0; c < std::min(width_, cursor.cells.size()); ++c)
        columns[c].add(cursor.cells[c]);
    }
    const auto shows = [&](char mark) {
      return std::ranges::any_of(columns, [&](const MarkEvidence& e) {
        return e.shows(mark) ||
               ((mark == '.' || separator_ == ';') && e.groups_with(mark == '.' ? ',' : '.'));
      });
    };
    for (const MarkEvidence& column : columns) has_commas_.push_back(column.shows(','));
    const bool point = shows('.');
    decimal_mark_ = point == shows(',') ? '\0' : point ? '.' : ',';
  }
  return *decimal_mark_;
}

std::optional<double> Table::parse(std::size_t column) const {
  const std::string& cell = text(column);
  const auto plain = parse_number(cell);
  // Without semicolons, a point stands for thousands only where other numbers have decimal commas.
  if (plain && separator_ != ';') {
    const bool may_group = cell.size() > 4 && cell[cell.size() - 4] == '.' && cell[0] != '0';
    if (!may_group || is_workbook_ || decimal_mark() != ',') return plain;
  }
  const auto as_point = parse_local_number(cell, '.');
  const auto as_comma = parse_local_number(cell, ',');
  if (!as_point || !as_comma || *as_point == *as_comma) return as_point ? as_point : as_comma;
  char mark = decimal_mark();
  // "1,2" in another column may be a list, so only this one's numbers can overrule the point.
  if (plain && separator_ != ';' && !has_commas_.at(column)) mark = prefers_points_ ? '.' : '\0';
  if (mark == '\0') {
    fail(
        fmt::format("{} {} could be {} or {}", describe(column), quote(cell), *as_point, *as_comma),
        "Save the table with commas between fields, decimal points and no thousands separators.");
  }
  return mark == '.' ? as_point : as_comma;
}

double Table::number(std::size_t column) const {
  if (const auto value = parse(column)) return *value;
  fail(fmt::format("{} {} is not a finite number", describe(column), quote(text(column))),
       "Correct it, or remove the row.");
}

DateOrder Table::date_order() const {
  if (date_order_) return *date_order_;
  bool day = false;
  bool month = false;
  bool all_dotted = true;
  for (const std::string& name : header_) {
    const std::string lower = to_lower(name);
    const std::size_t days = lower.find("dd");
    const std::size_t months = lower.find("mm");
    if (days == std::string::npos || months == std::string::npos) continue;
    day = day || months == days + 3;
    month = month || (days == months + 3 && lower.find("yy") > days);
  }
  for (Cursor cursor = body_; read_row(cursor);) {
    for (const std::string& cell : cursor.cells) {
      // Only a date with two marks between three numbers can show an order.
      const auto is_mark = [](char c) { return c == '.' || c == '/' || c == '-'; };
      if (std::ranges::count_if(cell, is_mark) < 2) continue;
      const auto written = parse_written_time(cell);
      // "10.02.30" may be a time of day, and says nothing about dates.
      const bool dotted = cell.find('.') < 3;
      if (!written || !written->has_date() || (dotted && cell.size() <= 8)) continue;
      day = day || !written->month_first_s;
      month = month || !written->day_first_s;
      all_dotted = all_dotted && (dotted || !written->is_ambiguous());
    }
  }
  if (!day && !month) day = all_dotted;
  date_order_ = day == month ? DateOrder::unknown
                : day        ? DateOrder::day_first
                             : DateOrder::month_first;
  return *date_order_;
}

double Table::midnight_of(const WrittenTime& written, std::size_t column) const {
  if (!written.is_ambiguous()) return written.midnight_s(DateOrder::unknown);
  if (date_order() == DateOrder::unknown) {
    fail(
        fmt::format("{} {} is ambiguous: no other date shows whether the day or the month is first",
                    describe(column), quote(text(column))),
        "Write dates as 2020-01-31.");
  }
  return written.midnight_s(date_order());
}

WrittenTime Table::date(std::size_t column) const {
  const auto written = parse_written_time(text(column));
  if (written && written->has_date()) return *written;
  const auto serial = from_serial_date(std::floor(parse(column).value_or(0)));
  if (!serial) {
    fail(fmt::format("{} {} is not a date", describe(column), quote(text(column))),
         "Write it as 2020-01-31.");
  }
  return {serial, serial};
}

TimeCell Table::time(std::size_t column) const {
  constexpr double kLatest = 1e10;
  const auto value = parse(column);
  if (value && std::abs(*value) >= kLatest) {
    fail(fmt::format("{} {} is over 300 years", describe(column), quote(text(column))),
         "Give seconds, and not a smaller unit.");
  }
  if (value) return {*value};
  const auto written = parse_written_time(text(column));
  // A program that writes dates and times may leave the time off at midnight.
  if (written && written->has_date())
    return {midnight_of(*written, column) + written->time_s.value_or(0), true,
            written->utc_offset_s};
  if (written && written->has_seconds && !written->has_am_or_pm && !written->utc_offset_s)
    return {written->time_s.value_or(0)};
  fail(fmt::format("{} {} is not a time, or is ambiguous", describe(column), quote(text(column))),
       "Give seconds, h:mm:ss, or a date and time such as 2020-01-31 14:05:00.");
}

TimeCell Table::moment(std::size_t column) const {
  const bool may_be_clock = date_column_ && !parse(column);
  const auto written = may_be_clock ? parse_written_time(text(column), Dotted::time) : std::nullopt;
  if (!written || written->has_date()) return time(column);
  return {midnight_of(date(*date_column_), *date_column_) + written->time_s.value_or(0), true,
          written->utc_offset_s};
}

}  // namespace prodrome
