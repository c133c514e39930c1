#include <algorithm>
#include <map>

#include "models/common.hpp"
#include "models/grid.hpp"
#include "models/kernels.hpp"
#include "models/products.hpp"
#include "models/saved.hpp"
#include "models/scaler.hpp"
#include "models/svm/solver.hpp"

namespace prodrome::models {
namespace {

class SupportVectors final : public Classifier {
 public:
  SupportVectors(Matrix vectors, std::vector<float> coefficients, float bias, float gamma)
      : vectors_(std::move(vectors)),
        coefficients_(std::move(coefficients)),
        bias_(bias),
        gamma_(gamma) {}

  void score(MatrixView features, std::span<float> scores) const override {
    Matrix kernel = vectors_.squared_distances(features);
    gaussian_kernel(gamma_, kernel.values(), kernel.values());
    // With a large C, the terms are far larger than their sum.
    for (std::size_t i = 0; i < scores.size(); ++i) {
      scores[i] = sigmoid(precise_dot(coefficients_, kernel.row(i)) + bias_);
    }
  }

  [[nodiscard]] Json save() const override {
    Json saved =
        Json::object({{"gamma", gamma_}, {"bias", bias_}, {"coefficients", coefficients_}});
    saved["vectors"] = save_floats(vectors_.rows().values());
    return saved;
  }

 private:
  Points vectors_;
  std::vector<float> coefficients_;
  float bias_;
  float gamma_;
};

/// Cortes and Vapnik 1995, with the Gaussian kernel.
class Svm final : public StandardisedModel, public SharesWork {
 public:
  void declare(Options& options) override {
    StandardisedModel::declare(options);
    options.add("c", c_, "Cost of a margin violation.").at_least(1e-12).at_most(1e12);
    options
        .add("gamma", gamma_,
             "The kernel is exp(-gamma d^2), on standardised columns; null for 1 / columns.")
        .above(0)
        .at_most(1e12);
  }

  [[nodiscard]] bool shares_with(const Model& other) const override {
    return scales_like(dynamic_cast<const Svm&>(other));
  }

  /// Distances are computed once, and each C starts from the solution of the one below.
  [[nodiscard]] Matrix score_settings(std::span<const Model* const> models, const TrainingSet& data,
                                      MatrixView test) const override {
    const Scaler scaler = scaler_for(data.features.view());
    const TrainingSet scaled{scaler.apply(data.features.view()), data.labels, data.weights};
    const std::vector<Kernel> kernels = solve_all(models, scaled);

    const Points points(scaled.features);
    Matrix scores(models.size(), test.rows);
    constexpr std::size_t kBlock = 64;  // the distances stay in the cache
    for_each_block(test.rows, kBlock, [&](std::size_t first, std::size_t count) {
      const Matrix distances =
          points.squared_distances(scaler.apply(test.slice_rows(first, count)).view());
      std::vector<float> values(distances.columns());
      for (const Kernel& kernel : kernels) {
        for (std::size_t i = 0; i < count; ++i) {
          gaussian_kernel(kernel.gamma, distances.row(i), values);
          for (std::size_t m = 0; m < kernel.models.size(); ++m) {
            scores(kernel.models[m], first + i) =
                sigmoid(precise_dot(kernel.coefficients.row(m), values) + kernel.biases[m]);
          }
        }
      }
    });
    return scores;
  }

 private:
  /// The solutions for one gamma, a row for each model.
  struct Kernel {
    float gamma;
    std::vector<std::size_t> models;
    Matrix coefficients;
    std::vector<float> biases;
  };

  static std::vector<Kernel> solve_all(std::span<const Model* const> models,
                                       const TrainingSet& data) {
    std::map<float, std::multimap<double, std::size_t>> by_gamma_and_c;
    for (std::size_t i = 0; i < models.size(); ++i) {
      const auto& svm = dynamic_cast<const Svm&>(*models[i]);
      by_gamma_and_c[svm.gamma_for(data)].emplace(svm.c_, i);
    }
    SvmSolver problem(data);
    std::vector<Kernel> kernels;
    for (const auto& [gamma, by_c] : by_gamma_and_c) {
      Kernel kernel{gamma, {}, Matrix(by_c.size(), data.labels.size())};
      Solution solution{.is_bounded = true};
      for (const auto& [c, model] : by_c) {
        if (solution.is_bounded) solution = problem.solve(c, gamma);
        std::copy(solution.coefficients.begin(), solution.coefficients.end(),
                  kernel.coefficients.row(kernel.models.size()).begin());
        kernel.biases.push_back(solution.bias);
        kernel.models.push_back(model);
      }
      kernels.push_back(std::move(kernel));
    }
    return kernels;
  }

  [[nodiscard]] float gamma_for(const TrainingSet& data) const {
    return static_cast<float>(gamma_.value_or(1 / static_cast<double>(data.features.columns())));
  }

  [[nodiscard]] std::unique_ptr<Classifier> fit_standardised(const TrainingSet& data,
                                                             Random /*random*/) const override {
    const Solution solution = SvmSolver(data).solve(c_, gamma_for(data));
    std::vector<std::size_t> rows;
    std::vector<float> coefficients;
    for (std::size_t i = 0; i < solution.coefficients.size(); ++i) {
      if (solution.coefficients[i] == 0) continue;
      rows.push_back(i);
      coefficients.push_back(solution.coefficients[i]);
    }
    return std::make_unique<SupportVectors>(gather_rows(data.features.view(), rows),
                                            std::move(coefficients), solution.bias,
                                            gamma_for(data));
  }

  [[nodiscard]] std::unique_ptr<Classifier> load_standardised(const Json& saved,
                                                              std::size_t columns) const override {
    Matrix vectors = load_matrix(saved, "vectors", columns);
    std::vector<float> coefficients = load_floats(saved, "coefficients", vectors.rows());
    const auto gamma = saved.get<float>("gamma");
    require_sound(gamma >= 0, "gamma is negative");
    return std::make_unique<SupportVectors>(std::move(vectors), std::move(coefficients),
                                            saved.get<float>("bias"), gamma);
  }

  double c_ = 1;
  std::optional<double> gamma_;
};

}  // namespace

std::unique_ptr<Model> make_svm() { return std::make_unique<Svm>(); }

}  // namespace prodrome::models
