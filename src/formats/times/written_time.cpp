// Dates and times as people and spreadsheets write them. The text is taken apart into a clock time,
// an offset from UTC and the rest. ICU knows the words in the rest, and strptime reads its date.

#include <algorithm>
#include <cmath>
#include <ctime>
#include <vector>

#include "formats/times/calendar.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace {

constexpr std::string_view kDigits = "0123456789";

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || static_cast<unsigned char>(c) >= 0x80; }

/// Words that may stand in a date or beside a time, and say nothing more.
bool is_padding(const std::string& word) {
  constexpr std::string_view kWords = " t st nd rd th er of at de um à г r uhr hrs h feira ";
  return kWords.find(" " + word + " ") != std::string_view::npos;
}

std::optional<std::tm> scan(const std::string& text, const char* format) {
  std::tm fields{};
  const char* end = strptime(text.c_str(), format, &fields);
  return end != nullptr && *end == '\0' ? std::optional(fields) : std::nullopt;
}

/// The midnight that the first of the formats to fit gives.
std::optional<double> midnight_in(const std::string& text,
                                  std::initializer_list<const char*> formats) {
  for (const std::string_view format : formats) {
    const auto fields = scan(text, std::string(format).c_str());
    int year = fields ? fields->tm_year + 1900 : 0;
    // %Y also takes a year of two digits, which %y is for.
    if (year < 1000) continue;
    // Two digits have the century that they have in an EDF header.
    if (year < 1985 && format.ends_with("%y")) year += 100;
    return day_start(year, fields.value().tm_mon + 1, fields.value().tm_mday);
  }
  return std::nullopt;
}

/// `date` has its parts between hyphens, and a month that was named as "m3".
bool read_date(const std::string& date, WrittenTime& written) {
  if (date.size() < 6 || (date.size() != 8 && date.find('-') == std::string::npos)) return false;
  written.day_first_s = written.month_first_s = midnight_in(
      date,
      {"%Y-%m-%d", "%Y%m%d", "%Y-m%m-%d", "%d-m%m-%Y", "%d-m%m-%y", "m%m-%d-%Y", "m%m-%d-%y"});
  if (written.has_date()) return true;
  written.day_first_s = midnight_in(date, {"%d-%m-%Y", "%d-%m-%y"});
  written.month_first_s = midnight_in(date, {"%m-%d-%Y", "%m-%d-%y"});
  return written.has_date();
}

/// The runs of digits and of letters, with "p. m." as one word. Nothing if there is a mark that no
/// date has.
std::optional<std::vector<std::string>> parts_of(std::string_view text) {
  std::vector<std::string> parts;
  while (!text.empty()) {
    const auto same_kind = is_digit(text.front()) ? is_digit : is_letter;
    const std::string_view run(text.begin(), std::find_if_not(text.begin(), text.end(), same_kind));
    if (run.empty() && std::string_view(" ./-,:()").find(text.front()) == std::string_view::npos)
      return std::nullopt;
    if (run == "m" && !parts.empty()) {
      parts.back() += run;
    } else if (!run.empty()) {
      parts.emplace_back(run);
    }
    text.remove_prefix(std::max<std::size_t>(run.size(), 1));
  }
  return parts;
}

bool set_half_of_day(bool is_pm, WrittenTime& written) {
  constexpr double kHalfDayS = kSecondsPerDay / 2;
  if (!written.time_s || written.has_am_or_pm) return false;
  written.has_am_or_pm = true;
  // Some people write "14:05 pm".
  if (*written.time_s >= kHalfDayS + 3600) return is_pm && *written.time_s < kSecondsPerDay;
  written.time_s = std::fmod(*written.time_s, kHalfDayS) + (is_pm ? kHalfDayS : 0);
  return true;
}

/// Reads what stands around the clock time: a date, and AM or PM.
bool read_rest(std::string_view text, WrittenTime& written) {
  const auto parts = parts_of(text);
  if (!parts) return false;
  const auto is_number = [](const std::string& part) { return is_digit(part.front()); };
  if (const auto numbers = std::ranges::count_if(*parts, is_number);
      numbers > 3 || (numbers < 2 && !written.time_s && parts->size() != 1)) {
    return false;
  }
  std::string date;
  for (const std::string& part : *parts) {
    if (is_number(part)) {
      date.append(date.empty() ? "" : "-").append(part);
      continue;
    }
    if (is_padding(part)) continue;
    const CalendarWord word = calendar_word(part);
    // A word that can be either is the weekday if three parts of a date follow it.
    if (word.month != 0 && !(word.is_weekday && &part == parts->data() && parts->size() > 3)) {
      date.append(date.empty() ? "m" : "-m").append(std::to_string(word.month));
    } else if (word.is_am || word.is_pm ? !set_half_of_day(word.is_pm, written)
                                        : !word.is_weekday) {
      return false;
    }
  }
  if (date.empty()) return written.time_s.has_value();
  return written.time_s.value_or(0) <= kSecondsPerDay && read_date(date, written);
}

