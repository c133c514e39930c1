#include "prodrome/validation/protocol.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "prodrome/validation/window_metrics.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

/// Windows of 10 s every 5 s, except near the joins.
LabelledWindows labelled(const Subject& subject, double length_s,
                         const LabelOptions& options = {}) {
  std::vector<Interval> windows;
  for (int start = 0; start + 10 <= length_s; start += 5) {
    if (subject.part_at(start - 100) == subject.part_at(start + 110))
      windows.push_back({start + 0.0, start + 10.0});
  }
  return label_windows(subject, windows, {}, options);
}

Label label_ending(const LabelledWindows& windows, double end_s) {
  const auto found = std::find_if(windows.windows.begin(), windows.windows.end(),
                                  [&](auto& w) { return w.end_s == end_s; });
  return windows.labels.at(found - windows.windows.begin());
}

TEST(Labels, FollowThePeriodsAndMarginsToTheWindow) {
  const Subject subject{.seizures = {{10000, 10060}, {11000, 11030}, {12830, 12900}}};
  const auto windows =
      labelled(subject, 20000, {minutes(40), minutes(1), seconds(100), seconds(200)});
  ASSERT_EQ(windows.clusters.size(), 2);
  EXPECT_EQ(windows.clusters[0].end_s, 11030);
  // The first period is 7540 to 9940. The second ends at 12770, and starts as the cluster ends.
  for (const auto& [end_s, label] :
       std::vector<std::pair<double, Label>>{{7440, Label::interictal},
                                             {7445, Label::neither},
                                             {7545, Label::neither},
                                             {7550, Label::preictal},
                                             {9940, Label::preictal},
                                             {9945, Label::neither},
                                             {11035, Label::neither},
                                             {11040, Label::preictal},
                                             {12770, Label::preictal},
                                             {13105, Label::neither},
                                             {13110, Label::interictal}}) {
    EXPECT_EQ(label_ending(windows, end_s), label) << end_s;
  }
  EXPECT_EQ(windows.preictal_counts(), (std::vector<std::size_t>{479, 347}));
}

TEST(Labels, TheLeadGapCanCountFromTheLeadsOnset) {
  const Subject subject{.seizures = {{0, 60}, {1000, 1060}, {2000, 2060}}};
  EXPECT_EQ(find_clusters(subject, {}).size(), 1);
  EXPECT_EQ(find_clusters(subject, {.lead_gap_from = LeadGapFrom::previous_lead_onset}).size(), 2);
}

TEST(Labels, NothingCarriesAcrossAJoin) {
  const Subject subject{.seizures = {{4800, 4850}, {5500, 5550}}, .joins_s = {5000}};
  const auto windows = labelled(subject, 9000);
  EXPECT_EQ(windows.clusters.size(), 2);
  EXPECT_EQ(label_ending(windows, 4880), Label::neither);
  EXPECT_EQ(label_ending(labelled({.seizures = {{5500, 5550}}, .joins_s = {5000}}, 9000), 4880),
            Label::interictal);
}

Subject random_subject(Random& random, bool with_joins) {
  Subject subject;
  double time_s = 3000;
  for (int i = 0; i < 8; ++i) {
    time_s += 5 * std::floor(random.uniform(40, i % 2 == 0 ? 3000 : 600));
    subject.seizures.push_back({time_s, time_s + 60});
    if (with_joins && i % 3 == 0) subject.joins_s.push_back(time_s += 400);
    if (with_joins && i % 3 == 0) subject.joins_s.push_back(time_s += 3000);
  }
  return subject;
}

void expect_no_leak(const LabelledWindows& windows, const Fold& fold, bool past_only) {
  std::set<int> tested_seizures;
  std::vector<bool> tested_time(static_cast<std::size_t>(windows.windows.back().end_s) + 100);
  for (const std::size_t row : fold.test) {
    tested_seizures.insert(windows.cluster_of[row]);
    // Shifted by 20 s: with the reach, a row covers its window, 20 s before and 3 s after.
    std::fill_n(tested_time.begin() + static_cast<int>(windows.windows[row].start_s), 33, true);
  }
  for (const std::size_t row : fold.training) {
    const auto start = static_cast<std::size_t>(windows.windows[row].start_s);
    ASSERT_FALSE(tested_time[start] || tested_time[start + 32]) << "shared samples at " << start;
    ASSERT_TRUE(windows.cluster_of[row] < 0 || !tested_seizures.contains(windows.cluster_of[row]));
    ASSERT_TRUE(!past_only || row < fold.test.front());
  }
}

TEST(Protocols, KeepSamplesAndPreictalPeriodsOnOneSide) {
  Random random(1);
  for (int draw = 0; draw < 4; ++draw) {
    const Subject subject = random_subject(random, draw % 2 == 1);
    LabelledWindows windows = labelled(subject, subject.seizures.back().end_s + 5000);
    windows.reach_before_s = 20;
    windows.reach_after_s = 3;
    for (const std::string type :
         {"prospective", "leave_one_seizure_out", "leave_one_period_out", "grouped"}) {
      SCOPED_TRACE(type);
      const Split split = Choice<Protocol>(type)->split(windows, random);
      std::size_t tested = 0;
      for (const int block : split.tested_blocks()) {
        const Fold fold = split.fold(block, windows);
        expect_no_leak(windows, fold, type == "prospective" && subject.joins_s.empty());
        tested += fold.test.size();
        EXPECT_TRUE(type == "grouped" || windows.subset(fold.test).used_clusters().size() <= 1);
      }
      EXPECT_EQ(tested == windows.windows.size(), type != "prospective");
    }
  }
}

