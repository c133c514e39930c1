#include "prodrome/validation/window_metrics.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

namespace prodrome {
namespace {

std::optional<double> share(double part, double whole) {
  return whole > 0 ? std::optional(part / whole) : std::nullopt;
}

}  // namespace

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

std::optional<double> average_precision(std::span<const double> scores,
                                        std::span<const Label> labels) {
  std::vector<std::pair<double, bool>> ranked;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    if (labels[i] != Label::neither) ranked.emplace_back(scores[i], labels[i] == Label::preictal);
  }
  std::sort(ranked.begin(), ranked.end(), std::greater());
  double found = 0;
  double counted = 0;
  double sum = 0;
  for (std::size_t i = 0; i < ranked.size(); ++i) {
    found += ranked[i].second ? 1 : 0;
    if (i + 1 < ranked.size() && ranked[i + 1].first == ranked[i].first) continue;
    sum += (found - counted) * found / static_cast<double>(i + 1);
    counted = found;
  }
  return found < static_cast<double>(ranked.size()) ? share(sum, found) : std::nullopt;
}

std::optional<double> brier_score(std::span<const double> scores, std::span<const Label> labels) {
  double sum = 0;
  double count = 0;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    if (labels[i] == Label::neither) continue;
    if (scores[i] < 0 || scores[i] > 1) return std::nullopt;
    sum += std::pow(scores[i] - (labels[i] == Label::preictal ? 1 : 0), 2);
    ++count;
  }
  return share(sum, count);
}

void Confusion::add(Label label, bool positive) {
  if (label == Label::preictal) ++(positive ? true_positives : false_negatives);
  if (label == Label::interictal) ++(positive ? false_positives : true_negatives);
}

std::optional<double> Confusion::sensitivity() const { return share(true_positives, preictal()); }
std::optional<double> Confusion::specificity() const { return share(true_negatives, interictal()); }

std::optional<double> Confusion::false_positive_share() const {
  return share(false_positives, interictal());
}

std::optional<double> Confusion::preictal_share() const {
  return share(preictal(), preictal() + interictal());
}

std::optional<double> Confusion::accuracy() const {
  return share(true_positives + true_negatives, preictal() + interictal());
}

std::optional<double> Confusion::balanced_accuracy() const {
  return share(true_positives * interictal() + true_negatives * preictal(),
               2 * preictal() * interictal());
}

std::optional<double> Confusion::ppv() const {
  return share(true_positives, true_positives + false_positives);
}

std::optional<double> Confusion::balanced_ppv() const {
  return share(true_positives * interictal(),
               true_positives * interictal() + false_positives * preictal());
}

std::optional<double> Confusion::f1() const {
  if (preictal() == 0) return std::nullopt;
  return share(2 * true_positives, true_positives + false_positives + preictal());
}

std::optional<double> Confusion::kappa() const {
  if (preictal() == 0 || interictal() == 0) return std::nullopt;
  return share(2 * (true_positives * true_negatives - false_positives * false_negatives),
               (true_positives + false_positives) * interictal() +
                   (false_negatives + true_negatives) * preictal());
}

std::optional<double> Confusion::mcc() const {
  return share(true_positives * true_negatives - false_positives * false_negatives,
               std::sqrt((true_positives + false_positives) * (false_negatives + true_negatives) *
                         preictal() * interictal()));
}

Confusion confusion_at(double cut, std::span<const double> scores, std::span<const Label> labels) {
  Confusion confusion;
  for (std::size_t i = 0; i < scores.size(); ++i) confusion.add(labels[i], scores[i] >= cut);
  return confusion;
}

}  // namespace prodrome
