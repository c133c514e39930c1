// The recordings that windows without any are taken to come from.

#include "prodrome/validation/labels.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

TEST(Stretches, AStepIsNoGapButAMissingWindowIs) {
  // Windows of 1 s, every 10 s with some jitter. Those that would end near 500 s and from 800 to
  // 890 s are missing.
  std::vector<Interval> windows;
  for (int i = 1; i <= 100; ++i) {
    const double end_s = 10 * i + i % 2;
    if (i != 50 && (i < 80 || i >= 90)) windows.push_back({end_s - 1, end_s});
  }
  const std::vector<Interval> stretches = label_windows({}, windows, {}, {}).stretches;
  ASSERT_EQ(stretches.size(), 3);
  EXPECT_EQ(stretches[0].end_s, 491);
  EXPECT_EQ(stretches[1].start_s, 510);
  EXPECT_EQ(stretches[1].end_s, 791);
  EXPECT_EQ(stretches[2].start_s, 899);
}

TEST(Stretches, WindowsThatOverlapBridgeAMissingOne) {
  const std::vector<Interval> windows = {{0, 10}, {2, 12}, {4, 14}, {10, 20}, {12, 22}, {23, 33}};
  const std::vector<Interval> stretches = label_windows({}, windows, {}, {}).stretches;
  ASSERT_EQ(stretches.size(), 2);
  EXPECT_EQ(stretches[0].end_s, 22);
}

}  // namespace
}  // namespace prodrome
