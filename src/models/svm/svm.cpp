#include <algorithm>
#include <map>
#include <mutex>

#include "models/common.hpp"
#include "models/grid.hpp"
#include "models/kernels.hpp"
#include "models/products.hpp"
#include "models/saved.hpp"
#include "models/scaler.hpp"
#include "models/sparse_rows.hpp"
#include "models/svm/dense_solver.hpp"
#include "models/svm/libsvm.hpp"

namespace prodrome::models {
namespace {

/// LIBSVM holds a ready-made kernel in 16 bytes an entry, which is 400 MB at this size. With more
/// rows it computes the entries that it needs.
constexpr std::size_t kMostRowsForMatrix = 5000;
/// The same memory for a grid's solver.
constexpr std::size_t kMostRowsForDense = 7000;

/// The dual problem on one set of standardised rows, for any C and gamma, solved by LIBSVM.
class Problem {
 public:
  explicit Problem(const TrainingSet& data)
      : size_(data.labels.size()),
        has_matrix_(size_ <= kMostRowsForMatrix),
        labels_(signed_labels(data)),
        weights_(mean_weights(data)),
        rows_(size_, has_matrix_ ? size_ + 1 : data.features.columns(), has_matrix_ ? 0 : 1) {
    if (has_matrix_) distances_ = Points(data.features).squared_distances(data.features.view());
    for (std::size_t i = 0; i < size_; ++i) {
      if (has_matrix_) {
        distances_(i, i) = 0;
        rows_.set(i, std::array{static_cast<float>(i + 1)});  // LIBSVM wants the row's number first
      } else {
        rows_.set(i, data.features.row(i));
      }
    }
  }

  Solution solve(double c, float gamma) {
    static std::once_flag silenced;
    std::call_once(silenced, svm_set_print_string_function, [](const char*) {});
    if (has_matrix_ && gamma != gamma_) fill_kernel(gamma);

    std::array classes = {-1, 1};
    const svm_problem problem{static_cast<int>(size_), labels_.data(), rows_.data()};
    const svm_parameter parameter{.svm_type = C_SVC,
                                  .kernel_type = has_matrix_ ? PRECOMPUTED : RBF,
                                  .gamma = gamma,
                                  .cache_size = 200,
                                  .eps = kSvmTolerance,
                                  .C = c,
                                  .nr_weight = 2,
                                  .weight_label = classes.data(),
                                  .weight = weights_.data(),
                                  .shrinking = 1};
    const auto destroy = [](svm_model* model) { svm_free_and_destroy_model(&model); };
    const std::unique_ptr<svm_model, decltype(destroy)> model(svm_train(&problem, &parameter));

    Solution solution{std::vector<float>(size_), static_cast<float>(-model->rho[0])};
    for (int i = 0; i < model->l; ++i) {
      const double coefficient = model->sv_coef[0][i];
      solution.coefficients[model->sv_indices[i] - 1] = static_cast<float>(coefficient);
      if (std::abs(coefficient) >= c * weights_[coefficient > 0 ? 1 : 0])
        solution.is_bounded = true;
    }
    return solution;
  }

 private:
  void fill_kernel(float gamma) {
    std::vector<float> kernel(size_);
    for (std::size_t i = 0; i < size_; ++i) {
      gaussian_kernel(gamma, distances_.row(i), kernel);
      rows_.set(i, kernel, 1);
    }
    gamma_ = gamma;
  }

  std::size_t size_;
  bool has_matrix_;
  std::vector<double> labels_;
  ClassWeights weights_;
  SparseRows<svm_node> rows_;
  Matrix distances_;
  float gamma_ = -1;
};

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

/// Cortes and Vapnik 1995, with the Gaussian kernel, solved by LIBSVM (Chang and Lin 2011).
class Svm final : public StandardisedModel, public SharesWork {
 public:
  void declare(Options& options) override {
    options.add("c", c_, "Cost of a margin violation.").at_least(1e-12).at_most(1e12);
    options
        .add("gamma", gamma_,
             "The kernel is exp(-gamma d^2), on standardised columns; null for 1 / columns.")
        .above(0)
        .at_most(1e12);
  }

  /// Distances are computed once, and each kernel matrix once for all values of C.
  [[nodiscard]] Matrix score_settings(std::span<const Model* const> models, const TrainingSet& data,
                                      MatrixView test) const override {
    const Scaler scaler(data.features.view());
    const TrainingSet scaled{scaler.apply(data.features.view()), data.labels, data.weights};
    const std::vector<Kernel> kernels = scaled.labels.size() <= kMostRowsForDense
                                            ? solve_all<DenseSolver>(models, scaled)
                                            : solve_all<Problem>(models, scaled);

    const Points points(scaled.features);
    Matrix scores(models.size(), test.rows);
    constexpr std::size_t kBlock = 64;  // distances and kernel stay in the cache
    for_each_block(test.rows, kBlock, [&](std::size_t first, std::size_t count) {
      const Matrix distances =
          points.squared_distances(scaler.apply(test.slice_rows(first, count)).view());
      Matrix values(count, distances.columns());
      for (const Kernel& kernel : kernels) {
        gaussian_kernel(kernel.gamma, distances.values(), values.values());
        for (std::size_t i = 0; i < count; ++i) {
          for (std::size_t m = 0; m < kernel.models.size(); ++m) {
            scores(kernel.models[m], first + i) =
                sigmoid(precise_dot(kernel.coefficients.row(m), values.row(i)) + kernel.biases[m]);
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

  template <class Solver>
  static std::vector<Kernel> solve_all(std::span<const Model* const> models,
                                       const TrainingSet& data) {
    std::map<float, std::multimap<double, std::size_t>> by_gamma_and_c;
    for (std::size_t i = 0; i < models.size(); ++i) {
      const auto& svm = dynamic_cast<const Svm&>(*models[i]);
      by_gamma_and_c[svm.gamma_for(data)].emplace(svm.c_, i);
    }
    Solver problem(data);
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
    const Solution solution = Problem(data).solve(c_, gamma_for(data));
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
