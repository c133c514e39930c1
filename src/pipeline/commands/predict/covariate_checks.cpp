#include "pipeline/commands/predict/covariate_checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "pipeline/store/diary/diary_rows.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/names.hpp"

namespace prodrome {
namespace {

/// Whether the data starts with all that the model was trained on, at the same times. Its time 0 is
/// then the same moment as the model's, whatever the clock showed.
bool continues_training_data(const SavedModel& model, const SubjectFeatures& stored) {
  if (model.training_time.size() != 1 || model.trained_on.empty()) return false;
  const TrainingTime& trained = model.training_time.front();
  if (trained.spans.empty()) return false;
  SubjectFeatures start = stored;
  std::erase_if(start.windows, [&](const Interval& window) {
    return window.end_s > trained.spans.back().end_s + kTimeTolerance;
  });
  const TrainingTime found = training_time_of(start);
  const auto same = [](const Interval& a, const Interval& b) {
    return std::abs(a.start_s - b.start_s) <= kTimeTolerance &&
           std::abs(a.end_s - b.end_s) <= kTimeTolerance;
  };
  if (found.zero_clock_s != trained.zero_clock_s ||
      !std::ranges::equal(found.spans, trained.spans, same))
    return false;
  if (stored.is_diary())
    return hash_onsets(stored.subject, trained.spans.back().end_s) == model.trained_on.front();
  // Recordings are known by their hashes, and imported features by the hash of their rows.
  if (stored.hashes.front() == model.trained_on.front()) return true;
  std::vector<std::size_t> rows(start.windows.size());
  std::iota(rows.begin(), rows.end(), 0);
  const Matrix values = stored.read_rows(rows);
  return hash_bytes(bytes_of(values.values())) == model.trained_on.front();
}

/// Summer time moves a clock by an hour, and a person's day moves with it.
void check_time_zone(const TrainingTime& trained, const Subject& subject) {
  const std::optional<double> offset_s = utc_offset_of(subject);
  if (fold_name(trained.subject) != fold_name(subject.name) || !offset_s || !trained.utc_offset_s)
    return;
  const double hour_s = hours(1).seconds;
  if (std::abs(*offset_s - *trained.utc_offset_s) <= hour_s) return;
  throw Error(fmt::format("the model reads the time of day at UTC{:+g}, and the data is dated at "
                          "UTC{:+g}",
                          *trained.utc_offset_s / hour_s, *offset_s / hour_s),
              "Date the data as the training data was. If the subject has moved to another time "
              "zone, write the local times without their offset.");
}

void check_clock(const SavedModel& model, const SubjectFeatures& stored) {
  const bool trained_with_clock =
      std::ranges::all_of(model.training_time, &TrainingTime::has_wall_clock);
  if (trained_with_clock && has_wall_clock(stored.subject)) {
    for (const TrainingTime& trained : model.training_time)
      check_time_zone(trained, stored.subject);
  } else if (!continues_training_data(model, stored)) {
    if (trained_with_clock) {
      throw Error("the model reads the time of day, and the data has no wall clock",
                  "Give its times as dates, or for recordings whose start times are true, add "
                  "--set dataset.clock=real. Or train again without the covariate time_of_day.");
    }
    throw Error(
        "the model reads the time of day, and its training data had no wall clock, so its hours "
        "cannot be matched with this data's",
        "Train it again on dated times, or without the covariate time_of_day. Or append the new "
        "rows to the unchanged training data, on the same timeline.");
  }
}

/// `seizure_rate` compares the recent rates with the rate since the data's start, so it changes
/// with that start.
void check_history(const SavedModel& model, const SubjectFeatures& stored, Provenance& provenance) {
  // Three times the longest span of the covariate holds 95 % of that span's weight.
  constexpr double kEnoughDays = 90;
  constexpr double kNegligibleShare = 0.05;
  const Subject& subject = stored.subject;
  if (stored.windows.empty()) return;
  const double start_s = std::min(stored.windows.front().start_s, subject.seizures.front().onset_s);
  const double days = (stored.windows.back().end_s - start_s) / kSecondsPerDay;
  const std::optional<double> zero_clock_s = training_time_of(stored).zero_clock_s;
  for (const TrainingTime& trained : model.training_time) {
    if (fold_name(trained.subject) != fold_name(subject.name) || trained.spans.empty()) continue;
    const double shift_s =
        zero_clock_s && trained.zero_clock_s ? *zero_clock_s - *trained.zero_clock_s : 0;
    const double lacking_days =
        (start_s + shift_s - trained.spans.front().start_s) / kSecondsPerDay;
    if (lacking_days <= kNegligibleShare * days) return;
    return provenance.warn(fmt::format(
        "{}: the data starts {:.0f} days after the model's training data did. The model compares "
        "the recent rate of seizures with the rate since the start, so the risk is not the one "
        "that all the seizures would give. Give the whole diary",
        subject.name, lacking_days));
  }
  if (days >= kEnoughDays) return;
  provenance.warn(fmt::format(
      "{}: the data covers {:.0f} days, and the model reads rates of seizures that take about {} "
      "days to settle, so the risk is uncertain. Give the earlier seizures too",
      subject.name, days, kEnoughDays));
}

}  // namespace

void check_covariates(const SavedModel& model, const std::vector<Covariate>& covariates,
                      const SubjectFeatures& stored, Provenance& provenance) {
  const auto reads = [&](Covariate one) { return std::ranges::count(covariates, one) > 0; };
  if (reads(Covariate::time_of_day)) check_clock(model, stored);
  if ((reads(Covariate::time_since_seizure) || reads(Covariate::seizure_rate)) &&
      stored.subject.seizures.empty()) {
    throw Error("the model reads the earlier seizures, and the data lists no seizure",
                "Give the seizures so far with --seizures, including those before the data. Or "
                "train again without the covariates time_since_seizure and seizure_rate.");
  }
  if (reads(Covariate::seizure_rate)) check_history(model, stored, provenance);
}

}  // namespace prodrome
