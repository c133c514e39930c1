#include "pipeline/experiment/dated_scores.hpp"

#include <cmath>

namespace prodrome {

double as_written(float score) { return Json(score).as<double>(); }

ScoredRun dated_run(const RunScores& run, int number, std::span<const Interval> windows,
                    std::size_t first_row) {
  ScoredRun dated{.number = number, .windows_per_decision = run.windows_per_decision};
  for (std::size_t i = 0, row = first_row; i < windows.size(); ++i, ++row) {
    if (run.fold_of[row] == 0) continue;
    dated.scores.push_back({windows[i].end_s, as_written(run.scores[row]),
                            run.is_artifact[row] != 0, run.fold_of[row]});
  }
  return dated;
}

void zero_impossible(std::span<Score> scores, const Subject& subject, const LabelOptions& labels,
                     const ClusterOptions& clustering) {
  if (!labels.as_forecast) return;
  const std::vector<Cluster> clusters = find_clusters(subject, clustering);
  for (Score& score : scores) {
    if (!is_at_risk(score.time_s, {labels.gap, labels.preictal}, subject, clusters, clustering))
      score.value = 0;
  }
}

InnerScores dated_inner_scores(const Study& study, const FoldResult& fold) {
  InnerScores inner;
  const std::vector<std::size_t> rows = rows_in(fold.training);
  const std::optional<double> limit = fold.fit.artifact_limit;
  for (std::size_t i = 0; i < fold.inner_scores.size(); ++i) {
    if (std::isnan(fold.inner_scores[i])) continue;
    inner.rows.push_back(rows[i]);
    inner.scores.push_back({study.windows.windows[rows[i]].end_s, as_written(fold.inner_scores[i]),
                            limit && study.artifacts.peaks[rows[i]] > *limit, fold.number});
  }
  return inner;
}

}  // namespace prodrome
