#include "dataset/seizures/readings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "formats/tables/day_count.hpp"
#include "prodrome/core/duration.hpp"

namespace prodrome {
namespace {

using Rows = std::vector<const ListedRow*>;

/// An hour as a share of a day. A seizure lasts fewer days than this, and more seconds.
constexpr double kHourInDays = 0.042;

struct Candidate {
  ChosenReading chosen;
  /// Of two that fit, the one with the lower rank is taken. Those of one rank must agree.
  int rank = 1;
  /// The setting that chooses it.
  std::string setting;
};
using Candidates = std::vector<Candidate>;

/// Whether numbers without a unit are whole milliseconds as days, and some are no such time, nor a
/// count of samples, as seconds.
bool look_like_days(const std::vector<const Stated*>& cells) {
  const auto is_whole = [](double value, double slack) {
    return std::abs(std::remainder(value, 1)) < slack;
  };
  bool is_shown = false;
  for (const Stated* cell : cells) {
    if (!cell->number || cell->unit_s) return false;
    const double seconds = *cell->number * kSecondsPerDay;
    // Six decimals of a day give a second to within a twentieth.
    if (!is_whole(seconds * 1e3, 0.01) && !is_whole(seconds, 0.05)) return false;
    is_shown = is_shown ||
               (!is_whole(*cell->number * 1e4, 1e-4) && !is_whole(*cell->number * 65536, 1e-6));
  }
  return is_shown;
}

/// The facts about a subject's cells that say which readings they allow.
struct Evidence {
  Evidence(const Rows& rows, const DataClock& clock) {
    for (const ListedRow* row : rows) {
      if (row->fault || row->onsets.empty()) continue;
      const Stated& onset = row->onsets.front();
      onsets.push_back(&onset);
      if (row->duration) lengths.push_back(&*row->duration);
      has_dates = has_dates || row->date;
      for (const Stated* cell : {&onset, row->date ? &*row->date : &onset}) {
        is_order_open = is_order_open || (row->date_order == DateOrder::unknown && cell->written &&
                                          cell->written->is_ambiguous());
      }
      const std::vector<Recording>& all = clock.subject().recordings;
      const Recording* file = row->file.empty() ? (all.size() == 1 ? all.data() : nullptr)
                                                : clock.find_recording(row->file);
      all_have_files = all_have_files && file != nullptr && !file->file_span;
      has_pauses = has_pauses || (file != nullptr && file->stretches.size() > 1);
    }
  }

  template <class Test>
  [[nodiscard]] bool all(Test test) const {
    return !onsets.empty() &&
           std::ranges::all_of(onsets, [&](const Stated* cell) { return test(*cell); });
  }

