#include "prodrome/validation/cross_validation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "prodrome/core/log.hpp"
#include "prodrome/core/parallel.hpp"
#include "validation/checked_scores.hpp"
#include "validation/examples.hpp"
#include "validation/trials.hpp"

namespace prodrome {
namespace {

/// What a run's folds share.
struct Run {
  Split split;
  SearchSpace space;
  Random random;
  /// The study's windows, as far back as their sequences reach.
  const LabelledWindows& reaching;
};

struct Task {
  std::size_t run = 0;
  int block = 0;
  int number = 0;
  Json report;
  std::vector<std::string> notes;
  std::vector<std::size_t> selected;
  std::vector<double> importances;
  FoldRecord record;
  int windows_per_decision = 1;
  bool looks_ahead = false;
};

/// The one place where test rows help to choose anything. Each use adds its flag.
void choose_on_test(const Study& study, const FitOptions& options, Run& run,
                    CrossValidation& result) {
  const TrainingData everything(study);
  const auto select = [&](Selection& selection) {
    if (!selection.selector || !selection.selector->on_test()) return;
    selection.ranking =
        ranking_of(selection, BalancedData(everything, options, run.random.fork("all")));
    result.flags.add(Flag::selected_on_test);
  };
  select(run.space.setting.selection);
  if (!run.space.is_open) return;
  for (Selection& selection : run.space.selections) select(selection);
  if (options.tuning.on != TuningFolds::test) return;

  const Trials trials(everything, run.split, run.space.longest_sequence(), options, run.random);
  if (!trials.can_judge()) return;
  log_info("trying the settings on the test folds");
  run.space.setting = trials.best(run.space);
  run.space.is_open = false;
  result.settings_tried = run.space.setting.tuned.get<int>("settings_tried");
  result.flags.add(Flag::tuned_on_test);
  if (run.space.setting.size || !options.tuning.selection.members().empty()) {
    result.flags.add(Flag::selected_on_test);
  }
}

void run_fold(const Study& study, const Run& run, const FitOptions& options, Task& task,
              RunScores& result) {
  Fold fold = run.split.fold(task.block, run.reaching);
  const Random random = run.random.fork(task.block);
  const auto& windows = study.windows.windows;
  task.report = Json::object({{"run", task.run + 1},
                              {"fold", task.number},
                              {"test_start", windows[fold.test.front()].start_s},
                              {"test_end", windows[fold.test.back()].end_s},
                              {"test_windows", fold.test.size()}});
  task.record = {static_cast<int>(task.run) + 1, task.number, std::vector<Role>(windows.size())};
  for (const std::size_t row : fold.training) task.record.roles[row] = Role::training;
  for (const std::size_t row : fold.test) task.record.roles[row] = Role::test;
  FittedModel fitted;
  try {
    fitted = fit_model(TrainingData(study, fold.training), run.space, options, random);
  } catch (const OneClassError& error) {
    task.report["not_scored"] = error.what();
    task.notes.push_back(fmt::format("its time is not scored: {}", error.what()));
    return;
  }
  const Json report = fitted.report(study);
  for (const auto& [key, value] : report.members()) task.report[key] = value;
  task.notes = fitted.notes;
  task.record.artifact_limit = fitted.artifact_limit;
  if (!fitted.inner_scores.empty()) {
    task.record.inner_scores.assign(windows.size(), std::numeric_limits<float>::quiet_NaN());
    for (std::size_t i = 0; i < fold.training.size(); ++i) {
      task.record.inner_scores[fold.training[i]] = fitted.inner_scores[i];
    }
  }
  const SequenceOptions sequences = fitted.model->sequence_options();
  if (sequences.shuffled) task.windows_per_decision = sequences.length;
  task.selected = fitted.columns;
  task.importances = fitted.importances(study.features.columns);

  std::vector<float> scores(fold.test.size());
  task.looks_ahead = score_and_check(fitted, study, fold.test, scores, random.fork("test"));
  for (std::size_t i = 0; i < scores.size(); ++i) {
    const std::size_t row = fold.test[i];
    result.scores[row] = scores[i];
    result.fold_of[row] = task.number;
    result.is_artifact[row] =
        fitted.artifact_limit && fitted.is_artifact(study.artifacts.peaks[row]);
  }
}

/// Means over the folds that were fitted.
void summarise_columns(const std::vector<Task>& tasks, std::size_t columns,
                       CrossValidation& result) {
  double fitted = 0;
  for (const Task& task : tasks) {
    if (task.report.find("not_scored") == nullptr) ++fitted;
    if (!task.selected.empty()) result.selected_share.resize(columns);
    for (const std::size_t column : task.selected) ++result.selected_share[column];
    if (!task.importances.empty()) result.importances.resize(columns);
    for (std::size_t c = 0; c < task.importances.size(); ++c)
      result.importances[c] += task.importances[c];
  }
  for (double& sum : result.selected_share) sum /= fitted;
  for (double& sum : result.importances) sum /= fitted;
}

}  // namespace

CrossValidation cross_validate(const Study& study, const Protocol& protocol, FitOptions options,
                               Random random) {
  const std::size_t rows = study.windows.windows.size();
  CrossValidation result;
  result.flags = protocol.flags(study.windows);
  if (study.windows.thinned) result.flags.add(Flag::subsampled_test);
  const SearchSpace space(options);
  const SequenceOptions longest = space.longest_sequence();
  if (longest.shuffled) result.flags.add(Flag::test_input_uses_labels);
  const LabelledWindows reaching = with_history(study.windows, longest);

  std::vector<Run> runs;
  std::vector<Task> tasks;
  for (Split& split : protocol.splits(study.windows, random)) {
    const std::size_t i = runs.size();
    runs.push_back({std::move(split), space, random.fork(i), reaching});
    options.interleaved = !runs.back().split.purge;
    choose_on_test(study, options, runs.back(), result);
    result.runs.push_back(
        {std::vector<float>(rows), std::vector<int>(rows), std::vector<std::uint8_t>(rows)});
    int number = 0;
    for (const int block : runs.back().split.tested_blocks()) tasks.push_back({i, block, ++number});
  }

  Progress progress("folds", static_cast<double>(tasks.size()));
  parallel_for(tasks.size(), [&](std::size_t i) {
    Task& task = tasks[i];
    run_fold(study, runs[task.run], options, task, result.runs[task.run]);
    progress.advance();
  });

  summarise_columns(tasks, study.features.columns, result);
  if (std::ranges::any_of(tasks, &Task::looks_ahead)) {
    result.flags.add(Flag::looks_ahead);
    result.notes.emplace_back(kModelLooksAhead);
  }
  for (Task& task : tasks) {
    result.folds.push_back(std::move(task.report));
    result.records.push_back(std::move(task.record));
    int& shared = result.runs[task.run].windows_per_decision;
    shared = std::max(shared, task.windows_per_decision);
    for (const std::string& text : task.notes) {
      const std::string note = fmt::format("fold {}: {}", task.number, text);
      if (std::find(result.notes.begin(), result.notes.end(), note) == result.notes.end()) {
        result.notes.push_back(note);
      }
    }
  }
  return result;
}

}  // namespace prodrome
