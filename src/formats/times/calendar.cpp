#include "formats/times/calendar.hpp"

#include <unicode/dtfmtsym.h>
#include <unicode/locid.h>
#include <unicode/timezone.h>

#include <algorithm>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

using Words = std::map<std::string, CalendarWord>;
using Symbols = icu::DateFormatSymbols;

std::string key_of(const icu::UnicodeString& name) {
  std::string text;
  text = fold_name(name.toUTF8String(text));
  std::erase_if(text, [](char c) { return c == '.' || c == ' '; });
  // The "feira" of Portuguese weekdays is a word of its own.
  return text.substr(0, text.find('-'));
}

/// No two of the languages may use one word for different months, as Czech and Croatian do.
Words words_of(std::string_view languages) {
  Words words;
  for (const std::string_view language : split(languages, ' ')) {
    UErrorCode status = U_ZERO_ERROR;
    const Symbols symbols(icu::Locale(std::string(language).c_str()), "gregorian", status);
    std::int32_t count = 0;
    const auto keys_of = [&count](const icu::UnicodeString* names) {
      std::vector<std::string> keys;
      std::ranges::transform(std::span(names, count), std::back_inserter(keys), key_of);
      return keys;
    };
    for (const auto context : {Symbols::FORMAT, Symbols::STANDALONE}) {
      for (const auto width : {Symbols::ABBREVIATED, Symbols::WIDE}) {
        int month = 0;
        for (const std::string& key : keys_of(symbols.getMonths(count, context, width)))
          words[key].month = ++month;
        for (const std::string& key : keys_of(symbols.getWeekdays(count, context, width)))
          words[key].is_weekday = true;
      }
    }
    const std::vector<std::string> halves = keys_of(symbols.getAmPmStrings(count));
    if (halves.size() < 2) continue;
    words[halves[0]].is_am = true;
    words[halves[1]].is_pm = true;
  }
  return words;
}

std::unique_ptr<icu::TimeZone> open_zone(const std::string& zone) {
  return std::unique_ptr<icu::TimeZone>(
      icu::TimeZone::createTimeZone(icu::UnicodeString::fromUTF8(zone)));
}

double utc_offset(const std::string& zone, double time_s, bool is_clock_time) {
  std::int32_t standard_ms = 0;
  std::int32_t summer_ms = 0;
  UErrorCode status = U_ZERO_ERROR;
  open_zone(zone)->getOffset(time_s * 1e3, is_clock_time ? 1 : 0, standard_ms, summer_ms, status);
  return (standard_ms + summer_ms) / 1e3;
}

}  // namespace

CalendarWord calendar_word(const std::string& word) {
  // Most tables need only the first of these, and each language takes time to load.
  static const Words kEnglish = words_of("en");
  if (const auto found = kEnglish.find(word); found != kEnglish.end()) return found->second;
  static const Words kOthers = [] {
    Words words = words_of(
        "en_GB de de_AT fr es es_MX it nl pt sv da nb fi pl cs hu ro tr el ru uk ja ko zh zh_TW");
    // Spreadsheets also write these, and in central Europe the months as Roman numerals.
    words["mrz"].month = 3;
    words["vorm"].is_am = words["nachm"].is_pm = true;
    int month = 0;
    for (const std::string_view numeral : split("i ii iii iv v vi vii viii ix x xi xii", ' '))
      words[std::string(numeral)].month = ++month;
    return words;
  }();
  const auto found = kOthers.find(word);
  return found == kOthers.end() ? CalendarWord() : found->second;
}

bool is_time_zone(const std::string& zone) {
  return *open_zone(zone) != icu::TimeZone::getUnknown();
}

double utc_offset_at_utc(const std::string& zone, double utc_s) {
  return utc_offset(zone, utc_s, false);
}

double utc_offset_at_clock(const std::string& zone, double clock_s) {
  return utc_offset(zone, clock_s, true);
}

}  // namespace prodrome
