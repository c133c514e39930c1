#include "pipeline/commands/predict/outlooks.hpp"

#include <algorithm>

#include "pipeline/experiment/subject_scoring.hpp"
#include "pipeline/store/scores/forecast_file.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace {

Json clock_json(const Subject& subject, double time_s, double later_s) {
  const std::optional<double> clock_s = subject.clock_at(time_s);
  return clock_s ? Json(format_date_time(*clock_s + later_s)) : Json();
}

/// What it is that ends the data at `time_s`.
const char* end_of(const SubjectFeatures& rows, double time_s) {
  if (!rows.is_diary()) return "last_row";
  const double after_s = rows.timing.step_s == kSecondsPerDay ? kSecondsPerDay / 2 : 1;
  return time_s <= rows.subject.seizures.back().end_s + after_s + kTimeTolerance ? "last_entry"
                                                                                 : "last_span";
}

void check_time(const Subject& subject, double time_s, const SavedModel& model,
                Provenance& provenance) {
  const Interval moment{time_s, time_s};
  if (std::ranges::any_of(model.training_time, [&](const TrainingTime& trained) {
        return compare_times(trained, subject, {&moment, 1}).has(Flag::trains_on_future);
      })) {
    provenance.warn(subject.name +
                    ": the model was trained on later time, so it knows more than it could have "
                    "at the time of this forecast");
  }
}

}  // namespace

Outlooks::Outlooks(const std::filesystem::path& folder, bool is_time_given)
    : path_(folder / kForecastFile), is_time_given_(is_time_given) {
  remove_forecast_file(folder);
}

void Outlooks::add(const SubjectFeatures& rows, std::span<const Score> scores,
                   const SavedModel& model, const Config& trained, Provenance& provenance) {
  if (scores.empty()) return;
  const Subject& subject = rows.subject;
  const std::vector<Rating> ratings = rate_scores(subject, scores, trained.scoring);
  if (!file_) file_.emplace(path_).write(kForecastHeader);
  file_->write(forecast_file_rows(subject, 1, scores, ratings));

  const double time_s = scores.back().time_s;
  check_time(subject, time_s, model, provenance);
  if (!is_time_given_ && !subject.seizures.empty() &&
      subject.seizures.back().onset_s > time_s + kTimeTolerance) {
    provenance.warn(subject.name +
                    ": a seizure is listed after the last row, and the forecast does not know it");
  }
  const Rating& rating = ratings.back();
  const bool is_at_risk = rating.level != RiskLevel::none;
  const Horizon horizon = trained.scoring.horizon();
  outlooks_.push_back(
      Json::object({{"subject", subject.name},
                    {"as_of", is_time_given_ ? "given_time" : end_of(rows, time_s)},
                    {"time", time_s},
                    {"clock", clock_json(subject, time_s, 0)},
                    {"start", time_s + horizon.gap.seconds},
                    {"end", time_s + horizon.reach_s()},
                    {"start_clock", clock_json(subject, time_s, horizon.gap.seconds)},
                    {"end_clock", clock_json(subject, time_s, horizon.reach_s())},
                    {"utc_offset", utc_offset_of(subject)},
                    {"lead_gap_seconds", trained.scoring.clustering.lead_gap.seconds},
                    {"risk", is_at_risk ? Json(scores.back().value) : Json()},
                    {"is_probability", !assumes_equal_classes(model.provenance.config) &&
                                           trained.tuning.preictal.empty()},
                    {"level", is_at_risk ? Json(std::string(level_name(rating.level))) : Json()},
                    {"low_below", rating.low_below},
                    {"high_above", rating.high_above}}));
}

Json Outlooks::commit() {
  if (!file_) return Json::object();
  file_->commit();
  return Json::object({{"outlook", std::move(outlooks_)}});
}

}  // namespace prodrome
