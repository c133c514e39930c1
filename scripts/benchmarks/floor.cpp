// The least that forest-2020's features can cost: decoding the EDF files in the folder
// $PRODROME_FLOOR_DATA, and as many transforms as they need, on data that is already in the cache.

#include <benchmark/benchmark.h>

#include <cstdlib>
#include <numeric>

#include "features/shared/fft.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/formats/edf.hpp"
#include "signal/correlator.hpp"
#include "signal/fftw.hpp"

namespace prodrome {
namespace {

constexpr std::size_t kChannels = 21;
constexpr std::size_t kWindow = 3840;  // 15 s at 256 Hz
constexpr std::size_t kStep = 1280;
constexpr std::size_t kTaps = 845;  // of the filter from 1 to 45 Hz
constexpr std::size_t kSegment = 4096;

template <class Use>
void over_files(benchmark::State& state, Use use) {
  const char* folder = std::getenv("PRODROME_FLOOR_DATA");
  if (folder == nullptr) return state.SkipWithError("PRODROME_FLOOR_DATA names no folder");
  while (state.KeepRunning()) {
    for (const std::filesystem::path& path : list_folder(folder)) {
      const EdfFile file(path);
      use(file, file.header().records * file.header().signals.at(0).samples_per_record);
    }
  }
}

std::size_t segments_in(std::size_t samples) {
  return kChannels * samples / (kSegment - kTaps + 1);
}
std::size_t windows_in(std::size_t samples) {
  return kChannels * ((samples - kWindow) / kStep + 1);
}

void floor_decoding(benchmark::State& state) {
  constexpr std::size_t kBlock = 2048;
  std::vector<std::size_t> signals(kChannels);
  std::iota(signals.begin(), signals.end(), 0);
  Matrix block;
  over_files(state, [&](const EdfFile& file, std::size_t samples) {
    for (std::size_t t = 0; t < samples; t += kBlock) {
      file.read(signals, t, std::min(kBlock, samples - t), EdfFile::Unit::microvolts, block);
    }
  });
}
BENCHMARK(floor_decoding);

/// Two real series share each complex transform.
void floor_fftw(benchmark::State& state) {
  const dsp::FftwTransform segment(kSegment, dsp::FftwTransform::Direction::forward);
  const dsp::FftwTransform window(kWindow, dsp::FftwTransform::Direction::forward);
  dsp::FloatBuffer in(2 * kSegment);
  dsp::FloatBuffer out(2 * kSegment);
  over_files(state, [&](const EdfFile& /*file*/, std::size_t samples) {
    for (std::size_t i = 0; i < segments_in(samples); ++i) segment(in.data(), out.data());
    for (std::size_t i = 0; i < windows_in(samples); i += 2) window(in.data(), out.data());
  });
}
BENCHMARK(floor_fftw);

void floor_own_transforms(benchmark::State& state) {
  dsp::Correlator correlator(kSegment);
  const std::vector<float> gains = correlator.gains({1});
  dsp::RealFft fft(kWindow);
  dsp::FloatBuffer in = dsp::lane_buffer(kSegment);
  dsp::FloatBuffer out = dsp::lane_buffer(kSegment);
  over_files(state, [&](const EdfFile& /*file*/, std::size_t samples) {
    for (std::size_t i = 0; i < segments_in(samples); i += dsp::lane_count()) {
      correlator.filter({in.data(), kSegment}, gains, {}, in.data());
    }
    for (std::size_t i = 0; i < windows_in(samples); i += dsp::lane_count()) {
      fft.forward(in.data(), out.data());
    }
  });
}
BENCHMARK(floor_own_transforms);

}  // namespace
}  // namespace prodrome
