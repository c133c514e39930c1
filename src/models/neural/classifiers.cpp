#include <algorithm>

#include "models/common.hpp"
#include "models/neural/training.hpp"
#include "models/saved.hpp"
#include "models/scaler.hpp"

namespace prodrome::models {
namespace {

constexpr int kMostUnits = 4096;
constexpr int kLongestSequence = 10'000;

/// The sequence that ends with each of `count` consecutive windows. Where there are too few before
/// it, the first is repeated.
Sequences consecutive(std::size_t count, std::size_t length) {
  Sequences sequences{length};
  for (std::size_t last = 0; last < count; ++last) {
    for (std::size_t back = length; back-- > 0;)
      sequences.rows.push_back(last - std::min(last, back));
  }
  return sequences;
}

class Network final : public Classifier {
 public:
  Network(std::vector<Layer> layers, std::vector<float> parameters, Scaler scaler,
          std::size_t length)
      : layers_(std::move(layers)),
        parameters_(std::move(parameters)),
        scaler_(std::move(scaler)),
        length_(length) {}

  void score(MatrixView features, std::span<float> scores) const override {
    score_sequences({features}, consecutive(features.rows, length_), scores);
  }

  void score_sequences(WindowsView windows, const Sequences& sequences,
                       std::span<float> scores) const override {
    constexpr std::size_t kBatch = 64;
    constexpr std::size_t kBatchesPerPass = 8;  // which share its buffers
    for_each_block(sequences.size(), kBatch * kBatchesPerPass,
                   [&](std::size_t first, std::size_t count) {
                     Pass pass(layers_, parameters_);
                     for (std::size_t done = 0; done < count; done += kBatch) {
                       score_batch(pass, windows.features, sequences, first + done,
                                   scores.subspan(first + done, std::min(kBatch, count - done)));
                     }
                   });
    check_scores(scores);
  }

  [[nodiscard]] Json save() const override {
    Json saved = Json::object({{"scaler", scaler_.save()}});
    saved["parameters"] = save_floats(parameters_);
    return saved;
  }

 private:
  void score_batch(Pass& pass, MatrixView windows, const Sequences& sequences, std::size_t first,
                   std::span<float> scores) const {
    std::vector<std::size_t> order;
    const std::size_t steps = layers_.front().is_recurrent ? sequences.length : 1;
    for (std::size_t step = sequences.length - steps; step < sequences.length; ++step) {
      for (std::size_t i = 0; i < scores.size(); ++i) order.push_back(sequences[first + i][step]);
    }
    std::vector<std::size_t> distinct = order;
    std::sort(distinct.begin(), distinct.end());
    distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
    for (std::size_t& row : order) {
      row = std::lower_bound(distinct.begin(), distinct.end(), row) - distinct.begin();
    }
    const Matrix inputs = scaler_.apply(gather_rows(windows, distinct).view());
    const std::span<const float> logits = pass.forward({inputs.view(), scores.size(), order});
    std::transform(logits.begin(), logits.end(), scores.begin(), sigmoid);
  }

  std::vector<Layer> layers_;
  std::vector<float> parameters_;
  Scaler scaler_;
  std::size_t length_;
};

class NeuralModel : public Model {
 public:
  [[nodiscard]] SequenceOptions sequence_options() const final { return sequences_; }

  [[nodiscard]] std::unique_ptr<Classifier> fit(const TrainingSet& data,
                                                Random random) const final {
    const bool has_sequences = !recurrent_.empty() && !data.sequences.rows.empty();
    const Sequences sequences =
        has_sequences ? data.sequences : consecutive(data.labels.size(), sequences_.length);
    const MatrixView windows = has_sequences ? data.windows.view() : data.features.view();
    Scaler scaler(windows);
    std::vector<Layer> layers = layers_of({windows.columns, recurrent_, dense_});
    std::vector<float> parameters =
        train_network(layers, {scaler.apply(windows).view(), sequences, data.labels, data.weights},
                      training_, random);
    return std::make_unique<Network>(std::move(layers), std::move(parameters), std::move(scaler),
                                     sequences_.length);
  }

  [[nodiscard]] std::unique_ptr<Classifier> load(const Json& saved,
                                                 std::size_t columns) const final {
    const std::vector<Layer> layers = layers_of({columns, recurrent_, dense_});
    return std::make_unique<Network>(layers, load_floats(saved, "parameters", layers.back().end()),
                                     Scaler(saved.at("scaler"), columns), sequences_.length);
  }

 protected:
  std::vector<int> recurrent_;
  std::vector<int> dense_;
  SequenceOptions sequences_;
  TrainingOptions training_;
};

class Mlp final : public NeuralModel {
 public:
  Mlp() {
    dense_ = {100};
    training_ = {.epochs = 200, .batch = 200, .l2 = 1e-4};
  }

  void declare(Options& options) override {
    options.add("layers", dense_, "Units in each hidden ReLU layer.")
        .at_least(1)
        .at_most(kMostUnits);
    training_.declare(options);
  }
};

/// Hochreiter and Schmidhuber 1997.
class Lstm final : public NeuralModel {
 public:
  Lstm() {
    recurrent_ = {32};
    dense_ = {30};
    sequences_.length = 10;
    training_ = {.epochs = 50, .patience = 5};
  }

  void declare(Options& options) override {
    options.add("layers", recurrent_, "Units in each LSTM layer.").at_least(1).at_most(kMostUnits);
    options.add("dense", dense_, "Units in each ReLU layer after them.")
        .at_least(1)
        .at_most(kMostUnits);
    options
        .add("sequence_length", sequences_.length, "Windows that the network reads for one score.")
        .at_least(1)
        .at_most(kLongestSequence);
    options.add("max_gap", sequences_.max_gap,
                "A sequence does not reach back over a longer time without windows. It repeats "
                "its oldest window instead.");
    options.add("shuffled_sequences", sequences_.shuffled,
                "Build disjoint sequences from random windows of one class, in test data too. "
                "That needs the test labels, so the results are flagged.");
    training_.declare(options);
    options.check([this] {
      if (recurrent_.empty())
        throw UsageError("\"layers\" is empty", "Give at least one, such as [32].");
    });
  }
};

}  // namespace

std::unique_ptr<Model> make_mlp() { return std::make_unique<Mlp>(); }
std::unique_ptr<Model> make_lstm() { return std::make_unique<Lstm>(); }

}  // namespace prodrome::models
