#include "prodrome/validation/fitting.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace prodrome {
namespace {

void fit_artifact_limit(const TrainingData& data, const FitOptions& options, FittedModel& fitted) {
  if (!options.artifact_factor) return;
  const std::vector<double> thresholds = data.artifact_thresholds(options.interleaved);
  if (thresholds.empty()) {
    fitted.notes.emplace_back(
        "no whole artifacts.span lies in the training time, so no window counts as an artifact");
    return;
  }
  fitted.artifact_limit = *options.artifact_factor *
                          std::accumulate(thresholds.begin(), thresholds.end(), 0.0) /
                          static_cast<double>(thresholds.size());
}

std::vector<std::size_t> good_rows(const TrainingData& data, Label label,
                                   const FittedModel& fitted) {
  std::vector<std::size_t> rows = data.windows().rows_with(label);
  if (fitted.artifact_limit) {
    std::erase_if(rows, [&](std::size_t row) { return fitted.is_artifact(data.peak(row)); });
  }
  if (rows.empty()) {
    throw OneClassError(fmt::format("the training data has no usable {} window",
                                    label == Label::preictal ? "preictal" : "interictal"),
                        "Check the seizures and the labels section with `prodrome cohort`.");
  }
  return rows;
}

}  // namespace

TrainingData::TrainingData(const Study& study, std::vector<std::size_t> rows)
    : study_(&study), rows_(std::move(rows)), windows_(study.windows.subset(rows_)) {}

Matrix TrainingData::features(std::span<const std::size_t> rows) const {
  std::vector<std::size_t> in_study;
  in_study.reserve(rows.size());
  for (const std::size_t row : rows) in_study.push_back(rows_.at(row));
  return gather_rows(study_->features, in_study);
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

FittedModel fit_model(const TrainingData& data, const FitOptions& options, Random random) {
  FittedModel fitted;
  fit_artifact_limit(data, options, fitted);
  std::vector<std::size_t> preictal = good_rows(data, Label::preictal, fitted);
  std::vector<std::size_t> interictal = good_rows(data, Label::interictal, fitted);
  if (options.balance == Balance::undersample) {
    const std::size_t kept = std::min(preictal.size(), interictal.size());
    std::vector<std::size_t>& larger = preictal.size() > kept ? preictal : interictal;
    random.fork("undersample").shuffle(larger);
    larger.resize(kept);
  }
  fitted.preictal_rows = preictal.size();
  fitted.interictal_rows = interictal.size();

  std::vector<std::size_t> rows = preictal;
  rows.insert(rows.end(), interictal.begin(), interictal.end());
  std::sort(rows.begin(), rows.end());
  TrainingSet set{data.features(rows)};
  for (const std::size_t row : rows) {
    const bool is_preictal = data.windows().labels[row] == Label::preictal;
    const auto in_class = static_cast<float>((is_preictal ? preictal : interictal).size());
    set.labels.push_back(is_preictal ? 1 : 0);
    set.weights.push_back(options.balance == Balance::class_weights
                              ? static_cast<float>(rows.size()) / (2 * in_class)
                              : 1.0F);
  }
  fitted.classifier = options.model->fit(set, random.fork("model"));
  return fitted;
}

void FittedModel::score(MatrixView features, std::span<const std::size_t> rows,
                        std::span<float> scores) const {
  // In batches, so that the copy of the rows stays small.
  constexpr std::size_t kBatch = 1024;
  for (std::size_t first = 0; first < rows.size(); first += kBatch) {
    const std::size_t count = std::min(kBatch, rows.size() - first);
    classifier->score(gather_rows(features, rows.subspan(first, count)).view(),
                      scores.subspan(first, count));
  }
}

Json FittedModel::save() const {
  return Json::object({{"artifact_limit", artifact_limit}, {"classifier", classifier->save()}});
}

FittedModel FittedModel::load(const Json& saved, const FitOptions& options, std::size_t columns) {
  return {options.model->load(saved.at("classifier"), columns),
          saved.get_optional<double>("artifact_limit")};
}

}  // namespace prodrome
