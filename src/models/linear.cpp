#include <linear.h>

#include <cstdlib>
#include <mutex>
#include <numeric>

#include "models/common.hpp"
#include "models/newton.hpp"
#include "models/saved.hpp"
#include "models/scaler.hpp"
#include "models/svm/l1_newton.hpp"

namespace prodrome::models {
namespace {

class Hyperplane final : public Classifier {
 public:
  Hyperplane(std::vector<float> weights, float bias) : weights_(std::move(weights)), bias_(bias) {}

  void score(MatrixView features, std::span<float> scores) const override {
    for (std::size_t r = 0; r < features.rows; ++r) {
      scores[r] = sigmoid(std::inner_product(weights_.begin(), weights_.end(),
                                             features.row(r).begin(), double{bias_}));
    }
  }

  [[nodiscard]] Json save() const override {
    return Json::object({{"weights", weights_}, {"bias", bias_}});
  }

  [[nodiscard]] std::vector<double> importances() const override {
    std::vector<double> sizes(weights_.begin(), weights_.end());
    for (double& size : sizes) size = std::abs(size);
    return shares(std::move(sizes));
  }

 private:
  std::vector<float> weights_;
  float bias_;
};

enum class Penalty { l1, l2 };

/// A linear classifier with the objectives of LIBLINEAR (Fan et al. 2008), solved in the primal.
class Linear final : public StandardisedModel {
 public:
  Linear(int l1_solver, int l2_solver) : l1_solver_(l1_solver), l2_solver_(l2_solver) {}

  [[nodiscard]] bool has_importances() const override { return true; }

  void declare(Options& options) override {
    StandardisedModel::declare(options);
    options.add("c", c_, "Weight of the loss against the penalty; smaller is more regularised.")
        .at_least(1e-12)
        .at_most(1e12);
    options.add_enum("penalty", penalty_, {"l1", "l2"},
                     "Norm of the weights that is penalised; l1 sets some of them to zero.");
    options.add("tolerance", tolerance_, "Relative size of the gradient at which the solver stops.")
        .above(0)
        .below(1);
    if (l2_solver_ != L2R_LR) return;
    options.add("free_bias", free_bias_,
                "Leave the bias out of the penalty, as scikit-learn does. Otherwise the scores of "
                "a rare class are too high as probabilities.");
    options.check([this] {
      if (free_bias_ && penalty_ == Penalty::l1)
        throw UsageError("free_bias needs the l2 penalty", "Leave out one of the two.");
    });
  }

 private:
  [[nodiscard]] std::unique_ptr<Classifier> fit_standardised(const TrainingSet& data,
                                                             Random random) const override {
    const std::vector<double> solved = solve(data, random);
    return std::make_unique<Hyperplane>(std::vector<float>(solved.begin(), solved.end() - 1),
                                        static_cast<float>(solved.back()));
  }

  [[nodiscard]] int solver() const { return penalty_ == Penalty::l1 ? l1_solver_ : l2_solver_; }

  /// The weights, and last the bias.
  [[nodiscard]] std::vector<double> solve(const TrainingSet& data, Random random) const {
    // Before version 2.40, LIBLINEAR cannot free the bias.
    if (free_bias_) return logistic_with_free_bias(data, c_, tolerance_);
    // LIBLINEAR's L1 solver is several times slower at these sizes; see docs/performance.md.
    if (solver() == L1R_L2LOSS_SVC && suits_l1_newton(data.labels.size(), data.features.columns()))
      return l1_svm_by_newton(data, c_, tolerance_);
    return by_liblinear(data, random);
  }

  [[nodiscard]] std::vector<double> by_liblinear(const TrainingSet& data, Random random) const {
    static std::once_flag silenced;
    std::call_once(silenced, set_print_string_function, [](const char*) {});

    const std::size_t columns = data.features.columns();
    std::vector<feature_node> nodes;
    nodes.reserve(data.labels.size() * (columns + 2));
    std::vector<feature_node*> rows;
    // With these two labels, a positive decision value is preictal whatever the order of the rows.
    std::vector<double> labels;
    for (std::size_t i = 0; i < data.labels.size(); ++i) {
      rows.push_back(nodes.data() + nodes.size());
      labels.push_back(data.labels[i] == 1 ? 1 : -1);
      int index = 0;
      for (const float value : data.features.row(i)) nodes.push_back({++index, value});
      nodes.insert(nodes.end(), {{++index, 1}, {-1, 0}});  // the bias, and the row's end
    }
    std::array classes = {-1, 1};
    ClassWeights weights = mean_weights(data);
    const problem task{static_cast<int>(labels.size()), static_cast<int>(columns + 1),
                       labels.data(), rows.data(), 1};
    parameter settings{solver(), tolerance_, c_, 2, classes.data(), weights.data()};
#if LIBLINEAR_VERSION >= 240
    settings.regularize_bias = 1;  // as the versions without this field always do
#endif

    // The L1 solvers shuffle with the process-wide rand(), so only one may run at a time.
    static std::mutex rand_mutex;
    std::unique_lock lock(rand_mutex, std::defer_lock);
    if (penalty_ == Penalty::l1) {
      lock.lock();
      std::srand(static_cast<unsigned>(random.next()));
    }
    const auto destroy = [](model* solved) { free_and_destroy_model(&solved); };
    const std::unique_ptr<model, decltype(destroy)> solved(train(&task, &settings));
    return {solved->w, solved->w + columns + 1};
  }

  [[nodiscard]] std::unique_ptr<Classifier> load_standardised(const Json& saved,
                                                              std::size_t columns) const override {
    return std::make_unique<Hyperplane>(load_floats(saved, "weights", columns),
                                        saved.get<float>("bias"));
  }

  int l1_solver_;
  int l2_solver_;
  double c_ = 1;
  Penalty penalty_ = Penalty::l2;
  double tolerance_ = 1e-3;
  bool free_bias_ = false;
};

}  // namespace

std::unique_ptr<Model> make_linear_svm() {
  return std::make_unique<Linear>(L1R_L2LOSS_SVC, L2R_L2LOSS_SVC);
}

std::unique_ptr<Model> make_logistic() { return std::make_unique<Linear>(L1R_LR, L2R_LR); }

}  // namespace prodrome::models
