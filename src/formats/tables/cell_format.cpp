#include "formats/tables/cell_format.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <vector>

#include "prodrome/core/text.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace {

/// The placeholders of a picture: a digit that is always shown, and one that may be left out.
constexpr char kDigit = '\1';
constexpr char kOptionalDigit = '\2';
constexpr std::string_view kPlaceholders = "\1\2";

constexpr double kDayOf1904 = 1462;
constexpr double kDayOf1970 = 25569;
/// Excel counts a 29 February 1900, so it numbers the days before this one differently.
constexpr double kFirstOfMarch1900 = 61;

/// A character of a format, which is either a code or text to be shown.
struct Symbol {
  char value = 0;
  bool is_text = false;
};

/// The section for positive numbers, without its colours, conditions and padding. An elapsed unit
/// such as [h] keeps its opening bracket.
std::vector<Symbol> first_section(std::string_view code) {
  std::vector<Symbol> symbols;
  for (std::size_t at = 0; at < code.size() && code[at] != ';'; ++at) {
    const char c = code[at];
    if (c == '"' || c == '[') {
      const std::size_t end = std::min(code.find(c == '"' ? '"' : ']', at + 1), code.size());
      const std::string_view inside = code.substr(at + 1, end - at - 1);
      if (c == '"') {
        for (const char letter : inside) symbols.push_back({letter, true});
      } else if (!inside.empty() && inside.find_first_not_of("hmsHMS") == std::string_view::npos) {
        symbols.insert(symbols.end(), {{c}, {inside.front()}});
      }
      at = end;
    } else if (c == '\\' || c == '_' || c == '*') {
      if (++at < code.size() && c == '\\') symbols.push_back({code[at], true});
    } else if (to_lower(code.substr(at, 7)) == "general") {
      symbols.push_back({'#'});
      at += 6;
    } else {
      symbols.push_back({c});
    }
  }
  return symbols;
}

bool has_any(std::string_view text, std::string_view characters) {
  return text.find_first_of(characters) != std::string_view::npos;
}

/// Brackets, spaces and currency signs around a number only adorn it.
bool says_something(std::string_view text) {
  return has_any(to_lower(text), "abcdefghijklmnopqrstuvwxyz0123456789%");
}

/// Puts the digits into the picture from the right. The first placeholder takes all that are left.
std::string fill(const std::string& picture, std::string_view digits) {
  const std::size_t first = picture.find_first_of(kPlaceholders);
  std::string reversed;
  for (std::size_t at = picture.size(); at-- > 0;) {
    if (picture[at] != kDigit && picture[at] != kOptionalDigit) {
      reversed += picture[at];
    } else if (digits.empty()) {
      if (picture[at] == kDigit) reversed += '0';
    } else {
      const std::size_t taken = at == first ? digits.size() : 1;
      reversed.append(digits.rbegin(), digits.rbegin() + static_cast<std::ptrdiff_t>(taken));
      digits.remove_suffix(taken);
    }
  }
  return {reversed.rbegin(), reversed.rend()};
}

}  // namespace

CellFormat::CellFormat(std::string_view code) {
  // No spreadsheet allows a longer format, and each cell would pay for it.
  constexpr std::size_t kLongest = 255;
  const std::vector<Symbol> symbols = first_section(code.substr(0, kLongest));
  std::string codes;
  for (const Symbol& symbol : symbols) {
    if (!symbol.is_text) codes += symbol.value;
  }
  codes = to_lower(codes);
  if (!has_any(codes, "#?") && has_any(codes, "dymhs")) {
    read_time_codes(codes);
    // These stand for the computer's own format of times, whatever code follows them.
    const std::string lower = to_lower(code);
    if (lower.starts_with("[$-f400]") || lower.starts_with("[$-x-systime]")) has_am_or_pm_ = false;
    return;
  }
  // Fractions and powers of ten are only other ways to write the same number.
  if (!has_any(codes, "0#?") || has_any(codes, "/e")) return;

  bool is_decimal = false;
  int commas = 0;
  for (const auto& [c, is_text] : symbols) {
    if (!is_text && (c == '0' || c == '#' || c == '?')) {
      commas = 0;
      if (!is_decimal) picture_ += unit_ + (c == '0' ? kDigit : kOptionalDigit);
      if (is_decimal && c == '0') ++decimals_;
      unit_.clear();
    } else if (!is_text && c == '.') {
      is_decimal = true;
    } else if (!is_text && c == ',') {
      ++commas;
    } else {
      if (!is_text && c == '%') exponent_ = 2;
      unit_ += c;
    }
  }
  // Commas after the last digit divide by a thousand each.
  exponent_ -= 3 * commas;
  const std::size_t first = picture_.find_first_of(kPlaceholders);
  if (!says_something(picture_.substr(0, first))) picture_.erase(0, first);
  // A plain number is seconds to every reader of times.
  const std::string unit = to_lower(trim(unit_));
  if (!says_something(unit) || unit == "s" || unit == "sec" || unit == "seconds") unit_.clear();
}

