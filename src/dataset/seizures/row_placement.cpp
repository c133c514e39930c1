#include "dataset/seizures/row_placement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "dataset/edf_recording.hpp"
#include "dataset/placement.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace {

using Row = SeizureTable::Row;
using Doubt = SeizureTable::Doubt;

const Recording& recording_of(const Row& row, const Subject& subject) {
  const std::string name = recording_name(row.file);
  const Recording* found = nullptr;
  std::vector<std::string> names;
  for (const Recording& recording : subject.recordings) {
    if (recording.name == name) return recording;
    if (means_recording(row.file, recording.name)) found = &recording;
    names.push_back(recording.name);
  }
  if (found != nullptr) return *found;
  throw Error(fmt::format("{} has no recording {}", subject.name, quote(row.file)),
              names.empty() ? "For data without files, give onset and end on the timeline."
                            : "Add the file or remove the row. " + suggest(name, names));
}

/// Seconds after `zero_clock_s` for a calendar time; any other time as it is.
double elapsed(const TimeCell& time, std::optional<double> zero_clock_s) {
  if (!time.is_date) return time.seconds;
  if (!zero_clock_s) {
    throw Error("the time is a date, and the data has no clock to compare it with",
                "Give seconds on the timeline, or in the file.");
  }
  if (time.utc_offset_s) {
    throw Error("the time has a UTC offset, and a recording's clock has none",
                "Give the time as the recording's clock showed it, without the offset.");
  }
  return to_microsecond(time.seconds - *zero_clock_s);
}

bool holds(const Interval& span, double time_s, double margin_s = 0) {
  return span.start_s - margin_s <= time_s && time_s <= span.end_s + margin_s;
}

/// What a subject's rows are placed by.
class Placer {
 public:
  Placer(Subject& subject, std::optional<double> zero_clock_s, std::optional<Interval> covered)
      : subject_(subject), zero_clock_s_(zero_clock_s), covered_(covered) {
    if (subject.recordings.empty()) return;
    if (const auto own_s = subject.recordings.front().clock_at(0)) zero_clock_s_ = own_s;
    covered_ = {subject.recordings.front().whole().start_s,
                subject.recordings.back().whole().end_s};
  }

  /// Chooses one reading for all the rows that share a doubt.
  void settle(std::vector<Row>& rows) {
    for (const Doubt doubt : {Doubt::date_order, Doubt::serial_date, Doubt::time_of_day}) {
      std::vector<Row*> open;
      for (Row& row : rows) {
        if (row.doubt == doubt) open.push_back(&row);
      }
      if (open.empty()) continue;
      const bool other = at_place(open.front()->place, [&] {
        return doubt == Doubt::date_order    ? has_month_first(open)
               : doubt == Doubt::serial_date ? has_serial_dates(open, rows.size())
                                             : has_times_of_day(open);
      });
      for (Row* row : open) {
        if (other) std::tie(row->onset, row->end) = std::tie(row->other_onset, row->other_end);
        row->doubt = other && doubt == Doubt::time_of_day ? Doubt::day : Doubt::none;
      }
    }
  }

  Seizure place(const Row& row) {
    if (row.doubt == Doubt::day) return on_its_day(row);
    if (!row.file.empty()) return in_file(row, recording_of(row, subject_));
    return subject_.joins_s.empty() ? on_timeline(row) : by_its_clock(row);
  }

 private:
  /// Whether a calendar time is within a day of the data.
  [[nodiscard]] bool is_near(const TimeCell& time) const {
    if (subject_.recordings.empty()) {
      return zero_clock_s_ &&
             holds(covered_.value_or(Interval()), time.seconds - *zero_clock_s_, kSecondsPerDay);
    }
    return std::ranges::any_of(subject_.recordings, [&](const Recording& recording) {
      const auto zero_s = recording.clock_at(0);
      return zero_s && holds(recording.whole(), time.seconds - *zero_s, kSecondsPerDay);
    });
  }

  [[nodiscard]] std::size_t count_near(const std::vector<Row*>& rows, TimeCell Row::*time) const {
    return std::ranges::count_if(rows, [&](const Row* row) { return is_near(row->*time); });
  }

  bool has_month_first(const std::vector<Row*>& rows) {
    const std::size_t day_first = count_near(rows, &Row::onset);
    const std::size_t month_first = count_near(rows, &Row::other_onset);
    const auto [fewer, more] = std::minmax(day_first, month_first);
    if (fewer == more || (fewer > 0 && more < rows.size())) {
      throw Error(
          "the date is ambiguous: neither the table nor the dates of the data show whether the day "
          "or the month is first",
          "Set dataset.seizure_table.date_order, or write dates as 2020-01-31.");
    }
    subject_.notes.push_back(
        fmt::format("the seizures' dates are read with the {} first, as only that fits the data",
                    month_first > day_first ? "month" : "day"));
    return month_first > day_first;
  }

