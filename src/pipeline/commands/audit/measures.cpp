#include "pipeline/commands/audit/measures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "pipeline/experiment/subject_fit.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/scoring/chance.hpp"
#include "prodrome/scoring/results.hpp"
#include "prodrome/validation/controls.hpp"
#include "prodrome/validation/window_metrics.hpp"

namespace prodrome {
namespace {

constexpr std::array kProtocols = {"shuffled", "leave_one_seizure_out", "prospective"};

/// One run of that type, with what else the config says under `validation`.
Choice<Protocol> protocol_of(const std::string& type, const Config& config) {
  Json spec = Json::object({{"type", type}});
  for (const char* key : {"min_seizures", "balance"}) spec[key] = config.validation.spec().at(key);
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
    scored.scores.push_back({study.windows.windows[row].end_s, Json(run.scores[row]).as<double>(),
                             run.is_artifact[row] != 0, run.fold_of[row]});
  }
  for (const FoldRecord& record : result.records) {
    std::vector<std::size_t> rows;
    scored.inner_scores[record.number] = inner_scores_of(study, record, rows);
  }
  return scored;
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

  Json under_protocol(const std::string& type, Flags flags) {
    const Choice<Protocol> protocol = protocol_of(type, config_);
    if (const auto objection = protocol->objection(study_.windows))
      return Json::object({{"not_evaluated", objection}});
    log_info(fmt::format("{}: {}", features_.subject.name, type));
    const CrossValidation result =
        cross_validate(study_, *protocol, config_.fit_options(), random_.fork("validation"));
    const SubjectScores scores{
        features_.subject, features_.timing, {scored_run(study_, result)}, result.settings_tried};
    if (scores.runs.front().scores.empty())
      return Json::object({{"not_evaluated", "no fold has both classes to train on"}});
    if (type == "prospective") prospective_ = result.runs.front();

    Json figures =
        score_subject(scores, config_.alarms, config_.labels, config_.scoring, random_).summary;
    for (const char* key : {"subject", "runs", "reliability"}) figures.erase(key);
    flags.add(result.flags);
    flags.add(scoring_flags(config_.alarms, config_.labels, config_.scoring));
    figures["flags"] = flags.names();
    figures["p_if_all_predicted"] = best_possible_p(figures);
    return figures;
  }

  /// The window AUC under each protocol, for each draw that fits into the interictal time.
  [[nodiscard]] Json on_invented_onsets(int draws) const {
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

    Json aucs = Json::object();
    for (const char* type : kProtocols) aucs[type] = Json::Array();
    std::size_t fewest = study_.windows.used_clusters().size();
    for (int draw = 0; draw < draws; ++draw) {
      log_info(fmt::format("{}: invented onsets, draw {} of {}", features_.subject.name, draw + 1,
                           draws));
      const Random random = random_.fork("invented").fork(draw);
      control.subject.seizures = invent_seizures(
          control.windows, study_.windows.used_clusters().size(), preictal_s, apart_s, random);
      fewest = std::min(fewest, control.subject.seizures.size());
      Study study = study_of(control, config_);
      study.features = values.view();
      for (const char* type : kProtocols) {
        const Choice<Protocol> protocol = protocol_of(type, config_);
        if (protocol->objection(study.windows)) continue;
        const auto auc =
            auc_of(cross_validate(study, *protocol, options, random).runs.front(), study.windows);
        if (auc) aucs[type].items().emplace_back(auc);
      }
    }
    return Json::object({{"onsets", fewest}, {"window_auc", aucs}});
  }

  /// The pipeline against a `model` of `columns` alone, both tested prospectively.
  [[nodiscard]] Json against(const Matrix& columns, const char* model) const {
    if (!prospective_ || !features_.subject.joins_s.empty()) return {};
    const Study rival{columns.view(), study_.windows};
    const RunScores theirs = cross_validate(rival, *protocol_of("prospective", config_),
                                            {Choice<Model>(model), Balance::class_weights}, random_)
                                 .runs.front();
    std::size_t ahead = 0;
    std::size_t behind = 0;
    std::size_t seizures = 0;
    for (const std::size_t cluster : study_.windows.used_clusters()) {
      const auto own = auc_of(*prospective_, study_.windows, static_cast<int>(cluster));
      const auto other = auc_of(theirs, study_.windows, static_cast<int>(cluster));
      if (!own || !other) continue;
      ++seizures;
      ahead += *own > *other ? 1 : 0;
      behind += *own < *other ? 1 : 0;
    }
    return Json::object({{"window_auc", auc_of(theirs, study_.windows)},
                         {"seizures", seizures},
                         {"pipeline_ahead", ahead},
                         {"p_sign", binomial_tail(ahead, ahead + behind, 0.5)}});
  }

  [[nodiscard]] const LabelledWindows& windows() const { return study_.windows; }

 private:
  [[nodiscard]] Json best_possible_p(const Json& figures) const {
    const auto seizures = figures.get<std::size_t>("lead_seizures");
    const double alert_hours =
        figures.get<double>("interictal_hours") - figures.get<double>("silent_hours");
    if (seizures == 0 || alert_hours <= 0) return {};
    return chance_of_predicting(
        seizures, seizures, (figures.get<double>("false_alarms") + 1) / alert_hours,
        config_.scoring.sop.seconds / hours(1).seconds, figures.get<int>("settings_tried"));
  }

  /// The subject with only these windows, and with none of its clips' classes.
  [[nodiscard]] SubjectFeatures keep_rows(const std::vector<std::size_t>& rows) const {
    SubjectFeatures kept = features_;
    for (Recording& recording : kept.subject.recordings) recording.clip = ClipClass::none;
    const auto thin = [&](auto& all) {
      if (all.empty()) return;
      for (std::size_t i = 0; i < rows.size(); ++i) all[i] = all[rows[i]];
      all.resize(rows.size());
    };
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

Json boundaries_of(const LabelledWindows& windows) {
  const auto cue_json = [](const BoundaryCue& cue) {
    return Json::object({{"cue", cue.name}, {"mean_rank", cue.mean_rank}, {"p", cue.p}});
  };
  return Json::object({{"stretches", windows.stretches.size()},
                       {"classes_apart", classes_lie_apart(windows)},
                       {"cues", Json::array_of(boundary_cues(windows), cue_json)}});
}

}  // namespace

Json measure_subject(const SubjectFeatures& features, const Config& config, const Flags& flags,
                     int draws) {
  Auditor auditor(features, config);
  Json protocols = Json::object();
  for (const char* type : kProtocols) protocols[type] = auditor.under_protocol(type, flags);
  return Json::object(
      {{"protocols", protocols},
       {"invented_onsets", auditor.on_invented_onsets(draws)},
       {"has_clock", features.subject.joins_s.empty()},
       {"time_of_day", auditor.against(time_of_day_columns(auditor.windows()), "logistic")},
       {"time_since_seizure",
        auditor.against(time_since_seizure_column(auditor.windows()), "naive_bayes")},
       {"boundaries", boundaries_of(auditor.windows())}});
}

}  // namespace prodrome
