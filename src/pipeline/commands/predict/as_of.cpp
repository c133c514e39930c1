#include "pipeline/commands/predict/as_of.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ctime>

#include "dataset/seizures/data_clock.hpp"
#include "pipeline/store/diary/diary_rows.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

/// Drops the entries after `time_s`, and returns the first time from then on at which a forecast
/// knows all the others. A daily forecast is made at midnight.
double close_diary(Subject& subject, double time_s, bool is_daily) {
  const std::size_t later = std::erase_if(subject.seizures, [&](const Seizure& seizure) {
    return is_daily ? start_of_day_s(seizure.onset_s) >= time_s : seizure.onset_s > time_s;
  });
  if (later > 0)
    subject.warn(fmt::format("the entries after the forecast's time are left out ({})", later));
  if (is_daily) time_s = start_of_day_s(time_s);
  if (subject.seizures.empty() || subject.seizures.back().end_s < time_s - kTimeTolerance)
    return time_s;
  // The covariates know a seizure only once it has ended.
  const double end_s = subject.seizures.back().end_s;
  return is_daily ? start_of_day_s(end_s) + kSecondsPerDay : end_s + 1;
}

SubjectFeatures rows_as_of(const Diary& diary, double step_s, Horizon horizon, const AsOf& as_of) {
  const bool is_daily = step_s == kSecondsPerDay;
  if (diary.why_daily && !is_daily) {
    throw Error(*diary.why_daily + ", and the model was trained on times of day",
                "Give each seizure its time, or train on this diary with --set scoring.sop=24h.");
  }
  Subject subject = diary.subject;
  if (is_daily) keep_days_only(subject);
  const double last_s = !subject.observed.empty()   ? subject.observed.back().end_s
                        : !subject.seizures.empty() ? subject.seizures.back().end_s
                                                    : 0;
  const double until_s = close_diary(subject, as_of.on(subject).value_or(last_s), is_daily);
  return diary_rows(std::move(subject), step_s, horizon, until_s);
}

}  // namespace

AsOf::AsOf(std::string text, std::string zone) : text_(std::move(text)), zone_(std::move(zone)) {
  if (text_.empty()) return;
  if (text_ == "now") {
    const std::time_t now = std::time(nullptr);
    std::tm local{};
    localtime_r(&now, &local);
    time_ = {static_cast<double>(now), true, 0};
    own_offset_s_ = static_cast<double>(local.tm_gmtoff);
  } else if (const auto number = parse_number(text_)) {
    time_ = {*number};
  } else if (const auto written = parse_written_time(text_);
             written && written->has_date() && !written->is_ambiguous()) {
    time_ = {written->clock_s(DateOrder::unknown), true, written->utc_offset_s};
  } else {
    throw UsageError("--at " + text_, "it is not a date, or is ambiguous",
                     "Give `now`, or a date and time such as 2020-01-31T14:00.");
  }
}

std::optional<double> AsOf::on(const Subject& subject) const {
  if (!is_given()) return std::nullopt;
  if (time_.is_date != has_wall_clock(subject)) {
    throw Error("--at " + text_,
                time_.is_date ? "the data has no wall clock" : "the data's times are dates",
                time_.is_date ? "Give seconds on the data's timeline."
                              : "Give a date and time such as 2020-01-31T14:00.");
  }
  if (!time_.is_date) return time_.seconds;
  TimeCell time = time_;
  // Where nothing names a zone, the data's clock is taken to be the computer's.
  if (own_offset_s_ && zone_.empty() && !utc_offset_of(subject))
    time = {time_.seconds + *own_offset_s_, true};
  return at_place("--at " + text_,
                  [&] { return DataClock(subject, std::nullopt, zone_).place(time, nullptr); });
}

CohortFeatures diaries_as_of(std::span<const Diary> diaries, const SavedModel& model,
                             const Config& trained, const AsOf& as_of) {
  const bool reads_features = model.columns.size() != count_columns(trained.covariates);
  if (reads_features || !trained.labels.as_forecast) {
    throw Error(reads_features ? "the model reads features, and --data is a seizure diary"
                               : "the model is no forecast, and --data is a seizure diary",
                "Give --data what the model was trained on, with the diary as --seizures. Or train "
                "the preset `forecast` on the diary.");
  }
  CohortFeatures cohort{trained};
  const double step_s = model.diary_step_s.value_or(hourly_step_s(trained));
  for (const Diary& diary : diaries) {
    cohort.provenance.attempt(diary.subject.name, [&] {
      cohort.subjects.push_back(rows_as_of(diary, step_s, trained.scoring.horizon(), as_of));
    });
  }
  take_warnings(cohort);
  return cohort;
}

void cut_scores(std::vector<Score>& scores, const Subject& subject, double step_s,
                const AsOf& as_of) {
  const std::optional<double> time_s = as_of.on(subject);
  if (!time_s) return;
  std::erase_if(scores, [&](const Score& one) { return one.time_s > *time_s + kTimeTolerance; });
  if (scores.empty() || scores.back().time_s + step_s <= *time_s + kTimeTolerance) {
    throw Error(fmt::format("the model reads features, and no row ends in the {} before --at",
                            format_duration(seconds(step_s))),
                "Add the rows up to that time, or leave --at out for a forecast as of the last.");
  }
}

}  // namespace prodrome