  bool has_serial_dates(const std::vector<Row*>& rows, std::size_t all_rows) {
    if (rows.size() == all_rows && count_near(rows, &Row::other_onset) == all_rows) {
      subject_.warn("the seizures' times are read as a spreadsheet's dates, which count days");
      return true;
    }
    if (std::ranges::any_of(rows, [](const Row* row) {
          const double length_s = row->end.seconds - row->onset.seconds;
          return length_s > 0 && length_s < 0.04;
        })) {
      throw Error("the times look like a spreadsheet's dates, and the data is from other days",
                  "Give seconds, or format the cells as dates and check them.");
    }
    return false;
  }

  /// The first two places in the recordings where the clock shows the row's time of day.
  [[nodiscard]] std::vector<Seizure> at_time_of_day(const Row& row) const {
    const Recording* only = row.file.empty() ? nullptr : &recording_of(row, subject_);
    std::vector<Seizure> found;
    for (const Recording& recording : subject_.recordings) {
      const double start_s = recording.whole().start_s;
      const auto clock_s = recording.clock_at(start_s);
      if (!clock_s || (only != nullptr && only != &recording)) continue;
      const double late_s = to_microsecond(row.other_onset.seconds - *clock_s);
      double onset_s = start_s + (late_s - kSecondsPerDay * std::floor(late_s / kSecondsPerDay));
      while (onset_s < recording.span().end_s && found.size() < 2) {
        found.push_back(
            {onset_s, onset_s + (row.other_end.seconds - row.other_onset.seconds), recording.name});
        onset_s += kSecondsPerDay;
      }
    }
    return found;
  }

  bool has_times_of_day(const std::vector<Row*>& rows) {
    bool elapsed_fits = true;
    bool is_unique = true;
    bool differs = false;
    for (const Row* row : rows) {
      const std::vector<Seizure> found = at_place(row->place, [&] { return at_time_of_day(*row); });
      if (found.empty()) return false;
      double onset_s = row->onset.seconds;
      if (row->file.empty()) {
        const auto has_it = [&](const Recording& r) { return holds(r.whole(), onset_s); };
        elapsed_fits = elapsed_fits && subject_.joins_s.empty() &&
                       std::ranges::any_of(subject_.recordings, has_it);
      } else {
        const Interval file = recording_of(*row, subject_).whole();
        onset_s += file.start_s;
        elapsed_fits = elapsed_fits && holds(file, onset_s);
      }
      is_unique = is_unique && found.size() == 1;
      differs = differs || std::abs(found.front().onset_s - onset_s) > kTimeTolerance;
    }
    const bool of_day = !elapsed_fits && is_unique;
    if (of_day || differs) {
      subject_.warn(fmt::format(
          "the seizures' h:mm:ss are read as {}; dataset.seizure_table.times says which they are",
          of_day ? "times of day, since as elapsed time they miss the recordings"
                 : "elapsed time, but could be times of day"));
    }
    return of_day;
  }

  [[nodiscard]] Seizure on_its_day(const Row& row) const {
    const std::vector<Seizure> found = at_time_of_day(row);
    if (found.size() != 1) {
      throw Error(found.empty() ? "no recording runs at that time of day"
                                : "the recordings run at that time on more than one day",
                  "Add a date column.");
    }
    return in_order(found.front());
  }

  static Seizure in_order(Seizure seizure) {
    if (seizure.end_s < seizure.onset_s) {
      throw Error("the seizure ends before its onset", "Correct its times.");
    }
    return seizure;
  }

  static Seizure in_file(const Row& row, const Recording& recording) {
    const double start_s = recording.whole().start_s;
    const auto clock_s = recording.clock_at(start_s);
    const Seizure seizure{elapsed(row.onset, clock_s), elapsed(row.end, clock_s)};
    // A date does not count from the file, so its seizure may go on in the next one.
    check_within({seizure.onset_s, row.onset.is_date ? seizure.onset_s : seizure.end_s}, recording);
    return in_order({start_s + seizure.onset_s, start_s + seizure.end_s, recording.name});
  }

  /// Where the spacing is unknown, a date still places a seizure if one file's clock shows it.
  [[nodiscard]] Seizure by_its_clock(const Row& row) const {
    std::vector<const Recording*> found;
    for (const Recording& recording : subject_.recordings) {
      const auto zero_s = recording.clock_at(0);
      if (row.onset.is_date && zero_s && holds(recording.whole(), row.onset.seconds - *zero_s))
        found.push_back(&recording);
    }
    if (found.size() == 1) return in_file(row, *found.front());
    throw Error(fmt::format("the spacing of {}'s recordings is unknown", subject_.name),
                "Add a file column, and count onset and end from the start of that file. If the "
                R"(files' start times are true, set dataset.clock to "real".)");
  }

