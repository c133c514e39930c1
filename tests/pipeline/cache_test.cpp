// What cache keys depend on, and what they do not.

#include "pipeline/job/cache.hpp"

#include <dlfcn.h>

#include "pipeline/commands/workspace.hpp"
#include "pipeline/experiment/fit_cache.hpp"
#include "support/support.hpp"

namespace {
int xgboost_updates = 0;
}

/// Takes the place of the library's own, so that a test can update XGBoost.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" void XGBoostVersion(int* major, int* minor, int* patch) {
  reinterpret_cast<decltype(&XGBoostVersion)>(dlsym(RTLD_NEXT, "XGBoostVersion"))(major, minor,
                                                                                  patch);
  *major += xgboost_updates;
}

namespace prodrome {
namespace {

TEST(Cache, AnEntryIsFoundByItsKindAndInputsAlone) {
  const test::TempFolder folder;
  const OutputOptions output{.folder = folder / "a", .cache = folder / "cache"};
  const std::vector<std::string> parts = {"one\n", "", std::string("\0two", 4)};
  CacheEntry(output, "kind", 1).store_parts(parts);
  EXPECT_EQ(CacheEntry({.folder = folder / "b", .cache = output.cache}, "kind", 1).fetch_parts(),
            parts);
  EXPECT_TRUE(CacheEntry(output_within(output, "below"), "kind", 1).exists());
  EXPECT_FALSE(CacheEntry(output, "kind", 2).exists());
  EXPECT_FALSE(CacheEntry(output, "other", 1).exists());
}

TEST(Cache, AnotherVersionOfALibraryStartsAfresh) {
  const test::TempFolder folder;
  CacheEntry({folder.path()}, "training", 1).store_parts({"scores"});
  xgboost_updates = 1;
  EXPECT_FALSE(CacheEntry({folder.path()}, "training", 1).exists());
  xgboost_updates = 0;
  EXPECT_TRUE(CacheEntry({folder.path()}, "training", 1).exists());
}

TEST(Cache, ASettingIsInTheKeysOfTheStagesThatItAffects) {
  const Config base = load_config("baseline");
  const auto affects = [&](const char* setting) {
    const Config other = with_settings(base, {setting});
    return Workspace::feature_key(other) != Workspace::feature_key(base) ? "features"
           : training_settings(other) != training_settings(base)         ? "training"
                                                                         : "scoring";
  };
  for (const char* setting : {"dataset.rate_hz=100", "windows.step=1s", "features.0.log=false",
                              "artifacts.factor=2", R"(signals.s=["zscore"])"})
    EXPECT_STREQ(affects(setting), "features") << setting;
  for (const char* setting :
       {"seed=2", "labels.preictal=9min", "validation.runs=2", "model.trees=3", "ensemble.groups=2",
        "selection=mrmr", "calibration=platt", "tuning.model.trees=[1,2]", "scoring.lead_gap=1h",
        "scoring.postictal=1min", "alarms.target_false_alarms_per_hour=1"})
    EXPECT_STREQ(affects(setting), "training") << setting;
  for (const char* setting : {"alarms.threshold=0.9", "scoring.sop=9min", "scoring.sph=1min"})
    EXPECT_STREQ(affects(setting), "scoring") << setting;
}

}  // namespace
}  // namespace prodrome
