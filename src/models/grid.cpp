#include "models/grid.hpp"

#include <algorithm>
#include <typeinfo>

#include "prodrome/core/parallel.hpp"

namespace prodrome::models {

std::unique_ptr<Classifier> fit_consuming(const Model& model, TrainingSet data, Random random) {
  const auto* consuming = dynamic_cast<const ConsumesRows*>(&model);
  if (consuming == nullptr) return model.fit(data, random);
  return std::move(consuming->fit_settings(std::array{&model}, std::move(data), random).front());
}

Matrix score_grid(std::span<const Model* const> models, TrainingSet data, MatrixView windows,
                  const Sequences& sequences, Random random) {
  const Model& first = *models.front();
  const bool are_alike = std::ranges::all_of(
      models, [&](const Model* model) { return typeid(*model) == typeid(first); });
  const auto* sharing = dynamic_cast<const SharesWork*>(&first);
  if (sharing != nullptr && sequences.length == 1 && models.size() > 1 && are_alike) {
    return sharing->score_settings(models, data, gather_rows(windows, sequences.rows).view());
  }
  Matrix scores(models.size(), sequences.size());
  if (const auto* consuming = dynamic_cast<const ConsumesRows*>(&first);
      consuming != nullptr && are_alike) {
    const auto fitted = consuming->fit_settings(models, std::move(data), random);
    for (std::size_t i = 0; i < fitted.size(); ++i)
      fitted[i]->score_sequences(windows, sequences, scores.row(i));
    return scores;
  }
  parallel_for(models.size(), [&](std::size_t i) {
    models[i]->fit(data, random)->score_sequences(windows, sequences, scores.row(i));
  });
  return scores;
}

}  // namespace prodrome::models
