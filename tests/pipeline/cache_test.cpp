// What cache keys depend on, and what they do not.

#include "pipeline/job/cache.hpp"

#include <dlfcn.h>
#include <oneapi/dnnl/dnnl.h>

#include "pipeline/commands/workspace.hpp"
#include "pipeline/experiment/fit_cache.hpp"
#include "pipeline/experiment/journal.hpp"
#include "prodrome/core/files.hpp"
#include "support/support.hpp"

namespace {
int onednn_updates = 0;
}

/// Takes the place of the library's own, so that a test can update oneDNN.
extern "C" const dnnl_version_t* dnnl_version() {
  thread_local dnnl_version_t version;
  version = *reinterpret_cast<decltype(&dnnl_version)>(dlsym(RTLD_NEXT, "dnnl_version"))();
  version.major += onednn_updates;
  return &version;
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

TEST(Cache, AnEntryThatIsCutOrChangedAnywhereCountsAsAbsent) {
  const test::TempFolder folder;
  const CacheEntry entry({folder.path()}, "kind", 1);
  entry.store_parts({"one", "", "three"});
  const std::filesystem::path path = entry.journal_path().replace_extension();
  const std::string whole = read_file(path);
  for (std::size_t at = 0; at < whole.size(); ++at) {
    std::string changed = whole;
    changed[at] = static_cast<char>(~changed[at]);
    for (const std::string& damaged : {changed, whole.substr(0, at)}) {
      write_file(path, damaged);
      ASSERT_FALSE(entry.fetch_parts()) << at;
    }
  }
}

TEST(Cache, AnotherVersionOfALibraryStartsAfresh) {
  const test::TempFolder folder;
  CacheEntry({folder.path()}, "training", 1).store_parts({"scores"});
  onednn_updates = 1;
  EXPECT_FALSE(CacheEntry({folder.path()}, "training", 1).exists());
  onednn_updates = 0;
  EXPECT_TRUE(CacheEntry({folder.path()}, "training", 1).exists());
}

TEST(Cache, AnEntryBelowAnotherIsFoundByItsContents) {
  const test::TempFolder folder;
  const CacheEntry any({folder.path()}, "features", 1);
  write_file(any.of_contents("a").journal_path(), "unfinished");
  EXPECT_FALSE(any.has_any());
  any.of_contents("a").store_parts({"rows"});
  EXPECT_TRUE(any.has_any());
  EXPECT_TRUE(any.of_contents("a").exists());
  EXPECT_FALSE(any.of_contents("b").exists());
}

TEST(Journal, CutAnywhereItKeepsTheWholeRecordsAndTakesMore) {
  const test::TempFolder folder;
  const Checkpoint first{Json::object({{"note", "a\ncheckpoint b"}}),
                         {0.1F, -2},
                         {std::make_shared<const std::string>("\n\xff")}};
  Journal(folder / "j", {}).store("first", first);
  const std::size_t first_ends = read_file(folder / "j").size();
  Journal(folder / "j", {}).store("second", {2, {3}});
  const std::string whole = read_file(folder / "j");
  for (std::size_t size = 0; size <= whole.size(); ++size) {
    write_file(folder / "j", whole.substr(0, size));
    Journal(folder / "j", {}).store("third", {});
    Journal journal(folder / "j", {});
    ASSERT_EQ(journal.fetch("first").has_value(), size >= first_ends) << size;
    ASSERT_EQ(journal.fetch("second").has_value(), size == whole.size()) << size;
    ASSERT_TRUE(journal.fetch("third")) << size;
    if (size < first_ends) continue;
    ASSERT_EQ(journal.fetch("first")->details, first.details);
    ASSERT_EQ(journal.fetch("first")->values, first.values);
    ASSERT_EQ(*journal.fetch("first")->states.at(0), *first.states[0]);
  }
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
        "scoring.postictal=1min", "scoring.sop=9min", "scoring.sph=1min",
        "alarms.target_false_alarms_per_hour=1"})
    EXPECT_STREQ(affects(setting), "training") << setting;
  for (const char* setting : {"alarms.threshold=0.9", "alarms.span=1min", "scoring.guard=9min"})
    EXPECT_STREQ(affects(setting), "scoring") << setting;
}

}  // namespace
}  // namespace prodrome
