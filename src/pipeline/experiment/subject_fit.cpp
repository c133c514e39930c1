#include "pipeline/experiment/subject_fit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "pipeline/experiment/dated_scores.hpp"
#include "pipeline/experiment/slips.hpp"
#include "pipeline/experiment/training_parts.hpp"
#include "pipeline/job/cohort.hpp"
#include "pipeline/store/pooled_features.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/scoring/alarm_fitting.hpp"
#include "prodrome/validation/pooling.hpp"

namespace prodrome {
namespace {

Study pooled_study(std::span<const SubjectFeatures> subjects, const Config& config) {
  std::map<std::string, int> persons;
  Study study;
  for (const SubjectFeatures& features : subjects) {
    if (features.windows.empty()) continue;
    const auto person =
        persons.try_emplace(features.subject.person, static_cast<int>(persons.size()));
    add_to_pool(study, study_of(features, config), person.first->second);
  }
  return study;
}

/// One training, from its labels to its subjects' scores.
class Trainer {
 public:
  /// `rows` stands for all of `subjects`, and has the `values`. The arguments must outlive it.
  Trainer(std::span<const SubjectFeatures> subjects, const SubjectFeatures& rows,
          const Matrix& values, const Config& config)
      : subjects_(subjects),
        rows_(rows),
        config_(config),
        pools_(config.validation->pools_subjects()),
        study_(pools_ ? pooled_study(subjects, config) : study_of(rows, config)),
        training_{rows.subject.name} {
    study_.features = values.view();
    study_.raw = rows.raw_windows;
  }

  Training train(const Checkpoints& checkpoints, std::optional<Random> control) && {
    const LabelledWindows& windows = study_.windows;
    const bool has_classes =
        windows.count(Label::preictal) > 0 && windows.count(Label::interictal) > 0;
    std::optional<std::string> objection = config_.validation->objection(windows);
    if (!has_classes && !objection) objection = "its windows are of one class";
    // Too few seizures to test a model are still enough to fit one.
    const bool fits_final_model = has_classes && config_.validation->final_model;
    if (!control && (fits_final_model || !objection)) introduce();
    if (auto note = sparse_forecasts(windows)) training_.notes.push_back(std::move(*note));

    const Random random = subject_stream(config_.seed, training_.name);
    if (fits_final_model) add_final_model(checkpoints.within("final model"), random.fork("final"));
    const std::vector<RunScores> runs =
        objection ? std::vector<RunScores>()
                  : add_folds(checkpoints, control.value_or(random.fork("validation")));
    const std::vector<RunScores> plain =
        objection || control ? std::vector<RunScores>()
                             : folds_without_features(checkpoints, random.fork("validation"));
    std::size_t first_row = 0;
    for (const SubjectFeatures& features : subjects_) {
      TestedSubject& subject =
          training_.subjects.emplace_back(TestedSubject{features.subject.name, objection});
      if (pools_ && features.windows.empty()) subject.objection = "it has no windows";
      if (!subject.objection) take_share(runs, plain, features, first_row, subject);
      first_row += features.windows.size();
    }
    if (config_.alarms->needs_inner_scores()) use_inner_scores();
    return std::move(training_);
  }

 private:
  void introduce() {
    const auto signal = config_.model->signal();
    log_info(fmt::format(
        "{}: training on {} windows of {}", training_.name, study_.features.rows,
        signal ? "the signal " + *signal : fmt::format("{} features", rows_.columns.size())));
    // Imported features may hold anything.
    if (!rows_.raw.channels.empty()) return;
    MatrixView imported = study_.features;
    // The covariates are the last columns.
    imported.columns -= count_columns(config_.covariates);
    training_.notes = columns_like_the_label(imported, rows_.columns, study_.windows.labels);
    if (!training_.notes.empty()) training_.flags.add(Flag::looks_ahead);
  }

  [[nodiscard]] FittedRule fit_rule(const FoldResult& fold) const {
    InnerScores inner = dated_inner_scores(study_, fold);
    // A pool has no one timeline of seizures.
    if (!pools_) inner.scores = forecasts_of(std::move(inner.scores), rows_.subject);
    return fit_alarm_rule(config_.alarms, inner.scores, study_.windows.subset(inner.rows),
                          rows_.timing, config_.scoring);
  }

  [[nodiscard]] Checkpoint fit_final_model(const Checkpoints& checkpoints, Random random) const {
    FitOptions options = config_.fit_options();
    options.checkpoints = checkpoints;
    options.keep_inner_scores = config_.alarms->needs_fitting();
    FittedModel fitted = fit_model(TrainingData(study_), options, random);
    const FittedRule rule = fit_rule({.training = {{0, study_.features.rows}},
                                      .fit = fitted.report(),
                                      .inner_scores = fitted.inner_scores});
    if (!rule.note.empty()) fitted.notes.push_back(rule.note);
    SavedFit saved = fitted.save();
    Checkpoint done{Json::object({{"notes", fitted.notes},
                                  {"alarms", options.keep_inner_scores ? rule.rule.spec() : Json()},
                                  {"report", to_json(fitted.report())}}),
                    {},
                    std::move(saved.states)};
    done.details["fitted"] = std::move(saved.json);
    return done;
  }

  void add_final_model(const Checkpoints& checkpoints, Random random) {
    Checkpoint done = checkpoints.once([&] { return fit_final_model(checkpoints, random); });
    for (const std::string& note : done.details.get_vector<std::string>("notes"))
      training_.notes.push_back("final model: " + note);
    training_.final_model = final_model_from(std::move(done.details), std::move(done.states));
  }

