// How configs merge, and what they take over from an earlier stage.

#include "pipeline/config/sections.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

using test::fails_with;

Config parsed(const char* text) { return Config(Json::parse(text)); }

std::string after(const char* json, const std::vector<std::string>& settings) {
  return apply_settings(Json::parse(json), settings).dump();
}

TEST(Presets, TheFairOnesStaySilentAfterASeizureForAsLongAsTheirRuleRemembers) {
  int fair = 0;
  for (const Preset& preset : presets()) {
    if (!preset.name.ends_with("-prospective")) continue;
    ++fair;
    const Config config = load_config(preset.name);
    const ScoreTiming timing{config.windows.step.seconds, config.windows.length.seconds};
    // Even a rule without memory is given windows that hold some of the seizure.
    const double least_s = std::max(config.alarms->memory_s(timing), timing.window_s);
    EXPECT_GE(config.scoring.clustering.postictal.value().seconds, least_s) << preset.name;
  }
  EXPECT_GE(fair, 7);
}

TEST(Merging, ObjectsMergeListsReplaceAndFilesAreRelative) {
  const test::TempFolder folder;
  folder.write("base.json", R"({"extends": "baseline", "features": ["variance", "line_length"],
                                "scoring": {"sph": "1min"}})");
  const Config config = load_config(
      folder.write("own/c.json", R"({"extends": "../base.json", "features": ["kurtosis"],
                                     "scoring": {"sop": "9min"}})"),
      {"seed=4"});
  ASSERT_EQ(config.features.size(), 1);
  EXPECT_EQ(config.features[0].type(), "kurtosis");
  EXPECT_EQ(config.scoring.sph.seconds, 60);
  EXPECT_EQ(config.scoring.sop.seconds, 540);
  EXPECT_EQ(config.seed, 4);
  EXPECT_EQ(config.given.find("extends"), nullptr);
}

TEST(Merging, AnotherTypeReplacesItsObjectAndSparesTheOtherSettings) {
  EXPECT_EQ(
      after(R"({"model": {"type": "random_forest", "trees": 9}})", {"model.c=2", "model.type=svm"}),
      R"({"model": {"type": "svm", "c": 2}})");
  // The type that the config leaves out is the default one.
  EXPECT_EQ(after(R"({"model": {"trees": 9}})", {"model.type=svm"}),
            R"({"model": {"type": "svm"}})");
  EXPECT_EQ(after(R"({"model": {"trees": 9}})", {"model.type=random_forest"}),
            R"({"model": {"trees": 9, "type": "random_forest"}})");
}

TEST(Merging, SettingsReachIntoListsAndShortForms) {
  for (const char* setting : {"features.1.k_max=8", "features[1].k_max=8"}) {
    EXPECT_EQ(after(R"({"features": ["variance", "higuchi_fd"]})", {setting}),
              R"({"features": ["variance", {"type": "higuchi_fd", "k_max": 8}]})");
  }
  EXPECT_TRUE(fails_with([] { after(R"({"features": []})", {"features.0.a=1"}); }, {"no item"}));
  EXPECT_TRUE(fails_with([] { after("{}", {"seed"}); }, {"--set seed", "key.path=value"}));
}

TEST(Merging, ACycleAndAnUnknownKeyAreNamed) {
  const test::TempFolder folder;
  folder.write("b.json", R"({"extends": "a.json"})");
  const auto a = folder.write("a.json", R"({"extends": "b.json"})");
  EXPECT_TRUE(fails_with([&] { load_config(a); }, {"extends itself"}));
  EXPECT_TRUE(fails_with([] { load_config("baseline", {"scoring.spo=1min"}); }, {"spo"}));
}

TEST(Inheritance, TakesWholeSectionsAndOnlyThoseLeftOut) {
  const Json earlier = parsed(R"({"seed": 9, "labels": {"preictal": "7min"},
                                  "scoring": {"sph": "1min", "sop": "9min"}})")
                           .resolved();
  const Config config =
      inherit(parsed(R"({"scoring": {"sop": "2min"}})"), earlier, kScoringSections);
  EXPECT_EQ(config.labels.preictal.seconds, 420);
  EXPECT_EQ(config.scoring.sop.seconds, 120);
  EXPECT_EQ(config.scoring.sph.seconds, Config().scoring.sph.seconds);
  EXPECT_EQ(config.seed, 1);
}

TEST(Inheritance, StoredFilesRefuseOnlyWhatTheyCannotGive) {
  const Json earlier = parsed(R"({"dataset": {"channels": ["C3"]}, "windows": {"length": "8s"},
                                  "artifacts": {"factor": 2}})")
                           .resolved();
  const auto difference = [&](const char* text) {
    return first_difference(parsed(text), earlier, {"dataset", "windows", "artifacts"});
  };
  for (const char* same :
       {"{}", R"({"dataset": {"subjects": ["a"]}})", R"({"windows": {"length": "8000ms"}})",
        R"({"artifacts": {"factor": 3}})", R"({"artifacts": {"factor": null}})"}) {
    EXPECT_EQ(difference(same), "") << same;
  }
  EXPECT_EQ(difference(R"({"dataset": {"channels": ["C4"]}})"), "dataset");
  EXPECT_EQ(difference(R"({"artifacts": {"factor": 2, "span": "1min"}})"), "artifacts");
  EXPECT_TRUE(fails_with([&] { conform(parsed(R"({"windows": {}})"), earlier, {"windows"}, "f"); },
                         {"f: ", "another `windows`"}));
}

TEST(Inheritance, AKeyThatIsNewerThanTheStoredFileHasItsDefault) {
  const Json earlier = Json::parse(R"({"windows": {"length": "8s", "step": "8s"}})");
  EXPECT_EQ(first_difference(parsed(R"({"windows": {"length": "8s"}})"), earlier, {"windows"}), "");
  EXPECT_EQ(first_difference(parsed(R"({"windows": {"length": "8s", "max_dropout": 0.1}})"),
                             earlier, {"windows"}),
            "windows");
}

}  // namespace
}  // namespace prodrome
