#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "prodrome/core/parallel.hpp"
#include "prodrome/validation/cross_validation.hpp"
#include "prodrome/validation/window_metrics.hpp"
#include "support/external.hpp"
#include "support/support.hpp"
#include "validation/balanced_data.hpp"
#include "validation/examples.hpp"
#include "validation/tuning_metric.hpp"

namespace prodrome {
namespace {

using test::contains;
using test::fails_with;
using Rows = std::vector<std::size_t>;

constexpr std::size_t kBlock = 120;

/// Windows of 10 s. Each block has 95 interictal ones, 5 of neither class and 20 preictal ones,
/// and ends with a seizure. Columns 1 and 3 rise by `effect` before it; the others are noise.
struct Patient {
  explicit Patient(std::size_t seizures, float effect = 1.5F) : values(seizures * kBlock, 6) {
    Random random(1);
    for (float& value : values.values()) value = static_cast<float>(random.normal());
    LabelledWindows& windows = study.windows;
    for (std::size_t row = 0; row < values.rows(); ++row) {
      const std::size_t place = row % kBlock;
      const auto end_s = static_cast<double>(10 * row + 10);
      const bool preictal = place >= 100;
      windows.windows.push_back({end_s - 10, end_s});
      windows.labels.push_back(preictal     ? Label::preictal
                               : place < 95 ? Label::interictal
                                            : Label::neither);
      windows.cluster_of.push_back(preictal ? static_cast<int>(row / kBlock) : -1);
      for (const std::size_t column : {1, 3}) values(row, column) += preictal ? effect : 0;
      if (place + 1 < kBlock) continue;
      windows.clusters.push_back({row / kBlock, 1, end_s, end_s, end_s});
      windows.preictal_periods.push_back({end_s - 200, end_s});
    }
    study.features = values.view();
  }
  Patient(const Patient&) = delete;
  Patient& operator=(const Patient&) = delete;

  void replace_by_noise(std::span<const std::size_t> rows) {
    Random random(2);
    for (const std::size_t row : rows) {
      for (float& value : values.row(row)) value = static_cast<float>(5 * random.normal());
      const bool preictal = random.uniform() < 0.5;
      study.windows.labels[row] = preictal ? Label::preictal : Label::interictal;
      study.windows.cluster_of[row] = preictal ? static_cast<int>(row / kBlock) : -1;
    }
  }

  Matrix values;
  Study study;
};

Rows range(std::size_t first, std::size_t end) {
  Rows rows(end - first);
  std::iota(rows.begin(), rows.end(), first);
  return rows;
}

/// From the members of a config object.
FitOptions options_with(const std::string& members) {
  FitOptions fit{Choice<Model>("logistic")};
  Options options;
  add_choice(options, "model", fit.model, "");
  add_choice(options, "selection", fit.selection, "");
  add_choice(options, "calibration", fit.calibration, "");
  options.add_section("tuning", fit.tuning, "");
  options.add_section("ensemble", fit.ensemble, "");
  options.add_enum("balance", fit.balance, {"undersample", "class_weights", "none"}, "");
  options.read(Json::parse("{" + members + "}"));
  fit.check();
  return fit;
}

FittedModel fit(const Patient& patient, const std::string& members) {
  return fit_model(TrainingData(patient.study), options_with(members), Random(3));
}

std::vector<float> all_scores(const FittedModel& fitted, const Patient& patient) {
  std::vector<float> scores(patient.values.rows());
  fitted.score(patient.study, range(0, scores.size()), scores);
  return scores;
}

CrossValidation validate(const Patient& patient, const std::string& members,
                         const char* protocol = "leave_one_seizure_out") {
  return cross_validate(patient.study, *Choice<Protocol>(protocol), options_with(members),
                        Random(3));
}

double auc_of(const CrossValidation& result, const Patient& patient) {
  const std::vector<float>& scores = result.runs[0].scores;
  return area_under_roc(std::vector<double>(scores.begin(), scores.end()),
                        patient.study.windows.labels)
      .value_or(-1);
}

/// Every model, selector and calibrator of the catalogs, each way of tuning, and all at once.
std::vector<std::string> fair_configs() {
  std::vector<std::string> all = {
      R"("balance": "class_weights")",
      R"("ensemble": {"groups": null})",
      R"("model": "svm", "tuning": {"model": {"c": [0.1, 10], "gamma": [0.01, 1]}})",
      R"("tuning": {"model": {"c": [0.001, 1]}, "on": "shuffled", "folds": 3, "metric": "mcc"})",
      R"("selection": "mrmr", "tuning": {"selection": {"columns": [1, 3], "bins": [2, 4]}})",
      R"("model": {"type": "lstm", "epochs": 2, "shuffled_sequences": true})",
      R"("model": {"type": "lstm", "epochs": 2}, "selection": {"type": "forward", "sizes": [2, 4]},
         "tuning": {"model": {"sequence_length": [1, 4]}}, "calibration": "platt",
         "ensemble": {"groups": 2})",
  };
  for (const auto& entry : Model::catalog())
    all.push_back(R"("model": )" + test::default_model(entry.type).dump());
  all.push_back(
      R"("tuning": {"model": {"options.c": [0.001, 1]}}, "calibration": "platt", "model": )" +
      test::external_model().dump());
  for (const auto& entry : Selector::catalog())
    all.push_back(R"("selection": ")" + entry.type + "\"");
  for (const auto& entry : Calibration::catalog())
    all.push_back(R"("calibration": ")" + entry.type + "\"");
  return all;
}