  std::vector<RunScores> add_folds(const Checkpoints& checkpoints, Random random) {
    FitOptions options = config_.fit_options();
    options.checkpoints = checkpoints;
    CrossValidation result = cross_validate(study_, *config_.validation, options, random);
    training_.folds = std::move(result.folds);
    training_.importances = std::move(result.importances);
    training_.selected_share = std::move(result.selected_share);
    training_.settings_tried = result.settings_tried;
    training_.flags.add(result.flags);
    training_.notes.insert(training_.notes.end(), result.notes.begin(), result.notes.end());
    return std::move(result.runs);
  }

  /// The same folds and model on the covariates alone. There are none unless the model is a
  /// forecast that reads both kinds of column.
  std::vector<RunScores> folds_without_features(const Checkpoints& checkpoints, Random random) {
    const std::size_t count = count_columns(config_.covariates);
    const std::size_t width = study_.features.columns;
    if (!config_.labels.as_forecast || !config_.validation->without_features || count == 0 ||
        count == width)
      return {};
    std::vector<std::size_t> columns(count);
    std::iota(columns.begin(), columns.end(), width - count);
    const Matrix values = gather_columns(study_.features, columns);
    Study study = study_;
    study.features = values.view();
    FitOptions options = config_.fit_options();
    options.checkpoints = checkpoints.within("without features");
    options.keep_inner_scores = false;
    try {
      return cross_validate(study, *config_.validation, options, random).runs;
    } catch (const Error& error) {
      // A user's model may expect its columns, and the run itself has not failed.
      training_.notes.push_back(fmt::format(
          "the model cannot be fitted without its features, so what they add is unknown: {}",
          error.what()));
      return {};
    }
  }

  [[nodiscard]] std::vector<Score> forecasts_of(std::vector<Score> scores,
                                                const Subject& subject) const {
    zero_impossible(scores, subject, config_.labels, config_.scoring.clustering);
    return scores;
  }

  void take_share(std::span<const RunScores> runs, std::span<const RunScores> plain,
                  const SubjectFeatures& features, std::size_t first_row,
                  TestedSubject& subject) const {
    for (std::size_t r = 0; r < runs.size(); ++r) {
      const auto dated = [&](const RunScores& run) {
        ScoredRun own = dated_run(run, static_cast<int>(r) + 1, features.windows, first_row);
        own.scores = forecasts_of(std::move(own.scores), features.subject);
        return own;
      };
      ScoredRun& run = subject.runs.emplace_back(dated(runs[r]));
      if (!plain.empty()) run.without_features = dated(plain[r]).scores;
    }
    if (std::ranges::all_of(subject.runs,
                            [](const ScoredRun& run) { return run.scores.empty(); })) {
      subject = {subject.name, "no fold that tests it has both classes to train on"};
      return;
    }
    const auto labels =
        std::span(study_.windows.labels).subspan(first_row, features.windows.size());
    subject.first_row = first_row;
    subject.labels.assign(labels.begin(), labels.end());
  }

  /// A subject keeps its folds' inner scores, from which any alarm rule can be fitted later. Those
  /// of a pool lie on other people's timelines, so its rules are fitted now.
  void use_inner_scores() {
    training_.has_inner_scores = !pools_;
    for (FoldResult& fold : training_.folds) {
      const FittedRule fitted = pools_ ? fit_rule(fold) : FittedRule();
      if (!fitted.note.empty())
        training_.notes.push_back(fmt::format("fold {}: {}", fold.number, fitted.note));
      for (TestedSubject& subject : training_.subjects) {
        if (subject.objection) continue;
        ScoredRun& run = subject.runs.at(fold.run - 1);
        const auto holds_subject = [row = subject.first_row](const RowRange& range) {
          return range.first <= row && row < range.end;
        };
        if (!pools_) {
          run.inner_scores[fold.number] =
              forecasts_of(dated_inner_scores(study_, fold).scores, rows_.subject);
        } else if (std::ranges::any_of(fold.test, holds_subject)) {
          run.fitted_rules[fold.number] = fitted.rule;
        }
      }
      fold.inner_scores = std::vector<float>();
    }
  }

  std::span<const SubjectFeatures> subjects_;
  const SubjectFeatures& rows_;
  const Config& config_;
  bool pools_;
  Study study_;
  Training training_;
};

}  // namespace

Study study_of(const SubjectFeatures& features, const Config& config) {
  Study study{
      {},
      label_windows(features.subject, features.windows, config.scoring.clustering, config.labels),
      features.artifacts};
  study.raw = features.raw_windows;
  study.windows.reach_before_s = features.reach.before_s;
  study.windows.reach_after_s = features.reach.after_s;
  for (LabelOptions labels = config.labels; const Duration preictal : config.tuning.preictal) {
    labels.preictal = preictal;
    LabelledWindows other =
        label_windows(features.subject, features.windows, config.scoring.clustering, labels);
    study.labellings.push_back({std::move(other.labels), std::move(other.cluster_of)});
  }
  return study;
}

CachedTraining train_subjects(std::span<const SubjectFeatures> subjects, const Config& config,
                              const OutputOptions& output, const TrainingOptions& options) {
  const bool pools = config.validation->pools_subjects();
  const SubjectFeatures pool = pools ? pooled_features(subjects) : SubjectFeatures();
  const SubjectFeatures& rows = pools ? pool : subjects.front();
  const Matrix read = options.values == nullptr ? rows.read() : Matrix();
  const Matrix& values = options.values == nullptr ? read : *options.values;
  const TrainingEntry entry(output, subjects, config, values, options.control);
  if (std::optional<CachedTraining> cached = entry.fetch()) {
    if (!options.control) log_info(rows.subject.name + ": training is from the cache");
    return std::move(*cached);
  }
  return entry.fill([&](const Checkpoints& checkpoints) {
    return Trainer(subjects, rows, values, config).train(checkpoints, options.control);
  });
}

}  // namespace prodrome
