#include <algorithm>

#include "models/common.hpp"
#include "models/saved.hpp"
#include "prodrome/core/parallel.hpp"

namespace prodrome::models {
namespace {

/// The intervals of one column. The last has no threshold.
class Intervals final : public Classifier {
 public:
  Intervals(std::size_t column, std::size_t columns, std::vector<float> thresholds,
            std::vector<float> scores)
      : column_(column),
        columns_(columns),
        thresholds_(std::move(thresholds)),
        scores_(std::move(scores)) {}

  void score(MatrixView features, std::span<float> scores) const override {
    for (std::size_t r = 0; r < features.rows; ++r) {
      const auto found =
          std::lower_bound(thresholds_.begin(), thresholds_.end(), features(r, column_));
      scores[r] = scores_[found - thresholds_.begin()];
    }
  }

  [[nodiscard]] Json save() const override {
    return Json::object({{"column", column_}, {"thresholds", thresholds_}, {"scores", scores_}});
  }

  [[nodiscard]] std::vector<double> importances() const override {
    std::vector<double> importances(columns_);
    importances[column_] = 1;
    return importances;
  }

 private:
  std::size_t column_;
  std::size_t columns_;
  std::vector<float> thresholds_;
  std::vector<float> scores_;
};

/// Joins each bucket to the one before it where `belongs(before, bucket)`.
template <class Belongs>
void join(std::vector<Bucket>& buckets, Belongs belongs) {
  std::size_t last = 0;
  for (std::size_t i = 1; i < buckets.size(); ++i) {
    if (belongs(buckets[last], buckets[i])) {
      buckets[last].absorb(buckets[i]);
    } else {
      buckets[++last] = buckets[i];
    }
  }
  buckets.resize(last + 1);
}

/// Holte 1993, doi:10.1023/A:1022631118932.
class OneR final : public Model {
 public:
  [[nodiscard]] bool has_importances() const override { return true; }

  void declare(Options& options) override {
    options.add("min_bucket", min_bucket_, "Least weight of its majority class in an interval.")
        .above(0);
  }

  [[nodiscard]] std::unique_ptr<Classifier> fit(const TrainingSet& data,
                                                Random /*random*/) const override {
    std::vector<double> correct(data.features.columns());
    parallel_for(correct.size(), [&](std::size_t column) {
      for (const Bucket& bucket : buckets_of(data, column)) {
        correct[column] += bucket.weights[bucket.majority()];
      }
    });
    const std::size_t best = descending_order(correct).front();
    const std::vector<Bucket> buckets = buckets_of(data, best);
    std::vector<float> thresholds;
    std::vector<float> scores;
    for (std::size_t i = 0; i < buckets.size(); ++i) {
      if (i > 0) thresholds.push_back(threshold_between(buckets[i - 1].highest, buckets[i].lowest));
      scores.push_back(preictal_share(buckets[i].weights));
    }
    return std::make_unique<Intervals>(best, correct.size(), std::move(thresholds),
                                       std::move(scores));
  }

  [[nodiscard]] std::unique_ptr<Classifier> load(const Json& saved,
                                                 std::size_t columns) const override {
    const std::vector<float> thresholds = load_rising(saved, "thresholds");
    return std::make_unique<Intervals>(load_column(saved, "column", columns), columns, thresholds,
                                       load_probabilities(saved, "scores", thresholds.size() + 1));
  }

 private:
  [[nodiscard]] std::vector<Bucket> buckets_of(const TrainingSet& data, std::size_t column) const {
    std::vector<Bucket> buckets(data.labels.size());
    for (std::size_t r = 0; r < buckets.size(); ++r) {
      buckets[r].lowest = buckets[r].highest = data.features(r, column);
      buckets[r].weights[data.labels[r]] = data.weights[r];
    }
    std::sort(buckets.begin(), buckets.end(),
              [](const Bucket& a, const Bucket& b) { return a.lowest < b.lowest; });
    join(buckets, [](const Bucket& a, const Bucket& b) { return a.highest == b.lowest; });
    // An interval takes values until it is full, and then for as long as they agree with it.
    join(buckets, [&](const Bucket& a, const Bucket& b) {
      return a.weights[a.majority()] < min_bucket_ || b.weights[1 - a.majority()] == 0;
    });
    join(buckets, [](const Bucket& a, const Bucket& b) { return a.majority() == b.majority(); });
    return buckets;
  }

  double min_bucket_ = 6;
};

}  // namespace

std::unique_ptr<Model> make_one_r() { return std::make_unique<OneR>(); }

}  // namespace prodrome::models
