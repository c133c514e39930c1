#include "models/neural/network.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "models/kernels.hpp"
#include "models/neural/training.hpp"
#include "models/problems.hpp"

namespace prodrome::test {
namespace {

using namespace models;

/// Two sequences of `steps` windows of three values, and parameters, all given by formulas. Layers
/// of 19 units take both whole vectors and a remainder on every instruction set.
struct Case {
  Case(const Architecture& architecture, std::size_t steps)
      : layers(layers_of(architecture)), parameters(layers.back().end()), inputs(2 * steps, 3) {
    for (std::size_t i = 0; i < parameters.size(); ++i) {
      parameters[i] = static_cast<float>(0.5 * std::sin(1.7 * static_cast<double>(i)));
    }
    for (std::size_t i = 0; i < inputs.values().size(); ++i) {
      inputs.values()[i] = static_cast<float>(std::cos(0.9 * static_cast<double>(i)));
    }
  }

  std::vector<Layer> layers;
  std::vector<float> parameters;
  Matrix inputs;
};

Case lstm_case() { return {{3, {19, 4}, {5}}, 4}; }
Case mlp_case() { return {{3, {}, {19, 5}}, 1}; }

// From torch.nn.LSTM and torch.nn.functional.linear of PyTorch 2.16, in double precision.
TEST(Network, OutputsMatchPyTorch) {
  const auto check = [](const Case& c, double first, double second) {
    Pass pass(c.layers, c.parameters);
    const std::span<const float> logits = pass.forward({c.inputs.view(), 2});
    EXPECT_NEAR(logits[0], first, 1e-6);
    EXPECT_NEAR(logits[1], second, 1e-6);
  };
  on_every_instruction_set([&] {
    check(lstm_case(), -0.40862885148217587, -0.4092727578209414);
    check(mlp_case(), -0.2889289909671565, -0.040903239754816155);
  });
}

void expect_gradient_matches_differences(Case c, float dropout) {
  // Larger weights than the formula's, so that the first layer's gradient is far above rounding.
  Random random(3);
  for (float& parameter : c.parameters) parameter = static_cast<float>(0.5 * random.normal());
  Pass pass(c.layers, c.parameters);
  const std::vector<float> by_logit = {1, -0.6F};
  const auto loss = [&] {
    Random same_mask(5);
    const std::span<const float> logits = pass.forward({c.inputs.view(), 2}, dropout, &same_mask);
    return std::inner_product(logits.begin(), logits.end(), by_logit.begin(), 0.0);
  };
  std::vector<float> gradient(c.parameters.size(), 99);
  loss();
  pass.backward(by_logit, gradient);

  constexpr float kStep = 2e-3F;
  for (const Layer& layer : c.layers) {
    double size = 0;
    double error = 0;
    for (std::size_t i = layer.offset; i < layer.end(); ++i) {
      const float original = c.parameters[i];
      c.parameters[i] = original + kStep;
      const double above = loss();
      c.parameters[i] = original - kStep;
      const double difference = (above - loss()) / (2 * kStep);
      c.parameters[i] = original;
      size = std::max(size, std::abs(difference));
      error = std::max(error, std::abs(difference - gradient[i]));
    }
    EXPECT_LT(error, 2e-3 * size) << "layer at " << layer.offset << ", dropout " << dropout;
  }
}

TEST(Network, GradientsMatchFiniteDifferences) {
  on_every_instruction_set([] {
    for (const float dropout : {0.0F, 0.25F}) {
      expect_gradient_matches_differences(lstm_case(), dropout);
      expect_gradient_matches_differences(mlp_case(), dropout);
    }
  });
}

TEST(Network, AdamMatchesPyTorch) {
  on_every_instruction_set([] {
    std::vector<float> weights(19, 1);
    std::vector<float> mean(19);
    std::vector<float> variance(19);
    float t = 0;
    for (const float gradient : {4.0F, -2.0F, 1.0F}) {  // clipped to half
      ++t;
      adam_update({0.1F / (1 - std::pow(kAdamBeta1, t)), 1 / (1 - std::pow(kAdamBeta2, t)), 0.5F},
                  std::vector(19, gradient), mean, variance, weights);
    }
    for (const float weight : weights) EXPECT_NEAR(weight, 0.8393233821389426, 1e-5);
  });
}

TEST(Network, HoldsOutTheLatestOfEachClassAndWhatOverlapsThem) {
  const Matrix windows(11, 1);
  const Sequences pairs{2, {0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 8, 9, 9, 10}};
  const std::vector<std::uint8_t> labels = {0, 0, 0, 0, 0, 1, 1, 1, 1, 1};
  const HoldoutSplit split = hold_out_latest({windows.view(), pairs, labels}, 0.2);
  EXPECT_EQ(split.held_out, (std::vector<std::size_t>{4, 9}));
  EXPECT_EQ(split.training, (std::vector<std::size_t>{0, 1, 2, 6, 7}));
  EXPECT_EQ(hold_out_latest({windows.view(), pairs, labels}, 0.1).training.size(), 10);
}

/// Sequences of six windows, each a rise, a dip and four of nothing in random order, and then one
/// more of nothing. Preictal ones have the rise before the dip.
TrainingSet ordered_events(std::size_t count, std::uint64_t seed) {
  Random random(seed);
  TrainingSet data{Matrix(count, 1), {}, std::vector<float>(count, 1), {7}, Matrix(3, 1)};
  data.windows(1, 0) = 1;
  data.windows(2, 0) = -1;
  for (std::size_t i = 0; i < count; ++i) {
    std::vector<std::size_t> rows = {1, 2, 0, 0, 0, 0};
    random.shuffle(rows);
    const bool rise_first =
        std::find(rows.begin(), rows.end(), 1) < std::find(rows.begin(), rows.end(), 2);
    data.labels.push_back(rise_first ? 1 : 0);
    rows.push_back(0);
    data.sequences.rows.insert(data.sequences.rows.end(), rows.begin(), rows.end());
  }
  return data;
}

TEST(Lstm, LearnsWhatOnlyTheOrderOfWindowsTells) {
  const TrainingSet unseen = ordered_events(200, 2);
  const auto auc_of = [&](const std::string& spec) {
    std::vector<float> scores(200);
    model(spec)
        ->fit(ordered_events(400, 1), Random(1))
        ->score_sequences({unseen.windows.view()}, unseen.sequences, scores);
    return pair_auc(scores, unseen.labels);
  };
  EXPECT_GT(auc_of(R"({"type": "lstm", "sequence_length": 7, "epochs": 20})"), 0.99);
  EXPECT_NEAR(auc_of(R"("random_forest")"), 0.5, 1e-9);
}

TEST(Lstm, AScoreDependsOnItsOwnSequenceOnly) {
  const auto lstm = model(R"({"type": "lstm", "sequence_length": 3, "epochs": 1})")
                        ->fit(shifted(100, 3, 1), Random(1));
  Matrix windows = shifted(100, 3, 2).features;
  const std::vector<float> before = scores_of(*lstm, windows);
  windows(63, 0) += 5;
  const std::vector<float> after = scores_of(*lstm, windows);
  for (std::size_t r = 0; r < 100; ++r) EXPECT_EQ(before[r] != after[r], r >= 63 && r <= 65) << r;
}

TEST(Mlp, StopsEarlyAndKeepsTheBestEpoch) {
  const TrainingSet noise =
      problem(200, 30, 1, [](std::span<float>, Random& random) { return random.uniform() < 0.5; });
  const auto fit = [&](const std::string& options) {
    return model(R"({"type": "mlp", "batch": 20, )" + options + "}")->fit(noise, Random(1));
  };
  EXPECT_GT(auc_on(*fit(R"("holdout": 0)"), noise), 0.99);
  const auto stopped = fit(R"("patience": 10)");
  EXPECT_LT(auc_on(*stopped, noise), 0.9);
  EXPECT_EQ(stopped->save(), fit(R"("patience": 100)")->save());
}

}  // namespace
}  // namespace prodrome::test
