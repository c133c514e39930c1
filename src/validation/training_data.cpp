#include <numeric>

#include "prodrome/validation/fitting.hpp"

namespace prodrome {

TrainingData::TrainingData(const Study& study, std::vector<std::size_t> rows)
    : study_(&study), rows_(std::move(rows)), windows_(study.windows.subset(rows_)) {}

TrainingData::TrainingData(const Study& study, std::vector<std::size_t> rows,
                           LabelledWindows windows)
    : study_(&study), rows_(std::move(rows)), windows_(std::move(windows)) {}

TrainingData::TrainingData(const Study& study)
    : study_(&study), rows_(study.windows.windows.size()), windows_(study.windows) {
  std::iota(rows_.begin(), rows_.end(), 0);
}

std::vector<std::size_t> TrainingData::in_study(std::span<const std::size_t> rows) const {
  std::vector<std::size_t> found;
  found.reserve(rows.size());
  for (const std::size_t row : rows) found.push_back(rows_.at(row));
  return found;
}

TrainingData TrainingData::subset(std::span<const std::size_t> rows) const {
  return {*study_, in_study(rows), windows_.subset(rows)};
}

TrainingData TrainingData::relabelled(std::size_t labelling) const {
  if (labelling >= study_->labellings.size()) {
    throw Error("the study has no labels for a length of tuning.preictal",
                "Give it one Labelling for each.");
  }
  const Labelling& other = study_->labellings[labelling];
  const std::vector<std::size_t> trained_on = windows_.preictal_counts();
  LabelledWindows windows = windows_;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const int cluster = other.cluster_of[rows_[i]];
    const bool is_foreign = cluster >= 0 && trained_on[cluster] == 0;
    windows.labels[i] = is_foreign ? Label::neither : other.labels[rows_[i]];
    windows.cluster_of[i] = is_foreign ? -1 : cluster;
  }
  return {*study_, rows_, std::move(windows)};
}

Matrix TrainingData::features(std::span<const std::size_t> rows,
                              std::span<const std::size_t> columns) const {
  if (columns.empty()) return gather_rows(study_->features, in_study(rows));
  Matrix values(rows.size(), columns.size());
  for (std::size_t r = 0; r < rows.size(); ++r) {
    const std::span<const float> source = study_->features.row(rows_.at(rows[r]));
    for (std::size_t c = 0; c < columns.size(); ++c) values(r, c) = source[columns[c]];
  }
  return values;
}

RawWindows TrainingData::raw(std::span<const std::size_t> rows) const {
  return study_->raw ? study_->raw->subset(in_study(rows)) : RawWindows();
}

float TrainingData::peak(std::size_t row) const {
  return study_->artifacts.peaks.at(rows_.at(row));
}

std::vector<double> TrainingData::artifact_thresholds(bool partial) const {
  const ArtifactEvidence& artifacts = study_->artifacts;
  if (artifacts.thresholds.empty()) return {};
  // Shifted by one, so that the windows of no piece have a place.
  std::vector<std::size_t> in_study(artifacts.thresholds.size() + 1);
  std::vector<std::size_t> here(in_study.size());
  for (const int piece : artifacts.piece_of) ++in_study[piece + 1];
  for (const std::size_t row : rows_) ++here[artifacts.piece_of[row] + 1];
  std::vector<double> thresholds;
  for (std::size_t i = 1; i < here.size(); ++i) {
    if (here[i] > 0 && (partial || here[i] == in_study[i])) {
      thresholds.push_back(artifacts.thresholds[i - 1]);
    }
  }
  return thresholds;
}

}  // namespace prodrome
