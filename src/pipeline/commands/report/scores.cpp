#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pipeline/commands/report/source.hpp"
#include "pipeline/store/score_file.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/parallel.hpp"
#include "prodrome/formats/table.hpp"
#include "prodrome/validation/window_metrics.hpp"
#include "report/page/needs.hpp"
#include "scoring/event_metrics.hpp"
#include "scoring/run_scorer.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// The first of `places`, or of the tables in them, that has the hash. Empty if none has.
fs::path find_by_hash(const std::vector<fs::path>& places, const std::string& hash) {
  for (const fs::path& place : places) {
    const bool is_folder = fs::is_directory(place);
    for (const fs::path& path : is_folder ? list_folder(place) : std::vector{place}) {
      if (is_folder && !is_table_name(path)) continue;
      if (fs::is_regular_file(path) && hash_file(path) == hash) return path;
    }
  }
  return {};
}

/// Each score's level and threshold under the rule of its fold, for drawing.
void add_levels(const Choice<AlarmRule>& configured, const FoldRules& fitted, LevelMemo& memo,
                const SubjectScores& scores, Trace& trace) {
  trace.thresholds.assign(trace.scores.size(), configured->threshold());
  trace.levels = memo.levels_of(configured, scores, trace.scores);
  for (const auto& [fold, rule] : fitted) {
    const std::vector<double>& levels = memo.levels_of(rule, scores, trace.scores);
    for (std::size_t i = 0; i < levels.size(); ++i) {
      if (trace.scores[i].fold != fold) continue;
      trace.levels[i] = levels[i];
      trace.thresholds[i] = rule->threshold();
    }
  }
}

/// The timeline beside the scores has no hash, so the results are worked out again from it.
bool reproduces(const Trace& trace, const RunMetrics& repeat, ScoreOrigin origin) {
  const auto agree = [](Metric found, Metric recorded) {
    return std::abs(found.value_or(0) - recorded.value_or(0)) <=
           1e-9 * std::max(1.0, recorded.value_or(0));
  };
  const EventMetrics found = event_metrics(trace.events, {});
  std::vector<double> values;
  values.reserve(trace.scores.size());
  for (const Score& score : trace.scores) values.push_back(score.value);
  return agree(found.lead_seizures, repeat.lead_seizures) &&
         agree(found.predicted, repeat.predicted) &&
         agree(found.false_alarms, repeat.false_alarms) &&
         agree(found.interictal_hours, repeat.interictal_hours) &&
         agree(found.mean_prediction_seconds, repeat.mean_prediction_seconds) &&
         (origin == ScoreOrigin::alarms ||
          agree(area_under_roc(values, trace.labels), repeat.window_auc)) &&
         found.not_scorable_onsets == repeat.not_scorable_onsets;
}

std::optional<Trace> trace_of(const SubjectScores& scores, const Config& config,
                              const RunContent& run, const SubjectContent& subject) {
  const RunMetrics& repeat = subject.first_repeat();
  Trace trace{scores.subject, {}, scores.timing, scores.runs.at(0).scores};
  FoldRules fitted;
  for (const FittedAlarm& alarm : repeat.fitted_alarms)
    fitted[alarm.fold] = Choice<AlarmRule>(alarm.rule);
  const ScoringOptions scoring = scoring_for(scores, *config.alarms, config.scoring);
  LevelMemo memo;
  add_levels(config.alarms, fitted, memo, scores, trace);
  const std::vector<double> firings_s =
      firings_of(config.alarms, fitted, scores, trace.scores, memo);
  LabelledWindows labelled = label_scores(scores, trace.scores, scoring.clustering, config.labels);
  trace.labels = std::move(labelled.labels);
  trace.clusters = std::move(labelled.clusters);
  trace.events = score_events(trace.subject, trace.scores, trace.timing.step_s, firings_s, scoring);
  if (!reproduces(trace, repeat, scores.origin)) return std::nullopt;
  trace.operating_curve = operating_curve(scores, 0, *config.alarms, config.scoring);
  if (run.is_forecast() && repeat.forecast) {
    trace.forecasts =
        counted_forecasts(trace.clusters, trace.scores, trace.timing.step_s, scoring.horizon());
  }
  if (subject.result.risk_levels) trace.ratings = rate_scores(trace.subject, trace.scores, scoring);
  return trace;
}

fs::path find_scores(const RunContent& run, const RunPlaces& places) {
  std::vector<fs::path> candidates = {places.folder / "scores.csv"};
  if (const auto path = run.results.scores_path) candidates.push_back(places.folder / *path);
  candidates.insert(candidates.end(), places.elsewhere.begin(), places.elsewhere.end());
  const fs::path found = find_by_hash(candidates, run.results.inputs.get<std::string>("scores"));
  if (!found.empty()) return fs::absolute(found);
  throw Error("no scores with the hash in results.json were found",
              "They have moved or changed: give --data the file that was evaluated.");
}

/// The tables of seizures and of scored spans that `scores` were evaluated with.
DataOptions find_tables(const RunContent& run, const RunPlaces& places, const fs::path& scores) {
  DataOptions data;
  std::vector<fs::path> candidates = places.elsewhere;
  candidates.insert(candidates.end(), {scores.parent_path(), places.folder});
  if (const auto hash = run.results.inputs.get_optional<std::string>("scored")) {
    data.scored = find_by_hash(candidates, *hash);
    if (data.scored.empty()) {
      throw Error("no table of scored spans with the hash in results.json was found",
                  "Give --data the one that the alarms were evaluated with.");
    }
  }
  if (const auto hash = run.results.inputs.get_optional<std::string>("seizures")) {
    data.seizures = find_by_hash(candidates, *hash);
    if (data.seizures.empty() && run.results.source == "imported-scores") {
      throw Error("no seizure table with the hash in results.json was found",
                  "Give --data the one that the scores were evaluated with.");
    }
  }
  return data;
}

}  // namespace

fs::path add_scores(RunContent& run, const RunPlaces& places, Evaluation* known) {
  fs::path path;
  const PageNeeds needs = needs_of(run);
  try_to_add(run, needs.scores, [&] {
    path = known != nullptr ? fs::absolute(known->scores_path) : find_scores(run, places);
    Json sections = Json::object();
    for (const std::string& section : kScoringSections)
      sections[section] = run.results.config.at(section);
    const Config config(sections);

    CohortScores cohort = known != nullptr
                              ? std::move(known->scores)
                              : read_scores(path, find_tables(run, places, path), config);
    std::vector<std::string> reasons(run.subjects.size());
    parallel_for(reasons.size(), [&](std::size_t i) {
      SubjectContent& subject = run.subjects[i];
      for (SubjectScores& scores : cohort.subjects) {
        if (scores.subject.name != subject.name) continue;
        // Another tool's scores do not say how long their windows are.
        scores.timing.window_s = subject.result.window_seconds;
        subject.trace = trace_of(scores, config, run, subject);
      }
      if (!subject.trace) {
        reasons[i] =
            "the scores and seizures that were found do not give the figures in results.json. Give "
            "--data the seizure table that was used, or evaluate again.";
      }
    });
    note_absent(run, needs.own_scores, reasons);
  });
  return path;
}

}  // namespace prodrome