TEST(Fitting, NothingFittedDependsOnTheTestRows) {
  const Patient real(4);
  const Fold fold = Choice<Protocol>("leave_one_seizure_out")
                        ->split(real.study.windows, Random(0))
                        .fold(1, real.study.windows);
  Patient noisy(4);
  noisy.replace_by_noise(fold.test);
  noisy.study.windows.clusters[1].end_s -= 500;
  Patient touched(4);
  touched.replace_by_noise(range(100, 120));
  for (const std::string& config : fair_configs()) {
    const auto bytes = [&](const Patient& patient) {
      const FittedModel fitted =
          fit_model(TrainingData(patient.study, fold.training), options_with(config), Random(3));
      return fitted.save().json.dump() + to_json(fitted.report()).dump();
    };
    const std::string expected = bytes(real);
    EXPECT_TRUE(bytes(noisy) == expected) << config;
    EXPECT_FALSE(bytes(touched) == expected) << config;  // training rows do show
  }
}

TEST(Fitting, AFoldsScoresIgnoreItsLaterTestRowsUnlessFlagged) {
  const Patient real(3);
  Patient noisy(3);
  noisy.replace_by_noise(range(2 * kBlock + 30, 3 * kBlock - 5));
  const auto early_scores = [](const CrossValidation& result) {
    const auto first = result.runs[0].scores.begin() + 2 * kBlock;
    return std::vector(first, first + 30);
  };
  std::vector<std::string> configs = fair_configs();
  configs.emplace_back(
      R"("selection": {"type": "mrmr", "on_test": true}, "model": "random_forest")");
  configs.emplace_back(
      R"("tuning": {"model": {"c": [0.0001, 100]}, "on": "test", "metric": "brier"})");
  for (const std::string& config : configs) {
    const CrossValidation result = validate(real, config, "prospective");
    EXPECT_EQ(early_scores(validate(noisy, config, "prospective")) == early_scores(result),
              result.flags.empty())
        << config;
  }
}

TEST(Fitting, GivesTheSameScoresAfterSavingAndAtAnyThreadCount) {
  const Patient patient(3);
  for (const std::string& config : fair_configs()) {
    set_thread_limit(1);
    const std::vector<float> scores = all_scores(fit(patient, config), patient);
    set_thread_limit(0);
    SavedFit saved = fit(patient, config).save();
    saved.json = Json::parse(saved.json.dump());
    EXPECT_TRUE(all_scores(FittedModel::load(saved, 6), patient) == scores) << config;
  }
}

TEST(Fitting, RefusesADamagedModel) {
  const Json saved =
      fit(Patient(3), R"("selection": "mrmr", "calibration": "isotonic")").save().json;
  const auto load_with = [&](const char* key, const char* value) {
    return [=] {
      Json damaged = saved;
      damaged[key] = Json::parse(value);
      FittedModel::load({damaged}, 6);
    };
  };
  EXPECT_TRUE(fails_with(load_with("selected", "[6]"), {"damaged", "column 6"}));
  EXPECT_TRUE(fails_with(load_with("selected", "[0]"), {"classifiers[0]", "damaged"}));
  EXPECT_TRUE(fails_with(load_with("classifiers", "[]"), {"no classifier"}));
  EXPECT_TRUE(fails_with(load_with("calibrator", "null"), {"calibrator"}));
  EXPECT_TRUE(fails_with(load_with("model", R"("oracle")"), {"model", "oracle"}));
}

