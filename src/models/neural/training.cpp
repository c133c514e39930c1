#include "models/neural/training.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "models/common.hpp"
#include "models/kernels.hpp"

#ifdef __SSE__
#include <xmmintrin.h>
#endif

namespace prodrome::models {
namespace {

/// Vanishing gradients and Adam's decaying moments end as subnormal numbers, on which x86
/// processors are a hundred times slower. While this lives, the thread rounds them to zero.
class FlushSubnormals {
 public:
#ifdef __SSE__
  FlushSubnormals() { _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON); }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;
  ~FlushSubnormals() { _MM_SET_FLUSH_ZERO_MODE(before_); }

 private:
  unsigned before_ = _MM_GET_FLUSH_ZERO_MODE();
#endif
};

double cross_entropy(double logit, std::uint8_t label) {
  return softplus(label == 1 ? -logit : logit);
}

class Trainer {
 public:
  Trainer(std::span<const Layer> layers, const Examples& examples, const TrainingOptions& options,
          Random random)
      : layers_(layers),
        examples_(examples),
        options_(options),
        parameters_(initial_parameters(layers, random.fork("weights"))),
        gradient_(parameters_.size()),
        mean_(parameters_.size()),
        variance_(parameters_.size()),
        pass_(layers, parameters_),
        random_(random.fork("batches")) {}

  [[nodiscard]] const std::vector<float>& parameters() const { return parameters_; }

  void run_epoch(std::vector<std::size_t> order) {
    random_.shuffle(order);
    for_each_batch(order, [&](std::span<const std::size_t> chosen) { step(chosen); });
  }

  double loss(std::span<const std::size_t> held_out) {
    double sum = 0;
    for_each_batch(held_out, [&](std::span<const std::size_t> chosen) {
      const std::span<const float> logits = pass_.forward(gather(chosen));
      for (std::size_t i = 0; i < chosen.size(); ++i) {
        sum += examples_.weights[chosen[i]] * cross_entropy(logits[i], examples_.labels[chosen[i]]);
      }
    });
    return sum;
  }

 private:
  template <class Work>
  void for_each_batch(std::span<const std::size_t> all, Work work) const {
    for (std::size_t first = 0; first < all.size(); first += options_.batch) {
      work(all.subspan(first, std::min<std::size_t>(options_.batch, all.size() - first)));
    }
  }

  Batch gather(std::span<const std::size_t> chosen) {
    inputs_.reshape(examples_.sequences.length * chosen.size(), examples_.windows.columns);
    for (std::size_t r = 0; r < inputs_.rows(); ++r) {
      const std::size_t window = examples_.sequences[chosen[r % chosen.size()]][r / chosen.size()];
      std::copy_n(examples_.windows.row(window).begin(), inputs_.columns(), inputs_.row(r).begin());
    }
    return {inputs_.view(), chosen.size()};
  }

  void step(std::span<const std::size_t> chosen) {
    const auto size = static_cast<float>(chosen.size());
    const std::span<const float> logits =
        pass_.forward(gather(chosen), static_cast<float>(options_.dropout), &random_);
    std::vector<float> by_logit(chosen.size());
    for (std::size_t i = 0; i < chosen.size(); ++i) {
      const float error = sigmoid(logits[i]) - static_cast<float>(examples_.labels[chosen[i]]);
      by_logit[i] = examples_.weights[chosen[i]] * error / size;
    }
    pass_.backward(by_logit, gradient_);
    if (options_.l2 > 0) add_penalty(static_cast<float>(options_.l2) / size);

    const double norm = std::sqrt(sum_of_squares(gradient_));
    if (!std::isfinite(norm)) {
      throw Error("the network's training diverged", "Lower its learning_rate, or set clip_norm.");
    }
    const double limit = options_.clip_norm.value_or(norm);
    ++steps_;
    adam_update({static_cast<float>(options_.learning_rate / (1 - std::pow(kAdamBeta1, steps_))),
                 static_cast<float>(1 / (1 - std::pow(kAdamBeta2, steps_))),
                 static_cast<float>(norm > limit ? limit / norm : 1)},
                gradient_, mean_, variance_, parameters_);
  }

