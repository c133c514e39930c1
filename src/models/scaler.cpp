#include "models/scaler.hpp"

#include <algorithm>

#include "models/common.hpp"
#include "models/saved.hpp"

namespace prodrome::models {
namespace {

/// Keeps sums of squares finite however wild a new value is.
constexpr double kLargestScore = 1e6;

class Standardised final : public Classifier {
 public:
  Standardised(Scaler scaler, std::unique_ptr<Classifier> inner)
      : scaler_(std::move(scaler)), inner_(std::move(inner)) {}

  void score(MatrixView features, std::span<float> scores) const override {
    score_in_blocks(features, scores, kStandardisedBlock,
                    [&](MatrixView rows, std::span<float> out) {
                      inner_->score(scaler_.apply(rows).view(), out);
                    });
  }

  [[nodiscard]] Json save() const override {
    Json saved = inner_->save();
    saved["scaler"] = scaler_.save();
    return saved;
  }

  [[nodiscard]] std::vector<double> importances() const override { return inner_->importances(); }

 private:
  Scaler scaler_;
  std::unique_ptr<Classifier> inner_;
};

}  // namespace

Scaler::Scaler(MatrixView training, std::optional<double> limit) : limit_(limit) {
  const auto count = static_cast<double>(training.rows);
  std::vector<double> means(training.columns);
  std::vector<double> squares(training.columns);
  for (std::size_t r = 0; r < training.rows; ++r) {
    for (std::size_t c = 0; c < training.columns; ++c) means[c] += training(r, c);
  }
  for (double& mean : means) mean /= count;
  for (std::size_t r = 0; r < training.rows; ++r) {
    for (std::size_t c = 0; c < training.columns; ++c) {
      squares[c] += (training(r, c) - means[c]) * (training(r, c) - means[c]);
    }
  }
  for (std::size_t c = 0; c < training.columns; ++c) {
    means_.push_back(static_cast<float>(means[c]));
    deviations_.push_back(static_cast<float>(std::sqrt(squares[c] / count)));
  }
}

Scaler::Scaler(const Json& saved, std::size_t columns)
    : means_(load_floats(saved, "means", columns)),
      deviations_(load_floats(saved, "deviations", columns)),
      limit_(saved.get_optional<double>("limit")) {
  require_sound(limit_.value_or(1) > 0, "the limit of its columns is not above 0");
  require_sound(std::all_of(deviations_.begin(), deviations_.end(), [](float d) { return d >= 0; }),
                "a standard deviation is negative");
}

Matrix Scaler::apply(MatrixView rows) const {
  std::vector<double> factors;
  factors.reserve(deviations_.size());
  for (const double deviation : deviations_) factors.push_back(deviation > 0 ? 1 / deviation : 0);
  const double limit = std::min(limit_.value_or(kLargestScore), kLargestScore);
  Matrix scaled(rows.rows, rows.columns);
  for (std::size_t r = 0; r < rows.rows; ++r) {
    const std::span<float> out = scaled.row(r);
    for (std::size_t c = 0; c < rows.columns; ++c) {
      const double z = (static_cast<double>(rows(r, c)) - means_[c]) * factors[c];
      out[c] = static_cast<float>(std::min(std::max(z, -limit), limit));
    }
  }
  return scaled;
}

Json Scaler::save() const {
  Json saved = Json::object({{"means", means_}, {"deviations", deviations_}});
  if (limit_) saved["limit"] = *limit_;
  return saved;
}

void StandardisedModel::declare(Options& options) {
  options
      .add("clip", clip_,
           "The most standard deviations that a value may lie from its column's mean in training. "
           "One that lies further is moved to that limit. If null, none is.")
      .above(0);
}

std::unique_ptr<Classifier> StandardisedModel::fit(const TrainingSet& data, Random random) const {
  Scaler scaler = scaler_for(data.features.view());
  auto inner =
      fit_standardised({scaler.apply(data.features.view()), data.labels, data.weights}, random);
  return std::make_unique<Standardised>(std::move(scaler), std::move(inner));
}

std::unique_ptr<Classifier> StandardisedModel::load(const Json& saved, std::size_t columns) const {
  return std::make_unique<Standardised>(Scaler(saved.at("scaler"), columns),
                                        load_standardised(saved, columns));
}

}  // namespace prodrome::models