TEST(Fitting, NamesTheClassThatTheTrainingDataLacks) {
  const Patient patient(2);
  const auto fit_rows = [&](const Rows& rows) {
    return [&, rows] { fit_model(TrainingData(patient.study, rows), options_with(""), Random(1)); };
  };
  EXPECT_TRUE(fails_with(fit_rows(range(0, 100)), {"no preictal window", "prodrome cohort"}));
  EXPECT_TRUE(fails_with(fit_rows(range(100, 120)), {"no interictal window"}));
}

TEST(Balancing, GroupsAreAsLargeAsThePreictalClassAndUseEveryWindow) {
  const Patient patient(2);
  const BalancedData data(TrainingData(patient.study),
                          options_with(R"("ensemble": {"groups": null})"), Random(1));
  ASSERT_EQ(data.groups(), 5);  // 190 interictal windows in groups of 40
  std::set<float> seen;
  for (std::size_t group = 0; group < data.groups(); ++group) {
    const TrainingSet set = data.set(group, Rows{0}, {});
    EXPECT_EQ(std::count(set.labels.begin(), set.labels.end(), 0), 40);
    EXPECT_EQ(std::count(set.labels.begin(), set.labels.end(), 1), 40);
    seen.insert(set.features.values().begin(), set.features.values().end());
  }
  EXPECT_EQ(seen.size(), 230);
  EXPECT_EQ(fit(patient, R"("ensemble": {"groups": 2})").classifiers.size(), 2);
}

TEST(Balancing, ClassWeightsKeepEveryWindowAndEvenTheOdds) {
  const Patient patient(2, /*effect=*/0);
  const auto mean_score = [&](const std::string& balance) {
    const FittedModel fitted = fit(patient, R"("balance": ")" + balance + "\"");
    EXPECT_EQ(fitted.interictal_rows, 190);
    const std::vector<float> scores = all_scores(fitted, patient);
    return std::accumulate(scores.begin(), scores.end(), 0.0) / static_cast<double>(scores.size());
  };
  EXPECT_NEAR(mean_score("class_weights"), 0.5, 0.05);
  EXPECT_NEAR(mean_score("none"), 40.0 / 230, 0.02);
}

TEST(Tuning, ChoosesTheSettingThatGeneralisesAndReportsIt) {
  const FittedModel fitted = fit(
      Patient(4), R"("model": "svm", "tuning": {"model": {"gamma": [1000, 0.1, 100], "c": [1]}})");
  EXPECT_EQ(fitted.model.spec().get<double>("gamma"), 0.1);
  EXPECT_EQ(fitted.tuned.at("model"), Json::parse(R"({"gamma": 0.1, "c": 1})"));
  EXPECT_EQ(fitted.tuned.get<int>("settings_tried"), 3);
  EXPECT_EQ(fitted.tuned.get<int>("folds"), 4);
  EXPECT_GT(fitted.tuned.get<double>("value"), 0.85);
}

TEST(Tuning, ForwardSelectionStopsAtTheInformativeColumns) {
  const Patient patient(6, /*effect=*/2.5F);
  const CrossValidation result = validate(patient, R"("model": "knn",
      "selection": {"type": "forward", "sizes": [1, 2, 6]}, "tuning": {"metric": "brier"})");
  EXPECT_EQ(result.selected_share, (std::vector<double>{0, 1, 0, 1, 0, 0}));
  EXPECT_TRUE(
      std::ranges::is_permutation(result.folds[0].fit.selected, std::array<std::size_t, 2>{1, 3}));
  EXPECT_EQ(result.flags.names(), std::vector<std::string>{"trains_on_future"});
}

TEST(Tuning, ImportancesFollowTheirColumnsThroughSelection) {
  const std::vector<double> importances =
      validate(Patient(3), R"("selection": {"type": "mrmr", "columns": 2})").importances;
  EXPECT_NEAR(importances.at(1) + importances.at(3), 1, 1e-9);
  EXPECT_TRUE(validate(Patient(3), R"("model": "knn")").importances.empty());
}

TEST(Tuning, WithOneSeizureTheConfiguredValuesStandAndTheRunSaysSo) {
  const CrossValidation result =
      validate(Patient(2), R"("tuning": {"model": {"c": [5, 7]}}, "calibration": "platt")");
  EXPECT_EQ(result.runs[0].scores, validate(Patient(2), "").runs[0].scores);
  EXPECT_TRUE(contains(result.notes.at(0),
                       {"fold 1", "fewer than two seizures", "configured values stand"}));
  EXPECT_TRUE(contains(result.notes.at(1), {"not calibrated"}));
}

