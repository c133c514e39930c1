#include <algorithm>

#include "models/common.hpp"
#include "models/products.hpp"
#include "models/saved.hpp"
#include "models/scaler.hpp"

namespace prodrome::models {
namespace {

class Neighbours final : public Classifier {
 public:
  /// A vote is a row's weight, negated if the row is interictal.
  Neighbours(Matrix rows, std::vector<float> votes, std::size_t count)
      : points_(std::move(rows)),
        votes_(std::move(votes)),
        count_(std::min(count, votes_.size())) {}

  void score(MatrixView features, std::span<float> scores) const override {
    const Matrix distances = points_.squared_distances(features);
    for (std::size_t r = 0; r < features.rows; ++r) scores[r] = vote(distances.row(r));
  }

  [[nodiscard]] Json save() const override {
    Json saved = Json::object({{"neighbors", count_}, {"votes", votes_}});
    saved["rows"] = save_floats(points_.rows().values());
    return saved;
  }

 private:
  /// Of equally distant rows, the earlier counts.
  [[nodiscard]] float vote(std::span<const float> distances) const {
    std::vector<std::pair<float, std::size_t>> nearest;  // a heap, with the farthest on top
    nearest.reserve(count_);
    for (std::size_t i = 0; i < count_; ++i) nearest.emplace_back(distances[i], i);
    std::make_heap(nearest.begin(), nearest.end());
    for (std::size_t i = count_; i < distances.size(); ++i) {
      if (!(distances[i] < nearest.front().first)) continue;
      std::pop_heap(nearest.begin(), nearest.end());
      nearest.back() = {distances[i], i};
      std::push_heap(nearest.begin(), nearest.end());
    }
    ClassWeights sums{};
    for (const auto& [distance, i] : nearest) sums[votes_[i] > 0 ? 1 : 0] += std::abs(votes_[i]);
    return preictal_share(sums);
  }

  Points points_;
  std::vector<float> votes_;
  std::size_t count_;
};

class Knn final : public StandardisedModel {
 public:
  void declare(Options& options) override {
    StandardisedModel::declare(options);
    options.add("neighbors", neighbors_, "Number of training windows that vote.").at_least(1);
  }

 private:
  [[nodiscard]] std::unique_ptr<Classifier> fit_standardised(const TrainingSet& data,
                                                             Random /*random*/) const override {
    std::vector<float> votes = data.weights;
    for (std::size_t i = 0; i < votes.size(); ++i) {
      if (data.labels[i] == 0) votes[i] = -votes[i];
    }
    return std::make_unique<Neighbours>(data.features, std::move(votes), neighbors_);
  }

  [[nodiscard]] std::unique_ptr<Classifier> load_standardised(const Json& saved,
                                                              std::size_t columns) const override {
    Matrix rows = load_matrix(saved, "rows", columns);
    std::vector<float> votes = load_floats(saved, "votes", rows.rows());
    const auto count = saved.get<std::size_t>("neighbors");
    require_sound(count > 0, "no neighbour votes");
    return std::make_unique<Neighbours>(std::move(rows), std::move(votes), count);
  }

  int neighbors_ = 5;
};

}  // namespace

std::unique_ptr<Model> make_knn() { return std::make_unique<Knn>(); }

}  // namespace prodrome::models
