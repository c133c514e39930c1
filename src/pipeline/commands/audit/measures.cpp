#include "pipeline/commands/audit/measures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pipeline/experiment/subject_fit.hpp"
#include "pipeline/job/cohort.hpp"
#include "pipeline/store/score_writer.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/scoring/chance.hpp"
#include "prodrome/validation/controls.hpp"
#include "prodrome/validation/window_metrics.hpp"
#include "scoring/outcome.hpp"

namespace prodrome {
namespace {

/// Calls `work(type, value)` for each protocol.
template <class T, class Work>
void for_each_protocol(ByProtocol<T>& all, Work work) {
  work("shuffled", all.shuffled);
  work("leave_one_seizure_out", all.leave_one_seizure_out);
  work("prospective", all.prospective);
}

/// One run of that type, with what else the config says under `validation`.
Choice<Protocol> protocol_of(const std::string& type, const Config& config) {
  Json spec = Json::object({{"type", type}});
  for (const char* key : {"min_seizures", "balance"}) spec[key] = config.validation.spec().at(key);
  if (type == "prospective" && config.validation.type() == type) {
    for (const char* key : {"cut_at", "purge_history"})
      spec[key] = config.validation.spec().at(key);
  }
  return Choice<Protocol>(spec);
}

/// Of the tested interictal windows against the preictal ones: all, or one cluster's.
std::optional<double> auc_of(const RunScores& run, const LabelledWindows& windows,
                             std::optional<int> cluster = {}) {
  std::vector<Label> labels = windows.labels;
  for (std::size_t row = 0; row < labels.size(); ++row) {
    const bool is_other =
        cluster && windows.cluster_of[row] >= 0 && windows.cluster_of[row] != cluster;
    if (run.fold_of[row] == 0 || is_other) labels[row] = Label::neither;
  }
  return area_under_roc(std::vector<double>(run.scores.begin(), run.scores.end()), labels);
}

ScoredRun scored_run(const Study& study, const CrossValidation& result) {
  const RunScores& run = result.runs.front();
  ScoredRun scored{.windows_per_decision = run.windows_per_decision};
  for (std::size_t row = 0; row < run.scores.size(); ++row) {
    if (run.fold_of[row] == 0) continue;
    scored.scores.push_back({study.windows.windows[row].end_s, as_written(run.scores[row]),
                             run.is_artifact[row] != 0, run.fold_of[row]});
  }
  for (const FoldRecord& record : result.records) {
    std::vector<std::size_t> rows;
    scored.inner_scores[record.number] = inner_scores_of(study, record, rows);
  }
  return scored;
}

/// `own` against a `model` of `columns` alone, on the windows that both tested prospectively.
std::optional<Rival> against(RunScores own, const LabelledWindows& windows, const Matrix& columns,
                             const char* model, const Config& config, const Random& random) {
  const Choice<Protocol> protocol = protocol_of("prospective", config);
  if (protocol->objection(windows)) return {};
  RunScores theirs = cross_validate({columns.view(), windows}, *protocol,
                                    {Choice<Model>(model), Balance::class_weights}, random)
                         .runs.front();
  for (std::size_t row = 0; row < own.fold_of.size(); ++row) {
    if (own.fold_of[row] == 0 || theirs.fold_of[row] == 0)
      own.fold_of[row] = theirs.fold_of[row] = 0;
  }
  Rival rival{.window_auc = auc_of(theirs, windows), .pipeline_auc = auc_of(own, windows)};
  std::size_t behind = 0;
  for (const std::size_t cluster : windows.used_clusters()) {
    const Metric ours = auc_of(own, windows, static_cast<int>(cluster));
    const Metric other = auc_of(theirs, windows, static_cast<int>(cluster));
    if (!ours || !other) continue;
    ++rival.seizures;
    rival.pipeline_ahead += *ours > *other ? 1 : 0;
    behind += *ours < *other ? 1 : 0;
  }
  rival.p_sign = binomial_tail(rival.pipeline_ahead, rival.pipeline_ahead + behind, 0.5);
  return rival;
}

/// The measures that need only the timeline, and the pipeline's scores if there are any.
void measure_timeline(const std::string& subject, const LabelledWindows& windows,
                      const std::optional<RunScores>& own, const Config& config,
                      AuditMeasures& measures) {
  measures.has_clock = windows.joins_s.empty();
  measures.boundaries = {windows.stretches.size(), classes_lie_apart(windows),
                         boundary_cues(windows)};
  if (!own || !measures.has_clock) return;
  const Random random = subject_stream(config.seed, subject);
  measures.time_of_day =
      against(*own, windows, time_of_day_columns(windows), "logistic", config, random);
  measures.time_since_seizure =
      against(*own, windows, time_since_seizure_column(windows), "naive_bayes", config, random);
}

class Auditor {
 public:
  Auditor(const SubjectFeatures& features, const Config& config)
      : features_(features),
        config_(config),
        values_(features.read()),
        study_(study_of(features, config)),
        random_(subject_stream(config.seed, features.subject.name)) {
    study_.features = values_.view();
  }

