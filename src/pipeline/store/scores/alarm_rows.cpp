#include "pipeline/store/scores/alarm_rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "dataset/seizures/data_clock.hpp"
#include "dataset/seizures/subject_match.hpp"
#include "formats/tables/one_clock.hpp"
#include "pipeline/store/alarm_file.hpp"
#include "pipeline/store/feature_source.hpp"
#include "pipeline/store/scores/alarm_grid.hpp"
#include "pipeline/store/scores/score_columns.hpp"
#include "pipeline/store/scores/scored_spans.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/seizure_table.hpp"
#include "validation/spacing.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

using Column = std::optional<std::size_t>;

/// One subject of the table of spans. Where its times are dates, they count from the first start.
struct AlarmedSubject {
  Subject subject;
  TimeSet scored;
  /// By the name of the repeat.
  std::map<std::string, std::set<double>> alarms_s;
};

struct AlarmedCohort {
  std::map<std::string, AlarmedSubject> subjects;
  std::set<std::string> repeats;
  /// The columns of the alarms' table that are not read.
  std::vector<std::string> unused;
  std::vector<std::string> warnings;
};

AlarmedCohort read_spans(const fs::path& path) {
  const ScoredSpans listed = read_scored_spans(path, /*needs_subjects=*/true);
  AlarmedCohort cohort{.warnings = listed.warnings};
  for (auto [name, spans] : listed.by_subject) {
    AlarmedSubject& own = cohort.subjects[name];
    const double zero_s = listed.has_dates ? spans.front().start_s : 0;
    if (listed.has_dates) own.subject.zero_clock_s = zero_s;
    own.subject.utc_offset_s = listed.utc_offset_s;
    for (Interval& span : spans)
      span = {to_microsecond(span.start_s - zero_s), to_microsecond(span.end_s - zero_s)};
    own.scored = TimeSet(std::move(spans));
    if (own.scored.total_s() == 0)
      throw Error(path.string(), fmt::format("the spans of {} hold no time", name),
                  "Correct them.");
  }
  return cohort;
}

/// The subject of the spans that the alarm in the table's present row names.
AlarmedSubject& owner_of(const Table& table, const std::string& written, AlarmedCohort& cohort) {
  std::vector<std::string> known;
  known.reserve(cohort.subjects.size());
  for (auto& [name, own] : cohort.subjects) {
    if (means_subject(written, name)) return own;
    known.push_back(name);
  }
  const auto near = find_resemblance(written, known);
  if (near && near->is_meant) return cohort.subjects.at(near->subject);
  table.fail(fmt::format("the scored spans have no subject {}", quote(written)),
             "Add its spans to the table that --scored names. " + suggest(written, known));
}

double place_alarm(const Table& table, const OneClock& clock, double time_s, const Subject& subject,
                   const std::string& zone) {
  if (clock.has_dates() != subject.zero_clock_s.has_value()) {
    table.fail(clock.has_dates() ? "the alarms' times are dates, and the scored spans' are not"
                                 : "the scored spans' times are dates, and the alarms' are not",
               "Write the times of both in the same way.");
  }
  if (!clock.has_dates()) return time_s;
  return at_place(table.place(), [&] {
    return DataClock(subject, std::nullopt, zone)
        .place({time_s, true, clock.utc_offset_s()}, nullptr);
  });
}

