#include "prodrome/validation/cross_validation.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "prodrome/core/log.hpp"
#include "prodrome/core/parallel.hpp"

namespace prodrome {
namespace {

struct Task {
  std::size_t run = 0;
  int block = 0;
  int number = 0;
  Json report;
  std::vector<std::string> notes;
};

void run_fold(const Study& study, const Split& split, const FitOptions& options, Random random,
              Task& task, RunScores& result) {
  Fold fold = split.fold(task.block, study.windows);
  const auto& windows = study.windows.windows;
  task.report = Json::object({{"run", task.run + 1},
                              {"fold", task.number},
                              {"test_start", windows[fold.test.front()].start_s},
                              {"test_end", windows[fold.test.back()].end_s},
                              {"test_windows", fold.test.size()}});
  FittedModel fitted;
  try {
    fitted = fit_model(TrainingData(study, std::move(fold.training)), options, random);
  } catch (const OneClassError& error) {
    task.report["not_scored"] = error.what();
    task.notes.push_back(fmt::format("its time is not scored: {}", error.what()));
    return;
  }
  task.report["trained_preictal"] = fitted.preictal_rows;
  task.report["trained_interictal"] = fitted.interictal_rows;
  task.report["artifact_limit"] = fitted.artifact_limit;
  task.notes = fitted.notes;

  std::vector<float> scores(fold.test.size());
  fitted.score(study.features, fold.test, scores);
  for (std::size_t i = 0; i < scores.size(); ++i) {
    const std::size_t row = fold.test[i];
    result.scores[row] = scores[i];
    result.fold_of[row] = task.number;
    result.is_artifact[row] =
        fitted.artifact_limit && fitted.is_artifact(study.artifacts.peaks[row]);
  }
}

}  // namespace

CrossValidation cross_validate(const Study& study, const Protocol& protocol, FitOptions options,
                               Random random) {
  const std::size_t rows = study.windows.windows.size();
  CrossValidation result;
  result.flags = protocol.flags(study.windows);
  std::vector<Split> splits;
  std::vector<Task> tasks;
  for (std::size_t run = 0; run < static_cast<std::size_t>(protocol.runs); ++run) {
    splits.push_back(protocol.split(study.windows, random.fork(run).fork("split")));
    result.runs.push_back(
        {std::vector<float>(rows), std::vector<int>(rows), std::vector<std::uint8_t>(rows)});
    int number = 0;
    for (const int block : splits.back().tested_blocks()) tasks.push_back({run, block, ++number});
  }
  options.interleaved = !splits.front().purge;

  Progress progress("folds", static_cast<double>(tasks.size()));
  parallel_for(tasks.size(), [&](std::size_t i) {
    Task& task = tasks[i];
    run_fold(study, splits[task.run], options, random.fork(task.run).fork(task.block), task,
             result.runs[task.run]);
    progress.advance();
  });

  for (Task& task : tasks) {
    result.folds.push_back(std::move(task.report));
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
