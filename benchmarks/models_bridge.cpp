// C entry points through which the benchmarks give the library the very arrays that the peers get.

#include <algorithm>
#include <numeric>

#include "models/grid.hpp"
#include "prodrome/core/parallel.hpp"
#include "prodrome/core/version.hpp"
#include "prodrome/models/selection.hpp"

using namespace prodrome;

namespace {

Sequences single_windows(std::size_t count) {
  Sequences sequences{1, std::vector<std::size_t>(count)};
  std::iota(sequences.rows.begin(), sequences.rows.end(), 0);
  return sequences;
}

TrainingSet training_set(const MatrixView& features, const std::uint8_t* labels) {
  set_thread_limit(1);
  return {gather_rows(features, single_windows(features.rows).rows),
          {labels, labels + features.rows},
          std::vector<float>(features.rows, 1)};
}

}  // namespace

extern "C" {

void limit(const char* name) { limit_instruction_set(name); }

Classifier* fit(const char* spec, const MatrixView* features, const std::uint8_t* labels,
                int seed) {
  const Choice<Model> model(Json::parse(spec));
  return model->fit(training_set(*features, labels), Random(seed)).release();
}

Classifier* load(const char* spec, const char* saved, int columns) {
  return Choice<Model>(Json::parse(spec))->load(Json::parse(saved), columns).release();
}

void score(const Classifier* classifier, const MatrixView* features, float* scores) {
  classifier->score(*features, {scores, features->rows});
}

void release(const Classifier* classifier) { delete classifier; }

void grid(const char* specs, const MatrixView* features, const std::uint8_t* labels,
          const MatrixView* test, float* scores) {
  const auto choices = read_choices<Model>(Json::parse(specs));
  std::vector<const Model*> settings(choices.size());
  for (std::size_t i = 0; i < choices.size(); ++i) settings[i] = &*choices[i];
  const Matrix result = models::score_grid(settings, training_set(*features, labels), {*test},
                                           single_windows(test->rows), Random(0));
  std::copy(result.values().begin(), result.values().end(), scores);
}

int choose(const char* spec, const MatrixView* features, const std::uint8_t* labels,
           std::size_t* columns) {
  const auto chosen =
      Choice<Selector>(Json::parse(spec))->select(training_set(*features, labels), Random(0));
  std::copy(chosen.begin(), chosen.end(), columns);
  return static_cast<int>(chosen.size());
}

}  // extern "C"
