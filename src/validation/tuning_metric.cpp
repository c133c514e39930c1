#include "validation/tuning_metric.hpp"

#include <vector>

#include "prodrome/validation/window_metrics.hpp"

namespace prodrome {

std::optional<double> tuning_metric(TuningMetric metric, std::span<const float> scores,
                                    std::span<const Label> labels) {
  const std::vector<double> values(scores.begin(), scores.end());
  const Confusion confusion = confusion_at(0.5, values, labels);
  if (confusion.preictal() == 0 || confusion.interictal() == 0) return std::nullopt;
  switch (metric) {
    case TuningMetric::auc:
      return area_under_roc(values, labels);
    case TuningMetric::accuracy:
      return confusion.accuracy();
    case TuningMetric::balanced_accuracy:
      return confusion.balanced_accuracy();
    case TuningMetric::f1:
      return confusion.f1();
    case TuningMetric::kappa:
      return confusion.kappa();
    case TuningMetric::mcc:
      // A setting that always gives one answer has no correlation, but must still be comparable.
      return confusion.mcc().value_or(0);
    case TuningMetric::brier:
      return brier_score(values, labels);
  }
  return std::nullopt;
}

}  // namespace prodrome
