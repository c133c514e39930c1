// The times here are roughly nanoseconds on an AMD EPYC (Zen 5). `scripts/benchmark papers` sets
// them against timed runs. How long a solver or an early stop takes depends on the data.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "models/svm/solver.hpp"
#include "pipeline/commands/tables/plan/cost.hpp"
#include "validation/search_space.hpp"

namespace prodrome {
namespace {

/// One fit, and the scoring that follows it.
struct Problem {
  double rows = 0;
  double columns = 0;
  double test_rows = 0;
};

struct Work {
  double nanoseconds = 0;
  double bytes = 0;

  void add(const Work& other, double times = 1) {
    nanoseconds += times * other.nanoseconds;
    bytes = std::max(bytes, other.bytes);
  }
};

Work forest(const Json& spec, const Problem& p) {
  const double depth =
      std::min(spec.get_optional<double>("max_depth").value_or(99), std::log2(p.rows + 2));
  const double tried =
      spec.get_optional<double>("columns_per_split").value_or(std::sqrt(p.columns));
  return {15 * p.rows * p.columns +
              spec.get<double>("trees") * depth * (p.rows * (2.5 * tried + 5) + 4 * p.test_rows),
          5 * p.rows * p.columns};
}

Work boosting(const Json& spec, const Problem& p) {
  const double depth = spec.get_optional<double>("max_depth").value_or(6);
  const double nodes =
      std::min(spec.at("growth") == "leaf_wise" ? 60 : std::exp2(depth), p.rows / 40);
  const double per_column = 0.45 * p.rows * (1 + 0.3 * depth) + 150 * nodes;
  return {15 * p.rows * p.columns +
              spec.get<double>("trees") *
                  (p.columns * per_column + depth * (8 * p.rows + 4 * p.test_rows)),
          2 * p.rows * p.columns + 200 * p.rows};
}

/// `settings` share their distances.
Work svm(const Problem& p, double settings) {
  const bool keeps_distances = p.rows <= models::kMostRowsForDistances;
  const double squares = p.rows <= models::kMostRowsForKernel ? 2 : keeps_distances ? 1 : 0;
  const double per_pair = keeps_distances ? 0.6 + 0.025 * p.columns + 0.7 * settings
                                          : settings * (0.5 + 0.015 * p.columns);
  return {p.rows * (p.rows * per_pair + p.test_rows * (0.03 * p.columns + 0.3 * settings)),
          12 * p.rows * p.columns + 4 * p.rows * p.rows * squares};
}

Work network(const Choice<Model>& model, const Problem& p) {
  const Json& spec = model.spec();
  const bool is_recurrent = model.type() == "lstm";
  double weights = 0;
  double inputs = p.columns;
  for (const double units : spec.get_vector<double>("layers")) {
    weights += is_recurrent ? 4 * units * (inputs + units) : units * inputs;
    inputs = units;
  }
  const SequenceOptions sequences = model->sequence_options();
  const double trained = p.rows * (1 - spec.get<double>("holdout"));
  const double examples = sequences.shuffled ? trained / sequences.length : trained;
  const double epochs =
      spec.get<double>("holdout") == 0
          ? spec.get<double>("epochs")
          : std::min(spec.get<double>("epochs"), 3 * spec.get<double>("patience"));
  const double steps = std::ceil(examples / spec.get<double>("batch"));
  const double tested =
      sequences.shuffled ? p.test_rows : p.test_rows * (1 + 0.3 * sequences.length);
  return {weights * (epochs * (0.11 * examples * sequences.length + 2 * steps) + 0.04 * tested),
          12 * p.rows * p.columns + 24 * weights};
}

Work one_model(const Choice<Model>& model, const Problem& p) {
  const std::string& type = model.type();
  const double values = p.rows * p.columns;
  if (type == "random_forest") return forest(model.spec(), p);
  if (type == "gradient_boosting") return boosting(model.spec(), p);
  if (type == "svm") return svm(p, 1);
  if (type == "lstm" || type == "mlp") return network(model, p);
  if (type == "knn") return {p.test_rows * p.rows * (0.04 * p.columns + 3), 12 * values};
  if (type == "adaboost")
    return {values * (15 + 2.5 * model.spec().get<double>("trees")), 5 * values};
  if (type == "linear_svm" || type == "logistic")
    return {(model.spec().at("penalty") == "l1" ? 1800 : 300) * values, 40 * values};
  return {(type == "threshold_ranking" || type == "naive_bayes" ? 8 : 60) * values +
              p.test_rows * p.columns,
          5 * values};
}

Work all_models(std::span<const Choice<Model>> models, const Problem& p) {
  if (models.front().type() == "svm") return svm(p, static_cast<double>(models.size()));
  Work work;
  for (const Choice<Model>& model : models) work.add(one_model(model, p));
  return work;
}

/// Sets `p.columns` to about as many as it keeps.
Work selection(const Choice<Selector>& selector, Problem& p) {
  if (!selector) return {};
  const Json& spec = selector.spec();
  const double values = p.rows * p.columns;
  const double kept = std::min(p.columns, spec.get_optional<double>("columns").value_or(60));
  Work work{values * (selector.type() == "correlation_based" ? 150 : 20 + 0.4 * kept), 6 * values};
  if (selector.type() == "recursive_elimination") {
    const Choice<Model> ranking(spec.at("model"));
    for (; p.columns > kept; p.columns -= std::max(1.0, spec.get<double>("step") * p.columns))
      work.add(one_model(ranking, {p.rows, p.columns, 0}));
  }
  p.columns = kept;
  return work;
}

/// The windows on one side of a fold.
struct Counts {
  double preictal = 0;
  double interictal = 0;
  double windows = 0;
  double seizures = 0;

