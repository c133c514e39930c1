#include "prodrome/validation/cross_validation.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "prodrome/core/log.hpp"
#include "prodrome/core/parallel.hpp"
#include "validation/best_setting.hpp"
#include "validation/checked_scores.hpp"
#include "validation/examples.hpp"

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
  FoldResult result;
  std::vector<std::string> notes;
  std::vector<double> importances;
  int windows_per_decision = 1;
  bool looks_ahead = false;
  bool is_restored = true;
};

std::vector<RowRange> ranges_of(std::span<const std::size_t> rows) {
  std::vector<RowRange> ranges;
  for (const std::size_t row : rows) {
    if (ranges.empty() || ranges.back().end != row) ranges.push_back({row, row});
    ++ranges.back().end;
  }
  return ranges;
}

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

  const Trials trials(everything, {run.split}, run.space.longest_sequence(), options, run.random);
  if (!trials.can_judge()) return;
  log_info("trying the settings on the test folds");
  run.space.setting = best_setting(trials, run.space).setting;
  run.space.is_open = false;
  result.settings_tried = run.space.setting.tuned.get<int>("settings_tried");
  result.flags.add(Flag::tuned_on_test);
  if (run.space.setting.size || !options.tuning.selection.members().empty()) {
    result.flags.add(Flag::selected_on_test);
  }
}

/// Its values are the test rows' scores, and then any inner scores of the training rows. It has
/// none if the fold cannot be trained.
Checkpoint fit_and_score(const Study& study, const Fold& fold, const SearchSpace& space,
                         const FitOptions& options, Random random) {
  FittedModel fitted;
  try {
    fitted = fit_model(TrainingData(study, fold.training), space, options, random);
  } catch (const OneClassError& error) {
    return {Json::object({{"not_scored", error.what()}})};
  }
  std::vector<float> scores(fold.test.size());
  const bool looks_ahead = score_and_check(fitted, study, fold.test, scores, random.fork("test"));
  scores.insert(scores.end(), fitted.inner_scores.begin(), fitted.inner_scores.end());
  const SequenceOptions sequences = fitted.model->sequence_options();
  return {Json::object({{"report", to_json(fitted.report())},
                        {"notes", fitted.notes},
                        {"importances", fitted.importances(study.features.columns)},
                        {"windows_per_decision", sequences.shuffled ? sequences.length : 1},
                        {"looks_ahead", looks_ahead}}),
          std::move(scores)};
}

void run_fold(const Study& study, const Run& run, const FitOptions& options, Task& task,
              RunScores& result) {
  const Fold fold = run.split.fold(task.block, run.reaching);
  const auto& windows = study.windows.windows;
  FoldResult& own = task.result;
  own.training = ranges_of(fold.training);
  own.test = ranges_of(fold.test);
  own.test_time = {windows[fold.test.front()].start_s, windows[fold.test.back()].end_s};

  const Checkpoint done = options.checkpoints.once([&] {
    task.is_restored = false;
    return fit_and_score(study, fold, run.space, options, run.random.fork(task.block));
  });
  own.not_scored = done.details.get_optional<std::string>("not_scored");
  if (own.not_scored) {
    task.notes = {"its time is not scored: " + *own.not_scored};
    return;
  }
  own.fit = fit_report_from_json(done.details.at("report"));
  task.notes = done.details.get_vector<std::string>("notes");
  task.importances = done.details.get_vector<double>("importances");
  task.windows_per_decision = done.details.get<int>("windows_per_decision");
  task.looks_ahead = done.details.get<bool>("looks_ahead");
  const std::optional<double> limit = own.fit.artifact_limit;
  for (std::size_t i = 0; i < fold.test.size(); ++i) {
    const std::size_t row = fold.test[i];
    result.scores[row] = done.values[i];
    result.fold_of[row] = own.number;
    result.is_artifact[row] = limit && study.artifacts.peaks[row] > *limit;
  }
  const auto inner = std::span(done.values).subspan(fold.test.size());
  own.inner_scores.assign(inner.begin(), inner.end());
}

/// Means over the folds that were fitted.
void summarise_columns(const std::vector<Task>& tasks, std::size_t columns,
                       CrossValidation& result) {
  double fitted = 0;
  for (const Task& task : tasks) {
    if (!task.result.not_scored) ++fitted;
    if (!task.result.fit.selected.empty()) result.selected_share.resize(columns);
    for (const std::size_t column : task.result.fit.selected) ++result.selected_share[column];
    if (!task.importances.empty()) result.importances.resize(columns);
    for (std::size_t c = 0; c < task.importances.size(); ++c)
      result.importances[c] += task.importances[c];
  }
  for (double& sum : result.selected_share) sum /= fitted;
  for (double& sum : result.importances) sum /= fitted;
}

}  // namespace

std::vector<std::size_t> rows_in(std::span<const RowRange> ranges) {
  std::vector<std::size_t> rows;
  for (const RowRange& range : ranges) {
    for (std::size_t row = range.first; row < range.end; ++row) rows.push_back(row);
  }
  return rows;
}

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

  const Checkpoints checkpoints = options.checkpoints;
  std::vector<Run> runs;
  std::vector<Task> tasks;
  for (Split& split : protocol.splits(study.windows, random)) {
    const std::size_t i = runs.size();
    runs.push_back({std::move(split), space, random.fork(i), reaching});
    options.interleaved = !runs.back().split.purge;
    options.checkpoints = checkpoints.within(fmt::format("run {}", i));
    choose_on_test(study, options, runs.back(), result);
    result.runs.push_back(
        {std::vector<float>(rows), std::vector<int>(rows), std::vector<std::uint8_t>(rows)});
    int number = 0;
    for (const int block : runs.back().split.tested_blocks())
      tasks.push_back({i, block, {static_cast<int>(i) + 1, ++number}});
  }

  Progress progress("folds", static_cast<double>(tasks.size()));
  parallel_for(tasks.size(), [&](std::size_t i) {
    Task& task = tasks[i];
    FitOptions own = options;
    own.checkpoints = checkpoints.within(fmt::format("fold {}", i));
    run_fold(study, runs[task.run], own, task, result.runs[task.run]);
    progress.advance();
  });
  if (const auto restored = std::ranges::count(tasks, true, &Task::is_restored); restored > 0)
    log_info(fmt::format("{} of {} folds were finished by an earlier job", restored, tasks.size()));

  summarise_columns(tasks, study.features.columns, result);
  if (std::ranges::any_of(tasks, &Task::looks_ahead)) {
    result.flags.add(Flag::looks_ahead);
    result.notes.emplace_back(kModelLooksAhead);
  }
  for (Task& task : tasks) {
    const int number = result.folds.emplace_back(std::move(task.result)).number;
    int& shared = result.runs[task.run].windows_per_decision;
    shared = std::max(shared, task.windows_per_decision);
    for (const std::string& text : task.notes) {
      const std::string note = fmt::format("fold {}: {}", number, text);
      if (std::find(result.notes.begin(), result.notes.end(), note) == result.notes.end()) {
        result.notes.push_back(note);
      }
    }
  }
  return result;
}

}  // namespace prodrome