  ProtocolResult under_protocol(const std::string& type, Flags flags) {
    const Choice<Protocol> protocol = protocol_of(type, config_);
    if (const auto objection = protocol->objection(study_.windows))
      return {.not_evaluated = *objection};
    log_info(fmt::format("{}: {}", features_.subject.name, type));
    const CrossValidation result =
        cross_validate(study_, *protocol, config_.fit_options(), random_.fork("validation"));
    const SubjectScores scores{
        features_.subject, features_.timing, {scored_run(study_, result)}, result.settings_tried};
    if (scores.runs.front().scores.empty())
      return {.not_evaluated = "no fold has both classes to train on"};
    if (type == "prospective") prospective_ = result.runs.front();

    const SubjectOutcome outcome =
        subject_outcome(scores, config_.alarms, config_.labels, config_.scoring, random_);
    const CohortOutcome alone = cohort_outcome({&outcome, 1});
    flags.add(result.flags);
    flags.add(scoring_flags(config_.alarms, config_.labels, config_.scoring));
    flags.add(alone.flags);
    return {protocol_figures(outcome.metrics, flags, config_.scoring)};
  }

  /// The window AUC under each protocol, for each draw that fits into the interictal time.
  [[nodiscard]] InventedOnsets on_invented_onsets(int draws) const {
    LabelOptions every = config_.labels;
    every.interictal = InterictalWindows::all;
    const std::vector<std::size_t> rows =
        label_windows(features_.subject, features_.windows, config_.scoring.clustering, every)
            .rows_with(Label::interictal);
    const Matrix values = gather_rows(values_.view(), rows);
    SubjectFeatures control = keep_rows(rows);
    const double preictal_s = config_.labels.preictal.seconds + config_.labels.gap.seconds;
    const double apart_s = std::max(preictal_s + config_.labels.margin_before.seconds +
                                        config_.labels.margin_after.seconds,
                                    config_.scoring.clustering.lead_gap.seconds) +
                           features_.timing.window_s;
    FitOptions options = config_.fit_options();
    options.keep_inner_scores = false;

    std::vector<double> onsets_s;
    for (const std::size_t cluster : study_.windows.used_clusters())
      onsets_s.push_back(study_.windows.clusters[cluster].onset_s);
    InventedOnsets invented{onsets_s.size()};
    for (int draw = 0; draw < draws; ++draw) {
      log_info(fmt::format("{}: invented onsets, draw {} of {}", features_.subject.name, draw + 1,
                           draws));
      const Random random = random_.fork("invented").fork(draw);
      // Across joins there are no real intervals to keep.
      control.subject.seizures =
          features_.subject.joins_s.empty()
              ? shift_seizures(control.windows, onsets_s, preictal_s, random)
              : invent_seizures(control.windows, onsets_s.size(), preictal_s, apart_s, random);
      invented.onsets = std::min(invented.onsets, control.subject.seizures.size());
      Study study = study_of(control, config_);
      study.features = values.view();
      for_each_protocol(invented.window_auc, [&](const char* type, std::vector<double>& aucs) {
        const Choice<Protocol> protocol = protocol_of(type, config_);
        if (protocol->objection(study.windows)) return;
        const auto auc =
            auc_of(cross_validate(study, *protocol, options, random).runs.front(), study.windows);
        if (auc) aucs.push_back(*auc);
      });
    }
    return invented;
  }

