// Files that earlier releases wrote must still open, and mean what they meant.

#include <algorithm>

#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/subject.hpp"
#include "prodrome/formats/document.hpp"
#include "prodrome/formats/npy.hpp"
#include "prodrome/formats/table.hpp"
#include "support/program.hpp"

namespace prodrome {
namespace {

namespace fs = std::filesystem;
using test::contains;

class Version1 : public test::Program {
 protected:
  Version1() {
    fs::copy(SOURCE_FOLDER "/tests/fixtures/version-1", folder.path(), fs::copy_options::recursive);
  }

  /// `command`, with the former defaults that CHANGELOG.md lists.
  static std::vector<std::string> as_before(std::vector<std::string> command,
                                            bool fits_rule = true) {
    command.insert(command.end(), {"--set=labels.gap=0s", "--set=scoring.postictal=0s",
                                   "--set=scoring.count_lead_gap=true"});
    if (fits_rule) command.emplace_back("--set=alarms.fit_cut=false");
    return command;
  }

  /// Compares all but the figures that CHANGELOG.md says have been corrected. A model of balanced
  /// classes no longer has Brier figures.
  test::Outcome compare(const std::string& stored, const std::string& now,
                        std::vector<std::string> corrected, bool is_balanced) const {
    if (is_balanced) {
      for (const std::string part : {"window_metrics", "window_metrics_over_folds"})
        corrected.insert(corrected.end(),
                         {part + ".brier", part + ".brier_skill", part + ".brier_caveat"});
    }
    std::vector<std::string> command = {"compare", stored, now, "--ignore=alarm_specificity"};
    std::ranges::transform(corrected, std::back_inserter(command),
                           [](const std::string& key) { return "--ignore=" + key; });
    return run(command);
  }

  void expect_stored_features(const fs::path& out, const std::string& recording) const {
    const Matrix stored = NpyReader(folder / "features/sim01" / recording).read_all();
    const Matrix made = NpyReader(folder / out / "sim01" / recording).read_all();
    ASSERT_GT(stored.rows(), 0);
    ASSERT_EQ(made.values().size(), stored.values().size());
    for (std::size_t i = 0; i < stored.values().size(); ++i)
      ASSERT_NEAR(made.values()[i], stored.values()[i], 1e-3 * stored.values()[i]) << i;
  }

  void expect_scores(const fs::path& expected_file, const fs::path& actual_file) const {
    Table expected(folder / expected_file, {{"time"}, {"score"}});
    Table actual(folder / actual_file, {{"time"}, {"score"}});
    int rows = 0;
    for (; expected.next(); ++rows) {
      ASSERT_TRUE(actual.next());
      for (const char* name : {"time", "score"}) {
        ASSERT_NEAR(actual.number(actual.column({name})), expected.number(expected.column({name})),
                    1e-4)
            << expected.place();
      }
    }
    EXPECT_FALSE(actual.next());
    EXPECT_GT(rows, 0);
  }
};

TEST_F(Version1, AManifestAndEpochsGiveTheStoredFeatures) {
  std::string manifest = read("manifest/manifest.json");
  const std::string placeholder = "/fixtures";
  manifest.replace(manifest.find(placeholder), placeholder.size(), folder.path().string());
  folder.write("manifest/manifest.json", manifest);
  ok({"features", "config.json", "--data", "manifest", "--out", "a"});
  expect_stored_features("a", "sim01_01.npy");
  ok({"features", "config.json", "--data", "epochs", "--out", "b"});
  expect_stored_features("b", "sim01_02.npy");
}

TEST_F(Version1, AManifestKeepsItsClockItsDeclaredChannelsAndItsSpans) {
  const Json stored = read_json_file(SOURCE_FOLDER "/tests/fixtures/optional-keys/manifest.json");
  const Json& timeline = stored.at("subjects").items().at(0);
  const Subject subject = subject_from_json(timeline);
  EXPECT_EQ(to_json(subject), timeline);
  EXPECT_EQ(subject.clock, ClockKind::real);
  EXPECT_TRUE(subject.recordings.at(0).channels.at(1).is_bad);
  EXPECT_EQ(subject.recordings.at(0).stored_at_s, (std::vector<double>{0, 15}));
}

// Each was written by `train config.json --data DATA --set model=...`, with the test's own program.
TEST_F(Version1, ExternalModelsGiveTheirStoredScores) {
  fs::copy(SOURCE_FOLDER "/tests/fixtures/external-1", folder / "external");
  fs::create_symlink(fs::read_symlink("/proc/self/exe").parent_path() / "external_model",
                     folder / "external_model");
  for (const std::string data : {"features", "epochs"}) {
    ok({"predict", "external/" + data + ".json", "--data", data, "--out", "from-" + data,
        "--allow-external"});
    expect_scores("external/" + data + ".csv", "from-" + data + "/scores.csv");
  }
}

/// tests/fixtures/write_external.sh wrote these: external-2 has states in Base64, and external-3 in
/// files.
class StoredExternal : public Version1, public ::testing::WithParamInterface<const char*> {
 protected:
  StoredExternal() {
    fs::copy(fs::path(SOURCE_FOLDER "/tests/fixtures") / GetParam(), folder / "stored",
             fs::copy_options::recursive);
  }

