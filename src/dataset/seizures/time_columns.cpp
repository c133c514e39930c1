#include "dataset/seizures/time_columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "dataset/seizures/events.hpp"
#include "dataset/seizures/words.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

using Columns = std::vector<Column*>;

template <class Test>
Columns free_columns(Grid& grid, Test test) {
  Columns found;
  for (Column& column : grid.columns) {
    if (column.role.empty() && test(column)) found.push_back(&column);
  }
  return found;
}

/// Those with this topic whose values can be times of a seizure.
Columns about(Grid& grid, Topic topic) {
  return free_columns(grid, [&](const Column& column) {
    return column.hint.topic == topic && column.hint.is_of_seizure() && column.form != Form::text &&
           column.form != Form::date;
  });
}

/// "10.02.30" is also a date. It is a time under a header of times, unless it is the only date
/// beside a column of times of day.
void settle_dotted(Grid& grid, const NamedTimes& named) {
  const bool has_clock = std::ranges::count(grid.columns, Form::clock, &Column::form) > 0;
  const auto dates = std::ranges::count(grid.columns, Form::date, &Column::form);
  for (Column& column : grid.columns) {
    const Topic topic = column.hint.topic;
    const bool is_named = &column == named.onset || &column == named.end;
    const bool says_time = topic == Topic::onset || topic == Topic::end ||
                           topic == Topic::duration || topic == Topic::time;
    if (&column == named.date ||
        !(is_named || (says_time && !column.hint.says_date &&
                       !(column.form == Form::date && has_clock && dates == 1))))
      continue;
    for (Cell& cell : column.cells) {
      if (cell.form() == Form::date) cell = read_cell(cell.text, Dotted::time);
    }
    column.find_form();
  }
}

/// Whether the columns, the largest unit first, hold whole hours, the minutes beyond those, and so
/// on.
bool are_parts(const Columns& columns) {
  for (std::size_t c = 0; c < columns.size(); ++c) {
    const Hint& hint = columns[c]->hint;
    if (!hint.unit_s || (columns[c]->form != Form::number && columns[c]->form != Form::blank))
      return false;
    for (const Cell& cell : columns[c]->cells) {
      const double value = cell.number.value_or(0);
      if ((c + 1 < columns.size() && value != std::floor(value)) ||
          (c > 0 && value * *hint.unit_s >= columns[c - 1]->hint.unit_s.value_or(0)))
        return false;
    }
  }
  return true;
}

/// Puts the parts of one time together. Of columns that give one time in different ways, it keeps
/// the one that says most. The others stay free, and are checked against it.
std::vector<TimeColumn> gather(Columns columns, bool prefers_numbers) {
  // "Start of EEG" may be the recording's, and "onset" never is.
  if (std::ranges::count(columns, true, [](const Column* c) { return c->hint.says_onset; }) == 1) {
    prefers_numbers = std::ranges::any_of(
        columns, [](const Column* c) { return c->hint.says_onset && c->form == Form::number; });
  }
  const auto worth = [&](const Column* column) {
    if (column->form == Form::blank) return 0;
    return (column->form == Form::number) == prefers_numbers ? 2 : 1;
  };
  int best = 0;
  for (const Column* column : columns) best = std::max(best, worth(column));
  std::ranges::stable_sort(columns, std::greater(), [](const Column* c) { return c->hint.unit_s; });
  std::vector<TimeColumn> times;
  while (!columns.empty()) {
    const std::string witness = columns.front()->hint.witness;
    const auto others = std::stable_partition(
        columns.begin(), columns.end(),
        [&](const Column* column) { return column->hint.witness == witness; });
    Columns own(columns.begin(), others);
    columns.erase(columns.begin(), others);
    if (own.size() > 1 && are_parts(own)) {
      times.push_back({{own.begin(), own.end()}});
      continue;
    }
    std::erase_if(own, [&](const Column* column) { return worth(column) < best; });
    const auto unit_of = [](const Column* column) { return column->hint.unit_s.value_or(1); };
    for (const Column* column : own) {
      if (unit_of(column) == unit_of(std::ranges::min(own, {}, unit_of)))
        times.push_back({{column}});
    }
  }
  return times;
}

void give_role(const std::vector<TimeColumn>& times, const std::string& role, Grid& grid) {
  for (const TimeColumn& time : times) {
    // "Onset 1" and "Onset 2" are no two witnesses of one seizure.
    const Column& first = times.front().main();
    const Column& own = time.main();
    if (&own != &first && words_of(own.header) == words_of(first.header) &&
        !std::ranges::equal(own.cells, first.cells, {}, &Cell::text, &Cell::text)) {
      throw Error(grid.places.front(),
                  fmt::format("the columns {} and {} both give {}", quote(first.header),
                              quote(own.header), role),
                  "Give each seizure a row of its own, or remove one of the columns.");
    }
    for (const Column* part : time.parts)
      grid.columns[part - grid.columns.data()].role =
          (time.parts.size() > 1 ? "a part of " : "") + role;
  }
}

