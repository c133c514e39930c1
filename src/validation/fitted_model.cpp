#include "models/saved.hpp"
#include "prodrome/validation/fitting.hpp"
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

}  // namespace

void FittedModel::score(const Study& study, std::span<const std::size_t> rows,
                        std::span<float> scores, Random random) const {
  const Examples examples = examples_for(study.windows, rows, model->sequence_options(), random);
  const Matrix selected = gather_columns(study.features, columns);
  const MatrixView windows = columns.empty() ? study.features : selected.view();

  std::vector<float> own(examples.sequences.size());
  std::vector<float> mean(own.size());
  for (const auto& classifier : classifiers) {
    classifier->score_sequences(windows, examples.sequences, own);
    for (std::size_t i = 0; i < own.size(); ++i) mean[i] += own[i];
  }
  for (float& sum : mean) sum /= static_cast<float>(classifiers.size());
  if (calibrator) calibrator->score({mean.data(), mean.size(), 1, 1}, own);
  const std::vector<float>& result = calibrator ? own : mean;
  for (std::size_t i = 0; i < rows.size(); ++i) scores[i] = result[examples.example_of[i]];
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

Json FittedModel::report(const Study& study) const {
  const auto name = [&](std::size_t c) {
    return study.columns.empty() ? Json(c) : study.columns[c];
  };
  return Json::object({{"trained_preictal", preictal_rows},
                       {"trained_interictal", interictal_rows},
                       {"groups", classifiers.size()},
                       {"artifact_limit", artifact_limit},
                       {"selected", columns.empty() ? Json() : Json::array_of(columns, name)},
                       {"tuned", tuned},
                       {"calibrated", calibrator != nullptr}});
}

Json FittedModel::save() const {
  Json saved = Json::object({{"artifact_limit", artifact_limit},
                             {"selected", columns.empty() ? Json() : Json(columns)},
                             {"calibration", calibration.spec()},
                             {"calibrator", calibrator ? calibrator->save() : Json()},
                             {"model", model.spec()}});
  saved["classifiers"] = Json::array_of(classifiers, [](const auto& one) { return one->save(); });
  return saved;
}

FittedModel FittedModel::load(const Json& saved, std::size_t column_count) {
  FittedModel fitted{load_choice<Model>(saved, "model")};
  fitted.artifact_limit = saved.get_optional<double>("artifact_limit");
  if (!saved.at("selected").is_null()) {
    fitted.columns = models::load_columns(saved, "selected", column_count);
    column_count = fitted.columns.size();
  }
  models::require_sound(column_count > 0, "it has no columns");
  for (const Json& classifier : saved.at("classifiers").items()) {
    at_key("classifiers[" + std::to_string(fitted.classifiers.size()) + "]",
           [&] { fitted.classifiers.push_back(fitted.model->load(classifier, column_count)); });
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
