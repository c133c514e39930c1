#include <algorithm>
#include <cmath>

#include "models/saved.hpp"
#include "prodrome/validation/fitting.hpp"
#include "validation/checked_scores.hpp"
#include "validation/examples.hpp"

namespace prodrome {
namespace {

/// A spec that this version does not accept is the file's fault, not the command line's.
template <class Kind>
Choice<Kind> load_choice(const Json& saved, std::string_view key) {
  const Json& spec = saved.at(key);
  try {
    return at_key(key, [&] { return Choice<Kind>(spec); });
  } catch (const UsageError& error) {
    throw Error(static_cast<const Error&>(error));
  }
}

/// How many of the first rows are scored again. They are few, so that they cost little and their
/// statistics are unlike those of all. The number is odd, to cut through the model's batches. They
/// end where the score moves most, since what a next row adds cannot show in a flat stretch.
std::size_t rows_to_repeat(std::span<const float> scores) {
  const std::size_t most = std::min<std::size_t>(scores.size() / 3, 1000);
  const auto jump = [&](std::size_t count) {
    return std::abs(scores[count - 1] - scores[count - 2]);
  };
  std::size_t best = std::max<std::size_t>(most / 4, 3) | 1U;
  for (std::size_t count = best; count <= most; count += 2) {
    if (jump(count) > jump(best)) best = count;
  }
  return best;
}

/// Whether `classifier` gives the first of `sequences` other `scores` when it sees only those.
bool uses_later_rows(const Classifier& classifier, WindowsView windows, Sequences sequences,
                     std::span<const float> scores) {
  const std::size_t count = rows_to_repeat(scores);
  if (count >= scores.size()) return false;
  sequences.rows.resize(count * sequences.length);
  std::vector<float> alone(count);
  try {
    classifier.score_sequences(windows, sequences, alone);
  } catch (const ScoreOutOfRange&) {
    return true;  // as when it divides by the spread of a column that is constant so far
  }
  // Sums are taken in another order for another number of rows, on a GPU with ten bits. Near 0 that
  // error shrinks with the score, as a real change does.
  const auto [lowest, highest] = std::ranges::minmax(scores);
  const auto agree = [range = highest - lowest](float a, float b) {
    return std::abs(a - b) <= std::min(1e-3F * range, 0.05F * b) + 1e-5F;
  };
  return !std::ranges::equal(alone, scores.first(count), agree);
}

/// Returns whether it `checks` and finds that a classifier uses later rows.
bool score_rows(const FittedModel& fitted, const Study& study, std::span<const std::size_t> rows,
                std::span<float> scores, Random random, bool checks) {
  const Examples examples =
      examples_for(study.windows, rows, fitted.model->sequence_options(), random);
  const Matrix selected = gather_columns(study.features, fitted.columns);
  const WindowsView windows{fitted.columns.empty() ? study.features : selected.view(),
                            study.raw.get()};

  std::vector<float> own(examples.sequences.size());
  std::vector<float> mean(own.size());
  bool looks_ahead = false;
  for (const auto& classifier : fitted.classifiers) {
    classifier->score_sequences(windows, examples.sequences, own);
    if (checks && !looks_ahead)
      looks_ahead = uses_later_rows(*classifier, windows, examples.sequences, own);
    for (std::size_t i = 0; i < own.size(); ++i) mean[i] += own[i];
  }
  for (float& sum : mean) sum /= static_cast<float>(fitted.classifiers.size());
  if (fitted.calibrator) fitted.calibrator->score({mean.data(), mean.size(), 1, 1}, own);
  const std::vector<float>& result = fitted.calibrator ? own : mean;
  for (std::size_t i = 0; i < rows.size(); ++i) scores[i] = result[examples.example_of[i]];
  return looks_ahead;
}

}  // namespace

void FittedModel::score(const Study& study, std::span<const std::size_t> rows,
                        std::span<float> scores, Random random) const {
  score_rows(*this, study, rows, scores, random, false);
}

bool score_and_check(const FittedModel& fitted, const Study& study,
                     std::span<const std::size_t> rows, std::span<float> scores, Random random) {
  return score_rows(fitted, study, rows, scores, random, !fitted.model->programs().empty());
}

std::vector<double> FittedModel::importances(std::size_t column_count) const {
  std::vector<double> mean(column_count);
  for (const auto& classifier : classifiers) {
    const std::vector<double> own = classifier->importances();
    if (own.empty()) return {};
    for (std::size_t c = 0; c < own.size(); ++c) {
      mean[columns.empty() ? c : columns[c]] += own[c] / static_cast<double>(classifiers.size());
    }
  }
  return mean;
}

FitReport FittedModel::report() const {
  return {preictal_rows, interictal_rows, classifiers.size(),   artifact_limit,
          columns,       tuned,           calibrator != nullptr};
}

Json to_json(const FitReport& report, std::span<const std::string> names) {
  const auto name = [&](std::size_t c) { return names.empty() ? Json(c) : names[c]; };
  return Json::object(
      {{"trained_preictal", report.preictal_rows},
       {"trained_interictal", report.interictal_rows},
       {"groups", report.groups},
       {"artifact_limit", report.artifact_limit},
       {"selected", report.selected.empty() ? Json() : Json::array_of(report.selected, name)},
       {"tuned", report.tuned},
       {"calibrated", report.is_calibrated}});
}

FitReport fit_report_from_json(const Json& json) {
  const Json& selected = json.at("selected");
  return {json.get<std::size_t>("trained_preictal"),
          json.get<std::size_t>("trained_interictal"),
          json.get<std::size_t>("groups"),
          json.get_optional<double>("artifact_limit"),
          selected.is_null() ? std::vector<std::size_t>() : selected.as_vector<std::size_t>(),
          json.at("tuned"),
          json.get<bool>("calibrated")};
}

SavedFit FittedModel::save() const {
  Json saved = Json::object({{"artifact_limit", artifact_limit},
                             {"selected", columns.empty() ? Json() : Json(columns)},
                             {"calibration", calibration.spec()},
                             {"calibrator", calibrator ? calibrator->save() : Json()},
                             {"model", model.spec()}});
  saved["classifiers"] = Json::array_of(classifiers, [](const auto& one) { return one->save(); });
  SavedFit fit{std::move(saved)};
  for (const auto& classifier : classifiers) {
    if (FittedState state = classifier->state()) fit.states.push_back(std::move(state));
  }
  return fit;
}

FittedModel FittedModel::load(const SavedFit& fit, std::size_t column_count) {
  const Json& saved = fit.json;
  FittedModel fitted{load_choice<Model>(saved, "model")};
  fitted.artifact_limit = saved.get_optional<double>("artifact_limit");
  if (!saved.at("selected").is_null()) {
    fitted.columns = models::load_columns(saved, "selected", column_count);
    column_count = fitted.columns.size();
  }
  models::require_sound(column_count > 0, "it has no columns");
  for (const Json& classifier : saved.at("classifiers").items()) {
    const std::size_t i = fitted.classifiers.size();
    const FittedState state = i < fit.states.size() ? fit.states[i] : nullptr;
    at_key("classifiers[" + std::to_string(i) + "]", [&] {
      fitted.classifiers.push_back(fitted.model->restore(classifier, column_count, state));
    });
  }
  models::require_sound(!fitted.classifiers.empty(), "it has no classifier");
  if (!saved.at("calibration").is_null()) {
    fitted.calibration = load_choice<Calibration>(saved, "calibration");
    fitted.calibrator =
        at_key("calibrator", [&] { return fitted.calibration->load(saved.at("calibrator"), 1); });
  }
  return fitted;
}

}  // namespace prodrome
