#include <algorithm>
#include <limits>

#include "prodrome/signal/artifacts.hpp"
#include "signal/buffers.hpp"
#include "signal/harness.hpp"
#include "support/support.hpp"

namespace prodrome::test {
namespace {

TEST(WindowGrid, CountsWholeWindowsDespiteRounding) {
  EXPECT_EQ((WindowGrid{seconds(15), seconds(5)}.count(3600)), 718);
  EXPECT_EQ((WindowGrid{seconds(15), seconds(5)}.count(14.99)), 0);
  const WindowGrid tenths{seconds(0.1), seconds(0.1)};
  EXPECT_EQ(tenths.count(0.3), 3);
  for (std::size_t i = 0; i < 1000; ++i) EXPECT_EQ(tenths.first_sample(i, 100), 10 * i);
}

TEST(WindowGrid, NoWindowHoldsASampleFromAfterItsEnd) {
  constexpr double kRate = 399.609756;
  const WindowGrid grid{seconds(15), seconds(2.5)};
  for (std::size_t i = 0; i < 5000; ++i) {
    const auto last = static_cast<double>(grid.first_sample(i, kRate) + grid.samples(kRate) - 1);
    EXPECT_LT(last / kRate, grid.end_s(i));
    EXPECT_GT((last + 3) / kRate, grid.end_s(i));
  }
}

TEST(Spool, TakesOverMemoryOnlyFromOneThatHasEnded) {
  const dsp::SpoolRecycling recycling;
  const auto memory_of = [](dsp::Spool& spool) {
    spool.append(seeded_signal(2, 10).view());
    return spool.slice(0).data;
  };
  auto first = std::make_unique<dsp::Spool>(2);
  const float* memory = memory_of(*first);
  first.reset();
  dsp::Spool second(2);
  dsp::Spool third(2);
  EXPECT_EQ(second.size(), 0);
  EXPECT_EQ(memory_of(second), memory);
  EXPECT_NE(memory_of(third), memory);
}

TEST(Spool, ReadsBackAcrossMemoryAndScratchFile) {
  const Matrix signal = seeded_signal(3, 20011);
  dsp::Spool spool(3, 5 * dsp::kSliceSamples * sizeof(float));
  spool.append(signal.view().slice_columns(0, 5000));
  spool.append(signal.view().slice_columns(5000, 15011));
  std::vector<float> row(20000);
  for (std::size_t c = 0; c < 3; ++c) {
    spool.read(c, 11, row);
    EXPECT_TRUE(std::ranges::equal(row, signal.row(c).subspan(11)));
    for (const std::size_t first : {0, 4096, 16384}) {
      const auto slice = spool.slice(first).row(c);
      EXPECT_TRUE(
          std::ranges::equal(slice, signal.row(c).subspan(first, first < 16384 ? 4096 : 3627)));
    }
  }
}

using Epochs = std::vector<std::vector<double>>;

/// autoreject's loss, straight from its definition.
double loss_of(const Epochs& epochs, const std::vector<double>& peak_to_peak, double threshold) {
  double loss = 0;
  for (std::size_t fold = 0, first = 0; fold < 5; ++fold) {
    const std::size_t end = first + epochs.size() / 5 + (fold < epochs.size() % 5 ? 1 : 0);
    double squares = 0;
    for (std::size_t i = 0; i < epochs[0].size(); ++i) {
      std::vector<double> tested;
      double total = 0;
      double kept = 0;
      for (std::size_t w = 0; w < epochs.size(); ++w) {
        if (w >= first && w < end) {
          tested.push_back(epochs[w][i]);
        } else if (peak_to_peak[w] <= threshold) {
          total += epochs[w][i];
          ++kept;
        }
      }
      if (kept == 0) return std::numeric_limits<double>::infinity();
      std::sort(tested.begin(), tested.end());
      squares += std::pow(
          (tested[(tested.size() - 1) / 2] + tested[tested.size() / 2]) / 2 - total / kept, 2);
    }
    loss += std::sqrt(squares);
    first = end;
  }
  return loss;
}

ArtifactStatistics measure(const Matrix& signal, const WindowGrid& grid, Duration span,
                           std::size_t block) {
  ArtifactStatistics result;
  const std::size_t windows = grid.count(static_cast<double>(signal.columns()) / 100);
  const auto meter = open_artifact_meter(shape_of(signal.rows(), 100), grid, windows, span, result);
  feed(*meter, signal.view(), block);
  meter->finish();
  return result;
}

TEST(Artifacts, ThresholdMinimisesTheCrossValidatedLoss) {
  Matrix signal = seeded_signal(2, 2000, -5000);
  for (const std::size_t t : {100, 530, 910, 1300, 1750})
    signal(t % 20 / 10, t) += static_cast<float>(400 + t);
  for (const double step_s : {0.25, 0.8}) {
    const WindowGrid grid{seconds(0.67), seconds(step_s)};
    std::vector<ArtifactStatistics> results;
    on_every_instruction_set([&] { results.push_back(measure(signal, grid, seconds(9), 33)); });
    ASSERT_EQ(results[0].pieces.size(), 2);
    EXPECT_EQ(results[0].pieces[1].first_window, grid.count(20) / 2);

    for (std::size_t p = 0; p < 2; ++p) {
      const ArtifactPiece piece = results[0].pieces[p];
      Epochs epochs(piece.windows);
      std::vector<double> peak_to_peak(piece.windows);
      for (std::size_t w = 0; w < piece.windows; ++w) {
        for (std::size_t c = 0; c < 2; ++c) {
          const auto x = signal.row(c).subspan(grid.first_sample(piece.first_window + w, 100), 67);
          epochs[w].insert(epochs[w].end(), x.begin(), x.end());
          peak_to_peak[w] =
              std::max<double>(peak_to_peak[w], std::ranges::max(x) - std::ranges::min(x));
        }
        EXPECT_EQ(results[0].peaks.at(piece.first_window + w), -std::ranges::min(epochs[w]));
      }
      std::vector<std::pair<double, double>> losses(piece.windows);
      for (std::size_t w = 0; w < piece.windows; ++w) {
        losses[w] = {loss_of(epochs, peak_to_peak, peak_to_peak[w]), peak_to_peak[w]};
      }
      const double best = std::ranges::min(losses).second;
      EXPECT_LT(best, 400) << "the spikes are left out";
      for (const ArtifactStatistics& result : results)
        EXPECT_EQ(result.pieces.at(p).threshold, best);
    }
  }
}

TEST(Artifacts, FewWindowsGiveNoThresholdAndFlatOnesGiveZero) {
  const WindowGrid grid{seconds(1), seconds(1)};
  const ArtifactStatistics few = measure(seeded_signal(1, 499), grid, hours(1), 499);
  EXPECT_EQ(few.peaks.size(), 4);
  EXPECT_TRUE(few.pieces.empty());
  EXPECT_TRUE(measure(seeded_signal(1, 50), grid, hours(1), 50).peaks.empty());
  EXPECT_EQ(measure(Matrix(1, 900), grid, hours(1), 900).pieces.at(0).threshold, 0);
}

}  // namespace
}  // namespace prodrome::test
