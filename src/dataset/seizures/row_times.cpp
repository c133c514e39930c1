#include "dataset/seizures/row_times.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "dataset/placement.hpp"
#include "formats/tables/day_count.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

[[noreturn]] void refuse(const Stated& cell, std::string_view fault, const std::string& remedy) {
  throw Error(fmt::format("{} {}", cell.shown(), fault), remedy);
}

void require_readable(const Stated& cell) {
  if (cell.fault) throw Error(*cell.fault);
  if (!cell.number && !cell.written) {
    refuse(cell, "is not a time, or is ambiguous",
           "Give seconds, h:mm:ss, or a date and time such as 2020-01-31 14:05:00.");
  }
  if (cell.column->hint.counts_samples)
    refuse(cell, "counts samples", "Divide it by the sampling rate, to give seconds.");
  constexpr double kLatestS = 1e10;
  if (std::abs(cell.number.value_or(0) * cell.unit_s.value_or(1)) >= kLatestS)
    refuse(cell, "is over 300 years", "Give seconds, and not a smaller unit.");
}

double from_days(double days) { return std::round(days * kSecondsPerDay * 1e3) / 1e3; }

/// The seconds in a time with colons that is no time of day.
double elapsed_in(const Stated& cell, std::optional<double> colon_unit_s) {
  const WrittenTime& written = cell.written.value();
  const double time_s = written.time_s.value_or(0);
  if (written.has_date()) refuse(cell, "is a date", "Give seconds or h:mm:ss.");
  if (written.has_seconds) {
    // A spreadsheet turns a typed 2:10 into 2:10:00.
    if (colon_unit_s == 1.0 && time_s >= 3600 && std::fmod(time_s, 60) == 0) {
      refuse(cell, "is in hours, and its header says mm:ss",
             "Write the times as seconds, or as h:mm:ss under a header without mm:ss.");
    }
    return time_s;
  }
  if (!colon_unit_s) {
    refuse(
        cell, "is ambiguous",
        "Write h:mm:ss, or add (mm:ss) to the header. For times of day, add a date column or set " +
            table_setting("times", "time_of_day") + ".");
  }
  return time_s / 60 * *colon_unit_s;
}

/// A cell of onsets or ends, read.
struct Moment {
  enum class Is : std::uint8_t { elapsed, time_of_day, date };
  Is is = Is::elapsed;
  double seconds = 0;
  std::optional<double> utc_offset_s;
  bool has_am_or_pm = false;
};

class RowPlacer {
 public:
  RowPlacer(const ListedRow& row, const Reading& reading, const DataClock& clock)
      : row_(row),
        reading_(reading),
        clock_(clock),
        order_(reading.date_order != DateOrder::unknown ? reading.date_order : row.date_order) {}

  Placed place() {
    if (row_.onsets.empty()) refuse_without_onset();
    first_ = read(row_.onsets.front());
    Placed placed{.is_by_clock = first_.is != Moment::Is::elapsed};
    placed.file = file_ = find_file();
    first_s_ = place_first();
    std::vector<std::pair<double, const Stated*>> onsets;
    onsets.reserve(row_.onsets.size());
    for (const Stated& cell : row_.onsets)
      onsets.emplace_back(place_beside(cell, std::nullopt), &cell);
    std::ranges::stable_sort(onsets, {}, [](const auto& onset) { return onset.first; });
    // An "EEG start" at the very start of a recording is that of the recording.
    const Recording* around = clock_.recording_at(onsets.front().first);
    if (onsets.size() > 1 && !onsets.front().second->column->hint.says_onset && around != nullptr &&
        onsets.front().first < around->whole().start_s + 1)
      onsets.erase(onsets.begin());
    const auto [onset_s, earliest] = onsets.front();
    if (onsets.back().first - onset_s > kBetweenOnsetsS) {
      refuse(*onsets.back().second, "is far from " + earliest->shown(),
             "Correct it, or name the column of onsets, as in " +
                 table_setting("onset", earliest->column->header) + ".");
    }
    placed.span = {onset_s, end_after(onset_s)};
    if (placed.span.length_s() < 0) {
      throw Error(
          "the seizure ends before its onset",
          fmt::format("Correct {}. If that column holds lengths, name it as the duration in "
                      "dataset.seizure_table.",
                      (row_.ends.empty() ? row_.duration.value() : row_.ends.front()).shown()));
    }
    check_place(placed);
    return placed;
  }

