#include <algorithm>

#include "models/common.hpp"
#include "models/saved.hpp"
#include "models/scaler.hpp"

namespace prodrome::models {
namespace {

/// One class: its share of the training weight, and an independent normal for each column.
class Density {
 public:
  Density(float prior, std::vector<float> means, std::vector<float> variances)
      : prior_(prior),
        means_(std::move(means)),
        variances_(std::move(variances)),
        constant_(std::log(double{prior})) {
    for (const double variance : variances_) constant_ -= std::log(variance) / 2;
  }

  static Density fit(const TrainingSet& data, std::uint8_t label, double smoothing) {
    const ClassWeights weights = class_weights(data);
    const auto mean_of = [&](auto term) {
      std::vector<double> means(data.features.columns());
      for (std::size_t r = 0; r < data.labels.size(); ++r) {
        if (data.labels[r] != label) continue;
        const double share = data.weights[r] / weights[label];
        for (std::size_t c = 0; c < means.size(); ++c)
          means[c] += share * term(data.features(r, c), c);
      }
      return std::vector<float>(means.begin(), means.end());
    };
    const std::vector<float> means = mean_of([](double x, std::size_t) { return x; });
    return {static_cast<float>(weights[label] / total(weights)), means,
            mean_of([&](double x, std::size_t c) {
              return (x - means[c]) * (x - means[c]) + smoothing;
            })};
  }

  static Density load(const Json& saved, std::size_t columns) {
    const auto prior = saved.get<float>("prior");
    std::vector<float> variances = load_floats(saved, "variances", columns);
    require_sound(
        prior > 0 && std::all_of(variances.begin(), variances.end(), [](float v) { return v > 0; }),
        "a prior or variance is not above zero");
    return {prior, load_floats(saved, "means", columns), std::move(variances)};
  }

  [[nodiscard]] Json save() const {
    return Json::object({{"prior", prior_}, {"means", means_}, {"variances", variances_}});
  }

  /// Without the factors of 2π, which are the same for both classes.
  [[nodiscard]] double log_joint(std::span<const float> row) const {
    double sum = 0;
    for (std::size_t c = 0; c < row.size(); ++c) {
      const double deviation = double{row[c]} - means_[c];
      sum += deviation * deviation / variances_[c];
    }
    return constant_ - sum / 2;
  }

 private:
  float prior_;
  std::vector<float> means_;
  std::vector<float> variances_;
  double constant_;
};

class Posterior final : public Classifier {
 public:
  Posterior(Density interictal, Density preictal)
      : interictal_(std::move(interictal)), preictal_(std::move(preictal)) {}

  void score(MatrixView features, std::span<float> scores) const override {
    for (std::size_t r = 0; r < features.rows; ++r) {
      scores[r] =
          sigmoid(preictal_.log_joint(features.row(r)) - interictal_.log_joint(features.row(r)));
    }
  }

  [[nodiscard]] Json save() const override {
    return Json::object({{"interictal", interictal_.save()}, {"preictal", preictal_.save()}});
  }

 private:
  Density interictal_;
  Density preictal_;
};

class NaiveBayes final : public StandardisedModel {
 public:
  void declare(Options& options) override {
    StandardisedModel::declare(options);
    options.add("smoothing", smoothing_, "Added to each variance, as a share of the column's own.")
        .at_least(1e-30)
        .at_most(1e6);
  }

 private:
  [[nodiscard]] std::unique_ptr<Classifier> fit_standardised(const TrainingSet& data,
                                                             Random /*random*/) const override {
    return std::make_unique<Posterior>(Density::fit(data, 0, smoothing_),
                                       Density::fit(data, 1, smoothing_));
  }

  [[nodiscard]] std::unique_ptr<Classifier> load_standardised(const Json& saved,
                                                              std::size_t columns) const override {
    return std::make_unique<Posterior>(Density::load(saved.at("interictal"), columns),
                                       Density::load(saved.at("preictal"), columns));
  }

  double smoothing_ = 1e-9;
};

}  // namespace

std::unique_ptr<Model> make_naive_bayes() { return std::make_unique<NaiveBayes>(); }

}  // namespace prodrome::models
