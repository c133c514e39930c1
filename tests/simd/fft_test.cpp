#include "simd/fft.hpp"

#include <complex>

#include "signal/harness.hpp"
#include "support/support.hpp"

namespace prodrome::test {
namespace {

TEST(RealFft, EqualsTheDirectSumsInEveryLaneAtEvenAndOddLengths) {
  on_every_instruction_set([] {
    const std::size_t lanes = dsp::lane_count();
    for (const std::size_t size : {4, 5, 6, 14, 31, 64, 90}) {
      const Matrix samples = seeded_signal(size, lanes);
      dsp::RealFft fft(size);
      const float* spectrum = fft.forward(samples.values().data());
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        for (std::size_t k = 0; k < fft.bins(); ++k) {
          const double step =
              -2 * std::numbers::pi * static_cast<double>(k) / static_cast<double>(size);
          std::complex<double> bin;
          for (std::size_t t = 0; t < size; ++t)
            bin += double{samples(t, lane)} * std::polar(1.0, step * static_cast<double>(t));
          ASSERT_NEAR(spectrum[2 * k * lanes + lane], bin.real(), 2e-4) << size;
          ASSERT_NEAR(spectrum[(2 * k + 1) * lanes + lane], bin.imag(), 2e-4) << size;
        }
      }
    }
  });
}

}  // namespace
}  // namespace prodrome::test
