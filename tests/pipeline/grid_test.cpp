#include "pipeline/commands/sweep/grid.hpp"

#include "support/support.hpp"

namespace prodrome {
namespace {

using test::fails_with;

std::string values_of(const std::string& text) { return Json(GridAxis::parse(text).values).dump(); }

std::vector<SettingGroup> expanded(const std::vector<std::string>& axes,
                                   const Config& config = Config()) {
  std::vector<GridAxis> grid;
  grid.reserve(axes.size());
  for (const std::string& axis : axes) grid.push_back(GridAxis::parse(axis));
  return expand_grid(config, grid);
}

TEST(Grid, ReadsListsRangesAndNames) {
  EXPECT_EQ(values_of("k=1, svm,null"), R"([1, "svm", null])");
  EXPECT_EQ(values_of("k=0.1:0.4:0.1"), "[0.1, 0.2, 0.3, 0.4]");
  EXPECT_EQ(values_of("k=-0.3:0:0.1"), "[-0.3, -0.2, -0.1, 0]");
  EXPECT_EQ(values_of("k=10min:35min:600s"), R"(["10min", "20min", "30min"])");
  EXPECT_EQ(values_of("k=[[1,2],[3]]"), "[[1, 2], [3]]");
  EXPECT_EQ(Json(GridAxis::parse(R"(k={"few": 1, "many": 9})").labels).dump(),
            R"(["few", "many"])");
  for (const char* bad : {"k", "k=", "k=1,,2", "k=2:1:1", "k=1:2:0", "k=1:2min:1", "k=[]", "k=[1"})
    EXPECT_THROW(GridAxis::parse(bad), UsageError) << bad;
}

TEST(Grid, RulesShareAGroupAndEverySettingIsCounted) {
  Config config;
  config.seed = 8;
  config.scoring.settings_tried = 5;
  const auto groups = expanded(
      {"alarms.threshold=0.2,0.4,0.6", "model.trees=10,20", "alarms.span=1min,2min"}, config);
  ASSERT_EQ(groups.size(), 2);
  ASSERT_EQ(groups[1].rules.size(), 6);
  EXPECT_EQ(groups[1].settings[4].dump(),
            R"({"model.trees": 20, "alarms.span": "2min", "alarms.threshold": 0.4})");
  const Config one = groups[1].config_with(4);
  EXPECT_EQ(one.model.spec().at("trees"), 20);
  EXPECT_EQ(one.alarms.spec().at("span"), "2min");
  EXPECT_EQ(one.alarms->threshold(), 0.4);
  EXPECT_EQ(one.scoring.settings_tried, 60);
  EXPECT_EQ(one.seed, 8);
}

TEST(Grid, EverySettingIsCheckedBeforehand) {
  EXPECT_TRUE(fails_with([] { expanded({"model.trees=10,0"}); }, {"model.trees=0"}));
  EXPECT_TRUE(fails_with([] { expanded({"alarms.treshold=1"}); }, {"treshold", "threshold"}));
  EXPECT_TRUE(fails_with([] { expanded({"seed=1", "seed=2"}); }, {"seed twice"}));
  EXPECT_TRUE(fails_with([] { expanded({"seed=1:2000:1", "model.trees=1:2000:1"}); }, {"million"}));
}

}  // namespace
}  // namespace prodrome