 private:
  [[noreturn]] void refuse_without_onset() const {
    for (const Stated& other : row_.others) {
      if (!other.column->follows_onsets && !(other.written && other.written->time_s)) continue;
      refuse(other, "is a time, and the row has no onset",
             "Fill in the onset, or remove the row. If the time is none of a seizure, set " +
                 table_setting("ignore", Json::Array{other.column->header}) + ".");
    }
    throw Error("the onset is missing", "Fill it in, or remove the row.");
  }

  [[nodiscard]] double midnight_in(const Stated& cell) const {
    const auto written = cell.written ? cell.written : parse_written_time(cell.text);
    if (written && written->has_date()) return written->midnight_s(order_);
    const auto serial_s = from_day_number(std::floor(cell.number.value_or(0)));
    if (!serial_s) refuse(cell, "is not a date", "Write it as 2020-01-31.");
    return *serial_s;
  }

  [[nodiscard]] Moment read(const Stated& cell) const {
    using Is = Moment::Is;
    require_readable(cell);
    const Hint& hint = cell.column->hint;
    if (cell.number) {
      const double number = *cell.number;
      if (cell.unit_s && reading_.numbers != Numbers::seconds_of_day)
        return {Is::elapsed, number * *cell.unit_s};
      if (reading_.numbers == Numbers::clock_digits) {
        const auto time_s = clock_in_digits(cell);
        if (!time_s) refuse(cell, "is no time of day", "Write it as h:mm:ss.");
        return {Is::time_of_day, *time_s};
      }
      if (reading_.numbers == Numbers::seconds_of_day)
        return {Is::time_of_day, number * cell.unit_s.value_or(1)};
      if (reading_.numbers != Numbers::days) return {Is::elapsed, number};
      if (const auto date_s = from_day_number(number)) return {Is::date, *date_s};
      return {row_.date || reading_.has_times_of_day ? Is::time_of_day : Is::elapsed,
              from_days(number)};
    }
    const WrittenTime& written = cell.written.value();
    if (!written.time_s) {
      refuse(cell, "has no time of day",
             "Add it, or name the column that has it in dataset.seizure_table.");
    }
    if (written.has_date())
      return {Is::date, written.clock_s(order_), written.utc_offset_s, written.has_am_or_pm};
    const bool is_onset = &cell == &row_.onsets.front();
    const bool is_of_day =
        is_onset ? written.has_am_or_pm || written.utc_offset_s ||
                       (reading_.has_times_of_day && hint.colon_unit_s != 1.0 && !hint.is_elapsed)
                 : first_.is != Is::elapsed;
    if (!is_of_day) return {Is::elapsed, elapsed_in(cell, hint.colon_unit_s)};
    return {Is::time_of_day, *written.time_s, written.utc_offset_s, written.has_am_or_pm};
  }

  /// The recording that the row names, by its name or by its start.
  [[nodiscard]] const Recording* find_file() const {
    const Subject& subject = clock_.subject();
    const bool has_date =
        first_.is == Moment::Is::date || (first_.is != Moment::Is::elapsed && row_.date);
    if (row_.file.empty()) return has_date ? nullptr : file_by_start();
    const Recording* found = clock_.find_recording(row_.file);
    if (found != nullptr || (has_date && subject.joins_s.empty())) return found;
    const std::vector<std::string> names = names_of(subject).recordings;
    throw Error(fmt::format("{} has no recording {}", subject.name, quote(row_.file)),
                names.empty() ? "For data without files, give onset and end on the timeline."
                              : "Add the file or remove the row. " + suggest(row_.file, names));
  }