std::vector<double> block_ends(const Json& spec, const LabelledWindows& windows) {
  const Split split = Choice<Protocol>(spec)->split(windows, Random(1));
  std::vector<double> ends_s;
  for (const int block : split.tested_blocks())
    ends_s.push_back(windows.windows[split.fold(block, windows).test.back()].end_s);
  return ends_s;
}

TEST(Protocols, CutWhereTheyAreSaidTo) {
  const auto windows = labelled({.seizures = {{5000, 5060}, {9000, 9060}, {15000, 15060}}}, 30000);
  using Ends = std::vector<double>;
  EXPECT_EQ(block_ends("prospective", windows), (Ends{15060, 30000}));
  EXPECT_EQ(block_ends("leave_one_seizure_out", windows), (Ends{5060, 9060, 30000}));
  // The cut at 14400 would split a preictal period, and moves to that seizure's end.
  EXPECT_EQ(block_ends("leave_one_period_out", windows), (Ends{5060, 9060, 15060, 28800, 30000}));
  EXPECT_TRUE(Choice<Protocol>("prospective")->flags(windows).empty());
  const Choice<Protocol> demanding(Json::object({{"type", "prospective"}, {"min_seizures", 3}}));
  EXPECT_TRUE(
      test::contains(demanding->objection(windows).value(), {"too few seizures", "4 are needed"}));
}

TEST(Protocols, WithoutTheHistorysPurgeAModelLearnsUpToItsTestTimeAndNoFurther) {
  auto windows = labelled({.seizures = {{5000, 5060}, {9000, 9060}, {15000, 15060}}}, 30000);
  windows.reach_before_s = 1000;
  for (const bool purge : {true, false}) {
    const Choice<Protocol> protocol(
        Json::object({{"type", "prospective"}, {"purge_history", purge}}));
    const Split split = protocol->split(windows, Random(1));
    const Fold fold = split.fold(split.tested_blocks().back(), windows);
    const double gap_s =
        windows.windows[fold.test.front()].start_s - windows.windows[fold.training.back()].end_s;
    EXPECT_EQ(gap_s, purge ? 1000 : 0);
  }
}

TEST(Protocols, AHoldoutTestsAsManySeizuresAsItIsTold) {
  Subject subject{.name = "pat004"};
  for (int i = 1; i <= 5; ++i) subject.seizures.push_back({12000.0 * i, 12000.0 * i + 60});
  const auto windows = labelled(subject, 70000, {minutes(10), {}, {}, {}});
  const auto holdout = [](const char* counts) {
    return Choice<Protocol>(Json::object(
        {{"type", "holdout"}, {"per_class", true}, {"tested_seizures", Json::parse(counts)}}));
  };
  const auto tested = [&](const char* counts) {
    const Fold fold = holdout(counts)->split(windows, Random(1)).fold(1, windows);
    return windows.subset(fold.test).used_clusters().size();
  };
  EXPECT_EQ(tested(R"({"pat010": 1})"), 2);
  EXPECT_EQ(tested(R"({"PAT004": 1})"), 1);
  EXPECT_TRUE(test::contains(holdout(R"({"pat004": 5})")->objection(windows).value(),
                             {"no seizure to train on"}));
  EXPECT_TRUE(test::fails_with([&] { holdout(R"({"pat004": 1.5})"); }, {"pat004"}));
}

TEST(Protocols, DealSeizureFreeStretchesEvenly) {
  const auto windows = labelled(
      {.seizures = {{2000, 2060}, {6000, 6060}}, .joins_s = {4000, 8000, 9000, 10000, 11000}},
      11900);
  EXPECT_EQ(block_ends("leave_one_seizure_out", windows), (std::vector<double>{9900, 11900}));
  EXPECT_TRUE(Choice<Protocol>("prospective")->flags(windows).has(Flag::assumed_order));
}

TEST(Protocols, ShuffledFoldsAreStratifiedAndFlagged) {
  const auto windows = labelled({.seizures = {{5000, 5060}}}, 9000, {minutes(15), seconds(0)});
  const Choice<Protocol> shuffled("shuffled");
  const Split split = shuffled->split(windows, Random(1));
  ASSERT_EQ(split.tested_blocks().size(), 10);
  for (const int block : split.tested_blocks()) {
    const Fold fold = split.fold(block, windows);
    EXPECT_NEAR(static_cast<double>(windows.subset(fold.test).count(Label::preictal)), 17.9, 1);
    EXPECT_EQ(fold.training.size() + fold.test.size(), windows.windows.size());
  }
  EXPECT_TRUE(shuffled->flags(windows).has(Flag::shuffled_windows));
}

TEST(WindowAuc, CountsPairsWithTiesAsHalves) {
  using enum Label;
  const std::vector<double> scores = {0.1, 0.4, 0.4, 0.8, 0.9};
  EXPECT_EQ(
      area_under_roc(scores, std::vector{interictal, interictal, preictal, preictal, neither}),
      3.5 / 4);
  EXPECT_FALSE(area_under_roc(scores, std::vector<Label>(5, interictal)));
}

}  // namespace
}  // namespace prodrome