void CellFormat::read_time_codes(const std::string& codes) {
  const bool has_time = has_any(codes, "hs[");
  kind_ = has_any(codes, "[")    ? Kind::elapsed
          : !has_time            ? Kind::date
          : has_any(codes, "dy") ? Kind::date_and_time
                                 : Kind::time;
  has_am_or_pm_ = kind_ != Kind::elapsed && has_any(codes, "h") &&
                  std::ranges::any_of(std::array{"am/pm", "a/p", "上午/下午"}, [&](auto mark) {
                    return codes.find(mark) != std::string::npos;
                  });
  hides_seconds_ = has_any(codes, "h") && has_any(codes, "m") && !has_any(codes, "sdy");
}

CellFormat CellFormat::built_in(int id) {
  static const std::map<int, std::string_view> kCodes = {
      {2, "0.00"},        {4, "0.00"},           {9, "0%"},       {10, "0.00%"},
      {18, "h:mm AM/PM"}, {19, "h:mm:ss AM/PM"}, {20, "h:mm"},    {21, "h:mm:ss"},
      {22, "y-m-d h:mm"}, {32, "h:mm"},          {33, "h:mm:ss"}, {45, "mm:ss"},
      {46, "[h]:mm:ss"},  {47, "mm:ss.0"}};
  if (const auto found = kCodes.find(id); found != kCodes.end()) return CellFormat(found->second);
  const bool is_date = (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
  return CellFormat(is_date ? "y-m-d" : "");
}

std::string CellFormat::show_number(double number) const {
  const double size = std::abs(number);
  // Spreadsheets keep 15 digits, which hides the error of the multiplication.
  const std::string plain = exponent_ == 0
                                ? format_number(size)
                                : fmt::format("{:.15g}", size * std::pow(10.0, exponent_));
  const std::string sign = number < 0 ? "-" : "";
  if (has_any(plain, "e")) return sign + plain + unit_;
  const std::size_t point = std::min(plain.find('.'), plain.size());
  std::string fraction = plain.substr(std::min(point + 1, plain.size()));
  if (fraction.size() < decimals_) fraction.resize(decimals_, '0');
  const std::string whole = plain.substr(0, point);
  return sign + (picture_.empty() ? whole : fill(picture_, whole)) +
         (fraction.empty() ? "" : "." + fraction) + unit_;
}

std::string CellFormat::show_time(double days) const {
  const std::int64_t milliseconds = std::llround(std::abs(days) * kSecondsPerDay * 1e3);
  const std::int64_t seconds = milliseconds / 1000;
  const std::int64_t hours = seconds / 3600;
  std::string text = fmt::format("{}{}:{:02}", days < 0 && milliseconds > 0 ? "-" : "",
                                 has_am_or_pm_ ? (hours + 11) % 12 + 1 : hours, seconds / 60 % 60);
  if (!hides_seconds_ || milliseconds % 60'000 != 0) text += fmt::format(":{:02}", seconds % 60);
  if (milliseconds % 1000 != 0) text += fmt::format(".{:03}", milliseconds % 1000);
  if (has_am_or_pm_) text += hours % 24 < 12 ? " AM" : " PM";
  return text;
}

std::string CellFormat::show(double number, bool counts_from_1904) const {
  constexpr double kLastDay = 2'900'000;
  // A format of times hides the date of a larger number, and the whole days of a smaller one.
  constexpr double kLongestTimeDays = 1000;
  if (kind_ == Kind::number || std::abs(number) > kLastDay) return show_number(number);
  if (kind_ == Kind::elapsed || number < (kind_ == Kind::time ? kLongestTimeDays : 1))
    return show_time(number);
  const double first_day = counts_from_1904 ? kDayOf1904 : number < kFirstOfMarch1900 ? 1 : 0;
  const std::string text = format_date_time(std::round(number * kSecondsPerDay * 1e3) / 1e3 +
                                            (first_day - kDayOf1970) * kSecondsPerDay);
  return kind_ == Kind::date && text.ends_with("T00:00:00") ? text.substr(0, 10) : text;
}

std::string CellFormat::show_iso(const std::string& text, bool counts_from_1904) const {
  const auto written = parse_written_time(text);
  if (!written || kind_ == Kind::number) return text;
  double day = 0;
  if (written->has_date()) {
    day = written->midnight_s(DateOrder::unknown) / kSecondsPerDay + kDayOf1970;
    if (counts_from_1904 && day >= kDayOf1904) {
      day -= kDayOf1904;
    } else if (day < kFirstOfMarch1900 && kind_ != Kind::elapsed) {
      // Writers put a time without a date on 30 or 31 December 1899.
      day = std::max(day - 1, 0.0);
    } else {
      counts_from_1904 = false;
    }
  }
  return show(day + written->time_s.value_or(0) / kSecondsPerDay, counts_from_1904);
}

}  // namespace prodrome