  [[nodiscard]] const Recording* file_by_start() const {
    std::vector<const Recording*> found;
    for (const Stated& other : row_.others) {
      if (other.form() != Form::date_and_time || other.column->hint.topic == Topic::end) continue;
      for (const Recording& recording : clock_.subject().recordings) {
        const auto start_s = recording.clock_at(recording.whole().start_s);
        if (start_s && std::abs(*start_s - other.written.value().clock_s(order_)) < 1)
          found.push_back(&recording);
      }
    }
    return found.size() == 1 ? found.front() : nullptr;
  }

  [[nodiscard]] double place_elapsed(double seconds) const {
    const Subject& subject = clock_.subject();
    if (file_ == nullptr && !subject.joins_s.empty()) {
      throw Error(fmt::format("the spacing of {}'s recordings is unknown", subject.name),
                  "Add a file column, and count onset and end from the start of that file. If the "
                  R"(files' start times are true, set dataset.clock to "real".)");
    }
    if (subject.recordings.empty() && subject.zero_clock_s) {
      throw Error("the data's times are dates, and the seizures' are not",
                  "Write the times of both in the same way.");
    }
    if (reading_.numbers != Numbers::signal_seconds)
      return (file_ != nullptr ? file_->whole().start_s : 0) + seconds;
    const Recording& file = file_ != nullptr ? *file_ : subject.recordings.at(0);
    for (const Interval& stretch : file.stretches) {
      if (seconds <= stretch.length_s()) return stretch.start_s + seconds;
      seconds -= stretch.length_s();
    }
    return file.span().end_s + seconds;
  }

  [[nodiscard]] double place_first() const {
    if (first_.is == Moment::Is::elapsed) return place_elapsed(first_.seconds);
    if (first_.is == Moment::Is::date || row_.date) {
      const double day_s = first_.is == Moment::Is::date ? 0 : midnight_in(row_.date.value());
      return clock_.place({day_s + first_.seconds, true, first_.utc_offset_s}, file_);
    }
    const std::vector<double> found =
        clock_.place_time_of_day({first_.seconds, false, first_.utc_offset_s}, file_);
    std::vector<std::string> settings;
    for (const Stated& other : row_.others) {
      if (other.form() == Form::date)
        settings.push_back(table_setting("date", other.column->header));
    }
    const std::string remedy = settings.empty()
                                   ? "Add a date column."
                                   : "Name the column of dates: " + join(settings, " or ") + ".";
    if (found.size() > 1)
      throw RepeatedTime("the recordings run at that time on more than one day", remedy);
    if (found.empty()) throw Error("no recording runs at that time of day", remedy);
    return found.front();
  }

  /// Places another time of the row. A time of day is the one nearest to the first onset, so that
  /// a seizure may cross noon or midnight.
  [[nodiscard]] double place_beside(const Stated& cell, const std::optional<Stated>& date) const {
    if (&cell == &row_.onsets.front()) return first_s_;
    const Moment moment = read(cell);
    if ((moment.is == Moment::Is::elapsed) != (first_.is == Moment::Is::elapsed)) {
      refuse(cell, "is written in another way than " + row_.onsets.front().shown(),
             "Write both as dates, or both as seconds.");
    }
    if (moment.is == Moment::Is::elapsed) return place_elapsed(moment.seconds);
    const double shift_s = moment.utc_offset_s && first_.utc_offset_s
                               ? *first_.utc_offset_s - *moment.utc_offset_s
                               : 0;
    const bool lacks_half = first_.has_am_or_pm && !moment.has_am_or_pm;
    if (moment.is == Moment::Is::date && first_.is == Moment::Is::date)
      return first_s_ + to_microsecond(moment.seconds + shift_s - first_.seconds);
    if (moment.is == Moment::Is::date || (date && !lacks_half)) {
      const double day_s = moment.is == Moment::Is::date ? 0 : midnight_in(date.value());
      return clock_.place({day_s + moment.seconds + shift_s, true, first_.utc_offset_s},
                          file_ != nullptr ? file_ : clock_.recording_at(first_s_));
    }
    const double period_s = lacks_half ? kSecondsPerDay / 2 : kSecondsPerDay;
    return first_s_ +
           to_microsecond(std::remainder(moment.seconds + shift_s - first_.seconds, period_s));
  }

