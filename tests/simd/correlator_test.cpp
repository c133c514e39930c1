#include "simd/correlator.hpp"

#include "signal/harness.hpp"
#include "support/support.hpp"

namespace prodrome::test {
namespace {

/// The sum of a[t + lag] b[t].
double lagged_sum(std::span<const float> a, std::span<const float> b, int lag) {
  const auto samples = static_cast<int>(a.size());
  double sum = 0;
  for (int t = std::max(0, -lag); t < std::min(samples, samples - lag); ++t)
    sum += double{a[t + lag]} * b[t];
  return sum;
}

void expect_the_direct_sums(int samples, int lags) {
  const Matrix series = seeded_signal(2, samples);
  const std::span<const float> a = series.row(0);
  const std::span<const float> b = series.row(1);
  dsp::Correlator correlator(samples + lags);
  dsp::FloatBuffer of_a(correlator.size());
  dsp::FloatBuffer of_b = of_a;
  correlator.forward({a}, of_a.data());
  correlator.forward({b}, of_b.data());
  const double tolerance = 1e-4 * samples;
  double largest = 0;
  for (int lag = -lags; lag <= lags; ++lag)
    largest = std::max(largest, std::abs(lagged_sum(a, b, lag)));
  EXPECT_NEAR(correlator.largest_magnitude(of_a.data(), of_b.data(), lags), largest, tolerance);
  if (lags + 1 == samples) {
    EXPECT_NEAR(correlator.largest_magnitude(of_a.data(), of_b.data(), correlator.size()), largest,
                tolerance);
  }
  std::vector<float> sums(lags + 1);
  correlator.correlate(of_a.data(), of_b.data(), sums);
  for (int lag = 0; lag <= lags; ++lag) ASSERT_NEAR(sums[lag], lagged_sum(a, b, lag), tolerance);
}

TEST(Correlator, EqualsTheDirectSumsAtEveryLengthAndLagLimit) {
  on_every_instruction_set([] {
    for (const int samples : {2, 9, 10, 16, 24, 25, 47, 90, 250}) {
      for (const int lags : {0, samples / 3, samples - 1}) expect_the_direct_sums(samples, lags);
    }
  });
}

}  // namespace
}  // namespace prodrome::test