void find_dates(Grid& grid, Column* named, TimeColumns& times) {
  // Days may be counted as a spreadsheet counts them, or written as 20210324.
  const Columns dates = free_columns(grid, [](const Column& column) {
    const Hint& hint = column.hint;
    const bool is_date =
        column.form == Form::date ||
        (hint.says_date && hint.topic != Topic::duration && column.form != Form::blank &&
         (column.form != Form::number || hint.is_exact));
    return is_date && !hint.is_foreign && !hint.is_of_file && hint.topic != Topic::detail;
  });
  Columns starts = dates;
  std::erase_if(starts, [](const Column* column) { return column->hint.topic == Topic::end; });
  std::ranges::stable_sort(starts, {}, [](const Column* column) {
    return std::pair(column->hint.topic == Topic::none || !column->hint.is_exact,
                     column->hint.is_bare);
  });
  const bool is_clear = starts.size() == 1 || (starts.size() > 1 && starts[0]->hint.is_exact &&
                                               starts[0]->hint.topic != Topic::none);
  Columns parts;
  if (named != nullptr || is_clear) {
    parts = {named != nullptr ? named : starts.front()};
  } else {
    for (const Topic topic : {Topic::year, Topic::month, Topic::day}) {
      const Columns found =
          free_columns(grid, [&](const Column& c) { return c.hint.topic == topic; });
      if (found.size() != 1) return;
      parts.push_back(found.front());
    }
  }
  for (Column* part : parts) part->role = parts.size() > 1 ? "a part of the date" : "the date";
  times.date.assign(parts.begin(), parts.end());
  for (Column* column : dates) {
    if (!column->role.empty() || column->hint.topic != Topic::end || times.end_date != nullptr)
      continue;
    column->role = "the date of the end";
    times.end_date = column;
  }
}

/// Whether each cell makes a time of "1:00:00", or a length of "1", by following it.
bool has_endings(const Column& column, const std::string& start) {
  return (column.form == Form::text || column.form == Form::clock) &&
         std::ranges::all_of(column.cells, [&](const Cell& cell) {
           if (cell.text.empty()) return true;
           const Cell whole = read_cell(start + " " + cell.text);
           // A lone "M" is a sex, and a lone "H" or "S" may be anything.
           if (start == "1") return whole.number && cell.text.size() > 1;
           return whole.form() == Form::clock &&
                  (whole.written->has_am_or_pm || whole.written->utc_offset_s);
         });
}

Topic topic_of(const Column& used) {
  if (used.role.ends_with("onset")) return Topic::onset;
  return used.role.ends_with("end") ? Topic::end : Topic::duration;
}

/// A column that says "PM" throughout may name a reviewer.
bool may_be_initials(const Column& ending) {
  const std::string& first = ending.cells.front().text;
  return ending.hint.topic == Topic::none && to_lower(first).ends_with('m') &&
         !has_any(words_of(ending.header), " am pm ampm meridiem column ") &&
         std::ranges::all_of(ending.cells, [&](const Cell& cell) { return cell.text == first; });
}

bool moves_times(const TimeColumn& before, const TimeColumn& after) {
  const auto time_of = [](const Cell& cell) {
    return cell.written ? cell.written->time_s : std::nullopt;
  };
  for (std::size_t row = 0; row < before.main().cells.size(); ++row) {
    if (time_of(before.at(row)) != time_of(after.at(row))) return true;
  }
  return false;
}

[[noreturn]] void refuse_ending(const Column& ending, const Grid& grid) {
  throw Error(grid.places.front(),
              fmt::format("it is unclear whether the column {} belongs to a time, or to which",
                          quote(ending.header)),
              "Put its values into the cells of that time, or pass it over with " +
                  table_setting("ignore", Json::Array{ending.header}) + ".");
}