  [[nodiscard]] double length_in(const Stated& cell) const {
    require_readable(cell);
    if (!cell.number) {
      const auto unit_s = cell.column->hint.colon_unit_s;
      return elapsed_in(cell, !unit_s && reading_.has_short_lengths ? 1 : unit_s);
    }
    if (cell.unit_s) return *cell.number * *cell.unit_s;
    return reading_.has_lengths_in_days ? from_days(*cell.number) : *cell.number;
  }

  [[nodiscard]] double end_after(double onset_s) const {
    if (row_.ends.empty()) return onset_s + (row_.duration ? length_in(*row_.duration) : 0);
    double end_s = place_beside(row_.ends.front(), row_.end_date);
    for (const Stated& cell : row_.ends) end_s = std::max(end_s, place_beside(cell, row_.end_date));
    if (!row_.duration || !row_.duration->number || end_s < onset_s) return end_s;
    // Times are often rounded to the minute, and a duration may be in minutes without saying so.
    const auto agrees = [&](double length_s) { return std::abs(end_s - onset_s - length_s) <= 60; };
    const double length_s = length_in(*row_.duration);
    if (row_.onsets.size() + row_.ends.size() == 2 && row_.duration->column->hint.witness.empty() &&
        !agrees(length_s) &&
        (row_.duration->unit_s ||
         (!agrees(60 * length_s) && std::abs(end_s - onset_s - length_s / 1e3) > 1))) {
      refuse(*row_.duration, "is not the time from the onset to " + row_.ends.front().shown(),
             "Correct it, or name the column that is right, as in " +
                 table_setting("end", row_.ends.front().column->header) + ".");
    }
    return end_s;
  }

  void check_place(const Placed& placed) const {
    const auto [onset_s, end_s] = placed.span;
    if (file_ != nullptr) {
      // A date does not count from the file, so its seizure may go on in the next one.
      const double start_s = file_->whole().start_s;
      if (first_.is == Moment::Is::time_of_day && clock_.recording_at(onset_s) != file_) {
        refuse(row_.onsets.front(), "is a time of day at which " + file_->name + " does not run",
               "Correct it. If it counts from the start of that file, set " +
                   table_setting("times", "elapsed") + ".");
      }
      return check_within({onset_s - start_s, (placed.is_by_clock ? onset_s : end_s) - start_s},
                          *file_);
    }
    const auto span = clock_.span();
    if (clock_.subject().recordings.empty() || !span ||
        (onset_s >= -kSecondsPerDay && onset_s <= span->end_s + kSecondsPerDay))
      return;
    throw Error(
        fmt::format(
            "the seizure at {} s is more than a day outside the recordings, which end at {} s",
            onset_s, span->end_s),
        placed.is_by_clock
            ? fmt::format("They start at {}. Correct the date, or remove the row.",
                          format_date_time(clock_.clock_at(span->start_s).value_or(0)))
            : "Give seconds from the start of the first recording, and not samples or another "
              "unit. Or remove the row.");
  }

  const ListedRow& row_;
  const Reading& reading_;
  const DataClock& clock_;
  DateOrder order_;
  Moment first_;
  double first_s_ = 0;
  const Recording* file_ = nullptr;
};

}  // namespace

std::optional<double> clock_in_digits(const Stated& cell) {
  const double number = cell.number.value_or(-1);
  if (number < 0 || number >= 240000 || cell.unit_s) return std::nullopt;
  // As hhmmss. A spreadsheet drops the zeros of 10.10 and 10.00.
  const double digits = number < 24                             ? number * 1e4
                        : number < 2400 && cell.text.size() < 5 ? number * 100
                                                                : number;
  const auto whole = std::lround(digits);
  if (std::abs(digits - static_cast<double>(whole)) > 1e-6 || (number < 24 && whole % 100 != 0))
    return std::nullopt;
  return parse_hms(fmt::format("{}:{}:{}", whole / 10000, whole / 100 % 100, whole % 100));
}

Placed place_row(const ListedRow& row, const Reading& reading, const DataClock& clock) {
  if (row.fault) throw Error(*row.fault);
  return at_place(row.event.place, [&] { return RowPlacer(row, reading, clock).place(); });
}

}  // namespace prodrome
