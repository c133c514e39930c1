#include "simd/sorting.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "prodrome/core/random.hpp"
#include "simd/lanes.hpp"
#include "support/support.hpp"

namespace prodrome::test {
namespace {

TEST(Sorting, SortsAndSelectsAsTheStandardLibraryAtManyLengths) {
  on_every_instruction_set([] {
    const std::size_t lanes = dsp::lane_count();
    Random random(1);
    for (std::size_t samples = 1; samples <= 2100; samples += samples < 150 ? 1 : 181) {
      dsp::FloatBuffer sorted = dsp::lane_buffer(std::bit_ceil(samples));
      std::vector<std::vector<float>> expected(lanes);
      for (std::size_t i = 0; i < samples * lanes; ++i) {
        sorted.data()[i] = expected[i % lanes].emplace_back(std::round(random.uniform(-40, 40)));
      }
      for (std::vector<float>& lane : expected) std::ranges::sort(lane);
      std::vector<std::size_t> ranks(samples);
      std::iota(ranks.begin(), ranks.end(), 0);
      dsp::FloatBuffer selected = dsp::lane_buffer(samples);
      dsp::FloatBuffer work = dsp::lane_buffer(std::bit_ceil(samples));
      dsp::select_ranks(sorted.data(), samples, work.data(), ranks, selected.data());
      dsp::sort_lanes(sorted.data(), samples);
      for (std::size_t i = 0; i < samples * lanes; ++i) {
        ASSERT_EQ(sorted.data()[i], expected[i % lanes][i / lanes]) << samples;
        ASSERT_EQ(selected.data()[i], expected[i % lanes][i / lanes]) << samples;
      }
    }
  });
}

}  // namespace
}  // namespace prodrome::test
