#include "report/statistics/roc.hpp"

#include <algorithm>

namespace prodrome {

std::vector<RocPoint> roc_curve(std::span<const Score> scores, std::span<const Label> labels) {
  constexpr double kLeastStep = 0.002;
  const auto preictal = static_cast<double>(std::ranges::count(labels, Label::preictal));
  const auto interictal = static_cast<double>(std::ranges::count(labels, Label::interictal));
  if (preictal == 0 || interictal == 0) return {};
  std::vector<std::pair<double, Label>> ranked;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    if (labels[i] != Label::neither) ranked.emplace_back(scores[i].value, labels[i]);
  }
  std::ranges::sort(ranked, std::greater());

  std::vector<RocPoint> curve(1);
  RocPoint previous;
  double hits = 0;
  double misses = 0;
  const auto far = [](const RocPoint& from, const RocPoint& to) {
    return to.false_positive_share - from.false_positive_share + to.sensitivity -
               from.sensitivity >=
           kLeastStep;
  };
  for (std::size_t i = 0; i < ranked.size(); ++i) {
    ++(ranked[i].second == Label::preictal ? hits : misses);
    const bool last = i + 1 == ranked.size();
    if (!last && ranked[i + 1].first == ranked[i].first) continue;
    const RocPoint here{misses / interictal, hits / preictal};
    // A long step keeps its own start, so that thinning does not tilt it.
    if (far(previous, here) && (previous.sensitivity != curve.back().sensitivity ||
                                previous.false_positive_share != curve.back().false_positive_share))
      curve.push_back(previous);
    if (last || far(curve.back(), here)) curve.push_back(here);
    previous = here;
  }
  return curve;
}

}  // namespace prodrome
