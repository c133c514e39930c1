#pragma once

#include "prodrome/models/model.hpp"

namespace prodrome::models {

/// Brings each column to the mean 0 and standard deviation 1 that it has in the training rows. A
/// column that is constant there becomes 0, because nothing can have been learnt about it.
class Scaler {
 public:
  /// With a `limit`, values are clipped at that many standard deviations from the mean.
  explicit Scaler(MatrixView training, std::optional<double> limit = {});
  Scaler(const Json& saved, std::size_t columns);

  [[nodiscard]] Matrix apply(MatrixView rows) const;
  [[nodiscard]] Json save() const;

 private:
  std::vector<float> means_;
  std::vector<float> deviations_;
  std::optional<double> limit_;
};

/// The rows that a standardised classifier is given at a time.
inline constexpr std::size_t kStandardisedBlock = 256;

/// A model that needs standardised columns. Its scaler is fitted and saved with it.
class StandardisedModel : public Model {
 public:
  void declare(Options& options) override;
  [[nodiscard]] std::unique_ptr<Classifier> fit(const TrainingSet& data, Random random) const final;
  [[nodiscard]] std::unique_ptr<Classifier> load(const Json& saved,
                                                 std::size_t columns) const final;

 protected:
  [[nodiscard]] Scaler scaler_for(MatrixView training) const { return Scaler(training, clip_); }
  [[nodiscard]] bool scales_like(const StandardisedModel& other) const {
    return clip_ == other.clip_;
  }

 private:
  std::optional<double> clip_;

  [[nodiscard]] virtual std::unique_ptr<Classifier> fit_standardised(const TrainingSet& data,
                                                                     Random random) const = 0;
  [[nodiscard]] virtual std::unique_ptr<Classifier> load_standardised(
      const Json& saved, std::size_t columns) const = 0;
};

}  // namespace prodrome::models
