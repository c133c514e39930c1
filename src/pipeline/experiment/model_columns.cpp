#include "pipeline/experiment/model_columns.hpp"

#include <algorithm>

#include "pipeline/store/training_time.hpp"
#include "prodrome/core/parallel.hpp"
#include "prodrome/validation/trends.hpp"
#include "scoring/time_set.hpp"

namespace prodrome {
namespace {

/// Writes the means of one column of `stored` into `target`, from its column `place` on.
void write_trends(const Matrix& stored, std::size_t column, const SubjectFeatures& features,
                  const TrendOptions& trends, Matrix& target, std::size_t place) {
  std::vector<double> values(stored.rows());
  for (std::size_t row = 0; row < values.size(); ++row) values[row] = stored(row, column);
  for (const std::vector<double>& trend :
       trends.of(values, features.windows, features.subject.joins_s)) {
    for (std::size_t row = 0; row < trend.size(); ++row)
      target(row, place) = static_cast<float>(trend[row]);
    ++place;
  }
}

void write_columns(const Matrix& source, Matrix& target, std::size_t place) {
  for (std::size_t row = 0; row < source.rows(); ++row)
    std::ranges::copy(source.row(row), target.row(row).subspan(place).begin());
}

/// Nothing is known of the time between a diary's spans, so it must not pass for time without a
/// seizure. For the covariates that come from the seizures, time stands still there.
Matrix values_of(Covariate covariate, const SubjectFeatures& stored) {
  if (!stored.is_diary() || covariate == Covariate::time_of_day)
    return covariate_values(covariate, stored.subject, stored.windows);
  const TimeSet kept(stored.subject.observed);
  Subject subject = stored.subject;
  for (Seizure& seizure : subject.seizures)
    seizure = {kept.before_s(seizure.onset_s), kept.before_s(seizure.end_s)};
  std::vector<Interval> windows = stored.windows;
  for (Interval& window : windows)
    window = {kept.before_s(window.start_s), kept.before_s(window.end_s)};
  return covariate_values(covariate, subject, windows);
}

SubjectFeatures with_model_columns(const SubjectFeatures& stored, const Config& config) {
  const TrendOptions& trends = config.trends;
  SubjectFeatures features = stored;
  std::vector<std::string>& names = features.columns;
  if (!trends.keep_features) names.clear();
  const std::size_t first_trend = names.size();
  const std::vector<std::size_t> chosen = trends.chosen(stored.columns);
  for (const std::size_t column : chosen) {
    for (std::string& name : trends.names_for(stored.columns[column]))
      names.push_back(std::move(name));
  }
  std::vector<std::pair<std::size_t, Matrix>> covariates;
  for (const Covariate covariate : config.covariates) {
    covariates.emplace_back(names.size(), values_of(covariate, stored));
    for (std::string& name : covariate_columns(covariate)) names.push_back(std::move(name));
  }
  features.reach.before_s += trends.reach_s();

  features.source = std::make_shared<const SubjectFeatures>(stored);
  features.read = [source = features.source, trends, chosen, covariates, first_trend, names] {
    const bool reads_features = trends.keep_features || !chosen.empty();
    const Matrix values = reads_features ? source->read() : Matrix(source->windows.size(), 0);
    Matrix all(values.rows(), names.size());
    if (trends.keep_features) write_columns(values, all, 0);
    parallel_for(chosen.size(), [&](std::size_t i) {
      write_trends(values, chosen[i], *source, trends, all, first_trend + i * trends.spans.size());
    });
    for (const auto& [place, columns] : covariates) write_columns(columns, all, place);
    require_finite(all.view(), names);
    return all;
  };
  // A trend needs the rows before its own.
  features.read_rows = [read = features.read](std::span<const std::size_t> rows) {
    return gather_rows(read().view(), rows);
  };
  return features;
}

}  // namespace

bool changes_columns(const Config& config) {
  return !config.covariates.empty() || !config.trends.spans.empty();
}

void make_model_columns(CohortFeatures& cohort, const Config& config) {
  if (!changes_columns(config)) return;
  const bool pools_clocks = config.validation->pools_subjects() &&
                            std::ranges::count(config.covariates, Covariate::time_of_day) > 0;
  for (const SubjectFeatures& stored : std::exchange(cohort.subjects, {})) {
    cohort.provenance.attempt(stored.subject.name, [&] {
      SubjectFeatures features = with_model_columns(stored, config);
      if (pools_clocks && !has_wall_clock(stored.subject)) {
        throw Error(
            "it has no wall clock, so its time of day cannot be pooled with other subjects'",
            "Give its times as dates, or train without the covariate time_of_day.");
      }
      cohort.subjects.push_back(std::move(features));
    });
  }
}

}  // namespace prodrome
