#include "report/page/methods.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "prodrome/core/text.hpp"
#include "report/wording.hpp"

namespace prodrome {
namespace {

using Sentences = std::vector<std::string>;

bool is_set(const Json* value) {
  return value != nullptr && !value->is_null() && *value != "" && *value != Json::object() &&
         *value != Json::Array();
}

std::string value_text(const Json& value);

/// "low_hz = 1, high_hz = 45", without what is unset.
std::string options_text(const Json& object, const std::vector<std::string>& except = {}) {
  std::vector<std::string> parts;
  for (const auto& [key, value] : object.members()) {
    if (key == "type" || !is_set(&value) || std::ranges::count(except, key) > 0) continue;
    parts.push_back(key + " = " + value_text(value));
  }
  return join(parts);
}

/// "fir (low_hz = 1, high_hz = 45)".
std::string component_text(const Json& spec, const std::vector<std::string>& except = {}) {
  const std::string options = options_text(spec, except);
  return spec.get<std::string>("type") + (options.empty() ? "" : " (" + options + ")");
}

std::string value_text(const Json& value) {
  if (value.is_string()) return value.as<std::string>();
  if (value.find("type") != nullptr) return component_text(value);
  if (value.is_object()) return "{" + options_text(value) + "}";
  if (!value.is_array()) return value.dump();
  std::vector<std::string> items;
  for (const Json& item : value.items()) items.push_back(value_text(item));
  return "[" + join(items) + "]";
}

std::string time_text(const Json& section, std::string_view key) {
  return duration_text(parse_duration(section.get<std::string>(key)).seconds);
}

void describe_features(const Json& config, Sentences& all) {
  if (const Json* dataset = config.find("dataset")) {
    if (const std::string options = options_text(*dataset, {"subjects", "missing_channels"});
        !options.empty())
      all.push_back(fmt::format("The recordings were read with {}.", options));
  }
  if (const Json* signals = config.find("signals")) {
    for (const auto& [name, steps] : signals->members()) {
      std::vector<std::string> parts;
      for (const Json& step : steps.items()) parts.push_back(component_text(step));
      if (!parts.empty())
        all.push_back(fmt::format("The signal “{}” was made by {}.", name, join(parts, ", then ")));
    }
  }
  if (config.find("features") == nullptr) return;
  std::vector<std::string> features;
  for (const Json& feature : config.at("features").items()) {
    const Json* signal = feature.find("signal");
    const bool is_raw = signal != nullptr && *signal == "raw";
    features.push_back(component_text(feature, {is_raw ? "signal" : ""}));
  }
  all.push_back(fmt::format("From windows of {}, one every {}, we computed {}.",
                            time_text(config.at("windows"), "length"),
                            time_text(config.at("windows"), "step"),
                            listed(features, features.size())));
  if (const Json* artifacts = config.find("artifacts");
      artifacts && is_set(artifacts->find("factor"))) {
    all.push_back(fmt::format(
        "Windows whose peak was above {} times the mean artifact threshold were not trained on.",
        artifacts->get<double>("factor")));
  }
}

void describe_labels(const Json& config, Sentences& all) {
  const Json& scoring = config.at("scoring");
  const Json& labels = config.at("labels");
  all.push_back(fmt::format(
      "A seizure was a lead seizure if it began at least {} after the previous {}; others joined "
      "its cluster, which lasted until {} after its last seizure.",
      time_text(scoring, "lead_gap"),
      scoring.at("lead_gap_from") == "previous_end" ? "seizure's end" : "lead seizure's onset",
      time_text(scoring, "postictal")));
  all.push_back(fmt::format(
      "Windows were preictal in the {} that ended {} before a lead onset, and interictal if they "
      "lay at least {} before such a period and {} after a seizure.",
      time_text(labels, "preictal"), time_text(labels, "gap"), time_text(labels, "margin_before"),
      time_text(labels, "margin_after")));
  if (is_set(labels.find("max_gap"))) {
    all.push_back(fmt::format("No preictal period reached back over a gap of more than {}.",
                              time_text(labels, "max_gap")));
  }
  if (parse_duration(labels.get<std::string>("min_signal_before")).seconds > 0) {
    all.push_back(fmt::format(
        "A seizure had a preictal period only if the signal began at least {} before it.",
        time_text(labels, "min_signal_before")));
  }
  if (labels.at("interictal") == "disjoint")
    all.emplace_back("Only interictal windows that did not overlap kept their label.");
  if (labels.at("interictal") == "farthest") {
    all.emplace_back(
        "Only the interictal windows farthest from any seizure, as many as were preictal, kept "
        "their label.");
  }
}

void describe_tuning(const Json& tuning, Sentences& all) {
  std::vector<std::string> grids;
  for (const char* part : {"model", "selection"}) {
    if (is_set(tuning.find(part)))
      grids.push_back(fmt::format("the {}'s {}", part, options_text(tuning.at(part))));
  }
  if (grids.empty()) return;
  const Json& on = tuning.at("on");
  all.push_back(
      fmt::format("In place of the values above, a grid search chose among {}, by {} on {}.",
                  listed(grids), tuning.get<std::string>("metric"),
                  on == "test"       ? "the test folds"
                  : on == "shuffled" ? "shuffled folds of the training windows"
                                     : "inner folds that left out one training seizure "
                                       "each, where there were at least two"));
}

void describe_training(const Json& config, Sentences& all) {
  static const std::map<std::string, std::string> kBalances = {
      {"undersample", "The larger training class was undersampled"},
      {"class_weights", "The training classes were weighted to count equally"},
      {"none", "The training classes were not balanced"}};
  if (config.find("model") == nullptr) return;
  if (is_set(config.find("selection")))
    all.push_back(
        fmt::format("Columns were selected by {}.", component_text(config.at("selection"))));
  all.push_back(fmt::format("The classifier was {}.", component_text(config.at("model"))));
  if (const Json* ensemble = config.find("ensemble"); ensemble && ensemble->at("groups") != 1) {
    const auto groups = ensemble->get_optional<int>("groups");
    all.push_back(fmt::format(
        "Scores were averaged over classifiers trained on {} groups of the larger class.",
        groups ? fmt::format("up to {}", *groups) : "all"));
  }
  if (const Json* tuning = config.find("tuning")) describe_tuning(*tuning, all);
  if (is_set(config.find("calibration")))
    all.push_back(
        fmt::format("Scores were calibrated by {}.", component_text(config.at("calibration"))));
  const Json* validation = config.find("validation");
  if (validation == nullptr) return;
  const auto balance = kBalances.find(validation->get<std::string>("balance"));
  if (balance != kBalances.end()) all.push_back(balance->second + ".");
}

void describe_validation(const Json& validation, Sentences& all) {
  static const std::map<std::string, std::string> kProtocols = {
      {"prospective", "each block between seizures was scored by a model of the time before it"},
      {"leave_one_seizure_out", "each block between seizures was scored by a model of the others"},
      {"leave_one_period_out", "each period was scored by a model of the others"},
      {"leave_one_subject_out", "each person was scored by a model of the others"},
      {"holdout", "one model was tested on the last part of the data"},
      {"instance_split", "whole instances were drawn at random for training and for test"},
      {"grouped", "whole groups of windows were dealt into folds"},
      {"shuffled", "single windows were dealt into folds at random"}};
  const auto known = kProtocols.find(validation.get<std::string>("type"));
  all.push_back(fmt::format("Validation was {}{}.",
                            component_text(validation, {"balance", "runs", "final_model"}),
                            known == kProtocols.end() ? "" : ": " + known->second));
  if (const auto repeats = validation.get<int>("runs"); repeats > 1)
    all.push_back(fmt::format("Results are means over {} repeats.", repeats));
}

void describe_scoring(const RunContent& run, Sentences& all) {
  const Json& alarms = run.results.config.at("alarms");
  const bool fits = Choice<AlarmRule>(alarms)->needs_fitting();
  std::vector<std::string> unused = {"fit_on"};
  if (is_set(alarms.find("target_false_alarms_per_hour"))) unused.emplace_back("threshold");
  all.push_back(fmt::format("Alarms came from the rule {}{}.", component_text(alarms, unused),
                            !fits ? ""
                            : alarms.at("fit_on") == "test"
                                ? ", fitted on the test scores"
                                : ", fitted on inner folds of the training time"));
  const ScoringOptions& scoring = run.scoring;
  all.push_back(
      fmt::format("With a seizure prediction horizon (SPH) of {} and a seizure occurrence period "
                  "(SOP) of {}, an "
                  "alarm was true if a lead onset followed in SPH to SPH + SOP, and no other was "
                  "raised for that "
                  "long or during a cluster.",
                  duration_text(scoring.sph.seconds), duration_text(scoring.sop.seconds)));
  all.emplace_back(
      "False alarms were counted per scored hour outside clusters and the SPH + SOP before them.");
  const bool surrogates = std::ranges::any_of(run.subjects, [](const SubjectContent& subject) {
    return subject.result.p_surrogate.has_value();
  });
  all.push_back(fmt::format(
      "Each subject's result was tested against random alarms at the same rate (binomial "
      "test){}{}.",
      surrogates ? fmt::format(" and against {} surrogate sets of onsets", scoring.surrogates) : "",
      run.subjects.size() > 1 ? ", with Holm's correction over subjects" : ""));
  if (scoring.settings_tried > 1)
    all.push_back(fmt::format("The p-values allow for {} settings tried.", scoring.settings_tried));
}

}  // namespace

std::string methods_paragraph(const RunContent& run) {
  const Json& config = run.results.config;
  const auto source = run.results.source;
  Sentences all = {
      fmt::format("We evaluated {} with Prodrome {}{}.",
                  counted(run.subjects.size(), run.synthetic ? "simulated subject" : "subject"),
                  run.results.tool_version,
                  is_set(config.find("seed")) ? " (seed " + config.at("seed").dump() + ")" : "")};
  if (source == "imported-scores") all.emplace_back("The scores were made by another tool.");
  if (source == "imported-features") all.emplace_back("The features were made by another tool.");
  describe_features(config, all);
  describe_labels(config, all);
  describe_training(config, all);
  const auto is_model = [](const Json::Member& input) { return input.first.starts_with("model/"); };
  if (std::ranges::any_of(run.results.inputs.members(), is_model)) {
    all.emplace_back("The recordings were scored by a model that was saved beforehand.");
  } else if (const Json* validation = config.find("validation")) {
    describe_validation(*validation, all);
  }
  describe_scoring(run, all);
  std::vector<std::string> flags;
  for (const Flag flag : run.flags) flags.emplace_back(flag_meaning(flag));
  if (!flags.empty()) all.push_back("These limits apply: " + join(flags, "; ") + ".");
  return join(all, " ");
}

}  // namespace prodrome
