#include "prodrome/models/calibration.hpp"

#include <algorithm>
#include <map>

#include "models/common.hpp"
#include "models/saved.hpp"

namespace prodrome {
namespace models {
namespace {

/// Undoes the sigmoid by which most models give a score. Scores of 0 and 1 stay finite.
double log_odds(float score) {
  const double p = std::clamp<double>(score, 0x1p-25, 1 - 0x1p-25);
  return std::log(p / (1 - p));
}

class Sigmoid final : public Classifier {
 public:
  Sigmoid(float slope, float intercept) : slope_(slope), intercept_(intercept) {}

  void score(MatrixView features, std::span<float> scores) const override {
    for (std::size_t r = 0; r < features.rows; ++r) {
      scores[r] = sigmoid(slope_ * log_odds(features(r, 0)) + intercept_);
    }
  }

  [[nodiscard]] Json save() const override {
    return Json::object({{"slope", slope_}, {"intercept", intercept_}});
  }

 private:
  float slope_;
  float intercept_;
};

/// Platt 1999, solved by Newton's method with backtracking (Lin, Lin and Weng 2007).
class Platt final : public Calibration {
 public:
  [[nodiscard]] std::unique_ptr<Classifier> fit(const TrainingSet& data,
                                                Random /*random*/) const override {
    // Platt's targets stop short of 0 and 1, so that separable scores have a finite solution.
    const ClassWeights sums = class_weights(data);
    const std::array targets = {1 / (sums[0] + 2), (sums[1] + 1) / (sums[1] + 2)};
    std::vector<Point> points(data.labels.size());
    for (std::size_t r = 0; r < points.size(); ++r) {
      points[r] = {log_odds(data.features(r, 0)), targets[data.labels[r]], data.weights[r]};
    }
    const Line flat{0, std::log((sums[1] + 1) / (sums[0] + 1))};
    Line line = flat;
    for (int iteration = 0; iteration < 100 && improve(line, points); ++iteration) {
    }
    // Scores that point the wrong way are no evidence for a seizure when they are low.
    if (line.slope < 0) line = flat;
    return std::make_unique<Sigmoid>(static_cast<float>(line.slope),
                                     static_cast<float>(line.intercept));
  }

  [[nodiscard]] std::unique_ptr<Classifier> load(const Json& saved,
                                                 std::size_t /*columns*/) const override {
    return std::make_unique<Sigmoid>(saved.get<float>("slope"), saved.get<float>("intercept"));
  }

 private:
  struct Point {
    double x;
    double target;
    double weight;
  };
  struct Line {
    double slope;
    double intercept;
  };

  static double loss(const Line& line, std::span<const Point> points) {
    double sum = 0;
    for (const Point& point : points) {
      const double z = line.slope * point.x + line.intercept;
      sum += point.weight * (softplus(z) - point.target * z);
    }
    return sum;
  }

  /// One Newton step. Returns whether it lowered the loss by more than rounding does.
  static bool improve(Line& line, std::span<const Point> points) {
    Line gradient{};
    double hxx = 1e-9;
    double hx1 = 0;
    double h11 = 1e-9;
    for (const auto& [x, target, weight] : points) {
      const double p = 1 / (1 + std::exp(-line.slope * x - line.intercept));
      gradient.slope += weight * (p - target) * x;
      gradient.intercept += weight * (p - target);
      const double curvature = weight * p * (1 - p);
      hxx += curvature * x * x;
      hx1 += curvature * x;
      h11 += curvature;
    }
    const double determinant = hxx * h11 - hx1 * hx1;
    const Line step{(h11 * gradient.slope - hx1 * gradient.intercept) / determinant,
                    (hxx * gradient.intercept - hx1 * gradient.slope) / determinant};
    const double before = loss(line, points);
    for (int halvings = 0; halvings < 20; ++halvings) {
      const Line trial{line.slope - std::ldexp(step.slope, -halvings),
                       line.intercept - std::ldexp(step.intercept, -halvings)};
      if (loss(trial, points) < before * (1 - 1e-12)) {
        line = trial;
        return true;
      }
    }
    return false;
  }
};

/// Straight lines between the knots, and level beyond them.
class Polyline final : public Classifier {
 public:
  Polyline(std::vector<float> knots, std::vector<float> values)
      : knots_(std::move(knots)), values_(std::move(values)) {}

  void score(MatrixView features, std::span<float> scores) const override {
    for (std::size_t r = 0; r < features.rows; ++r) {
      const float x = std::clamp(features(r, 0), knots_.front(), knots_.back());
      const std::size_t i = std::lower_bound(knots_.begin(), knots_.end(), x) - knots_.begin();
      scores[r] = i == 0 ? values_[0]
                         : std::lerp(values_[i - 1], values_[i],
                                     (x - knots_[i - 1]) / (knots_[i] - knots_[i - 1]));
    }
    check_scores(scores);
  }

  [[nodiscard]] Json save() const override {
    return Json::object({{"knots", knots_}, {"values", values_}});
  }

 private:
  std::vector<float> knots_;
  std::vector<float> values_;
};

/// Zadrozny and Elkan 2002, by pooling adjacent violators.
class Isotonic final : public Calibration {
 public:
  [[nodiscard]] std::unique_ptr<Classifier> fit(const TrainingSet& data,
                                                Random /*random*/) const override {
    std::map<float, ClassWeights> by_score;
    for (std::size_t r = 0; r < data.labels.size(); ++r) {
      by_score[data.features(r, 0)][data.labels[r]] += data.weights[r];
    }
    std::vector<Bucket> pools;
    for (const auto& [score, weights] : by_score) {
      Bucket pool{score, score, weights};
      while (!pools.empty() &&
             preictal_share(pools.back().weights) >= preictal_share(pool.weights)) {
        pools.back().absorb(pool);
        pool = pools.back();
        pools.pop_back();
      }
      pools.push_back(pool);
    }
    std::vector<float> knots;
    std::vector<float> values;
    for (const Bucket& pool : pools) {
      knots.push_back(pool.lowest);
      if (pool.highest > pool.lowest) knots.push_back(pool.highest);
      values.resize(knots.size(), preictal_share(pool.weights));
    }
    return std::make_unique<Polyline>(std::move(knots), std::move(values));
  }

  [[nodiscard]] std::unique_ptr<Classifier> load(const Json& saved,
                                                 std::size_t /*columns*/) const override {
    const std::vector<float> knots = load_rising(saved, "knots");
    require_sound(!knots.empty(), "the calibration has no knots");
    return std::make_unique<Polyline>(knots, load_probabilities(saved, "values", knots.size()));
  }
};

}  // namespace
}  // namespace models

void Calibration::declare(Options& options) {
  options.add("balanced", balanced_,
              "Calibrate as if the classes were equally common. Otherwise probabilities follow the "
              "preictal share of the training time, and seldom reach 0.5.");
}

const Catalog<Calibration>& Calibration::catalog() {
  static const Catalog<Calibration> entries = {
      {"platt",
       "A sigmoid of the score's log odds. It needs little data.",
       std::make_unique<models::Platt>,
       {"Platt scaling"}},
      {"isotonic",
       "The rising curve that fits the outcomes best. It needs many seizures.",
       std::make_unique<models::Isotonic>,
       {"isotonic regression"}},
  };
  return entries;
}

}  // namespace prodrome
