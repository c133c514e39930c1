#include <algorithm>
#include <limits>
#include <list>

#include "prodrome/features/extraction.hpp"
#include "signal/harness.hpp"
#include "support/support.hpp"

namespace prodrome::test {
namespace {

/// Offers no room, so whatever reaches `next` through it is copied.
struct Copying : SignalSink {
  explicit Copying(SignalSink& sink) : next(sink) {}
  void push(MatrixView block) override { next.push(block); }
  void finish() override { next.finish(); }

  SignalSink& next;
};

/// Asks for more room than it fills, as a filter does. Returns the blocks that were given room.
int feed_through_room(SignalSink& sink, MatrixView signal, std::size_t block) {
  int given = 0;
  for (std::size_t t = 0; t < signal.columns; t += block) {
    MatrixView samples = signal.slice_columns(t, std::min(block, signal.columns - t));
    if (MatrixSpan room = sink.room(samples.columns + 3); room.data != nullptr) {
      room.columns = samples.columns;
      room.assign(samples);
      samples = room.view();
      ++given;
    }
    sink.push(samples);
  }
  return given;
}

TEST(Room, ChangesNoFeature) {
  const SignalSet signals = SignalSet::from_json(Json::parse(R"({
      "phase": [{"type": "fir", "low_hz": 8, "high_hz": 13}, "derivative", "analytic"],
      "scaled": ["zscore", {"type": "fir", "high_hz": 20}]})"));
  const auto features = read_choices<Feature>(Json::parse(R"(["line_length",
      {"type": "plv", "signal": "phase"}, {"type": "variance", "signal": "scaled"}])"));
  Matrix signal = seeded_signal(3, 300 * 128);
  for (const std::size_t t : {0, 4100, 20'000})
    signal(1, t) = std::numeric_limits<float>::quiet_NaN();
  const SignalShape shape = shape_of(3, 128);
  // Windows that overlap, and windows with gaps between them.
  for (const WindowGrid& grid : {WindowGrid{seconds(3), seconds(1)}, {seconds(1), seconds(7)}}) {
    const FeaturePlan plan(features, signals, grid, shape);
    const auto copied = plan.open(grid.count(300));
    std::list<Copying> copiers;
    std::vector<SignalTap> taps = copied->taps();
    for (SignalTap& tap : taps) tap.sink = &copiers.emplace_back(*tap.sink);
    const auto reference = signals.open(shape, taps);
    feed(*reference, signal.view(), 777);
    reference->finish();
    const Matrix expected = copied->take();

    for (const std::size_t block : {1, 100, 2048, 4093, 9000}) {
      for (const bool raw_first : {false, true}) {
        const auto extraction = plan.open(grid.count(300));
        taps = extraction->taps();
        if (raw_first) std::swap(taps[0], taps[1]);  // the first tap lends its room
        const auto input = signals.open(shape, taps);
        EXPECT_EQ(feed_through_room(*input, signal.view(), block) > 1, block < 9000);
        input->finish();
        EXPECT_TRUE(std::ranges::equal(extraction->take().values(), expected.values())) << block;
      }
    }
  }
}

TEST(Room, AChainEqualsItsStepsOneAfterAnother) {
  Matrix signal = seeded_signal(3, 30'000);
  const std::string fir = R"({"type": "fir", "low_hz": 0.5, "high_hz": 13})";
  const std::vector<std::string> steps = {fir, R"("derivative")", fir, R"("zscore")", fir, fir};
  std::string chain;
  for (const std::string& step : steps) chain += step + ",";
  const auto chained = run_steps(chain, signal.view());
  std::vector<std::vector<float>> rows;
  for (const std::string& step : steps) {
    rows = run_steps(step, signal.view());
    for (std::size_t c = 0; c < rows.size(); ++c) std::ranges::copy(rows[c], signal.row(c).begin());
  }
  EXPECT_EQ(chained, rows);
}

}  // namespace
}  // namespace prodrome::test
