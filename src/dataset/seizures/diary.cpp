#include "dataset/seizures/diary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "dataset/seizures/kind_columns.hpp"
#include "dataset/seizures/sheets.hpp"
#include "dataset/seizures/table.hpp"
#include "dataset/seizures/words.hpp"
#include "formats/tables/day_count.hpp"
#include "prodrome/core/duration.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

using Rows = std::vector<ListedRow>;

std::string ignoring(const Stated& cell) {
  return table_setting("ignore", Json::Array{cell.column->header});
}

/// No data is there to show which column names people, and their diaries must not pass for one.
void check_for_people(const Rows& rows) {
  std::map<const ColumnFacts*, std::set<std::string>> values;
  for (const ListedRow& row : rows) {
    for (const Stated& cell : row.others) {
      const ColumnFacts& column = *cell.column;
      const bool repeats = !values[&column].insert(cell.text).second;
      if (!repeats || values[&column].size() < 2 || column.hint.says_seizure ||
          column.hint.is_foreign ||
          !has_any(words_of(column.header), " id name mrn person user userid "))
        continue;
      throw Error(row.event.place,
                  fmt::format("the column {} seems to name several people", quote(column.header)),
                  fmt::format("If it does, set {}. If not, set {}.",
                              table_setting("subject", column.header), ignoring(cell)));
    }
  }
}

/// Whether the onsets are all a spreadsheet's numbers of days. As seconds, they would lie within
/// one day.
bool count_days(const Rows& rows) {
  return std::ranges::all_of(rows, [](const ListedRow& row) {
    return row.onsets.empty() ||
           (!row.onsets.front().unit_s && from_day_number(row.onsets.front().number.value_or(0)));
  });
}

/// Makes each onset that is only a date its row's date.
Rows with_dates_apart(Rows rows) {
  const auto is_whole = [](const ListedRow& row) {
    const double number = row.onsets.empty() ? 0 : row.onsets.front().number.value_or(0.5);
    return number == std::floor(number);
  };
  const bool are_whole = std::ranges::all_of(rows, is_whole);
  const bool are_days = count_days(rows);
  for (ListedRow& row : rows) {
    if (row.onsets.empty()) continue;
    const Stated& onset = row.onsets.front();
    if (onset.form() == Form::date || (are_whole && (are_days || onset.column->hint.says_date))) {
      row.date = onset;
      row.onsets.clear();
    } else if (row.date && onset.form() == Form::text &&
               has_any(words_of(onset.text), " unknown unclear missing ")) {
      row.onsets.clear();
    }
  }
  return rows;
}

/// Beside a date alone, a 0 may mean that the day had no seizure.
void check_for_counts(const ListedRow& row) {
  for (const Stated& cell : row.others) {
    if (cell.number != 0.0 || cell.column->is_counter || cell.column->hint.is_foreign) continue;
    throw Error(row.event.place,
                fmt::format("{} could mean that the day had no seizure", cell.shown()),
                fmt::format("Give the number of seizures in one column named \"count\". If this "
                            "column is about something else, set {}.",
                            ignoring(cell)));
  }
}

/// The rows' onsets alone, as the wall clock showed them.
Rows local_onsets(Rows rows) {
  for (ListedRow& row : rows) {
    row.ends.clear();
    row.duration.reset();
    for (Stated& onset : row.onsets) {
      if (onset.written) onset.written->utc_offset_s.reset();
    }
  }
  return rows;
}

/// One person's rows, by what they say.
struct Entries {
  explicit Entries(const Rows& rows) {
    const auto is_zero = [](const ListedRow& row) {
      return row.count && count_in(*row.count) == 0.0;
    };
    const bool is_calendar = std::ranges::any_of(rows, is_zero);
    for (ListedRow& row : with_dates_apart(rows)) {
      if (row.fault) throw Error(*row.fault);
      const bool lacks_time = row.onsets.empty() && row.date;
      // In a calendar, a day without a count is one on which the diary was not kept.
      if (is_calendar && lacks_time && row.count && row.count->text.empty()) continue;
      if (row.count && !count_in(*row.count) && (lacks_time || !row.count->text.empty())) {
        throw Error(row.event.place, row.count->shown() + " is no number of seizures",
                    "Give a whole number, which is 0 for a day without a seizure.");
      }
      const bool is_seizure = !is_zero(row) && row.event.kind.is == Kind::seizure;
      if (lacks_time) {
        if (is_seizure && !row.count) check_for_counts(row);
        if (is_seizure && !untimed) untimed = row.event.place;
        row.onsets = {{read_cell("12:00:00"), row.date->column}};
      }
      if (is_calendar) {
        days.push_back(row);
        days.back().event = {
            .kind = {Kind::seizure}, .source = EventSource::seizure_list, .place = row.event.place};
      }
      if (!is_zero(row)) events.push_back(std::move(row));
    }
  }