TEST(Tuning, OnTestGivesTheBestOfTheSeparateRunsAndIsFlagged) {
  const Patient patient(3, /*effect=*/0);
  double best = 0;
  for (const std::string neighbors : {"1", "4", "9", "15"}) {
    best = std::max(best, auc_of(validate(patient, R"("model": {"type": "knn", "neighbors": )" +
                                                       neighbors + "}"),
                                 patient));
  }
  const CrossValidation result = validate(
      patient,
      R"("model": "knn", "tuning": {"model": {"neighbors": [1, 4, 9, 15]}, "on": "test"})");
  EXPECT_EQ(auc_of(result, patient), best);
  EXPECT_EQ(result.folds[0].fit.tuned.get<double>("value"), best);
  EXPECT_EQ(result.settings_tried, 4);
  EXPECT_TRUE(result.flags.has(Flag::tuned_on_test));
  EXPECT_FALSE(result.flags.has(Flag::selected_on_test));
  for (const char* config :
       {R"("selection": "forward", "tuning": {"on": "test"})",
        R"("selection": "mrmr", "tuning": {"selection": {"on_test": [false, true]}})"}) {
    EXPECT_TRUE(validate(patient, config).flags.has(Flag::selected_on_test)) << config;
  }
}

TEST(Tuning, DroppingHopelessSettingsEarlyChangesNoWinner) {
  const Patient patient(5, /*effect=*/0.6F);
  for (const std::string metric : {"accuracy", "auc", "brier", "mcc"}) {
    const auto tuned = [&](const std::string& sizes) {
      return fit(patient, fmt::format(R"("model": "knn",
          "selection": {{"type": "forward", "sizes": {}}},
          "tuning": {{"model": {{"neighbors": [1, 3, 7, 15, 31]}}, "metric": "{}"}})",
                                      sizes, metric))
          .tuned;
    };
    // With one size, every setting runs every fold.
    const auto raced = tuned("[1, 2, 3, 4, 5, 6]").at("by_size").get_vector<double>("values");
    for (std::size_t size = 1; size <= 6; ++size)
      EXPECT_EQ(raced.at(size - 1), tuned("[" + std::to_string(size) + "]").get<double>("value"))
          << metric << size;
  }
}

TEST(Tuning, RepeatsDealTheShuffledFoldsAfresh) {
  const Patient patient(3, /*effect=*/0.5F);
  const auto tuned = [&](const std::string& repeats) {
    return fit(patient, R"("model": "knn", "tuning": {"model": {"neighbors": [3, 9]},
                           "on": "shuffled", "folds": 4, "repeats": )" +
                            repeats + "}")
        .tuned;
  };
  const Json once = tuned("1");
  const Json thrice = tuned("3");
  EXPECT_EQ(thrice.get<int>("folds"), 12);
  EXPECT_NE(thrice.get<double>("value"), once.get<double>("value"));
  EXPECT_NEAR(thrice.get<double>("value"), once.get<double>("value"), 0.05);
}

TEST(Tuning, ABadGridIsRefusedBeforeAnyWork) {
  const auto with = [](const char* members) { return [members] { options_with(members); }; };
  EXPECT_TRUE(fails_with(with(R"("tuning": {"model": {"penalti": ["l1"]}})"),
                         {"tuning.model.penalti", "\"penalty\""}));
  EXPECT_TRUE(fails_with(with(R"("tuning": {"model": {"c": [1, -1]}})"),
                         {"tuning.model.c", "out of range"}));
  EXPECT_TRUE(fails_with(with(R"("tuning": {"model": {"c": 1}})"), {"list of values"}));
  EXPECT_TRUE(fails_with(with(R"("tuning": {"model": {"type": ["svm"]}})"), {"cannot be tuned"}));
  EXPECT_TRUE(
      fails_with(with(R"("tuning": {"selection": {"columns": [1]}})"), {"nothing to tune"}));
  EXPECT_TRUE(fails_with(with(R"("ensemble": {"groups": 3}, "balance": "none")"), {"undersample"}));
  EXPECT_NO_THROW(options_with(R"("tuning": {"model": {"gamma": null}, "selection": null})"));
}

TEST(Tuning, MetricsFollowTheirFormulas) {
  // 3 true positives, 1 false negative, 2 false positives and 4 true negatives.
  const std::vector<float> scores = {1, 1, 0.5F, 0, 1, 1, 0, 0, 0, 0};
  std::vector<Label> labels(4, Label::preictal);
  labels.resize(10, Label::interictal);
  const auto metric = [&](TuningMetric kind) {
    return tuning_metric(kind, scores, labels).value_or(-1);
  };
  EXPECT_DOUBLE_EQ(metric(TuningMetric::auc), 16.0 / 24);
  EXPECT_DOUBLE_EQ(metric(TuningMetric::accuracy), 0.7);
  EXPECT_DOUBLE_EQ(metric(TuningMetric::balanced_accuracy), (3.0 / 4 + 4.0 / 6) / 2);
  EXPECT_DOUBLE_EQ(metric(TuningMetric::f1), 2.0 / 3);
  EXPECT_DOUBLE_EQ(metric(TuningMetric::kappa), 0.4);
  EXPECT_DOUBLE_EQ(metric(TuningMetric::mcc), 10 / std::sqrt(600.0));
  EXPECT_DOUBLE_EQ(metric(TuningMetric::brier), 0.325);
}