  std::vector<const Stated*> onsets;
  std::vector<const Stated*> lengths;
  bool has_dates = false;
  bool is_order_open = false;
  bool all_have_files = true;
  bool has_pauses = false;
};

Candidates readings_of_numbers(const Evidence& evidence, ListedTimes times) {
  const std::string of_day = table_setting("times", "time_of_day");
  const bool are_bare = evidence.all([](const Stated& cell) { return !cell.unit_s; });
  const bool are_shares =
      are_bare && evidence.all([](const Stated& cell) { return cell.number < 1.0; });
  const bool are_digits =
      evidence.all([](const Stated& cell) { return clock_in_digits(cell).has_value(); });
  const auto reading = [](Numbers numbers, const char* words, int rank, std::string setting = {}) {
    return Candidate{
        {{.numbers = numbers}, words, numbers != Numbers::seconds}, rank, std::move(setting)};
  };
  Candidates found;
  if (times == ListedTimes::time_of_day) {
    found.push_back(are_shares   ? reading(Numbers::days, "shares of a day", 0)
                    : are_digits ? reading(Numbers::clock_digits, "times of day, as h:mm", 0)
                                 : reading(Numbers::seconds_of_day, "time after midnight", 0));
    found.back().chosen.reading.has_times_of_day = true;
    return found;
  }
  found.push_back(reading(Numbers::seconds, "elapsed time", 1, table_setting("times", "elapsed")));
  if (times == ListedTimes::elapsed) return found;
  const bool are_serial = are_bare && evidence.all([](const Stated& cell) {
    return from_day_number(cell.number.value_or(0)).has_value();
  }) && !evidence.all([](const Stated& cell) {
    return cell.number == std::floor(cell.number.value_or(0));
  });
  if (are_serial) {
    found.push_back(reading(Numbers::days, "a spreadsheet's dates, which count days", 0));
  } else if (look_like_days(evidence.onsets) || (evidence.has_dates && are_shares)) {
    found.push_back(reading(Numbers::days, "days, which is a spreadsheet's unit of time", 0));
  }
  if (evidence.has_dates && are_digits)
    found.push_back(reading(Numbers::clock_digits, "times of day, as h:mm", 1, of_day));
  return found;
}

Candidates readings_of_clocks(const Evidence& evidence, ListedTimes times) {
  const Candidate elapsed{{{}, "elapsed time"}, 1, table_setting("times", "elapsed")};
  Candidate of_day{
      {{.has_times_of_day = true}, "times of day"}, 1, table_setting("times", "time_of_day")};
  const auto clocks = [&](auto test) {
    return std::ranges::any_of(evidence.onsets, [&](const Stated* cell) {
      return cell->form() == Form::clock && test(*cell, cell->written.value());
    });
  };
  const bool counts = clocks([](const Stated& cell, const WrittenTime& written) {
    const Hint& hint = cell.column->hint;
    return written.time_s > kSecondsPerDay || hint.is_elapsed || hint.colon_unit_s == 1.0;
  });
  const bool shows_clock = clocks([](const Stated& cell, const WrittenTime& written) {
    return written.has_am_or_pm || written.utc_offset_s || cell.text.find(':') == std::string::npos;
  });
  if (times == ListedTimes::elapsed || (counts && times == ListedTimes::undecided))
    return {elapsed};
  if (times == ListedTimes::time_of_day || shows_clock || evidence.has_dates) return {of_day};
  // "10:02" could also be minutes and seconds, which would fit almost any recording.
  if (clocks([](const Stated& cell, const WrittenTime& written) {
        return !written.has_seconds && !cell.column->hint.colon_unit_s;
      })) {
    return {elapsed};
  }
  of_day.chosen.is_surprise = true;
  return {elapsed, of_day};
}

Candidates candidates_for(const Evidence& evidence, const SeizureTableOptions& options) {
  const auto have = [&](Form form) {
    return std::ranges::any_of(evidence.onsets,
                               [&](const Stated* cell) { return cell->form() == form; });
  };
  Candidates found = have(Form::clock) ? readings_of_clocks(evidence, options.times)
                     : evidence.all([](const Stated& cell) { return cell.number.has_value(); })
                         ? readings_of_numbers(evidence, options.times)
                         : Candidates{{{{}, "dates and times"}}};
  if (evidence.has_pauses && evidence.all_have_files && options.times == ListedTimes::undecided &&
      found.front().chosen.words == "elapsed time") {
    found.push_back({{{.numbers = Numbers::signal_seconds},
                      "time in the signal, without its file's pauses",
                      true},
                     2});
  }

  const std::vector<const Stated*>& lengths = evidence.lengths;
  const bool are_tiny = !lengths.empty() && std::ranges::all_of(lengths, [](const Stated* cell) {
    return cell->number && !cell->unit_s && *cell->number < kHourInDays;
  });
  // As hours and minutes, 1:30 is longer than a seizure.
  const bool are_short = std::ranges::any_of(lengths, [](const Stated* cell) {
    return cell->written && !cell->written->has_seconds && cell->written->time_s >= 3600.0 &&
           !cell->column->hint.colon_unit_s;
  });
  for (Candidate& candidate : found) {
    ChosenReading& chosen = candidate.chosen;
    chosen.reading.date_order = options.date_order;
    const bool is_by_clock = chosen.reading.numbers == Numbers::days || !have(Form::number);
    chosen.reading.has_lengths_in_days =
        are_tiny &&
        std::ranges::any_of(lengths, [](const Stated* cell) { return cell->number > 0.0; }) &&
        (is_by_clock || look_like_days(lengths));
    chosen.reading.has_short_lengths = are_short;
    if (chosen.reading.has_lengths_in_days) chosen.words += ", with durations in days";
    if (are_short) chosen.words += ", with durations as mm:ss";
    chosen.is_surprise = chosen.is_surprise || chosen.reading.has_lengths_in_days || are_short;
  }
  if (!evidence.is_order_open || options.date_order != DateOrder::unknown) return found;
  Candidates both;
  for (const Candidate& candidate : found) {
    const bool uses_dates =
        candidate.chosen.reading.numbers != Numbers::seconds || !have(Form::number);
    for (const auto& [order, word] :
         {std::pair(DateOrder::day_first, "day"), std::pair(DateOrder::month_first, "month")}) {
      Candidate& one = both.emplace_back(candidate);
      if (!uses_dates) break;
      one.chosen.reading.date_order = order;
      one.chosen.words += fmt::format(", with the {} first", word);
      one.setting = table_setting("date_order", fmt::format("{}_first", word));
    }
  }
  return both;
}

/// Where a reading puts the rows, and how many of them it makes implausible.
struct Trial {
  const Candidate* candidate = nullptr;
  std::vector<double> onsets_s;
  std::size_t misfits = 0;
};

Trial try_reading(const Candidate& candidate, const Rows& rows, const DataClock& clock) {
  Trial trial{&candidate};
  const Reading& reading = candidate.chosen.reading;
  for (const ListedRow* row : rows) {
    try {
      const Placed placed = place_row(*row, reading, clock);
      const double length_s = placed.span.length_s();
      // A diary also has seizures between the recordings, and a date that is written as one is
      // believed there. Any other time must lie in the data.
      const bool is_written_date = placed.is_by_clock && reading.numbers != Numbers::clock_digits;
      const bool fits =
          clock.has_data_at(placed.span.start_s, is_written_date ? kSecondsPerDay : 0) &&
          (length_s == 0 || length_s >= 0.5 || row->ends.empty()) &&
          !misses_its_date(*row, placed, clock);
      trial.misfits += fits ? 0 : 1;
      trial.onsets_s.push_back(placed.span.start_s);
    } catch (const RepeatedTime&) {
      // The reading is possible, though it does not say where the seizure is.
      trial.onsets_s.push_back(-kSecondsPerDay);
    } catch (const Error&) {
      ++trial.misfits;
      trial.onsets_s.push_back(-2 * kSecondsPerDay);
    }
  }
  return trial;
}

[[noreturn]] void refuse(const Candidate& one, const Candidate& other, const ListedRow& row,
                         const char* verdict) {
  throw Error(
      row.event.place,
      fmt::format("{} is ambiguous: the times could be {}, or {}, and {} the data",
                  row.onsets.front().shown(), one.chosen.words, other.chosen.words, verdict),
      fmt::format("Set {} for the first, or {} for the second.", one.setting, other.setting));
}

}  // namespace

bool misses_its_date(const ListedRow& row, const Placed& placed, const DataClock& clock) {
  if (placed.is_by_clock || !row.date || !row.date->written || !row.date->written->has_date())
    return false;
  // The date may be that of the seizure, or of the start that its time counts from.
  const double origin_s = placed.file != nullptr ? placed.file->whole().start_s : 0;
  const WrittenTime& date = *row.date->written;
  return std::ranges::none_of(std::array{placed.span.start_s, origin_s}, [&](double time_s) {
    const auto clock_s = clock.clock_at(time_s);
    const double day_s = std::floor(clock_s.value_or(0) / kSecondsPerDay) * kSecondsPerDay;
    return !clock_s || date.day_first_s == day_s || date.month_first_s == day_s;
  });
}

ChosenReading choose_reading(const Rows& rows, const DataClock& clock,
                             const SeizureTableOptions& options) {
  const Candidates candidates = candidates_for(Evidence(rows, clock), options);
  if (candidates.size() == 1) return candidates.front().chosen;
  std::vector<Trial> trials;
  trials.reserve(candidates.size());
  // Where the readings differ about h:mm:ss, rows in plain seconds would vote for both.
  Rows open = rows;
  std::erase_if(open, [](const ListedRow* row) { return row->fault || row->onsets.empty(); });
  const auto has_clock = [](const ListedRow* row) {
    return row->onsets.front().form() == Form::clock;
  };
  if (std::ranges::any_of(open, has_clock)) std::erase_if(open, std::not_fn(has_clock));
  for (const Candidate& candidate : candidates)
    trials.push_back(try_reading(candidate, open, clock));
  // A reading fits if it suits most rows. One that closes pauses must suit them all, and then
  // replaces a plain one that does not.
  const auto is_last_resort = [](const Trial& trial) { return trial.candidate->rank == 2; };
  if (const auto last = std::ranges::find_if(trials, is_last_resort);
      last != trials.end() && last->misfits == 0 &&
      std::ranges::all_of(trials,
                          [&](const Trial& t) { return is_last_resort(t) || t.misfits > 0; })) {
    return last->candidate->chosen;
  }
  std::erase_if(trials, [&](const Trial& trial) {
    return is_last_resort(trial) || 2 * trial.misfits > trial.onsets_s.size() ||
           (trial.candidate->rank == 0 && trial.misfits > 0);
  });
  if (trials.empty()) {
    const Candidate& plainest = candidates.front();
    if (plainest.chosen.reading.date_order != options.date_order)
      refuse(plainest, candidates[1], *open.front(), "neither fits");
    return plainest.chosen;
  }
  const Trial& best =
      *std::ranges::min_element(trials, {}, [](const Trial& t) { return t.candidate->rank; });
  for (const Trial& other : trials) {
    const auto agree = [](double a, double b) { return std::abs(a - b) <= kTimeTolerance; };
    if (other.candidate->rank == best.candidate->rank &&
        !std::ranges::equal(other.onsets_s, best.onsets_s, agree))
      refuse(*best.candidate, *other.candidate, *open.front(), "both fit");
  }
  return best.candidate->chosen;
}

}  // namespace prodrome