/// Takes "Z", "UTC", "+01", "GMT-0500" or the like off the end of what follows a clock time.
std::optional<double> take_utc_offset(std::string& after) {
  const std::size_t start =
      std::min({after.find_first_of("z+-"), after.find("utc"), after.find("gmt")});
  if (start == std::string::npos) return std::nullopt;
  std::string zone = after.substr(start);
  if (zone.starts_with("utc") || zone.starts_with("gmt")) zone = trim(zone.substr(3));
  if (zone.size() == 2) zone.insert(1, "0");
  const auto fields = scan(zone.empty() || zone == "z" ? "+00" : zone, "%z");
  if (!fields) return std::nullopt;
  after.erase(start);
  return static_cast<double>(fields->tm_gmtoff);
}

std::optional<WrittenTime> parse_with_colons(const std::string& text) {
  WrittenTime written;
  const std::size_t colon = text.find(':');
  if (colon == std::string::npos)
    return read_rest(text, written) ? std::optional(written) : std::nullopt;
  std::size_t start = std::string_view(text).substr(0, colon).find_last_not_of(kDigits) + 1;
  // SAS puts a colon between the year and the hour.
  if (start > 0 && colon - start == 4) start = colon + 1;
  const std::size_t end = std::min(text.find_first_not_of("0123456789:.,", start), text.size());
  std::string clock = text.substr(start, end - start);
  if (clock.ends_with(',')) clock.pop_back();
  written.has_seconds = std::ranges::count(clock, ':') == 2;
  written.time_s = parse_hms(written.has_seconds ? clock : clock + ":00");
  std::string after = text.substr(end);
  written.utc_offset_s = take_utc_offset(after);
  if (!written.time_s || !read_rest(text.substr(0, start) + ' ' + after, written))
    return std::nullopt;
  return written;
}

/// A length of time as pandas and Python write it: "1 days 02:00:00" or "1 day, 2:00:00".
std::optional<WrittenTime> parse_days_and_time(std::string_view text) {
  const std::size_t word = text.find(" day");
  if (word == std::string_view::npos) return std::nullopt;
  const auto days = parse_integer(text.substr(0, word));
  const auto time_s = parse_hms(text.substr(text.rfind(' ')));
  if (!days || !time_s || *days < 0 || *days > 100'000) return std::nullopt;
  return WrittenTime{.time_s = static_cast<double>(*days) * kSecondsPerDay + *time_s,
                     .has_seconds = true};
}

/// Writes the last number of the text with colons, if it is one such as "10.02.30" or "10h02".
std::string with_colons(std::string text) {
  const std::size_t last = text.find_last_of(kDigits);
  int marks = 0;
  for (std::size_t at = text.find_last_not_of("0123456789.h", last) + 1; at < last; ++at) {
    if (!is_digit(text[at]) && ++marks <= 2) text[at] = ':';
  }
  return text;
}

}  // namespace

double WrittenTime::midnight_s(DateOrder order) const {
  const bool month_first = !day_first_s || (month_first_s && order == DateOrder::month_first);
  return (month_first ? month_first_s : day_first_s).value();
}

std::optional<WrittenTime> parse_written_time(std::string_view text, Dotted dotted) {
  constexpr std::size_t kLongest = 80;
  if (text.size() > kLongest) return std::nullopt;
  std::string folded = fold_name(trim(text));
  if (folded.find_first_of(kDigits) == std::string::npos) return std::nullopt;
  for (const std::string_view mark : {"年", "月", "日", "년", "월", "일"}) {
    // These follow the numbers of a date, and are also in the names of months and weekdays.
    for (std::size_t at = 1; (at = folded.find(mark, at)) != std::string::npos; ++at) {
      if (is_digit(folded[at - 1])) folded.replace(at, mark.size(), " ");
    }
  }
  if (const auto length = parse_days_and_time(folded)) return length;
  // ISO 8601's basic form, 20210324T100200.
  if (folded.size() >= 15 && folded[8] == 't' && folded.find_first_not_of(kDigits, 9) >= 15)
    folded.insert(13, ":").insert(11, ":");
  const auto plain = parse_with_colons(folded);
  if (folded.find(':') != std::string::npos || (plain && dotted == Dotted::date)) return plain;
  const auto clock = parse_with_colons(with_colons(folded));
  // With dots, only a time of day is text.
  return clock && clock->time_s && *clock->time_s < kSecondsPerDay ? clock : plain;
}

}  // namespace prodrome
