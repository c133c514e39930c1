#include "report/page/methods.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "prodrome/core/text.hpp"
#include "prodrome/dataset/channels.hpp"
#include "prodrome/features/feature.hpp"
#include "prodrome/signal/step.hpp"
#include "prodrome/validation/fitting.hpp"
#include "prodrome/validation/protocol.hpp"
#include "report/explanations.hpp"
#include "report/page/forecast_methods.hpp"
#include "report/page/settings.hpp"
#include "report/wording.hpp"

namespace prodrome {
namespace {

using Sentences = std::vector<std::string>;

std::string time_text(const Json& section, std::string_view key) {
  return duration_text(parse_duration(section.get<std::string>(key)).seconds);
}

/// `text` with the time in it, or `if_none` where that is zero.
std::string with_time(const Json& section, std::string_view key, std::string_view text,
                      const char* if_none) {
  if (parse_duration(section.get<std::string>(key)).seconds == 0) return if_none;
  return fmt::format(fmt::runtime(text), time_text(section, key));
}

void describe_features(const Json& config, Sentences& all) {
  if (const Json* dataset = config.find("dataset")) {
    DatasetOptions usual;
    if (const std::string options = options_in_words(*dataset, options_of(usual).write(),
                                                     {"subjects", "features_are_causal"});
        !options.empty())
      all.push_back(fmt::format("The recordings were read with {}.", options));
  }
  if (const Json* signals = config.find("signals")) {
    for (const auto& [name, steps] : signals->members()) {
      std::vector<std::string> parts;
      for (const Json& step : steps.items()) parts.push_back(in_words<Step>(step));
      if (!parts.empty())
        all.push_back(fmt::format("The signal “{}” was made by {}.", name, join(parts, ", then ")));
    }
  }
  if (config.find("features") == nullptr) return;
  std::vector<std::string> features;
  for (const Json& feature : config.at("features").items())
    features.push_back(in_words<Feature>(feature));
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

std::string times_text(const Json& list) {
  std::vector<std::string> texts;
  for (const Json& item : list.items())
    texts.push_back(duration_text(parse_duration(item.as<std::string>()).seconds));
  return listed(texts, texts.size());
}

std::string trends_sentence(const Json& trends) {
  const auto names = trends.get_vector<std::string>("columns");
  const std::string columns = names.empty() ? "each feature" : listed(names, names.size());
  const std::string spans = times_text(trends.at("spans"));
  const std::string baseline = is_set(trends.find("baseline")) ? time_text(trends, "baseline") : "";
  if (trends.get_optional<std::string>("mean") != "exponential") {
    return fmt::format("The model read the trailing means of {} over {}{}.", columns, spans,
                       baseline.empty() ? "" : ", each less that over " + baseline);
  }
  return fmt::format(
      "The model read exponential moving averages of {}, with the time constant{} {}{}.", columns,
      trends.at("spans").items().size() > 1 ? "s" : "", spans,
      baseline.empty() ? "" : ", taken after subtracting one with the time constant " + baseline);
}

/// A name that a later release has added stands for itself.
std::string covariate_in_words(const std::string& name) {
  static const std::map<std::string, std::string> kPhrases = {
      {"time_of_day", "the time of day"},
      {"time_since_seizure", "the time since the last seizure"},
      {"seizure_rate",
       "the rates of earlier seizures, decayed over 1, 7 and 30 days and each taken relative to "
       "the rate so far"}};
  const auto found = kPhrases.find(name);
  return found == kPhrases.end() ? name : found->second;
}

void describe_added_columns(const RunContent& run, Sentences& all) {
  const Json& config = run.results.config;
  const bool has_features = !run.results.cohort.pooled.diary_only.value_or(false);
  const Json* trends = has_features ? config.find("trends") : nullptr;
  if (trends != nullptr && !trends->at("spans").items().empty())
    all.push_back(trends_sentence(*trends));
  if (const Json* list = config.find("covariates"); list != nullptr && !list->items().empty()) {
    auto names = list->as_vector<std::string>();
    std::ranges::transform(names, names.begin(), covariate_in_words);
    all.push_back(fmt::format("The model was given {}.", listed(names)));
  }
  if (!has_features) all.emplace_back("It read no features.");
  if (trends != nullptr && !trends->get<bool>("keep_features"))
    all.emplace_back("It did not read the features themselves.");
  const Json* tuning = config.find("tuning");
  if (const Json* lengths = tuning != nullptr ? tuning->find("preictal") : nullptr;
      lengths != nullptr && !lengths->items().empty()) {
    all.push_back(fmt::format("Its preictal length was chosen inside the training time, among {}.",
                              times_text(*lengths)));
  }
}

/// "10 min", or "10 min to 1 h" where the subjects differ.
std::string range_of(const RunContent& run, const auto& time) {
  std::set<double> times_s;
  for (const SubjectContent& subject : run.subjects) {
    if (const Metric own = subject.result.*time) times_s.insert(*own);
  }
  if (times_s.empty()) return {};
  return duration_text(*times_s.begin()) +
         (times_s.size() > 1 ? " to " + duration_text(*times_s.rbegin()) : "");
}

/// For a config that gives no postictal time.
std::string postictal_sentence(const RunContent& run) {
  const auto has_memory = [](const SubjectContent& subject) {
    return subject.result.postictal_seconds.value_or(0) > 0;
  };
  if (std::ranges::none_of(run.subjects, has_memory))
    return "A cluster lasted until its last seizure ended.";
  return fmt::format(
      "In scoring the alarms, a cluster lasted until {} after its last seizure ended, which is as "
      "long as the alarm rule remembers a score.",
      range_of(run, &Metrics::postictal_seconds));
}

void describe_labels(const RunContent& run, Sentences& all) {
  const Json& config = run.results.config;
  const Json& scoring = config.at("scoring");
  const Json& labels = config.at("labels");
  const char* previous =
      scoring.at("lead_gap_from") == "previous_end" ? "seizure's end" : "lead seizure's onset";
  const std::string gap = with_time(scoring, "lead_gap", "{}", "");
  all.push_back(gap.empty()
                    ? "Every seizure counted as a lead seizure."
                    : fmt::format("A seizure was a lead seizure if it began at least {} after the "
                                  "previous {}, and otherwise joined that one's cluster.",
                                  gap, previous));
  all.push_back(scoring.at("postictal").is_null()
                    ? postictal_sentence(run)
                    : fmt::format("A cluster lasted until {}its last seizure ended.",
                                  with_time(scoring, "postictal", "{} after ", "")));
  if (run.results.is_of_alarms()) return;
  // The labels take no part in a forecast's figures, unless a model learnt from them.
  if (run.is_forecast() && config.find("model") == nullptr) return;
  if (labels.get_optional<bool>("as_forecast").value_or(false)) {
    all.emplace_back(
        "Each window was labelled by whether a lead seizure began in the period that a forecast at "
        "the window's end is about. Where none could begin, the window was not trained on and its "
        "score was 0.");
  } else {
    all.push_back(fmt::format(
        "Windows were preictal in the {} {} a lead onset, and interictal if they lay {}before such "
        "a period and {}after a seizure.",
        time_text(labels, "preictal"), with_time(labels, "gap", "that ended {} before", "before"),
        with_time(labels, "margin_before", "at least {} ", ""),
        with_time(labels, "margin_after", "at least {} ", "")));
  }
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
      grids.push_back(fmt::format("for the {}, {}", part, options_in_words(tuning.at(part), {})));
  }
  if (grids.empty()) return;
  const Json& on = tuning.at("on");
  all.push_back(
      fmt::format("In place of the values above, a grid search by {1} on {2} tried, {0}.",
                  join(grids, "; and, "),
                  tuning.at("metric") == "auc" ? "the AUC" : tuning.get<std::string>("metric"),
                  on == "test"       ? "the test folds"
                  : on == "shuffled" ? "shuffled folds of the training windows"
                                     : "inner folds that left out one training seizure "
                                       "each, where there were at least two"));
}

void describe_training(const Json& config, Sentences& all) {
  if (config.find("model") == nullptr) return;
  if (is_set(config.find("selection")))
    all.push_back(
        fmt::format("Features were selected by {}.", in_words<Selector>(config.at("selection"))));
  all.push_back(fmt::format("The classifier was {}.", in_words<Model>(config.at("model"))));
  if (const Json* ensemble = config.find("ensemble"); ensemble && ensemble->at("groups") != 1) {
    const auto groups = ensemble->get_optional<int>("groups");
    all.push_back(fmt::format(
        "Scores were averaged over classifiers trained on {} groups of the larger class.",
        groups ? fmt::format("up to {}", *groups) : "all"));
  }
  if (const Json* tuning = config.find("tuning")) describe_tuning(*tuning, all);
  if (is_set(config.find("calibration")))
    all.push_back(fmt::format("Scores were calibrated by {}.",
                              in_words<Calibration>(config.at("calibration"))));
  const Json* validation = config.find("validation");
  if (validation == nullptr) return;
  const Json& balance = validation->at("balance");
  if (balance == "undersample") all.emplace_back("The larger training class was undersampled.");
  if (balance == "class_weights")
    all.emplace_back("The training classes were weighted to count equally.");
  if (balance == "none") all.emplace_back("The training classes were not balanced.");
}

void describe_validation(const Json& validation, Sentences& all) {
  all.push_back(fmt::format(
      "Validation was {}.",
      in_words<Protocol>(validation, {"balance", "runs", "final_model", "without_features"})));
  if (const auto repeats = validation.get<int>("runs"); repeats > 1)
    all.push_back(fmt::format("Results are means over {} repeats.", repeats));
}

void describe_rule(const RunContent& run, Sentences& all) {
  const Json& alarms = run.results.config.at("alarms");
  const bool is_known = !known_type<AlarmRule>(alarms).defaults.is_null();
  const bool fits = is_known && Choice<AlarmRule>(alarms)->needs_fitting();
  std::vector<std::string> unused = {"fit_on", "fit_cut"};
  const bool has_target = is_set(alarms.find("target_false_alarms_per_hour"));
  if (has_target) unused.emplace_back("threshold");
  const bool fits_cut = has_target && alarms.get_optional<bool>("fit_cut").value_or(false);
  if (fits_cut) unused.emplace_back("cut");
  all.push_back(fmt::format("Alarms came from {}{}.", in_words<AlarmRule>(alarms, unused),
                            !fits ? ""
                            : alarms.at("fit_on") == "test"
                                ? ", fitted on the test scores"
                                : ", fitted on inner folds of the training time"));
  if (fits_cut)
    all.emplace_back("The score from which a window counted as positive was fitted too.");
}

void describe_horizon(const RunContent& run, Sentences& all) {
  const ScoringOptions& scoring = run.scoring;
  const bool has_own_sop = std::ranges::any_of(run.subjects, [&](const SubjectContent& subject) {
    return subject.scoring.sop.seconds != scoring.sop.seconds;
  });
  const std::string sop = has_own_sop
                              ? range_of(run, &Metrics::sop_seconds) + ", as given for each subject"
                              : duration_text(scoring.sop.seconds);
  if (run.is_forecast()) return all.push_back(forecast_methods(run, sop));
  const std::string horizon =
      has_own_sop ? "SPH + SOP" : duration_text(scoring.sph.seconds + scoring.sop.seconds);
  all.push_back(
      scoring.sph.seconds > 0
          ? fmt::format(
                "With a seizure prediction horizon (SPH) of {0} and a seizure occurrence period "
                "(SOP) of {1}, an alarm was true if a lead onset followed in {0} to {2}.",
                duration_text(scoring.sph.seconds), sop, horizon)
          : fmt::format("With no seizure prediction horizon (SPH) and a seizure occurrence period "
                        "(SOP) of {}, an alarm was true if a lead onset followed within {}.",
                        sop, horizon));
  all.push_back(scoring.retrigger
                    ? fmt::format("Each further firing extended the warning to {} after it, and "
                                  "none counted during a cluster.",
                                  horizon)
                : run.results.is_of_alarms()
                    ? "Every alarm counted as it was raised, except during a cluster."
                    : fmt::format("No alarm was raised within {} of the last, or during a cluster.",
                                  horizon));
  all.emplace_back(
      "False alarms were counted per scored hour outside clusters and the SPH + SOP before them.");
  if (run.results.cohort.pooled.false_alarms_per_hour_robust_interval) {
    all.push_back(fmt::format(
        "Confidence intervals were Clopper–Pearson and Poisson intervals, widened for the "
        "differences between blocks of a subject's record{}.",
        run.subjects.size() > 1 ? ", and for the cohort between subjects" : ""));
  }
}

void describe_further_tests(const RunContent& run, Sentences& all) {
  const Metrics& pooled = run.results.cohort.pooled;
  // Results of earlier releases do not list their tests.
  if (!pooled.chance_tests) {
    if (pooled.p_matched) {
      all.emplace_back(
          "In as many sets, each onset was moved to the same time of day, the same time since a "
          "seizure, or both. The largest p-value is reported.");
    }
    return;
  }
  std::vector<std::string> matched;
  for (const ChanceTest& test : *pooled.chance_tests) {
    if (test.p && test.test != "shift" && test.test != "baseline")
      matched.push_back(allowed_for(test));
  }
  if (!matched.empty()) {
    all.push_back(fmt::format(
        "In further permutation tests, each onset was moved to a time that matched it in one of "
        "these: {}.",
        join(matched, "; ")));
  }
  if (pooled.p_adjusted) {
    std::vector<std::string> names;
    for (const Confounder& each : pooled.adjusted_for.value_or(std::vector<Confounder>()))
      names.push_back(allowed_for(each));
    all.push_back(fmt::format(
        "We also fitted a baseline risk of a seizure{}, regressed the alarms on the same columns, "
        "and compared the residuals at the real onsets with those at onsets drawn in proportion "
        "to that risk.",
        names.empty() ? "" : " to " + listed(names, names.size())));
  }
  if (pooled.features_tested) {
    all.emplace_back(
        "In all the tests but the first, the times at which the forecast was higher with the "
        "features than without them took the place of the alarms.");
  }
  if (pooled.chance_tests->size() > 1) all.emplace_back("The largest p-value is reported.");
  if (pooled.p_guarded && !pooled.diary_only) {
    all.push_back(fmt::format(
        "To tell prediction from detection, we repeated the tests with every score delayed by {}.",
        range_of(run, &Metrics::guard_seconds)));
  }
}

void describe_tests(const RunContent& run, Sentences& all) {
  const ScoringOptions& scoring = run.scoring;
  if (run.results.cohort.pooled.p_surrogate) {
    all.push_back(fmt::format(
        "To test against chance, we kept the alarms and compared the number of predicted "
        "seizures{} with that in {} of onsets that were shifted together through the scored time.",
        run.subjects.size() > 1 ? ", summed over the subjects," : "",
        counted(static_cast<double>(scoring.surrogates), "set")));
    describe_further_tests(run, all);
    if (run.subjects.size() > 1)
      all.emplace_back("The subjects' own p-values were corrected by Holm's method.");
  }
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
  const bool is_of_alarms = run.results.is_of_alarms();
  if (source == "imported-scores")
    all.push_back(
        fmt::format("The {} were made by another tool.", is_of_alarms ? "alarms" : "scores"));
  if (source == "imported-features") all.emplace_back("The features were made by another tool.");
  if (source == "diary") {
    all.push_back(
        fmt::format("The only data was a seizure diary, which was divided into windows of {}.",
                    range_of(run, &SubjectMetrics::window_seconds)));
  }
  describe_features(config, all);
  describe_labels(run, all);
  describe_training(config, all);
  describe_added_columns(run, all);
  const auto is_model = [](const Json::Member& input) { return input.first.starts_with("model/"); };
  if (std::ranges::any_of(run.results.inputs.members(), is_model)) {
    all.emplace_back("The recordings were scored by a model that was saved beforehand.");
  } else if (const Json* validation = config.find("validation")) {
    describe_validation(*validation, all);
  }
  if (!is_of_alarms) describe_rule(run, all);
  describe_horizon(run, all);
  describe_tests(run, all);
  all.emplace_back("The resolved config gives all other settings.");
  std::vector<std::string> flags;
  for (const Flag flag : run.flags) flags.emplace_back(flag_meaning(flag));
  if (!flags.empty()) all.push_back("These limits apply: " + join(flags, "; ") + ".");
  return join(all, " ");
}

}  // namespace prodrome