TEST(Calibrating, BringsScoresToThePreictalShareOfUnthinnedTime) {
  const Patient patient(8, /*effect=*/0.5F);
  const auto mean_score = [&](const std::string& calibration) {
    const std::vector<float> scores =
        all_scores(fit(patient, R"("calibration": )" + calibration), patient);
    return std::accumulate(scores.begin(), scores.end(), 0.0) / static_cast<double>(scores.size());
  };
  EXPECT_GT(mean_score("null"), 0.4);
  EXPECT_NEAR(mean_score(R"("platt")"), 20.0 / 115, 0.03);
  EXPECT_NEAR(mean_score(R"("isotonic")"), 20.0 / 115, 0.03);
  EXPECT_GT(mean_score(R"({"type": "platt", "balanced": true})"), 0.4);
}

TEST(Calibrating, InnerScoresCoverEveryTrainingRowAndAreOutOfFold) {
  const Patient patient(3, /*effect=*/0);
  FitOptions options = options_with(R"("model": {"type": "knn", "neighbors": 1})");
  options.keep_inner_scores = true;
  const std::vector<float> scores =
      fit_model(TrainingData(patient.study), options, Random(1)).inner_scores;
  ASSERT_EQ(scores.size(), patient.values.rows());
  EXPECT_TRUE(
      std::none_of(scores.begin(), scores.end(), [](float score) { return std::isnan(score); }));
  // A nearest neighbour that had seen them would get every preictal row right.
  EXPECT_LT(std::accumulate(scores.begin() + 100, scores.begin() + 120, 0.0), 17);
}

TEST(Sequences, StopAtLongGapsAndJoinsAndRepeatTheirOldestWindow) {
  LabelledWindows windows{.joins_s = {215}};
  windows.windows = {{0, 10}, {10, 20}, {80, 90}, {90, 100}, {200, 210}, {220, 230}, {230, 240}};
  EXPECT_EQ(examples_for(windows, range(1, 7), {3}, Random(0)).sequences.rows,
            (Rows{0, 0, 1, 0, 1, 2, 1, 2, 3, 4, 4, 4, 5, 5, 5, 5, 5, 6}));
}

TEST(Sequences, NoTrainingWindowIsInATestSequence) {
  // The first test window reads the nine before it, which are preictal.
  const Patient patient(3);
  const auto trained_preictal = [&](const std::string& more) {
    return validate(patient, R"("model": {"type": "lstm", "epochs": 1})" + more, "prospective")
        .folds.at(0)
        .fit.preictal_rows;
  };
  EXPECT_EQ(trained_preictal(""), 40 - 9);
  EXPECT_EQ(trained_preictal(R"(, "tuning": {"model": {"sequence_length": [2, 15]}})"), 40 - 14);
}

TEST(Sequences, ShuffledOnesAreDisjointAndOfOneClassAndFlagged) {
  const Patient patient(2);
  const LabelledWindows& windows = patient.study.windows;
  const Examples examples =
      examples_for(windows, range(0, 240), {.length = 15, .shuffled = true}, Random(1));
  ASSERT_EQ(examples.sequences.size(), 3 + 13 + 1);  // of 40, 190 and 10 windows
  std::vector<int> spoken_for(examples.sequences.size());
  for (std::size_t row = 0; row < 240; ++row) {
    const std::span<const std::size_t> own = examples.sequences[examples.example_of[row]];
    ++spoken_for[examples.example_of[row]];
    EXPECT_NE(std::find(own.begin(), own.end(), row), own.end());
    for (const std::size_t other : own) EXPECT_EQ(windows.labels[other], windows.labels[row]);
  }
  EXPECT_EQ(std::count(spoken_for.begin(), spoken_for.end(), 15), 2 + 12);
  EXPECT_TRUE(
      validate(patient, R"("model": {"type": "lstm", "epochs": 1, "shuffled_sequences": true})")
          .flags.has(Flag::test_input_uses_labels));
}

}  // namespace
}  // namespace prodrome