  /// The gradient of `factor` / 2 times the squared weights. Biases go free.
  void add_penalty(float factor) {
    const auto add = [&](std::size_t begin, std::size_t end) {
      add_scaled(factor, std::span(parameters_).subspan(begin, end - begin),
                 std::span(gradient_).subspan(begin, end - begin));
    };
    for (const Layer& layer : layers_) {
      add(layer.offset, layer.bias_offset());
      add(layer.recurrent_offset(), layer.end());
    }
  }

  std::span<const Layer> layers_;
  const Examples& examples_;
  const TrainingOptions& options_;
  std::vector<float> parameters_;
  std::vector<float> gradient_;
  std::vector<float> mean_;
  std::vector<float> variance_;
  double steps_ = 0;
  Pass pass_;
  Random random_;
  Matrix inputs_;
};

}  // namespace

void TrainingOptions::declare(Options& options) {
  options.add("epochs", epochs, "Most passes over the training examples.").at_least(1).at_most(1e6);
  options.add("batch", batch, "Examples per step of Adam.").at_least(1);
  options.add("learning_rate", learning_rate, "Adam's step size.").above(0).at_most(1);
  options.add("l2", l2, "Penalty on the squared weights, like scikit-learn's alpha.")
      .at_least(0)
      .at_most(1e6);
  options.add("dropout", dropout, "Share of each hidden layer's output that is zeroed in training.")
      .at_least(0)
      .at_most(0.95);
  options
      .add("clip_norm", clip_norm, "A longer gradient is scaled down to this; null for no limit.")
      .above(0);
  options
      .add("holdout", holdout,
           "Latest share of each class that is kept aside to choose the best epoch; 0 trains on "
           "everything for all epochs.")
      .at_least(0)
      .at_most(0.5);
  options.add("patience", patience, "Epochs without a lower held-out loss before training stops.")
      .at_least(1);
}

HoldoutSplit hold_out_latest(const Examples& examples, double share) {
  std::array<std::vector<std::size_t>, 2> classes;
  for (std::size_t i = 0; i < examples.labels.size(); ++i) classes[examples.labels[i]].push_back(i);

  HoldoutSplit split;
  std::vector<bool> is_held(examples.windows.rows);
  bool has_both = true;
  for (std::vector<std::size_t>& members : classes) {
    const auto count = static_cast<std::size_t>(share * static_cast<double>(members.size()));
    has_both = has_both && count > 0;
    for (const std::size_t i : std::span(members).last(count)) {
      split.held_out.push_back(i);
      for (const std::size_t window : examples.sequences[i]) is_held[window] = true;
    }
  }
  for (std::vector<std::size_t>& members : classes) {
    std::erase_if(members, [&](std::size_t i) {
      const std::span<const std::size_t> windows = examples.sequences[i];
      return std::any_of(windows.begin(), windows.end(), [&](std::size_t w) { return is_held[w]; });
    });
    has_both = has_both && !members.empty();
    split.training.insert(split.training.end(), members.begin(), members.end());
  }
  if (has_both) return split;

  split = {std::vector<std::size_t>(examples.labels.size()), {}};
  std::iota(split.training.begin(), split.training.end(), 0);
  return split;
}

std::vector<float> train_network(std::span<const Layer> layers, const Examples& examples,
                                 const TrainingOptions& options, Random random) {
  [[maybe_unused]] const FlushSubnormals flush;
  const HoldoutSplit split = hold_out_latest(examples, options.holdout);
  Trainer trainer(layers, examples, options, random);
  std::vector<float> best;
  double least_loss = std::numeric_limits<double>::infinity();
  for (int epoch = 0, stale = 0; epoch < options.epochs && stale < options.patience; ++epoch) {
    trainer.run_epoch(split.training);
    if (split.held_out.empty()) continue;
    const double loss = trainer.loss(split.held_out);
    stale = loss < least_loss ? 0 : stale + 1;
    if (stale > 0) continue;
    least_loss = loss;
    best = trainer.parameters();
  }
  return best.empty() ? trainer.parameters() : best;
}

}  // namespace prodrome::models