  void provide_the_program() const {
    fs::create_symlink(fs::read_symlink("/proc/self/exe").parent_path() / "external_model",
                       folder / "external_model");
  }
};

TEST_P(StoredExternal, ModelsGiveTheirStoredScores) {
  ok({"predict", "stored/ranked", "--data", "features", "--out", "ranked"});
  expect_scores("stored/ranked.csv", "ranked/scores.csv");
  provide_the_program();
  for (const std::string data : {"features", "epochs"}) {
    ok({"predict", "stored/" + data, "--data", data, "--out", "from-" + data, "--allow-external"});
    expect_scores("stored/" + data + ".csv", "from-" + data + "/scores.csv");
  }
}

TEST_P(StoredExternal, AModelOfRawWindowsKnowsThemUnderAnotherNameAndHash) {
  provide_the_program();
  Json index = json("epochs/sim01/index.json");
  index["subject"] = index["timeline"]["subject"] = "other";
  for (Json& recording : index["recordings"].items())
    recording["hash"] = hash_bytes("another header");
  folder.write("epochs/sim01/index.json", index.pretty());
  ok({"predict", "stored/epochs/models/sim01.json", "--data", "epochs/sim01", "--out", "o",
      "--allow-external"});
  EXPECT_TRUE(contains(json("o/scores.json").at("flags").dump(), {"scored_training_data"}));
}

INSTANTIATE_TEST_SUITE_P(Fixtures, StoredExternal, ::testing::Values("external-2", "external-3"));

TEST_F(Version1, FeaturesTrain) {
  ok(as_before({"run", "config.json", "--data", "features", "--out", "o"}));
  const Json result = json("o/results.json").at("subjects").items().at(0);
  const Json stored = json("results/results.json").at("subjects").items().at(0);
  for (const char* key : {"lead_seizures", "interictal_hours", "preictal_windows"})
    EXPECT_EQ(result.at(key), stored.at(key)) << key;
  EXPECT_GT(result.get<double>("window_auc"), 0.7);
}

TEST_F(Version1, ScoresAndTheirInnerScoresGiveTheStoredResults) {
  ok(as_before({"evaluate", "config.json", "--data", "scores", "--out", "o"}));
  // Its warnings are shorter than the guard, and its test against chance is another.
  const test::Outcome compared = compare("results", "o", {"p_surrogate", "p_surrogate_holm"}, true);
  EXPECT_TRUE(contains(compared.out, {"\"may_be_detection\" is new", "1 difference;"}));
  // Columns may be added after the stored ones.
  const std::string alarms = read("o/alarms.csv");
  const std::string stored = read("results/alarms.csv");
  EXPECT_TRUE(std::ranges::equal(split(alarms, '\n'), split(stored, '\n'), [](auto now, auto then) {
    return now == then || now.starts_with(std::string(then) + ',');
  })) << alarms;
  // The threshold is fitted on the inner scores, so the above did read them.
  fs::remove(folder / "scores/inner_scores.csv");
  EXPECT_NE(run({"evaluate", "config.json", "--data", "scores", "--out", "p"}).status, 0);
}

TEST_F(Version1, ScoresKeepTheSettingsThatTheyWereMadeWith) {
  folder.write("empty.json", "{}");
  ok({"evaluate", "empty.json", "--data", "scores", "--out", "o"});
  const Json results = json("o/results.json");
  EXPECT_EQ(results.at("config").at("alarms").at("fit_cut"), false);
  const Json stored = json("results/results.json").at("subjects").items().at(0);
  for (const char* key : {"predicted", "interictal_hours", "time_in_warning", "window_auc"})
    EXPECT_EQ(results.at("subjects").items().at(0).at(key), stored.at(key)) << key;
}

TEST_F(Version1, ResultsMakeAReport) {
  ok({"report", "results", "--out", "o"});
  EXPECT_TRUE(contains(read("o/report.html"), {"sim01", "synthetic"}));
}

// tests/fixtures/write_additions.sh wrote these.
TEST_F(Version1, WhatWasAddedSinceStillOpens) {
  fs::copy(SOURCE_FOLDER "/tests/fixtures/additions-1", folder / "added",
           fs::copy_options::recursive);
  for (const std::string name : {"forecast", "boosting"}) {
    ok({"predict", "added/" + name + "/models/sim01.json", "--data", "features", "--out", name});
    expect_scores("added/" + name + ".csv", name + "/scores.csv");
    const bool is_boosting = name == "boosting";
    ok(as_before({"evaluate", "added/" + name + ".json", "--data", "added/" + name, "--out",
                  name + "-again"},
                 is_boosting));
    std::vector<std::string> corrected = {"p_matched", "p_matched_holm", "p_chance",
                                          "p_chance_holm"};
    if (is_boosting) corrected.emplace_back("forecast");
    EXPECT_TRUE(exits(compare("added/" + name, name + "-again", corrected, is_boosting), 0, {}));
    ok({"report", "added/" + name, "--out", name + "-report"});
  }
  EXPECT_TRUE(contains(read("forecast-report/report.html"), {"Skill of the forecasts"}));
  EXPECT_TRUE(contains(read("boosting-report/report.html"), {"The findings on sim01"}));

  const std::vector<std::string> tables = {
      "tables", "added/recipe.json", "--data", "features", "--out", "tables", "--table=second"};
  ok(tables);
  fs::copy(folder / "added/tables.json", folder / "tables", fs::copy_options::overwrite_existing);
  ok(tables);
  EXPECT_TRUE(contains(read("tables/index.html"), {"Table 1. First", "Table 2. Second"}));
}

TEST_F(Version1, EachModelGivesItsStoredScores) {
  int models = 0;
  for (fs::path path : list_folder(folder / "models")) {
    if (path.extension() != ".json") continue;
    ++models;
    const fs::path out = path.stem();
    ok({"predict", path, "--data", "features", "--out", out});
    expect_scores(path.replace_extension(".csv"), out / "scores.csv");
  }
  EXPECT_EQ(models, 16);
}

}  // namespace
}  // namespace prodrome
