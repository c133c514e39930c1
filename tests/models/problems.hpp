#pragma once

#include <functional>
#include <string>
#include <vector>

#include "prodrome/models/model.hpp"
#include "support/support.hpp"

namespace prodrome::test {

/// Standard normal values, labelled by `label(row)`, which may also change the row.
inline TrainingSet problem(std::size_t rows, std::size_t columns, std::uint64_t seed,
                           const std::function<bool(std::span<float>, Random&)>& label) {
  Random random(seed);
  TrainingSet data{Matrix(rows, columns), {}, std::vector<float>(rows, 1)};
  for (std::size_t i = 0; i < rows; ++i) {
    for (float& value : data.features.row(i)) value = static_cast<float>(random.normal());
    data.labels.push_back(label(data.features.row(i), random) ? 1 : 0);
  }
  return data;
}

/// Two even classes, two standard deviations apart in column 1 and alike in the others. No
/// classifier can beat an AUC of Φ(√2) = 0.921.
inline TrainingSet shifted(std::size_t rows, std::size_t columns, std::uint64_t seed) {
  return problem(rows, columns, seed, [](std::span<float> row, Random& random) {
    const bool preictal = random.uniform() < 0.5;
    if (preictal) row[1] += 2;
    return preictal;
  });
}

/// The label is whether columns 0 and 1 have the same sign, so neither says anything alone.
inline TrainingSet chequered(std::size_t rows, std::size_t columns, std::uint64_t seed) {
  return problem(rows, columns, seed,
                 [](std::span<float> row, Random&) { return row[0] * row[1] > 0; });
}

/// One column with the given values and labels.
inline TrainingSet one_column(const std::vector<float>& values, std::vector<std::uint8_t> labels) {
  TrainingSet data{Matrix(values.size(), 1), std::move(labels),
                   std::vector<float>(values.size(), 1)};
  std::copy(values.begin(), values.end(), data.features.values().begin());
  return data;
}

inline Choice<Model> model(const std::string& spec) { return Choice<Model>(Json::parse(spec)); }

inline std::vector<float> scores_of(const Classifier& classifier, const Matrix& features) {
  std::vector<float> scores(features.rows());
  classifier.score(features.view(), scores);
  return scores;
}

/// The share of preictal and interictal pairs that are in the right order.
inline double pair_auc(const std::vector<float>& scores, const std::vector<std::uint8_t>& labels) {
  std::vector<float> interictal;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    if (labels[i] == 0) interictal.push_back(scores[i]);
  }
  double right = 0;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    if (labels[i] == 0) continue;
    const float score = scores[i];
    for (const float other : interictal) right += score > other ? 1 : score == other ? 0.5 : 0;
  }
  return right / static_cast<double>(interictal.size() * (scores.size() - interictal.size()));
}

inline double auc_on(const Classifier& classifier, const TrainingSet& data) {
  return pair_auc(scores_of(classifier, data.features), data.labels);
}

}  // namespace prodrome::test
