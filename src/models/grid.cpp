#include "models/grid.hpp"

#include <algorithm>
#include <typeinfo>

#include "prodrome/core/parallel.hpp"

namespace prodrome::models {

Matrix score_grid(std::span<const Model* const> models, const TrainingSet& data,
                  WindowsView windows, const Sequences& sequences, Random random) {
  const Model& first = *models.front();
  const auto* sharing = dynamic_cast<const SharesWork*>(&first);
  const auto is_alike = [&](const Model* model) {
    return typeid(*model) == typeid(first) && sharing->shares_with(*model);
  };
  if (sharing != nullptr && sequences.length == 1 && models.size() > 1 &&
      std::all_of(models.begin(), models.end(), is_alike)) {
    return sharing->score_settings(models, data,
                                   gather_rows(windows.features, sequences.rows).view());
  }
  Matrix scores(models.size(), sequences.size());
  parallel_for(models.size(), [&](std::size_t i) {
    models[i]->fit(data, random)->score_sequences(windows, sequences, scores.row(i));
  });
  return scores;
}

}  // namespace prodrome::models
