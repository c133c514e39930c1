#include <algorithm>
#include <cmath>
#include <ctime>
#include <numeric>

#include "pipeline/commands/tables/plan/cost.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/core/parallel.hpp"
#include "validation/search_space.hpp"

namespace prodrome {
namespace {

constexpr double kFirstRows = 16;

/// About `share` of each label's windows, evenly spread, and at least four.
LabelledWindows thinned(const LabelledWindows& windows, double share) {
  std::vector<std::size_t> kept;
  for (const Label label : {Label::interictal, Label::preictal, Label::neither}) {
    const std::vector<std::size_t> rows = windows.rows_with(label);
    const auto count =
        std::clamp<std::size_t>(std::lround(share * static_cast<double>(rows.size())),
                                std::min<std::size_t>(4, rows.size()), rows.size());
    for (std::size_t i = 0; i < count; ++i) kept.push_back(rows[i * rows.size() / count]);
  }
  std::ranges::sort(kept);
  return windows.subset(kept);
}

/// Times one fit to noise, with one round of any tuning, and the scoring of a share of the rows.
double time_fit(FitOptions options, LabelledWindows windows, std::size_t columns, double tested) {
  options = {options.model,
             options.balance,
             {},
             options.selection,
             {options.tuning.model, options.tuning.selection, options.tuning.metric,
              TuningFolds::shuffled, 2}};
  Matrix noise(windows.windows.size(), columns);
  Random random(1);
  // The classes differ, since trees and solvers take far longer on pure noise than on features.
  const double shift = 5 / std::sqrt(columns);
  for (std::size_t r = 0; r < noise.rows(); ++r) {
    for (float& value : noise.row(r))
      value =
          static_cast<float>(random.uniform() + (windows.labels[r] == Label::preictal ? shift : 0));
  }
  const Study study{noise.view(), std::move(windows)};
  std::vector<std::size_t> test(
      std::lround(std::ceil(std::min(tested, 1.0) * static_cast<double>(noise.rows()))));
  std::iota(test.begin(), test.end(), 0);
  std::vector<float> scores(test.size());

  // Waiting threads would add to the processor time.
  const int threads = thread_limit();
  set_thread_limit(1);
  const std::clock_t start = std::clock();
  try {
    fit_model(TrainingData(study), options, random).score(study, test, scores);
  } catch (const Error& error) {
    // The real training may still succeed, and reports its own errors.
    log_debug(std::string("a fit for the estimate failed: ") + error.what());
  }
  const auto ticks = static_cast<double>(std::clock() - start + 1);
  set_thread_limit(threads);
  return ticks / CLOCKS_PER_SEC;
}

/// Continues timings at doubling sizes as a power of the rows. Fixed costs and chance distort the
/// power of small fits, so it is kept near 1.
double extrapolate(const std::vector<double>& timings, double rows) {
  const std::size_t last = timings.size() - 1;
  const std::size_t steps = std::min<std::size_t>(last, 2);
  const double power =
      last == 0 ? 0 : std::log2(timings[last] / timings[last - steps]) / static_cast<double>(steps);
  return timings[last] * std::pow(rows / kFirstRows / std::exp2(last), std::clamp(power, 0.6, 1.4));
}

/// How many of the fits that `time_fit` times go into one fold.
double fits_per_fold(const FitOptions& options, bool tunes, const LabelledWindows& training) {
  const TuningOptions& tuning = options.tuning;
  if (tunes ? tuning.on == TuningFolds::test : !options.calibration && !options.keep_inner_scores)
    return 1;
  const double folds = tuning.on == TuningFolds::shuffled
                           ? tuning.folds * tuning.repeats
                           : static_cast<double>(training.used_clusters().size());
  return std::max(1.0, (folds - (tunes ? 1 : 0)) *
                           static_cast<double>(std::max<std::size_t>(tuning.preictal.size(), 1)));
}

}  // namespace

Cost TrainingCosts::of(const Config& config, const LabelledWindows& windows, std::size_t columns,
                       std::optional<double> stated_s) {
  const double row_bytes = 4 * static_cast<double>(columns);
  Cost cost{0, row_bytes * static_cast<double>(windows.windows.size())};
  if (windows.windows.empty() || config.validation->objection(windows)) return cost;
  const std::vector<Split> splits = config.validation->splits(windows, Random(config.seed));
  const std::vector<int> blocks = splits.front().tested_blocks();
  if (blocks.empty()) return cost;

  // The middle fold stands for all.
  const Fold fold = splits.front().fold(blocks[blocks.size() / 2], windows);
  const auto folds = static_cast<double>(splits.size() * blocks.size());
  const LabelledWindows training = windows.subset(fold.training);
  const FitOptions options = config.fit_options();
  const auto [smaller, larger] =
      std::minmax({static_cast<double>(training.count(Label::preictal)),
                   static_cast<double>(training.count(Label::interictal))});
  const double rows = smaller + (options.balance == Balance::undersample ? smaller : larger);

  // A score takes about 32 bytes as text, and the cache holds a second copy.
  cost.disk_bytes = 64 * folds *
                    static_cast<double>(fold.test.size() +
                                        (options.keep_inner_scores ? fold.training.size() : 0));
  // A fit may hold ten copies of its rows, and up to 400 MB of values for pairs of rows.
  cost.thread_bytes = 10 * rows * row_bytes + std::min(8 * rows * rows, 4e8);
  cost.memory_bytes += 2 * cost.disk_bytes + cost.thread_bytes;

  const bool is_outside = !options.programs().empty();
  cost.core_s = stated_s.value_or(0);
  cost.is_estimated = stated_s || !is_outside;
  if (stated_s || is_outside || smaller == 0) return cost;

  const double groups =
      std::min<double>(options.ensemble.groups.value_or(1 << 30), std::ceil(larger / smaller));
  const double fits =
      folds * groups * fits_per_fold(options, SearchSpace(options).is_open, training);
  const double tested =
      static_cast<double>(fold.test.size()) / static_cast<double>(fold.training.size());
  cost.core_s = fits * fit_seconds(options, columns, rows, fits, [&](double fewer) {
                  return time_fit(options, thinned(training, fewer / rows), columns, tested);
                });
  return cost;
}

double TrainingCosts::fit_seconds(const FitOptions& options, std::size_t columns, double rows,
                                  double fits, const std::function<double(double)>& time_at) {
  const std::string family =
      Json(Json::Array{options.model.type(), options.selection.spec(), options.tuning.model,
                       options.tuning.selection, static_cast<int>(options.balance),
                       options.model->sequence_options().shuffled, columns})
          .dump();
  auto& known = timings_[family];
  const std::string settings = options.model.spec().dump();
  // Once the time is used up, the same type of model with other settings stands in.
  if (left_s_ <= 0 && !known.empty() && !known.contains(settings))
    return extrapolate(known.begin()->second, rows);
  std::vector<double>& timings = known[settings];
  // The rows double while a timing is short beside both the training and the time that is left.
  const auto next = [&] { return kFirstRows * std::exp2(timings.size()); };
  while (timings.empty() ||
         (next() <= rows &&
          timings.back() < std::min(fits * extrapolate(timings, rows) / 25, left_s_ / 8))) {
    timings.push_back(time_at(next()));
    left_s_ -= timings.back();
  }
  return extrapolate(timings, rows);
}

}  // namespace prodrome
