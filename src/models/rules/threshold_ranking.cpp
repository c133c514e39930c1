#include <algorithm>
#include <limits>

#include "models/common.hpp"
#include "models/saved.hpp"

namespace prodrome::models {
namespace {

/// The sum of the chosen columns less the sum of their thresholds.
double excess(std::span<const float> row, std::span<const std::size_t> chosen,
              std::span<const float> thresholds) {
  double sum = 0;
  for (std::size_t i = 0; i < chosen.size(); ++i) sum += double{row[chosen[i]]} - thresholds[i];
  return sum;
}

class ThresholdSum final : public Classifier {
 public:
  ThresholdSum(std::vector<std::size_t> chosen, std::size_t columns, std::vector<float> thresholds,
               float scale)
      : chosen_(std::move(chosen)),
        columns_(columns),
        thresholds_(std::move(thresholds)),
        scale_(scale) {}

  void score(MatrixView features, std::span<float> scores) const override {
    for (std::size_t r = 0; r < features.rows; ++r) {
      const double above = excess(features.row(r), chosen_, thresholds_);
      const float score = sigmoid(above / scale_);
      // Only a sum that is strictly above the threshold may reach one half.
      scores[r] = above > 0 ? score : std::min(score, std::nextafter(0.5F, 0.0F));
    }
  }

  [[nodiscard]] Json save() const override {
    return Json::object({{"columns", chosen_}, {"thresholds", thresholds_}, {"scale", scale_}});
  }

  [[nodiscard]] std::vector<double> importances() const override {
    std::vector<double> uses(columns_);
    for (const std::size_t column : chosen_) ++uses[column];
    return shares(std::move(uses));
  }

 private:
  std::vector<std::size_t> chosen_;
  std::size_t columns_;
  std::vector<float> thresholds_;
  float scale_;
};

std::vector<float> preictal_means(const TrainingSet& data) {
  std::vector<double> sums(data.features.columns());
  double count = 0;
  for (std::size_t r = 0; r < data.labels.size(); ++r) {
    if (data.labels[r] == 0) continue;
    ++count;
    for (std::size_t c = 0; c < sums.size(); ++c) sums[c] += data.features(r, c);
  }
  for (double& sum : sums) sum /= count;
  return {sums.begin(), sums.end()};
}

/// Detti et al. 2019, doi:10.1109/TBME.2018.2874716, section V-C, with all weights 1.
class ThresholdRanking final : public Model {
 public:
  [[nodiscard]] bool has_importances() const override { return true; }

  void declare(Options& options) override {
    options
        .add("sensitive_columns", counts_[1],
             "How many to take of the columns most often above their threshold in preictal time.")
        .at_least(1);
    options
        .add("specific_columns", counts_[0],
             "How many to take of the columns most often below their threshold in interictal time.")
        .at_least(0);
  }

  [[nodiscard]] std::unique_ptr<Classifier> fit(const TrainingSet& data,
                                                Random /*random*/) const override {
    const std::vector<float> means = preictal_means(data);
    std::vector<std::size_t> chosen;
    std::vector<float> thresholds;
    for (const int label : {1, 0}) {
      std::vector<double> right(means.size());
      for (std::size_t r = 0; r < data.labels.size(); ++r) {
        if (data.labels[r] != label) continue;
        const std::span<const float> row = data.features.row(r);
        for (std::size_t c = 0; c < row.size(); ++c) {
          right[c] += static_cast<double>(label == 1 ? row[c] > means[c] : row[c] < means[c]);
        }
      }
      std::vector<std::size_t> ranking = descending_order(right);
      ranking.resize(std::min<std::size_t>(counts_[label], ranking.size()));
      for (const std::size_t column : ranking) {
        chosen.push_back(column);
        thresholds.push_back(means[column]);
      }
    }

    // The scale only spreads the scores over (0, 1). It changes neither their order nor a decision.
    double scale = 0;
    for (std::size_t r = 0; r < data.labels.size(); ++r) {
      scale += std::abs(excess(data.features.row(r), chosen, thresholds));
    }
    scale =
        std::clamp<double>(scale / static_cast<double>(data.labels.size()),
                           std::numeric_limits<float>::min(), std::numeric_limits<float>::max());
    return std::make_unique<ThresholdSum>(std::move(chosen), means.size(), std::move(thresholds),
                                          static_cast<float>(scale));
  }

  [[nodiscard]] std::unique_ptr<Classifier> load(const Json& saved,
                                                 std::size_t columns) const override {
    const std::vector<std::size_t> chosen = load_columns(saved, "columns", columns);
    const auto scale = saved.get<float>("scale");
    require_sound(scale > 0, "the scale is not above zero");
    return std::make_unique<ThresholdSum>(chosen, columns,
                                          load_floats(saved, "thresholds", chosen.size()), scale);
  }

 private:
  /// For each label.
  std::array<int, 2> counts_ = {1, 1};
};

}  // namespace

std::unique_ptr<Model> make_threshold_ranking() { return std::make_unique<ThresholdRanking>(); }

}  // namespace prodrome::models
