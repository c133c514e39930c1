#include "pipeline/experiment/subject_fit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "formats/csv_writer.hpp"
#include "pipeline/experiment/slips.hpp"
#include "pipeline/job/cohort.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/scoring/alarm_fitting.hpp"
#include "prodrome/validation/pooling.hpp"

namespace prodrome {
namespace {

/// A cell is empty where the model gives no importances, or nothing selects.
std::string importance_rows(const SubjectFeatures& features, const CrossValidation& result) {
  std::string rows;
  for (std::size_t c = 0; c < std::max(result.importances.size(), result.selected_share.size());
       ++c) {
    const auto cell = [c](const std::vector<double>& values) {
      return values.empty() ? Rounded{} : Rounded{values[c], 6};
    };
    rows += csv_row(features.subject.name, features.columns[c], cell(result.importances),
                    cell(result.selected_share));
  }
  return rows;
}

FittedRule fit_rule(const Config& config, const Study& study, const FoldRecord& record,
                    ScoreTiming timing) {
  std::vector<std::size_t> rows;
  const std::vector<Score> scores = inner_scores_of(study, record, rows);
  return fit_alarm_rule(config.alarms, scores, study.windows.subset(rows), timing, config.scoring);
}

Checkpoint fit_final_model(const SubjectFeatures& features, const Study& study,
                           const Config& config, FitOptions options, Random random) {
  options.keep_inner_scores = config.alarms->needs_fitting();
  FittedModel fitted = fit_model(TrainingData(study), options, random);
  const FittedRule rule = fit_rule(
      config, study, {.inner_scores = fitted.inner_scores, .artifact_limit = fitted.artifact_limit},
      features.timing);
  if (!rule.note.empty()) fitted.notes.push_back(rule.note);
  Checkpoint done{
      Json::object({{"notes", fitted.notes},
                    {"alarms", config.alarms->needs_fitting() ? rule.rule.spec() : Json()},
                    {"report", fitted.report(study)}})};
  SavedFit saved = fitted.save();
  done.details["fitted"] = std::move(saved.json);
  done.states = std::move(saved.states);
  return done;
}

/// Fits the final model and the folds, as far as the study allows. It reads `features` only then.
CrossValidation fit_all(const SubjectFeatures& features, Study study, const Config& config,
                        const Checkpoints& checkpoints, Training& training) {
  const std::string& name = training.name;
  training.objection = config.validation->objection(study.windows);
  const bool has_classes =
      study.windows.count(Label::preictal) > 0 && study.windows.count(Label::interictal) > 0;
  if (!has_classes && !training.objection) training.objection = "its windows are of one class";
  // Too few seizures to test a model are still enough to fit one.
  if (!has_classes || (training.objection && !config.validation->final_model)) return {};

  const auto signal = config.model->signal();
  log_info(fmt::format(
      "{}: training on {} windows of {}", name, study.windows.windows.size(),
      signal ? "the signal " + *signal : fmt::format("{} features", features.columns.size())));
  const Matrix values = features.read();
  study.features = values.view();
  study.raw = features.raw_windows;
  if (features.raw.channels.empty()) {
    // Imported features may hold anything.
    for (std::string& note :
         columns_like_the_label(values.view(), features.columns, study.windows.labels))
      training.notes.push_back(std::move(note));
  }
  const Random random = subject_stream(config.seed, name);
  training.folds =
      Json::object({{"subject", name}, {"folds", Json::Array()}, {"final_model", Json()}});
  FitOptions options = config.fit_options();
  if (config.validation->final_model) {
    options.checkpoints = checkpoints.within("final model");
    Checkpoint done = options.checkpoints.once(
        [&] { return fit_final_model(features, study, config, options, random.fork("final")); });
    for (const std::string& note : done.details.get_vector<std::string>("notes"))
      training.notes.push_back("final model: " + note);
    training.fitted = {std::move(done.details["fitted"]), std::move(done.states)};
    training.fitted_alarms = done.details.at("alarms");
    training.folds["final_model"] = done.details.at("report");
  }
  if (training.objection) return {};

  options.checkpoints = checkpoints;
  CrossValidation result =
      cross_validate(study, *config.validation, options, random.fork("validation"));
  training.notes.insert(training.notes.end(), result.notes.begin(), result.notes.end());
  training.folds["folds"] = std::move(result.folds);
  training.importances = importance_rows(features, result);
  return result;
}

/// Takes one subject's scores and roles from `result`, where its rows begin at `first`.
void take_share(const SubjectFeatures& features, const Study& study, const CrossValidation& result,
                std::size_t first, const Config& config, Training& training) {
  const std::size_t count = features.windows.size();
  const auto slice = [&](const auto& all) {
    return std::vector(all.data() + first, all.data() + first + count);
  };
  std::vector<RunScores> runs;
  runs.reserve(result.runs.size());
  for (const RunScores& run : result.runs) {
    runs.push_back(
        {slice(run.scores), slice(run.fold_of), slice(run.is_artifact), run.windows_per_decision});
  }
  ScoreRows rows = score_rows(features, runs, config.artifacts.factor.has_value());
  if (rows.tested.empty()) {
    training.objection = "no fold that tests it has both classes to train on";
    return;
  }
  training.scores = std::move(rows);
  training.scores.entry["settings_tried"] = result.settings_tried;
  training.flags = result.flags;
  training.roles = Matrix(count, 1 + result.records.size());
  for (std::size_t row = 0; row < count; ++row) {
    const Label label = study.windows.labels[first + row];
    training.roles(row, 0) = label == Label::neither ? -1.0F : static_cast<float>(label);
    for (std::size_t f = 0; f < result.records.size(); ++f) {
      training.roles(row, 1 + f) = static_cast<float>(result.records[f].roles[first + row]);
    }
  }
}

}  // namespace

SubjectFeatures pooled_features(std::span<const SubjectFeatures> subjects) {
  std::vector<const SubjectFeatures*> members;
  for (const SubjectFeatures& features : subjects) {
    if (!features.windows.empty()) members.push_back(&features);
  }
  const SubjectFeatures& first = *members.front();
  SubjectFeatures pool{.subject = {std::string(kPooled)},
                       .columns = first.columns,
                       .timing = first.timing,
                       .raw = first.raw};
  std::size_t rows = 0;
  RawWindows raw = first.raw_windows ? first.raw_windows->subset({}) : RawWindows();
  for (const SubjectFeatures* member : members) {
    if (member->input_names() != first.input_names() ||
        !same_rate(member->raw.rate_hz, first.raw.rate_hz)) {
      throw UsageError(
          fmt::format(
              "{} and {} differ in their channels or sample rate, so one model cannot serve both",
              first.subject.name, member->subject.name),
          "Give dataset.channels and dataset.rate_hz.");
    }
    pool.subject.synthetic = pool.subject.synthetic || member->subject.synthetic;
    pool.hashes.insert(pool.hashes.end(), member->hashes.begin(), member->hashes.end());
    rows += member->windows.size();
    if (member->raw_windows) raw.append(*member->raw_windows);
  }
  if (first.raw_windows) pool.raw_windows = std::make_shared<const RawWindows>(std::move(raw));
  pool.read = [members, rows, columns = first.columns.size()] {
    Matrix all(rows, columns);
    float* next = all.values().data();
    for (const SubjectFeatures* member : members) {
      const Matrix own = member->read();
      next = std::ranges::copy(own.values(), next).out;
    }
    return all;
  };
  return pool;
}

Study study_of(const SubjectFeatures& features, const Config& config) {
  Study study{
      {},
      label_windows(features.subject, features.windows, config.scoring.clustering, config.labels),
      features.artifacts,
      features.columns};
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

Training train_subject(const SubjectFeatures& features, const Config& config,
                       const Checkpoints& checkpoints) {
  Training training{features.subject.name};
  const Study study = study_of(features, config);
  const CrossValidation result = fit_all(features, study, config, checkpoints, training);
  if (training.objection) return training;
  take_share(features, study, result, 0, config, training);
  if (training.objection || !config.alarms->needs_inner_scores()) return training;
  for (const FoldRecord& record : result.records) {
    add_inner_scores(training.scores, study, record, config.artifacts.factor.has_value());
  }
  return training;
}

std::vector<Training> train_pool(std::span<const SubjectFeatures> subjects, const Config& config,
                                 const Checkpoints& checkpoints) {
  std::vector<Training> all;
  std::vector<const SubjectFeatures*> members;
  std::map<std::string, int> persons;
  Study study;
  for (const SubjectFeatures& features : subjects) {
    if (features.windows.empty()) {
      all.push_back({.name = features.subject.name, .objection = "it has no windows"});
      continue;
    }
    members.push_back(&features);
    const auto person =
        persons.try_emplace(features.subject.person, static_cast<int>(persons.size()));
    add_to_pool(study, study_of(features, config), person.first->second);
  }
  if (members.empty()) return all;

  Training pool{std::string(kPooled)};
  const CrossValidation result =
      fit_all(pooled_features(subjects), study, config, checkpoints, pool);
  // The inner scores lie on other people's timelines, so the alarm rule is fitted here.
  std::vector<Choice<AlarmRule>> rules;
  for (const FoldRecord& record : result.records) {
    if (!config.alarms->needs_inner_scores()) break;
    const FittedRule fitted = fit_rule(config, study, record, members.front()->timing);
    rules.push_back(fitted.rule);
    if (!fitted.note.empty())
      pool.notes.push_back(fmt::format("fold {}: {}", record.number, fitted.note));
  }
  std::size_t first = 0;
  for (const SubjectFeatures* features : members) {
    Training& training =
        all.emplace_back(Training{.name = features->subject.name, .objection = pool.objection});
    if (!training.objection) take_share(*features, study, result, first, config, training);
    for (std::size_t f = 0; f < rules.size() && !training.objection; ++f) {
      const FoldRecord& record = result.records[f];
      if (record.roles[first] == Role::test)
        add_fitted_rule(training.scores, record.run, record.number, rules[f]);
    }
    first += features->windows.size();
  }
  pool.objection.reset();
  all.push_back(std::move(pool));
  return all;
}

}  // namespace prodrome
