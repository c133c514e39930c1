#include "prodrome/pipeline/config.hpp"

namespace prodrome {
namespace {

/// Whether a section is a set of options that each stand alone. The others are one value.
bool is_plain_section(const std::string& name, const Json& section) {
  return section.is_object() && section.find("type") == nullptr && name != "signals";
}

bool states(const Json& config, const char* section, const char* key) {
  const Json* found = config.find(section);
  return found != nullptr && found->find(key) != nullptr;
}

}  // namespace

void ArtifactOptions::declare(Options& options) {
  options
      .add("factor", factor,
           "A window is an artifact if its largest absolute value is above this times the mean "
           "threshold of the training time. If null, none is.")
      .above(0);
  options.add("signal", signal, "The signal that is measured.");
  options.add("span", span, "About how much signal each threshold is estimated from.")
      .at_least(1)
      .at_most(hours(8).seconds);
}

Config::Config(const Json& json)
    : features{Choice<Feature>(Json::object({{"type", "band_power"}, {"log", true}}))},
      validation("prospective"),
      model("random_forest"),
      alarms("firing_power"),
      given(json) {
  options_of(*this).read(json);
  if (!states(json, "windows", "step")) windows.step = windows.length;
  if (!states(json, "labels", "preictal")) labels.preictal = scoring.sop;
  if (!states(json, "labels", "gap")) labels.gap = scoring.sph;
  if (labels.as_forecast) {
    labels = {.preictal = scoring.sop,
              .gap = scoring.sph,
              .margin_before = seconds(0),
              .margin_after = seconds(0),
              .interictal = labels.interictal,
              .as_forecast = true};
  }
  as_read_ = resolved();
}

void Config::declare(Options& options) {
  options.add("seed", seed, "Seeds every random choice.");
  options.add_section("dataset", dataset, "Which subjects, recordings and channels take part.");
  options.add({"signals", "Named lists of signal steps, each of which starts from `raw`.",
               Json::object({{"type", "object"}}),
               [this](const Json& section) { signals = SignalSet::from_json(section); },
               [this] { return signals.to_json(); }});
  options.add_section("windows", windows, "The grid of windows. The step defaults to the length.");
  add_choices(options, "features", features, "What is computed from each window.");
  options.add_section("artifacts", artifacts, "Which windows are too large to be trained on.");
  options.add_section("trends", trends,
                      "Trailing means of the features, which are made when the folds are.");
  add_covariates(options, "covariates", covariates,
                 "Columns from the clock and from the seizures that have ended: time_of_day, "
                 "time_since_seizure and seizure_rate.");
  options.add_section("labels", labels, "Which windows are preictal and which interictal.");
  add_choice(options, "validation", validation, "How test data is kept from training.");
  add_choice(options, "selection", selection, "How each fold chooses columns; null keeps all.");
  add_choice(options, "model", model, "The classifier.");
  options.add_section("ensemble", ensemble,
                      "Several classifiers, each on other interictal windows.");
  options.add_section("tuning", tuning,
                      "A grid search over options of the model or selection, or preictal lengths.");
  add_choice(options, "calibration", calibration,
             "How scores become probabilities; null leaves them as they are.");
  add_choice(options, "alarms", alarms, "How scores become alarms.");
  options.add_section("scoring", scoring, "When an alarm is true, and which seizures lead.");
  options.check([this] { fit_options().check(); });
  options.check([this] {
    if (model->signal() && !(trends.spans.empty() && covariates.empty())) {
      throw UsageError("model.input", "raw windows have no columns to add trends or covariates to",
                       "Empty trends.spans and covariates, or let the model read features.");
    }
    if (!trends.keep_features && trends.spans.empty() && covariates.empty()) {
      throw UsageError("trends.keep_features", "the model would have no column to read",
                       "Set it to true, or give trends.spans or covariates.");
    }
  });
}

Json Config::resolved() const {
  Config copy = *this;
  return options_of(copy).write();
}

Json Config::stated() const {
  Json json = given;
  const Json now = resolved();
  for (const auto& [name, section] : now.members()) {
    const Json& before = as_read_.at(name);
    if (section == before) continue;
    if (!is_plain_section(name, section)) {
      json[name] = section;
      continue;
    }
    for (const auto& [key, value] : section.members()) {
      const Json* old = before.find(key);
      if (old == nullptr || *old != value) json[name][key] = value;
    }
    // Left out, the step would follow the new length.
    if (name == "windows" && json[name].find("step") == nullptr)
      json[name]["step"] = section.at("step");
  }
  return json;
}

Config Config::settled() const { return Config(stated()); }

FitOptions Config::fit_options() const {
  FitOptions options{model,  validation->balance, artifacts.factor, selection,
                     tuning, calibration,         ensemble};
  options.keep_inner_scores = alarms->needs_inner_scores();
  return options;
}

}  // namespace prodrome