  Seizure on_timeline(const Row& row) {
    Seizure seizure =
        in_order({elapsed(row.onset, zero_clock_s_), elapsed(row.end, zero_clock_s_)});
    for (const Recording& recording : subject_.recordings) {
      if (holds(recording.whole(), seizure.onset_s)) seizure.recording = recording.name;
    }
    if (subject_.recordings.empty() || !seizure.recording.empty()) return seizure;
    const double end_s = covered_.value().end_s;
    if (!holds({0, end_s}, seizure.onset_s, kSecondsPerDay)) {
      throw Error(
          fmt::format("the seizure at {} s is more than a day outside the recordings, which end at "
                      "{} s",
                      seizure.onset_s, end_s),
          row.onset.is_date
              ? fmt::format("They start at {}. Correct the date, or remove the row.",
                            format_date_time(zero_clock_s_.value()))
              : "Give seconds from the start of the first recording, and not samples or another "
                "unit. Or remove the row.");
    }
    subject_.warn(fmt::format("the seizure at {} s is in no recording", seizure.onset_s));
    return seizure;
  }

  Subject& subject_;
  std::optional<double> zero_clock_s_;
  std::optional<Interval> covered_;
};

/// Times in the wrong unit make seizures too short or too long, or crowd them at one end of the
/// data.
void check_units(Subject& subject, std::optional<Interval> covered) {
  constexpr double kLongestS = 3600;
  const std::vector<Seizure>& seizures = subject.seizures;
  if (seizures.empty()) return;
  const auto longest =
      std::ranges::max_element(seizures, {}, [](const Seizure& s) { return s.end_s - s.onset_s; });
  if (longest->end_s - longest->onset_s > kLongestS) {
    subject.warn(fmt::format("the seizure at {} s lasts {:.0f} s; check the unit of its times",
                             longest->onset_s, longest->end_s - longest->onset_s));
  }
  if (!subject.recordings.empty())
    covered = {subject.recordings.front().whole().start_s, subject.recordings.back().whole().end_s};
  if (!covered) return;
  // Seconds given as minutes would all fall in the first sixtieth.
  const bool is_crowded = seizures.size() >= 3 && seizures.back().onset_s < covered->end_s / 50 &&
                          covered->start_s < covered->end_s / 2 && subject.joins_s.empty();
  const bool is_apart =
      subject.recordings.empty() && std::ranges::none_of(seizures, [&](const Seizure& seizure) {
        return holds(*covered, seizure.onset_s, kLongestS);
      });
  if (is_crowded || is_apart) {
    subject.warn(fmt::format(
        "the seizures lie from {:.9g} s to {:.9g} s, and the data from {:.9g} s to {:.9g} s; check "
        "that both are in seconds, and not in another unit",
        seizures.front().onset_s, seizures.back().onset_s, covered->start_s, covered->end_s));
  }
}

/// A file that could not be read may have been the first, from which the table's author counted.
void check_zero(const std::vector<Row>& rows, Subject& subject) {
  const auto counts_from_zero = [](const Row& row) {
    return row.file.empty() && !row.onset.is_date && row.doubt != Doubt::day;
  };
  if (subject.excluded.empty() || subject.recordings.empty() ||
      subject.recordings.front().whole().start_s > 0 ||
      std::ranges::none_of(rows, counts_from_zero))
    return;
  subject.warn(fmt::format(
      "the seizures' times are counted from the start of {}. If a recording that is left "
      "out came before it, give the table a file column",
      subject.recordings.front().name));
}

}  // namespace

std::string recording_name(const std::string& file) {
  const std::filesystem::path name = file.substr(file.find_last_of("/\\") + 1);
  const std::string extension = to_lower(name.extension().string());
  const bool has_extension =
      is_edf_name(name) || extension == ".mat" || extension == ".data" || extension == ".head";
  return (has_extension ? name.stem() : name).string();
}

bool means_recording(const std::string& file, const std::string& recording) {
  const std::string name = recording_name(file);
  // A spreadsheet saves "007" as "7".
  return fold_name(name) == fold_name(recording) ||
         (parse_integer(name) && parse_integer(name) == parse_integer(recording));
}

void place_rows(std::vector<Row> rows, Subject& subject, std::optional<double> zero_clock_s,
                std::optional<Interval> covered) {
  Placer placer(subject, zero_clock_s ? zero_clock_s : subject.zero_clock_s, covered);
  placer.settle(rows);
  subject.seizures.clear();
  for (const Row& row : rows)
    subject.seizures.push_back(at_place(row.place, [&] { return placer.place(row); }));
  settle_seizures(subject);
  check_units(subject, covered);
  check_zero(rows, subject);
}

}  // namespace prodrome
