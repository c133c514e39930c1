#include "pipeline/commands/audit/measures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pipeline/experiment/subject_fit.hpp"
#include "pipeline/job/cohort.hpp"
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

/// `config` with one run of that protocol, and with what else it says under `validation`.
Config with_protocol(const std::string& type, const Config& config) {
  Json spec = Json::object({{"type", type}, {"final_model", false}});
  for (const char* key : {"min_seizures", "balance"}) spec[key] = config.validation.spec().at(key);
  if (type == "prospective" && config.validation.type() == type) {
    for (const char* key : {"cut_at", "purge_history"})
      spec[key] = config.validation.spec().at(key);
  }
  return with_section(config, "validation", spec);
}

/// The scores of a run, at each of the windows that they were given for.
RunScores by_window(const ScoredRun& run, std::span<const Interval> windows) {
  RunScores all{std::vector<float>(windows.size()), std::vector<int>(windows.size())};
  std::size_t row = 0;
  for (const Score& score : run.scores) {
    while (windows[row].end_s < score.time_s) ++row;
    all.scores[row] = static_cast<float>(score.value);
    all.fold_of[row] = 1;
  }
  return all;
}

/// A control's scores for each window. Nothing if it cannot be trained.
std::optional<RunScores> train_control(const SubjectFeatures& features, const Matrix& values,
                                       const Config& config, const OutputOptions& output,
                                       Random random) {
  const Training training =
      train_subjects({&features, 1}, config, output, {&values, random}).training;
  const std::vector<ScoredRun>& runs = training.subjects.front().runs;
  if (training.folds.empty()) return std::nullopt;
  return by_window(runs.empty() ? ScoredRun() : runs.front(), features.windows);
}

/// Of the windows that were tested.
std::optional<double> auc_of(const RunScores& run, const LabelledWindows& windows) {
  std::vector<Label> labels = windows.labels;
  for (std::size_t row = 0; row < labels.size(); ++row) {
    if (run.fold_of[row] == 0) labels[row] = Label::neither;
  }
  return area_under_roc(std::vector<double>(run.scores.begin(), run.scores.end()), labels);
}

/// The measures that need only the timeline.
void measure_timeline(const LabelledWindows& windows, AuditMeasures& measures) {
  measures.has_clock = windows.joins_s.empty();
  measures.boundaries = {windows.stretches.size(), classes_lie_apart(windows),
                         boundary_cues(windows)};
}

class Auditor {
 public:
  Auditor(const SubjectFeatures& features, const Config& config, const OutputOptions& output)
      : features_(features),
        config_(config),
        output_(output),
        values_(features.read()),
        windows_(study_of(features, config).windows),
        random_(subject_stream(config.seed, features.subject.name)) {}

  [[nodiscard]] ProtocolResult under_protocol(const std::string& type,
                                              const ScoredLike& own) const {
    const Config config = with_protocol(type, config_);
    if (const auto objection = config.validation->objection(windows_))
      return {.not_evaluated = *objection};
    log_info(fmt::format("{}: {}", features_.subject.name, type));
    Training training = train_subjects({&features_, 1}, config, output_, {&values_}).training;
    const SubjectScores scores{
        features_.subject,       features_.timing, std::move(training.subjects.front().runs),
        training.settings_tried, own.origin,       own.context};
    if (scores.runs.empty()) return {.not_evaluated = "no fold has both classes to train on"};

    const SubjectOutcome outcome =
        subject_outcome(scores, config_.alarms, config_.labels, config_.scoring, random_);
    const CohortOutcome alone = cohort_outcome({&outcome, 1});
    Flags flags = own.flags;
    flags.add(training.flags);
    flags.add(scoring_flags(config_.alarms, config_.labels, config_.scoring));
    flags.add(alone.flags);
    return {protocol_metrics(outcome.metrics, flags)};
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
    // No alarm is raised, so no rule needs inner folds.
    const Config plain = with_section(config_, "alarms", "threshold");

    std::vector<double> onsets_s;
    for (const std::size_t cluster : windows_.used_clusters())
      onsets_s.push_back(windows_.clusters[cluster].onset_s);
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
      const LabelledWindows windows = study_of(control, config_).windows;
      for_each_protocol(invented.window_auc, [&](const char* type, std::vector<double>& aucs) {
        const auto run =
            train_control(control, values, with_protocol(type, plain), output_, random);
        if (const auto auc = run ? auc_of(*run, windows) : std::nullopt) aucs.push_back(*auc);
      });
    }
    return invented;
  }

  [[nodiscard]] const LabelledWindows& windows() const { return windows_; }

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
  const OutputOptions& output_;
  Matrix values_;
  LabelledWindows windows_;
  Random random_;
};

}  // namespace

AuditMeasures measure_subject(const SubjectFeatures& features, const Config& config,
                              const OutputOptions& output, const ScoredLike& own, int draws) {
  const Auditor auditor(features, config, output);
  AuditMeasures measures;
  for_each_protocol(measures.protocols, [&](const char* type, ProtocolResult& result) {
    result = auditor.under_protocol(type, own);
  });
  measures.invented_onsets = auditor.on_invented_onsets(draws);
  measure_timeline(auditor.windows(), measures);
  return measures;
}

AuditMeasures measure_scores(const SubjectScores& scores, const Config& config) {
  AuditMeasures measures;
  for_each_protocol(measures.protocols, [](const char*, ProtocolResult& result) {
    result.not_evaluated = kOnlyScores;
  });
  const ScoringOptions scoring = scoring_for(scores, *config.alarms, config.scoring);
  measure_timeline(
      label_scores(scores, scores.runs.front().scores, scoring.clustering, config.labels),
      measures);
  return measures;
}

ProtocolMetrics protocol_metrics(const SubjectMetrics& metrics, const Flags& flags) {
  ProtocolMetrics result{static_cast<const Metrics&>(metrics), metrics.window_seconds,
                         flags.names()};
  if (metrics.lead_seizures > 0 && metrics.chance_sensitivity) {
    result.p_if_all_predicted = best_of(
        std::pow(*metrics.chance_sensitivity, metrics.lead_seizures), metrics.settings_tried);
  }
  return result;
}

}  // namespace prodrome