  Rows events;
  /// All the rows of a calendar, which also lists the days without a seizure.
  Rows days;
  /// The place of the first seizure that has only a date.
  std::optional<std::string> untimed;
};

/// Whether the rows have dates. Otherwise they count time from some zero.
bool has_dates(const Rows& rows) {
  return count_days(rows) || std::ranges::any_of(rows, [](const ListedRow& row) {
           return row.date ||
                  (!row.onsets.empty() && row.onsets.front().form() == Form::date_and_time);
         });
}

/// The offset from UTC of the earliest row, so that later entries cannot change it.
std::optional<double> first_utc_offset(const Rows& rows) {
  std::optional<std::pair<double, double>> first;
  for (const ListedRow& row : rows) {
    if (row.onsets.empty()) continue;
    const std::optional<WrittenTime>& time = row.onsets.front().written;
    if (!time || !time->utc_offset_s) continue;
    const std::optional<WrittenTime>& date =
        time->has_date() || !row.date ? time : row.date->written;
    const DateOrder order =
        row.date_order == DateOrder::unknown ? DateOrder::day_first : row.date_order;
    const std::pair own(date && date->has_date() ? date->midnight_s(order) : 0,
                        *time->utc_offset_s);
    if (!first || own.first < first->first) first = own;
  }
  return first ? std::optional(first->second) : std::nullopt;
}

/// A program that needs a time of day fills in midnight, or another fixed time, where none is
/// known. Onsets that are rounded to the hour share a time too, but not this often.
std::optional<std::string> why_times_are_filled_in(const std::vector<Seizure>& seizures,
                                                   Subject& subject) {
  constexpr std::size_t kFewest = 5;
  std::map<double, std::size_t> by_time;
  for (const Seizure& seizure : seizures)
    ++by_time[to_microsecond(seizure.onset_s - start_of_day_s(seizure.onset_s))];
  const std::size_t all = seizures.size();
  for (const auto& [time_s, count] : by_time) {
    const bool is_midnight = time_s == 0;
    if (count < kFewest && !(is_midnight && count == all)) continue;
    const std::string clock = format_date_time(time_s);
    std::string finding = fmt::format("{} of the {} onsets are at exactly {}", count, all,
                                      clock.substr(clock.find('T') + 1));
    if (count * (is_midnight ? 4 : 2) >= all) return finding;
    if (is_midnight && count * 10 >= all)
      subject.warn(finding + "; if their time is unknown, give those rows a date alone");
  }
  return std::nullopt;
}

/// A row for nearly every day suggests a calendar that marks its seizures in some other way.
void check_for_free_days(Subject& subject) {
  constexpr double kFewestDays = 30;
  const auto count = static_cast<double>(subject.seizures.size());
  if (count < kFewestDays) return;
  const double days =
      (subject.seizures.back().onset_s - subject.seizures.front().onset_s) / kSecondsPerDay + 1;
  if (count < 0.8 * days) return;
  subject.warn(
      "nearly every day has a row, and each row counts as a seizure; if some days had none, give "
      "the number of seizures in a column named \"count\"");
}

/// The runs of days that a calendar lists, given one seizure on each of them.
std::vector<Interval> runs_of_days(const std::vector<Seizure>& days, const std::string& place) {
  std::vector<Interval> runs;
  for (const Seizure& day : days) {
    const double start_s = start_of_day_s(day.onset_s);
    if (runs.empty() || runs.back().end_s < start_s) runs.push_back({start_s, start_s});
    runs.back().end_s = start_s + kSecondsPerDay;
  }
  const double all = (runs.back().end_s - runs.front().start_s) / kSecondsPerDay;
  if (2 * static_cast<double>(days.size()) < all) {
    throw Error(place,
                fmt::format("the diary lists days without a seizure, but only {} of its {} days, "
                            "so it is unclear whether the others had none",
                            days.size(), all),
                "Remove the rows whose count is 0. If the diary was not always kept, also give "
                "--scored the spans in which it was.");
  }
  return runs;
}

}  // namespace

