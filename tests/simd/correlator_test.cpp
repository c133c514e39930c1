#include "simd/correlator.hpp"

#include "signal/harness.hpp"
#include "support/support.hpp"

namespace prodrome::test {
namespace {

/// The sum of a[t + lag] b[t] in the last lane.
double lagged_sum(const float* a, const float* b, int samples, int lag) {
  const std::size_t lanes = dsp::lane_count();
  double sum = 0;
  for (int t = std::max(0, -lag); t < std::min(samples, samples - lag); ++t) {
    sum += double{a[(t + lag + 1) * lanes - 1]} * b[(t + 1) * lanes - 1];
  }
  return sum;
}

TEST(Correlator, EqualsTheDirectSumsAtEveryRadixAndLagLimit) {
  on_every_instruction_set([] {
    const std::size_t lanes = dsp::lane_count();
    for (const int samples : {2, 9, 10, 16, 25, 47, 90, 250}) {
      const Matrix series = seeded_signal(2, samples * lanes);
      const float* a = series.row(0).data();
      const float* b = series.row(1).data();
      for (const int lags : {0, samples / 3, samples - 1}) {
        dsp::Correlator correlator(samples + lags);
        dsp::FloatBuffer of_a = dsp::lane_buffer(correlator.size());
        dsp::FloatBuffer of_b = of_a;
        correlator.forward({a, static_cast<std::size_t>(samples)}, of_a.data());
        correlator.forward({b, static_cast<std::size_t>(samples)}, of_b.data());
        const double tolerance = 1e-4 * samples;
        double largest = 0;
        for (int lag = -lags; lag <= lags; ++lag) {
          largest = std::max(largest, std::abs(lagged_sum(a, b, samples, lag)));
        }
        EXPECT_NEAR(correlator.largest_magnitude(of_a.data(), of_b.data(), lags)[lanes - 1],
                    largest, tolerance);
        if (lags + 1 == samples) {
          EXPECT_NEAR(
              correlator.largest_magnitude(of_a.data(), of_b.data(), correlator.size())[lanes - 1],
              largest, tolerance);
        }
        correlator.correlate(of_a.data(), of_b.data(), of_a.data());
        for (int lag = 0; lag <= lags; ++lag) {
          ASSERT_NEAR(of_a.data()[(lag + 1) * lanes - 1], lagged_sum(a, b, samples, lag),
                      tolerance);
        }
      }
    }
  });
}

}  // namespace
}  // namespace prodrome::test