/// An ending belongs to the time that its header names. Otherwise the only one of its kind belongs
/// to every time that it suits, and each of several to the time on its left.
void attach_endings(Grid& grid, const std::string& start, TimeColumns& times) {
  const bool are_units = start == "1";
  std::vector<TimeColumn*> suited;
  for (std::vector<TimeColumn>* list : {&times.onsets, &times.ends}) {
    for (TimeColumn& time : *list) suited.push_back(&time);
  }
  if (times.duration && are_units) suited.push_back(&*times.duration);
  std::erase_if(suited, [&](const TimeColumn* time) {
    const bool is_number = time->main().form == Form::number && time->parts.size() == 1;
    return are_units ? !is_number || time->main().hint.unit_s : is_number && times.date.empty();
  });
  const Columns endings = free_columns(grid, [&](const Column& column) {
    return !column.hint.is_foreign && has_endings(column, start);
  });
  for (Column* ending : endings) {
    const Topic topic = ending->hint.topic;
    const bool names_time =
        topic == Topic::onset || topic == Topic::end || topic == Topic::duration;
    std::vector<TimeColumn*> owners = suited;
    std::erase_if(owners, [&](const TimeColumn* time) {
      if (names_time) return topic_of(time->main()) != topic;
      if (endings.size() > 1) return time->parts.back() + 1 != ending;
      // An end may lie in the other half of the day, and takes its clock from its onset.
      return !are_units && topic_of(time->main()) == Topic::end;
    });
    const bool is_unit_of_both = are_units && owners.size() > 1 && times.duration && !names_time;
    if (is_unit_of_both || (owners.empty() && !suited.empty() && endings.size() > 1))
      refuse_ending(*ending, grid);
    for (TimeColumn* owner : owners) {
      const TimeColumn before = *owner;
      owner->endings.push_back(ending);
      if (!are_units && may_be_initials(*ending) && moves_times(before, *owner))
        refuse_ending(*ending, grid);
    }
    if (!owners.empty()) ending->role = "the rest of " + owners.front()->main().role;
  }
}

Columns onset_candidates(Grid& grid) {
  Columns onsets = about(grid, Topic::onset);
  const auto is_bare = [](const Column* column) { return column->hint.is_bare; };
  // Beside a seizure's own onset, a bare "start" is that of something else.
  if (!std::ranges::all_of(onsets, is_bare)) std::erase_if(onsets, is_bare);
  if (onsets.empty()) {
    onsets = about(grid, Topic::time);
    const auto is_date = [](const Column* c) {
      return c->hint.says_date && c->form == Form::number;
    };
    if (!std::ranges::all_of(onsets, is_date)) std::erase_if(onsets, is_date);
    if (!std::ranges::all_of(onsets, is_bare)) std::erase_if(onsets, is_bare);
  }
  if (onsets.empty()) {
    onsets = about(grid, Topic::unit);
    if (onsets.size() < 2) onsets.clear();
  }
  // Its cells are wrong, and each row's error says how.
  if (onsets.empty()) {
    onsets = free_columns(grid, [](const Column& column) {
      return column.hint.topic == Topic::onset && column.hint.is_of_seizure();
    });
  }
  return onsets;
}

/// Whether each time of `end` follows that of `onset` as a seizure's end does.
bool ends_seizures(const Column& onset, const Column& end) {
  return std::ranges::equal(onset.cells, end.cells, [&](const Cell& first, const Cell& last) {
    if (first.form() != onset.form || last.form() != onset.form)
      return first.text.empty() && last.text.empty();
    const auto value = [](const WrittenTime& time) {
      return time.has_date() ? time.clock_s(DateOrder::day_first) : time.time_s.value_or(0);
    };
    const double length_s = value(last.written.value()) - value(first.written.value());
    return length_s > 0 && length_s <= 3600;
  });
}

/// Where no header says which column has the onsets, their values may leave no choice: the table
/// has one column of times beside its ends, or two that are a seizure's length apart.
void find_by_values(Grid& grid, NamedTimes& named) {
  const auto is_unknown = [](const Column& column) {
    return column.hint.topic == Topic::none && !column.hint.is_foreign && !column.hint.is_of_file;
  };
  Columns times =
      free_columns(grid, [&](const Column& c) { return is_unknown(c) && c.has_times(); });
  // Without a header, EPILEPSIAE's lists also give the two times in samples.
  if (grid.has_header && !free_columns(grid, [&](const Column& c) {
                            return is_unknown(c) && c.form == Form::number;
                          }).empty())
    return;
  const bool has_ends = named.end != nullptr || named.duration != nullptr ||
                        !about(grid, Topic::end).empty() || !about(grid, Topic::duration).empty();
  if (times.size() == 2 && ends_seizures(*times[1], *times[0])) std::swap(times[0], times[1]);
  if (times.size() == 1 && has_ends) named.onset = times[0];
  if (times.size() == 2 && !has_ends && (!grid.has_header || ends_seizures(*times[0], *times[1])))
    std::tie(named.onset, named.end) = std::tie(times[0], times[1]);
}

}  // namespace

