#include "prodrome/validation/window_metrics.hpp"

#include <algorithm>
#include <vector>

namespace prodrome {

std::optional<double> area_under_roc(std::span<const double> scores,
                                     std::span<const Label> labels) {
  std::vector<double> preictal;
  std::vector<double> interictal;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    if (labels[i] == Label::preictal) preictal.push_back(scores[i]);
    if (labels[i] == Label::interictal) interictal.push_back(scores[i]);
  }
  if (preictal.empty() || interictal.empty()) return std::nullopt;
  std::sort(interictal.begin(), interictal.end());
  double wins = 0;
  for (const double score : preictal) {
    const auto [low, high] = std::equal_range(interictal.begin(), interictal.end(), score);
    wins += static_cast<double>(low - interictal.begin()) + 0.5 * static_cast<double>(high - low);
  }
  return wins / static_cast<double>(preictal.size()) / static_cast<double>(interictal.size());
}

}  // namespace prodrome
