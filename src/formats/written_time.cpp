// Dates and times as people and spreadsheets write them.

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "prodrome/core/text.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace {

constexpr std::string_view kDigits = "0123456789";
constexpr double kSecondsPerHour = 3600;

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || static_cast<unsigned char>(c) >= 0x80; }

bool starts_as_one_of(std::string_view word, std::string_view starts) {
  const auto options = split(starts, ' ');
  return std::any_of(options.begin(), options.end(),
                     [&](std::string_view start) { return word.starts_with(start); });
}

/// From 1, or 0 if the word is no month in English, German, French, Spanish, Italian or Dutch.
int month_named(std::string_view word) {
  constexpr std::array<std::string_view, 12> kStarts = {"jan jän ene gen",
                                                        "feb fév fev",
                                                        "mar mär mrz mrt maa",
                                                        "apr avr abr",
                                                        "may mai mag mei",
                                                        "jun juin giu",
                                                        "jul juil lug",
                                                        "aug aoû aou ago",
                                                        "sep set",
                                                        "oct okt ott",
                                                        "nov",
                                                        "dec dez déc dic"};
  for (std::size_t i = 0; i < kStarts.size(); ++i) {
    if (starts_as_one_of(word, kStarts[i])) return static_cast<int>(i) + 1;
  }
  return 0;
}

/// Words that may stand in a date and say nothing more.
bool is_padding(std::string_view word) {
  for (const std::string_view other : split("t st nd rd th of at de um à 年 月 日 년 월 일", ' ')) {
    if (word == other) return true;
  }
  return starts_as_one_of(word, "mon tue wed thu fri sat sun");
}

std::optional<double> midnight(std::string_view year, int month, int day) {
  if (year.size() != 2 && year.size() != 4) return std::nullopt;
  const int number = static_cast<int>(parse_integer(year).value_or(0));
  // Two digits have the century that they have in an EDF header.
  return day_start(year.size() == 4 ? number : number + (number >= 85 ? 1900 : 2000), month, day);
}

bool read_date(std::string_view text, WrittenTime& written) {
  std::vector<std::string_view> numbers;
  int month = 0;
  while (!text.empty()) {
    const auto same_kind = is_digit(text.front()) ? is_digit : is_letter;
    const std::string_view word(text.begin(),
                                std::find_if_not(text.begin(), text.end(), same_kind));
    if (word.empty()) {
      if (std::string_view(" ./-,").find(text.front()) == std::string_view::npos) return false;
    } else if (is_digit(word.front())) {
      numbers.push_back(word);
    } else if (month == 0 && month_named(word) != 0) {
      month = month_named(word);
    } else if (!is_padding(word)) {
      return false;
    }
    text.remove_prefix(std::max<std::size_t>(word.size(), 1));
  }
  if (month == 0 && numbers.size() == 1 && numbers[0].size() == 8) {
    numbers = {numbers[0].substr(0, 4), numbers[0].substr(4, 2), numbers[0].substr(6)};
  }
  if (numbers.size() != (month == 0 ? 3 : 2)) return false;
  const auto small = [&](std::size_t i) {
    return numbers[i].size() > 2 ? 0 : static_cast<int>(parse_integer(numbers[i]).value_or(0));
  };
  const bool year_first = numbers[0].size() == 4;
  if (month == 0 && !year_first) {
    written.day_first_s = midnight(numbers[2], small(1), small(0));
    written.month_first_s = midnight(numbers[2], small(0), small(1));
  } else {
    written.day_first_s = written.month_first_s =
        month == 0   ? midnight(numbers[0], small(1), small(2))
        : year_first ? midnight(numbers[0], month, small(1))
                     : midnight(numbers[1], month, small(0));
  }
  return written.has_date();
}

/// Reads "h:mm[:ss]" with what may follow it, and returns the rest of `after`.
std::string_view read_time(std::string_view clock, std::string_view after, WrittenTime& written) {
  written.has_seconds = std::count(clock.begin(), clock.end(), ':') == 2;
  written.time_s = parse_hms(std::string(clock) + (written.has_seconds ? "" : ":00"));
  after = trim(after);
  for (const std::string_view word : {"am", "a.m.", "pm", "p.m.", "uhr", "hrs", "h"}) {
    if (!written.time_s || !after.starts_with(word)) continue;
    after = trim(after.substr(word.size()));
    if (word.front() != 'a' && word.front() != 'p') break;
    written.has_am_or_pm = true;
    const double half_day_s = kSecondsPerDay / 2;
    if (*written.time_s >= half_day_s + kSecondsPerHour) {
      if (word.front() == 'a') written.time_s.reset();
    } else {
      written.time_s = std::fmod(*written.time_s, half_day_s) + (word[0] == 'p' ? half_day_s : 0);
    }
    break;
  }
  if (const auto zone = parse_date_time("1970-01-01T00:00:00" + std::string(after));
      zone && after.find_first_of("zu+-") == 0) {
    written.utc_offset_s = zone->utc_offset_s;
    return {};
  }
  return after;
}

/// In lower case, with plain spaces, and with colons in a time such as "10.02.30" or "10h02" that
/// follows a date.
std::string tidied(std::string_view written) {
  std::string text = to_lower(trim(written));
  for (const std::string_view space : {"\u00A0", "\u202F"}) {
    for (std::size_t at = 0; (at = text.find(space)) != std::string::npos;) {
      text.replace(at, space.size(), " ");
    }
  }
  const std::size_t last = text.rfind(' ');
  WrittenTime date;
  if (last != std::string::npos && text.find(':') == std::string::npos &&
      read_date(std::string_view(text).substr(0, last), date)) {
    for (std::size_t at = last, marks = 0; at < text.size() && marks < 2; ++at) {
      if (text[at] != '.' && text[at] != 'h') continue;
      text[at] = ':';
      ++marks;
    }
  }
  return text;
}

}  // namespace

double WrittenTime::midnight_s(DateOrder order) const {
  const bool month_first = !day_first_s || (month_first_s && order == DateOrder::month_first);
  return (month_first ? month_first_s : day_first_s).value();
}

std::optional<WrittenTime> parse_written_time(std::string_view text) {
  constexpr std::size_t kLongest = 80;
  if (text.size() > kLongest) return std::nullopt;
  const std::string whole = tidied(text);
  std::string_view date = whole;
  WrittenTime written;
  if (const std::size_t colon = whole.find(':'); colon != std::string::npos) {
    const std::size_t start = date.substr(0, colon).find_last_not_of(kDigits) + 1;
    const std::size_t end = std::min(date.find_first_not_of("0123456789:.,", colon), date.size());
    const std::string_view rest =
        read_time(date.substr(start, end - start), date.substr(end), written);
    if (!written.time_s || (start > 0 && !rest.empty())) return std::nullopt;
    date = start > 0 ? date.substr(0, start) : rest;
    if (date.empty()) return written;
    if (*written.time_s > kSecondsPerDay) return std::nullopt;
  }
  return read_date(date, written) ? std::optional(written) : std::nullopt;
}

std::optional<double> from_serial_date(double days) {
  // Spreadsheets count from 30 December 1899.
  constexpr double kDayOf1950 = 18264;
  constexpr double kDayOf1970 = 25569;
  constexpr double kDayOf2100 = 73051;
  if (!(days >= kDayOf1950 && days < kDayOf2100)) return std::nullopt;
  return std::round((days - kDayOf1970) * kSecondsPerDay * 1e3) / 1e3;
}

}  // namespace prodrome