Cell TimeColumn::at(std::size_t row) const {
  Cell cell = main().cells[row];
  if (parts.size() > 1) {
    double total_s = 0;
    std::vector<std::string> texts;
    for (const Column* part : parts) {
      const Cell& own = part->cells[row];
      if (own.text.empty()) continue;
      if (!own.number) return own;
      total_s += *own.number * part->hint.unit_s.value_or(1);
      texts.push_back(own.text);
    }
    if (texts.empty()) return {};
    cell = {join(texts, " "), total_s, 1};
    if (main().hint.unit_s == 3600.0 && total_s >= 0 && total_s < 1e9) {
      cell = read_cell(fmt::format("{}:{:02}:{:09.6f}", std::floor(total_s / 3600),
                                   static_cast<int>(total_s / 60) % 60, std::fmod(total_s, 60)));
    }
  }
  for (const Column* ending : endings) {
    const std::string& more = ending->cells[row].text;
    if (!cell.text.empty() && !more.empty()) cell = read_cell(cell.text + " " + more, Dotted::time);
  }
  if (cell.written && main().hint.is_utc && !cell.written->utc_offset_s)
    cell.written->utc_offset_s = 0;
  return cell;
}

Cell TimeColumns::date_at(std::size_t row) const {
  if (date.size() == 1) return date.front()->cells[row];
  std::vector<std::string> texts;
  for (const Column* part : date) {
    if (!part->cells[row].text.empty()) texts.push_back(part->cells[row].text);
  }
  // With two digits, the year would pass for the day.
  if (texts.size() == 3 && texts[0].size() == 2) texts[0].insert(0, texts[0] < "85" ? "20" : "19");
  return read_cell(join(texts, "-"));
}

TimeColumns find_time_columns(Grid& grid, NamedTimes named, bool dates_suffice) {
  settle_dotted(grid, named);
  TimeColumns times;
  if (named.onset == nullptr && onset_candidates(grid).empty()) {
    find_by_values(grid, named);
    times.is_by_values = grid.has_header;
  }
  const auto single = [](Column* column) { return std::vector<TimeColumn>{{{column}}}; };
  for (Column* column : {named.onset, named.end, named.duration, named.date}) {
    if (column != nullptr) column->role = "named";
  }
  const bool has_file = std::ranges::count(grid.columns, "the recording", &Column::role) > 0;
  const bool has_dates = std::ranges::any_of(grid.columns, [](const Column& column) {
    return !column.hint.is_foreign &&
           (column.form == Form::date || column.form == Form::date_and_time);
  });
  times.onsets = named.onset != nullptr ? single(named.onset)
                                        : gather(onset_candidates(grid), has_file || !has_dates);
  if (times.onsets.empty()) {
    if (dates_suffice) find_dates(grid, named.date, times);
    return times;
  }
  give_role(times.onsets, "the onset", grid);

  // Naming the end or the duration sets the other aside.
  if (named.end != nullptr) {
    times.ends = single(named.end);
  } else if (named.duration == nullptr) {
    Columns ends = about(grid, Topic::end);
    const bool has_other_start = std::ranges::any_of(
        about(grid, Topic::onset), [](const Column* column) { return column->hint.is_bare; });
    if (has_other_start && !times.onsets.front().main().hint.is_bare)
      std::erase_if(ends, [](const Column* column) { return column->hint.is_bare; });
    times.ends = gather(ends, times.onsets.front().main().form == Form::number);
  }
  give_role(times.ends, "the end", grid);
  std::vector<TimeColumn> durations;
  if (named.duration != nullptr) {
    durations = single(named.duration);
  } else if (named.end == nullptr) {
    const Columns columns = free_columns(grid, [](const Column& column) {
      return column.hint.topic == Topic::duration && column.hint.is_of_seizure();
    });
    durations = gather(columns, true);
    // "EEG duration" may be that of the recording, and a clinical one starts after the onset.
    std::ranges::stable_sort(durations, {}, [](const TimeColumn& time) {
      const Hint& hint = time.main().hint;
      return std::tuple(!hint.witness.empty(), hint.witness.starts_with("clin"), hint.is_bare);
    });
    durations.resize(std::min<std::size_t>(durations.size(), 1));
  }
  give_role(durations, "the duration", grid);
  if (!durations.empty()) times.duration = durations.front();

  if (times.onsets.front().main().form != Form::date_and_time || named.date != nullptr)
    find_dates(grid, named.date, times);
  for (const char* start : {"1:00:00", "1"}) attach_endings(grid, start, times);
  return times;
}

}  // namespace prodrome
