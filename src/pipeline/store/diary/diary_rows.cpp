#include "pipeline/store/diary/diary_rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "pipeline/store/diary/diaries.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"
#include "scoring/time_set.hpp"

namespace prodrome {
namespace {

/// Whole steps of the subject's clock.
class Steps {
 public:
  Steps(const Subject& subject, double step_s)
      : step_s_(step_s), phase_s_(std::fmod(subject.zero_clock_s.value_or(0), step_s)) {}

  [[nodiscard]] double time_s(std::int64_t number) const {
    return to_microsecond(static_cast<double>(number) * step_s_ - phase_s_);
  }
  /// The number of the last step at or before a time, and of the first at or after it.
  [[nodiscard]] std::int64_t last_by(double time_s) const {
    return std::llround(std::floor((time_s + phase_s_ + kTimeTolerance) / step_s_));
  }
  [[nodiscard]] std::int64_t first_from(double time_s) const {
    return std::llround(std::ceil((time_s + phase_s_ - kTimeTolerance) / step_s_));
  }

 private:
  double step_s_;
  double phase_s_;
};

std::string date_text(const Subject& subject, double time_s) {
  if (!subject.zero_clock_s) return fmt::format("{} s", time_s);
  const std::string text = format_date_time(*subject.zero_clock_s + time_s);
  return text.substr(0, text.find('T'));
}

void keep_observed_seizures(Subject& subject) {
  const std::size_t outside = std::erase_if(subject.seizures, [&](const Seizure& seizure) {
    return !lies_in(subject.observed, seizure.onset_s);
  });
  if (outside > 0)
    subject.warn(fmt::format("the seizures outside the scored spans are left out ({})", outside));
}

/// A year that is mistyped, or a diary that was laid aside, gives a long time without an entry.
void check_silences(Subject& subject) {
  constexpr double kShortestS = 60 * kSecondsPerDay;
  constexpr double kMeanGaps = 30;
  const Interval whole = subject.observed.front();
  Interval longest;
  double last_s = whole.start_s;
  const auto reach = [&](double time_s) {
    if (time_s - last_s > longest.length_s()) longest = {last_s, time_s};
    last_s = time_s;
  };
  for (const Seizure& seizure : subject.seizures) reach(seizure.onset_s);
  reach(whole.end_s);
  const double mean_gap_s =
      (whole.length_s() - longest.length_s()) / static_cast<double>(subject.seizures.size());
  if (longest.length_s() < std::max(kShortestS, kMeanGaps * mean_gap_s)) return;
  subject.warn(fmt::format(
      "the diary has no entry from {} to {}, which counts as free of seizures; if it was not kept "
      "then, give --scored the spans in which it was",
      date_text(subject, longest.start_s), date_text(subject, longest.end_s)));
}

void check_length(const Subject& subject, double step_s) {
  constexpr double kMostRows = 5e6;
  const Interval whole{subject.observed.front().start_s, subject.observed.back().end_s};
  if (whole.length_s() / step_s <= kMostRows) return;
  throw Error(fmt::format("the diary runs from {} to {}, which is too many steps of {}",
                          date_text(subject, whole.start_s), date_text(subject, whole.end_s),
                          format_duration(seconds(step_s))),
              "Check its first and last entries, or give a longer scoring.sop.");
}

/// A day, after checking that the horizon is one that days can tell.
double daily_step_s(Diary& diary, const Config& config) {
  const std::string& why = diary.why_daily.value();
  const auto is_days = [](Duration time) { return std::fmod(time.seconds, kSecondsPerDay) == 0; };
  if (!is_days(config.scoring.sop) || !is_days(config.scoring.sph)) {
    throw Error(why + ", so only whole days can be forecast",
                fmt::format("Add --set scoring.sop=24h{}, or give each seizure its time of day.",
                            is_days(config.scoring.sph) ? "" : " --set scoring.sph=0s"));
  }
  diary.subject.notes.push_back(why);
  diary.subject.warn(
      "not every seizure has a time of day, so each forecast is made at midnight, and a day's "
      "seizures count as one");
  return kSecondsPerDay;
}

}  // namespace

void require_diary_forecast(const Config& config, const std::filesystem::path& diary) {
  if (config.labels.as_forecast && !config.covariates.empty()) return;
  throw UsageError(diary.string(),
                   "it is a seizure diary, in which only a forecast with covariates has anything "
                   "to read",
                   "Use the preset `forecast`. To use the table with recordings, features or "
                   "scores, give those as --data and the table as --seizures.");
}

double hourly_step_s(const Config& config) {
  return std::min(hours(1).seconds, config.scoring.sop.seconds);
}

SubjectFeatures diary_rows(Subject subject, double step_s, Horizon horizon,
                           std::optional<double> until_s) {
  std::vector<Interval>& spans = subject.observed;
  const bool has_spans = !spans.empty();
  if (has_spans && until_s) {
    std::erase_if(spans, [&](const Interval& span) { return span.start_s >= *until_s; });
    if (!spans.empty()) spans.back().end_s = *until_s;
  }
  if (has_spans) keep_observed_seizures(subject);
  if (subject.seizures.empty()) {
    throw Error("the diary has no seizure in the time that it covers",
                "Check its dates, and those of --scored or --at.");
  }
  const Steps steps(subject, step_s);
  if (!has_spans) {
    spans = {{steps.time_s(steps.last_by(subject.seizures.front().onset_s)),
              until_s.value_or(subject.seizures.back().end_s)}};
    check_silences(subject);
  }
  check_length(subject, step_s);

  SubjectFeatures rows;
  for (const Interval& span : spans) {
    // The last seizure settles every outcome before it, and a prediction needs no outcome.
    const bool is_open = &span == &spans.back() && (until_s || !has_spans);
    const std::int64_t last = until_s && is_open
                                  ? steps.first_from(*until_s) - 1
                                  : steps.last_by(span.end_s - (is_open ? 0 : horizon.reach_s()));
    for (std::int64_t number = steps.first_from(span.start_s); number < last; ++number)
      rows.windows.push_back({steps.time_s(number), steps.time_s(number + 1)});
  }
  if (until_s) rows.windows.push_back({*until_s - step_s, *until_s});
  rows.stored_rows.resize(rows.windows.size());
  std::iota(rows.stored_rows.begin(), rows.stored_rows.end(), 0);
  rows.timing = {step_s, step_s};
  rows.hashes = {hash_onsets(subject, rows.windows.empty() ? 0 : rows.windows.back().end_s)};
  rows.read = [count = rows.windows.size()] { return Matrix(count, 0); };
  rows.read_rows = [](std::span<const std::size_t> wanted) { return Matrix(wanted.size(), 0); };
  rows.subject = std::move(subject);
  return rows;
}

std::string hash_onsets(const Subject& subject, double until_s) {
  std::vector<double> onsets_s = {subject.zero_clock_s.value_or(0)};
  for (const Seizure& seizure : subject.seizures) {
    if (seizure.onset_s <= until_s) onsets_s.push_back(seizure.onset_s);
  }
  return hash_bytes(bytes_of(std::span<const double>(onsets_s)));
}

CohortFeatures open_diary(const DataOptions& data, const Config& config) {
  require_diary_forecast(config, data.path);
  Diaries diaries = read_diaries(data, config);
  CohortFeatures cohort{
      without_sections(config, {"signals", "windows", "features", "artifacts", "trends"}),
      std::move(diaries.provenance)};
  for (Diary& diary : diaries.people) {
    cohort.provenance.attempt(std::string(diary.subject.name), [&] {
      const double step_s = diary.why_daily ? daily_step_s(diary, config) : hourly_step_s(config);
      cohort.subjects.push_back(
          diary_rows(std::move(diary.subject), step_s, config.scoring.horizon()));
    });
  }
  take_warnings(cohort);
  // A model of a diary passes over the features of any rows that it is given later.
  cohort.config = with_settings(cohort.config, {"trends.keep_features=false"});
  return cohort;
}

}  // namespace prodrome