  void add(const Counts& other) {
    *this = {preictal + other.preictal, interictal + other.interictal, windows + other.windows,
             seizures + other.seizures};
  }
  [[nodiscard]] Counts times(double share) const {
    return {share * preictal, share * interictal, share * windows, share * seizures};
  }
};

std::vector<Counts> counts_by_block(const Split& split, const LabelledWindows& windows) {
  std::vector<Counts> counts(std::ranges::max(split.block_of) + 1);
  const std::vector<std::size_t> sizes = windows.preictal_counts();
  for (std::size_t row = 0; row < split.block_of.size(); ++row) {
    if (split.block_of[row] < 0) continue;
    Counts& own = counts[split.block_of[row]];
    ++own.windows;
    own.interictal += windows.labels[row] == Label::interictal ? 1 : 0;
    if (windows.labels[row] != Label::preictal) continue;
    ++own.preictal;
    own.seizures += 1 / static_cast<double>(sizes[windows.cluster_of[row]]);
  }
  return counts;
}

/// Follows what `cross_validate` does.
class Folds {
 public:
  Folds(const Config& config, double columns)
      : options_(config.fit_options()), space_(options_), columns_(columns) {}

  [[nodiscard]] Work of(const Counts& training, const Counts& test) const {
    Work work = fit(training, test.windows, false);
    const bool on_test = options_.tuning.on == TuningFolds::test;
    if (space_.is_open && on_test) work.add(fit(training, test.preictal + test.interictal, true));
    const bool tunes = space_.is_open && !on_test;
    if (!tunes && !options_.calibration && !options_.keep_inner_scores) return work;
    const bool is_shuffled = options_.tuning.on == TuningFolds::shuffled;
    const double folds = is_shuffled ? options_.tuning.folds : std::round(training.seizures);
    if (folds < 2) return work;
    work.add(fit(training.times(1 - 1 / folds), training.windows / folds, tunes),
             folds * (is_shuffled ? options_.tuning.repeats : 1) *
                 static_cast<double>(1 + options_.tuning.preictal.size()));
    return work;
  }

 private:
  /// With every setting, or with one.
  [[nodiscard]] Work fit(const Counts& training, double test_rows, bool every_setting) const {
    const double smaller = std::min(training.preictal, training.interictal);
    const double larger = std::max(training.preictal, training.interictal);
    if (smaller == 0) return {};
    const bool undersamples = options_.balance == Balance::undersample;
    const double groups = undersamples
                              ? std::min<double>(options_.ensemble.groups.value_or(1 << 30),
                                                 std::ceil(larger / smaller))
                              : 1;
    Problem p{undersamples ? 2 * smaller : smaller + larger, columns_, test_rows};
    Work work = selection(options_.selection, p);
    if (options_.selection && options_.selection->on_test()) work.nanoseconds = 0;
    std::vector<int> sizes =
        every_setting && options_.selection ? options_.selection->sizes() : std::vector<int>();
    // From the second size on, most settings drop out after a few folds.
    const double share = sizes.size() > 1 ? 0.5 : 1;
    if (sizes.empty()) sizes.push_back(static_cast<int>(p.columns));
    const std::span<const Choice<Model>> models(space_.models);
    for (const int size : sizes) {
      p.columns = size;
      work.add(all_models(every_setting ? models : models.subspan(models.size() / 2, 1), p),
               share * groups);
      work.add({100 * training.windows + 2 * p.rows * p.columns * groups});
    }
    return work;
  }

  FitOptions options_;
  SearchSpace space_;
  double columns_;
};

}  // namespace

Cost training_cost(const Config& config, const LabelledWindows& windows, double columns) {
  const auto rows = static_cast<double>(windows.windows.size());
  const double matrix_bytes = 4 * rows * columns;
  if (rows == 0 || config.validation->objection(windows))
    return {1e-9 * matrix_bytes, matrix_bytes};
  const Folds folds(config, columns);
  Work work;
  double roles = 1;
  double scores = 0;
  for (const Split& split : config.validation->splits(windows, Random(config.seed))) {
    const std::vector<Counts> counts = counts_by_block(split, windows);
    for (const int block : split.tested_blocks()) {
      Counts training;
      for (int other = 0; other < (split.past_only ? block : std::ssize(counts)); ++other) {
        if (other != block) training.add(counts[other]);
      }
      work.add(folds.of(training, counts[block]));
      ++roles;
      scores +=
          counts[block].windows + (config.alarms->needs_inner_scores() ? training.windows : 0);
    }
  }
  // The cache holds a second copy.
  const double written_bytes = 4 * rows * roles + 32 * scores;
  return {1e-9 * (work.nanoseconds + 3 * matrix_bytes + 30 * written_bytes),
          matrix_bytes + 3 * written_bytes + work.bytes, work.bytes, 2 * written_bytes};
}

double scoring_seconds(const Config& config, const LabelledWindows& windows, std::size_t rules) {
  const double scores = static_cast<double>(windows.windows.size()) * config.validation->runs;
  return 1e-9 * scores * (2500 + 15 * static_cast<double>(rules));
}

}  // namespace prodrome