void read_alarms(const fs::path& path, const std::string& zone, AlarmedCohort& cohort) {
  constexpr std::size_t kMostRepeats = 100;
  Table table = open_alarm_table(path);
  const AlarmColumns columns(table);
  const bool is_ours = join(table.header(), ",") + "\n" == kAlarmHeader;
  const Column repeat = is_ours ? table.find({"run"}) : columns.repeat;
  OneClock clock = is_ours ? OneClock() : OneClock(table, columns.time, columns.subject);
  std::map<std::string, AlarmedSubject*> owners;
  while (table.next()) {
    const std::string& written = table.text(columns.subject);
    AlarmedSubject*& own = owners[written];
    if (own == nullptr) own = &owner_of(table, written, cohort);
    // Where Prodrome's alarms have dates, its `time` counts from a zero that the table lacks.
    const bool takes_clock = is_ours && own->subject.zero_clock_s;
    const double read_s = clock.read(table, takes_clock ? table.column({"clock"}) : columns.time);
    const double time_s = place_alarm(table, clock, read_s, own->subject, zone);
    if (span_holding(own->scored, time_s) == nullptr) {
      table.fail(fmt::format("the alarm lies in none of the scored spans of {}", written),
                 "Count the times of both tables on the same timeline, or widen the spans.");
    }
    const std::string name = repeat ? table.text(*repeat) : "";
    if (cohort.repeats.insert(name).second && cohort.repeats.size() > kMostRepeats)
      table.fail(fmt::format("there are more than {} repeats", kMostRepeats), "Check the column.");
    std::set<double>& alarms_s = own->alarms_s[name];
    const auto next = alarms_s.lower_bound(time_s - kTimeTolerance);
    if (next != alarms_s.end() && *next <= time_s + kTimeTolerance) {
      table.fail(fmt::format("{} has this alarm twice", written),
                 "Give the alarms of one model, and tell repeats apart with a column `repeat`.");
    }
    alarms_s.insert(next, time_s);
  }
  if (cohort.repeats.empty()) {
    cohort.repeats.emplace();
    cohort.warnings.emplace_back("the table of alarms has no rows");
  }
  if (is_ours) return;
  cohort.unused =
      other_columns(table, {columns.subject, columns.time, repeat,
                            clock.has_dates() ? table.find(date_column_names()) : std::nullopt});
  if (!cohort.unused.empty()) {
    cohort.warnings.push_back("each row is read as an alarm, and these columns are not used: " +
                              join(cohort.unused));
  }
  if (clock.counts_days())
    cohort.warnings.emplace_back("the alarms' times count days, and are read as dates");
}

/// Whether the rows fill the scored time at one spacing, as those of windows do.
bool are_like_windows(const std::vector<double>& times_s, const TimeSet& scored) {
  constexpr std::size_t kFewestRows = 20;
  if (times_s.size() < kFewestRows) return false;
  const double spacing_s = median_spacing(times_s);
  std::size_t regular = 0;
  for (std::size_t i = 1; i < times_s.size(); ++i)
    regular += std::abs(times_s[i] - times_s[i - 1] - spacing_s) <= spacing_s / 100 ? 1 : 0;
  return static_cast<double>(regular) * spacing_s >= 0.8 * scored.total_s();
}

ListedScores scores_of(AlarmedSubject& own, const AlarmedCohort& cohort, double longest_step_s) {
  constexpr double kMostScores = 5e7;
  std::vector<std::vector<double>> repeats;
  repeats.reserve(cohort.repeats.size());
  double step_s = longest_step_s;
  for (const std::string& name : cohort.repeats) {
    const std::set<double>& alarms_s = own.alarms_s[name];
    repeats.emplace_back(alarms_s.begin(), alarms_s.end());
    step_s = step_for_alarms(own.scored, repeats.back(), step_s);
    if (cohort.unused.empty() || !are_like_windows(repeats.back(), own.scored)) continue;
    throw Error(
        fmt::format("the rows fill the scored time evenly, so they seem to be windows, with "
                    "a score or a decision in {}",
                    join(cohort.unused, " or ")),
        "Name that column `score`, and leave --scored out. If each row is an alarm, remove "
        "the other columns.");
  }
  if (own.scored.total_s() / step_s * static_cast<double>(repeats.size()) > kMostScores) {
    throw Error(fmt::format("the scored spans hold {:.0f} hours, which is too many steps of {} s",
                            own.scored.total_s() / hours(1).seconds, step_s),
                "Check that the times count seconds, or give a longer scoring.step.");
  }
  ListedScores listed{.zero_clock_s = own.subject.zero_clock_s,
                      .utc_offset_s = own.subject.utc_offset_s,
                      .warnings = cohort.warnings,
                      .step_s = step_s};
  for (int number = 1; const std::vector<double>& alarms_s : repeats) {
    std::vector<Score>& scores = listed.runs[number++];
    scores = scores_for_alarms(own.scored, alarms_s, step_s);
    // The rows of any table of scores are on their own clock until they are put in order.
    for (Score& score : scores) score.time_s += listed.zero_clock_s.value_or(0);
  }
  return listed;
}

}  // namespace

std::map<std::string, ListedScores> read_alarm_rows(const fs::path& alarms, const fs::path& spans,
                                                    const Config& config) {
  AlarmedCohort cohort = read_spans(spans);
  read_alarms(alarms, config.dataset.time_zone, cohort);
  const double step_s = config.scoring.step.value_or(minutes(1)).seconds;
  std::map<std::string, ListedScores> subjects;
  for (auto& entry : cohort.subjects) {
    subjects[entry.first] = at_place(alarms.string() + ": " + entry.first,
                                     [&] { return scores_of(entry.second, cohort, step_s); });
  }
  return subjects;
}

}  // namespace prodrome
