#include "validation/tuning_metric.hpp"

#include <cmath>

#include "prodrome/validation/window_metrics.hpp"

namespace prodrome {

std::optional<double> tuning_metric(TuningMetric metric, std::span<const float> scores,
                                    std::span<const Label> labels) {
  double tp = 0;
  double fn = 0;
  double fp = 0;
  double tn = 0;
  double squared_error = 0;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    const bool positive = scores[i] >= 0.5F;
    const bool preictal = labels[i] == Label::preictal;
    ++(preictal ? (positive ? tp : fn) : (positive ? fp : tn));
    squared_error += std::pow(scores[i] - (preictal ? 1.0 : 0.0), 2);
  }
  if (tp + fn == 0 || fp + tn == 0) return std::nullopt;
  const double agreement = tp * tn - fp * fn;
  switch (metric) {
    case TuningMetric::auc:
      return area_under_roc(std::vector<double>(scores.begin(), scores.end()), labels);
    case TuningMetric::accuracy:
      return (tp + tn) / (tp + fn + fp + tn);
    case TuningMetric::balanced_accuracy:
      return (tp / (tp + fn) + tn / (fp + tn)) / 2;
    case TuningMetric::f1:
      return 2 * tp / (2 * tp + fp + fn);
    case TuningMetric::kappa:
      return 2 * agreement / ((tp + fp) * (fp + tn) + (tp + fn) * (fn + tn));
    case TuningMetric::mcc:
      // A setting that always gives one answer has no correlation, but must still be comparable.
      return agreement == 0 ? 0
                            : agreement / std::sqrt((tp + fp) * (tp + fn) * (tn + fp) * (tn + fn));
    case TuningMetric::brier:
      return squared_error / (tp + fn + fp + tn);
  }
  return std::nullopt;
}

}  // namespace prodrome
