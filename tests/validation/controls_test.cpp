// The protocols of the papers, and the audit's controls.

#include "prodrome/validation/controls.hpp"

#include <algorithm>
#include <set>

#include "prodrome/validation/protocol.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

/// Windows of 10 s in recordings of an hour, with seizures at these times.
LabelledWindows in_hours(int count, const std::vector<double>& onsets_s,
                         const LabelOptions& options = {minutes(5), {}, {}, {}},
                         std::vector<double> joins_s = {}) {
  Subject subject{.joins_s = std::move(joins_s)};
  for (const double onset_s : onsets_s) subject.seizures.push_back({onset_s, onset_s + 30});
  std::vector<Interval> windows;
  for (int hour = 0; hour < count; ++hour) {
    for (int start = 0; start < 3590; start += 10)
      windows.push_back({3600.0 * hour + start, 3600.0 * hour + start + 10});
  }
  return label_windows(subject, windows, {}, options);
}

std::set<int> tested_clusters(const Split& split, const LabelledWindows& windows) {
  std::set<int> clusters;
  for (const std::size_t row : split.fold(split.tested_blocks().at(0), windows).test) {
    if (windows.cluster_of[row] >= 0) clusters.insert(windows.cluster_of[row]);
  }
  return clusters;
}

const std::vector<double> kOnsets = {2000, 9000, 16000, 24000};

TEST(Holdout, TestsTheLastShareOfTheTimeOrOfEachClass) {
  const LabelledWindows windows = in_hours(12, kOnsets);
  const Choice<Protocol> by_time("holdout");
  const Fold fold = by_time->split(windows, Random(1)).fold(1, windows);
  EXPECT_EQ(windows.windows[fold.test.front()].start_s, 9 * 3600);
  EXPECT_LT(fold.training.back(), fold.test.front());
  EXPECT_TRUE(by_time->flags(windows).empty());

  const Choice<Protocol> by_class(Json::object({{"type", "holdout"}, {"per_class", true}}));
  EXPECT_EQ(tested_clusters(by_class->split(windows, Random(1)), windows), std::set{3});
  EXPECT_TRUE(by_class->flags(windows).has(Flag::trains_on_future));
}

TEST(InstanceSplit, KeepsRecordingsWholeAndTestsEverySeizure) {
  const LabelledWindows windows = in_hours(10, kOnsets);
  const Choice<Protocol> protocol(Json::object({{"type", "instance_split"}, {"runs", 5}}));
  std::set<std::set<int>> rounds;
  std::set<int> ever;
  for (const Split& split : protocol->splits(windows, Random(1))) {
    const std::set<int> tested = tested_clusters(split, windows);
    EXPECT_EQ(tested.size(), 2);
    rounds.insert(tested);
    ever.insert(tested.begin(), tested.end());
    std::array<std::set<int>, 2> hours_in;
    for (std::size_t row = 0; row < split.block_of.size(); ++row) {
      if (split.block_of[row] >= 0)
        hours_in.at(split.block_of[row])
            .insert(static_cast<int>(windows.windows[row].start_s) / 3600);
    }
    EXPECT_EQ(hours_in[0].size(), 6);
    EXPECT_EQ(hours_in[1].size(), 4);
  }
  EXPECT_EQ(rounds.size(), 5);
  EXPECT_EQ(ever.size(), 4);
  // Three seizures can be split in only three ways.
  EXPECT_EQ(protocol->splits(in_hours(10, {2000, 9000, 16000}), Random(1)).size(), 3);
}

TEST(FarthestWindows, AreAsManyAsThePreictalOnesAndInEveryFold) {
  const LabelledWindows windows =
      in_hours(12, kOnsets, {.preictal = minutes(5), .interictal = InterictalWindows::farthest});
  const std::vector<std::size_t> rows = windows.rows_with(Label::interictal);
  ASSERT_EQ(rows.size(), 4 * 30);
  EXPECT_EQ(rows.front(), windows.windows.size() - rows.size());
  const Split split = Choice<Protocol>("leave_one_seizure_out")->split(windows, Random(1));
  for (const int block : split.tested_blocks())
    EXPECT_EQ(windows.subset(split.fold(block, windows).test).count(Label::interictal), 30);
}

TEST(InventedSeizures, KeepApartAndHaveSignalBeforeThem) {
  std::vector<Interval> windows = in_hours(6, {}).windows;
  std::erase_if(windows, [](const Interval& w) { return w.end_s > 7200 && w.end_s < 14400; });
  for (int seed = 0; seed < 20; ++seed) {
    const std::vector<Seizure> seizures = invent_seizures(windows, 50, 1000, 3000, Random(seed));
    EXPECT_GE(seizures.size(), 2);
    for (std::size_t i = 0; i < seizures.size(); ++i) {
      const double onset_s = seizures[i].onset_s;
      EXPECT_TRUE((onset_s >= 900 && onset_s <= 7200) || onset_s >= 14400 + 900) << onset_s;
      EXPECT_TRUE(i == 0 || onset_s - seizures[i - 1].onset_s >= 3000);
    }
  }
}

TEST(BoundaryCues, FindSeizuresAtTheEndsOfRecordingsAndSeldomOthers) {
  const auto least_p = [](const std::vector<double>& onsets_s) {
    return std::ranges::min(boundary_cues(in_hours(24, onsets_s)), {}, &BoundaryCue::p).p;
  };
  EXPECT_LT(least_p({3580, 10780, 25180, 39580, 53980, 71980}), 0.001);
  Random random(5);
  int found = 0;
  for (int subject = 0; subject < 100; ++subject) {
    std::vector<double> onsets_s(6);
    for (int i = 0; i < 6; ++i) onsets_s[i] = 14400 * i + random.uniform(3600, 10800);
    found += least_p(onsets_s) < 0.05 ? 1 : 0;
  }
  EXPECT_LE(found, 5);
}

TEST(BoundaryCues, NeverBlameOneUnbrokenRecording) {
  LabelledWindows windows = in_hours(24, {70000, 73000, 76000, 79000, 82000, 85000});
  windows.stretches = {{0, 86400}};
  for (const BoundaryCue& cue : boundary_cues(windows)) EXPECT_GT(cue.p, 0.05) << cue.name;
}

TEST(ShiftedSeizures, KeepTheRealIntervals) {
  std::vector<Interval> windows;
  windows.reserve(8640);
  for (int i = 0; i < 8640; ++i) windows.push_back({10.0 * i, 10.0 * i + 10});
  const std::vector<double> real_s = {20000, 23000, 50000};
  std::set<double> firsts_s;
  for (int seed = 0; seed < 10; ++seed) {
    const std::vector<Seizure> moved = shift_seizures(windows, real_s, 900, Random(seed));
    ASSERT_EQ(moved.size(), 3);
    const std::set<double> round_the_day_s = {moved[1].onset_s - moved[0].onset_s,
                                              moved[2].onset_s - moved[1].onset_s,
                                              moved[0].onset_s + 86400 - moved[2].onset_s};
    EXPECT_EQ(round_the_day_s, (std::set<double>{3000, 27000, 56400}));
    firsts_s.insert(moved[0].onset_s);
  }
  EXPECT_EQ(firsts_s.size(), 10);
}

TEST(BoundaryCues, NoticeClassesFromSeparateRecordings) {
  EXPECT_TRUE(classes_lie_apart(in_hours(3, {3590}, {hours(1), {}, {}, {}}, {3595})));
  EXPECT_FALSE(classes_lie_apart(in_hours(3, {3590}, {minutes(10), {}, {}, {}}, {3595})));
}

}  // namespace
}  // namespace prodrome
