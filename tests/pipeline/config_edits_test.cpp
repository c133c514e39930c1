// A program that edits a Config gets the experiment that its members describe.

#include <map>

#include "prodrome/core/files.hpp"
#include "prodrome/pipeline/audit.hpp"
#include "prodrome/pipeline/sweep.hpp"
#include "support/imported.hpp"

namespace prodrome {
namespace {

using test::fails_with;

constexpr const char* kQuick = R"({
  "labels": {"preictal": "4min", "margin_before": "2min", "margin_after": "1min"},
  "model": {"trees": 5}, "alarms": {"span": "2min"},
  "scoring": {"sph": "30s", "sop": "5min", "lead_gap": "5min", "surrogates": 19}})";

/// An edit of each member, under the name of its section.
std::map<std::string, std::function<void(Config&)>> edits() {
  return {
      {"seed", [](Config& c) { c.seed = 77; }},
      {"dataset", [](Config& c) { c.dataset.rate_hz = 128; }},
      {"signals",
       [](Config& c) {
         c.signals = SignalSet::from_json(Json::parse(R"({"d": ["derivative"]})"));
       }},
      {"windows", [](Config& c) { c.windows.length = seconds(10); }},
      {"features", [](Config& c) { c.features.emplace_back("variance"); }},
      {"trends", [](Config& c) { c.trends.spans = {minutes(1)}; }},
      {"covariates", [](Config& c) { c.covariates = {Covariate::time_of_day}; }},
      {"artifacts", [](Config& c) { c.artifacts.factor = 3; }},
      {"labels", [](Config& c) { c.labels.preictal = minutes(3); }},
      {"validation", [](Config& c) { c.validation = Choice<Protocol>("leave_one_seizure_out"); }},
      {"selection",
       [](Config& c) {
         c.selection = Choice<Selector>(Json::parse(R"({"type": "mrmr", "columns": 2})"));
       }},
      {"model", [](Config& c) { c.model = Choice<Model>("logistic"); }},
      {"ensemble", [](Config& c) { c.ensemble.groups = 2; }},
      {"tuning", [](Config& c) { c.tuning.model = Json::parse(R"({"trees": [2, 3]})"); }},
      {"calibration", [](Config& c) { c.calibration = Choice<Calibration>("platt"); }},
      {"alarms", [](Config& c) { c.alarms = Choice<AlarmRule>("threshold"); }},
      {"scoring", [](Config& c) { c.scoring.sop = minutes(4); }},
  };
}

class ConfigEdits : public ::testing::Test {
 protected:
  DataOptions recordings() const {
    simulate_cohort({.subjects = 1,
                     .duration = hours(2),
                     .channels = 2,
                     .rate_hz = 160,
                     .file_length = minutes(20),
                     .preictal = minutes(5)},
                    {folder / "data"});
    return {folder / "data"};
  }
  DataOptions features() const {
    test::ImportedCohort().write(folder, "features");
    return {folder / "features"};
  }
  /// The config in the results.json of a run.
  Json recorded(const Config& used, const DataOptions& data, const std::string& name) const {
    run_experiment(used, data, {.folder = folder / name, .cache = folder / "cache"});
    return Json::parse(read_file(folder / name / "results.json")).at("config");
  }

  test::TempFolder folder;
  Config config{Json::parse(kQuick)};
};

TEST_F(ConfigEdits, EachMemberIsFoundInTheResults) {
  const DataOptions data = recordings();
  const Json unedited = config.resolved();
  for (const auto& [section, before] : unedited.members()) {
    ASSERT_TRUE(edits().contains(section)) << "edits() lacks " << section;
    Config edited = config;
    edits().at(section)(edited);
    EXPECT_NE(edited.resolved().at(section), before) << section;
    const Json found = recorded(edited, data, section);
    EXPECT_TRUE(found == edited.resolved()) << section << ": " << found.dump();
  }
}

TEST_F(ConfigEdits, GiveTheScoresOfTheSameSettingsInAFile) {
  const DataOptions data = features();
  const Config from_file(
      apply_settings(config.given, {"seed=77", "ensemble.groups=2", "labels.preictal=3min"}));
  for (const char* section : {"seed", "ensemble", "labels"}) edits().at(section)(config);
  recorded(config, data, "edited");
  recorded(from_file, data, "file");
  EXPECT_EQ(read_file(folder / "edited/scores.csv"), read_file(folder / "file/scores.csv"));
}

TEST_F(ConfigEdits, ReachTheOtherCommands) {
  const DataOptions data = features();
  train(config, data, {folder / "trained"});
  // A section that is edited is no longer left to the earlier stage.
  Config bare;
  bare.scoring.sop = minutes(7);
  const Json evaluated = evaluate(bare, {folder / "trained"}, {folder / "evaluated"}).at("config");
  EXPECT_EQ(evaluated.at("scoring").at("sop"), "7min");
  EXPECT_EQ(evaluated.at("labels").at("preictal"), "4min");

  config.model = Choice<Model>("naive_bayes");
  const Json swept =
      sweep(config, data, {folder / "swept"}, {{GridAxis::parse("alarms.threshold=0.4,0.6")}});
  EXPECT_EQ(swept.at("config").at("model").at("type"), "naive_bayes");
  EXPECT_EQ(audit(config, data, {folder / "audited"}, {0}).at("config").at("model").at("type"),
            "naive_bayes");
}

TEST_F(ConfigEdits, OfGivenStillCountAndYieldToAMember) {
  config.given["seed"] = 5;
  config.given["scoring"]["sph"] = "1min";
  config.given["scoring"]["sop"] = "9min";
  config.scoring.sop = minutes(4);
  const Json found = recorded(config, features(), "out");
  EXPECT_EQ(found.at("seed"), 5);
  EXPECT_EQ(found.at("scoring").at("sph"), "1min");
  EXPECT_EQ(found.at("scoring").at("sop"), "4min");
}

TEST_F(ConfigEdits, StateOnlyWhatWasEdited) {
  EXPECT_EQ(config.stated().dump(), config.given.dump());
  Config bare;
  bare.dataset.subjects = {"a"};
  EXPECT_EQ(bare.stated().dump(), R"({"dataset": {"subjects": ["a"]}})");
}

TEST_F(ConfigEdits, AreCheckedBeforeAnythingIsWritten) {
  config.scoring.sop = minutes(-1);
  EXPECT_TRUE(fails_with([&] { train(config, features(), {folder / "out"}); }, {"scoring.sop"}));
  EXPECT_FALSE(std::filesystem::exists(folder / "out"));
}

}  // namespace
}  // namespace prodrome