double start_of_day_s(double time_s) {
  return std::floor((time_s + kTimeTolerance) / kSecondsPerDay) * kSecondsPerDay;
}

void keep_days_only(Subject& subject) {
  for (Seizure& seizure : subject.seizures)
    seizure.onset_s = seizure.end_s = start_of_day_s(seizure.onset_s) + kSecondsPerDay / 2;
  std::vector<Seizure>& all = subject.seizures;
  const auto share_day = [](const Seizure& a, const Seizure& b) { return a.onset_s == b.onset_s; };
  all.erase(std::unique(all.begin(), all.end(), share_day), all.end());
}

DiaryTable::DiaryTable(const std::filesystem::path& path, DatasetOptions options)
    : options_(std::move(options)) {
  SheetRows all = read_all_sheets(read_sheets(path), path.string(), options_.seizure_table, {},
                                  TableUse::diary);
  if (all.rows.empty())
    throw Error(path.string(), "the diary has no entry", "Give each seizure a row.");
  if (all.rows.front().subject.empty()) check_for_people(all.rows);
  for (const std::string& note : all.notes) warnings_.push_back("in the diary, " + note);
  for (ListedRow& row : all.rows) {
    Rows& own = rows_[fold_name(row.subject)];
    if (own.empty()) people_.push_back(row.subject);
    row.subject.clear();
    own.push_back(std::move(row));
  }
  std::ranges::sort(people_, natural_less);
}

Diary DiaryTable::read(const std::string& person, const std::string& name,
                       std::optional<double> from_clock_s) const {
  const Rows& rows = rows_.at(fold_name(person));
  const std::string& file = rows.front().reading->file;
  const Entries entries(rows);
  const auto placed = [&](Rows some, Subject subject) {
    SeizureTable(std::move(some), options_, TableUse::diary).apply(subject);
    return subject;
  };

  // A first reading finds the timeline's zero, and whether the times of day are real.
  Diary diary{{name, name}};
  Subject& subject = diary.subject;
  if (has_dates(entries.days.empty() ? entries.events : entries.days)) subject.zero_clock_s = 0;
  const std::vector<Seizure> local = placed(local_onsets(entries.events), subject).seizures;
  const std::vector<Seizure> first_days = placed(local_onsets(entries.days), subject).seizures;
  if (subject.zero_clock_s) {
    for (const std::vector<Seizure>* list : {&local, &first_days}) {
      if (!list->empty())
        from_clock_s =
            std::min(list->front().onset_s, from_clock_s.value_or(list->front().onset_s));
    }
    subject.zero_clock_s = start_of_day_s(from_clock_s.value_or(0));
  } else if (local.size() > 1 && local.back().onset_s - local.front().onset_s < kSecondsPerDay) {
    throw Error(file, "its times have no dates, and all lie within one day",
                "Add a date column. If the numbers count days or hours, say so in the header, as "
                "in \"onset (days)\".");
  }
  if (entries.untimed) {
    diary.why_daily = *entries.untimed + ": the seizure has a date and no time of day";
  } else if (const auto why = why_times_are_filled_in(local, subject)) {
    diary.why_daily = fmt::format("{}: {}, which cannot be their time of day", file, *why);
  }

  if (!entries.days.empty()) {
    Subject listed = placed(local_onsets(entries.days), subject);
    keep_days_only(listed);
    subject.observed = runs_of_days(listed.seizures, file);
    if (subject.observed.size() > 1)
      subject.warn(
          "the days that the diary does not list, or gives no count, are taken as unknown");
  }
  if (!diary.why_daily) subject.utc_offset_s = first_utc_offset(entries.events);
  subject = placed(diary.why_daily ? local_onsets(entries.events) : entries.events, subject);
  if (diary.why_daily) keep_days_only(subject);
  if (entries.untimed) subject.tables.back().times = "days, with each seizure at noon";
  if (entries.untimed && entries.days.empty()) check_for_free_days(subject);
  return diary;
}

}  // namespace prodrome