  [[nodiscard]] const LabelledWindows& windows() const { return study_.windows; }
  [[nodiscard]] const std::optional<RunScores>& prospective() const { return prospective_; }

 private:
  /// The subject with only these windows, and with none of its clips' classes.
  [[nodiscard]] SubjectFeatures keep_rows(const std::vector<std::size_t>& rows) const {
    SubjectFeatures kept = features_;
    for (Recording& recording : kept.subject.recordings) recording.clip = ClipClass::none;
    const auto thin = [&](auto& all) {
      if (all.empty()) return;
      for (std::size_t i = 0; i < rows.size(); ++i) all[i] = all[rows[i]];
      all.resize(rows.size());
    };
    if (kept.raw_windows)
      kept.raw_windows = std::make_shared<const RawWindows>(kept.raw_windows->subset(rows));
    thin(kept.windows);
    thin(kept.artifacts.peaks);
    thin(kept.artifacts.piece_of);
    return kept;
  }

  const SubjectFeatures& features_;
  const Config& config_;
  Matrix values_;
  Study study_;
  Random random_;
  std::optional<RunScores> prospective_;
};

}  // namespace

AuditMeasures measure_subject(const SubjectFeatures& features, const Config& config,
                              const Flags& flags, int draws) {
  Auditor auditor(features, config);
  AuditMeasures measures;
  for_each_protocol(measures.protocols, [&](const char* type, ProtocolResult& result) {
    result = auditor.under_protocol(type, flags);
  });
  measures.invented_onsets = auditor.on_invented_onsets(draws);
  measure_timeline(features.subject.name, auditor.windows(), auditor.prospective(), config,
                   measures);
  return measures;
}

AuditMeasures measure_scores(const SubjectScores& scores, const Config& config) {
  AuditMeasures measures;
  for_each_protocol(measures.protocols, [](const char*, ProtocolResult& result) {
    result.not_evaluated = kOnlyScores;
  });
  const std::vector<Score>& first = scores.runs.front().scores;
  RunScores own;
  for (const Score& score : first) {
    own.scores.push_back(static_cast<float>(score.value));
    own.fold_of.push_back(1);
  }
  measure_timeline(scores.subject.name,
                   label_scores(scores, first, config.scoring.clustering, config.labels), own,
                   config, measures);
  return measures;
}

ProtocolFigures protocol_figures(const SubjectMetrics& figures, const Flags& flags,
                                 const ScoringOptions& options) {
  ProtocolFigures result{static_cast<const Metrics&>(figures), figures.window_seconds,
                         flags.names()};
  const auto seizures = static_cast<std::size_t>(figures.lead_seizures);
  const double alert_hours = figures.interictal_hours - figures.silent_hours;
  if (seizures > 0 && options.retrigger) {
    if (const auto chance = figures.chance_sensitivity)
      result.p_if_all_predicted = best_of(std::pow(*chance, seizures), figures.settings_tried);
  } else if (seizures > 0 && alert_hours > 0) {
    result.p_if_all_predicted =
        chance_of_predicting(seizures, seizures, (figures.false_alarms + 1) / alert_hours,
                             options.sop.seconds / hours(1).seconds, figures.settings_tried);
  }
  return result;
}

}  // namespace prodrome
