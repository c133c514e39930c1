// The kernels that a feature set needs, each part on its own and on data that is already in the
// processor's cache. Nothing is passed between the parts, checked, hashed or written.
// $PRODROME_FLOOR_DATA names a folder of EDF files, and $PRODROME_FLOOR_CONFIG the set.

#include <benchmark/benchmark.h>

#include <algorithm>
#include <cstdlib>
#include <list>
#include <numeric>
#include <set>

#include "discard.hpp"
#include "features/windows.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/formats/edf.hpp"
#include "prodrome/pipeline/config.hpp"
#include "signal/buffers.hpp"
#include "signal/convolution.hpp"
#include "simd/correlator.hpp"

namespace prodrome {
namespace {

constexpr std::size_t kBlock = 2048;
constexpr std::size_t kSegment = 4096;
/// With more, longer segments would be cheaper.
constexpr std::size_t kMostOverlap = kSegment / 4;

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  if (value == nullptr) throw Error(name, "it is not set", "Run scripts/benchmark floor.");
  return value;
}

/// The set on the files' first channels, as many as it names.
struct Job {
  Job() {
    for (const auto& path : list_folder(variable("PRODROME_FLOOR_DATA"))) {
      if (path.extension() == ".edf") files.emplace_back(path);
    }
    const EdfHeader& header = files.front().header();
    channels.resize(config.dataset.channels.empty() ? header.signals.size()
                                                    : config.dataset.channels.size());
    std::iota(channels.begin(), channels.end(), 0);
    raw.rate_hz = header.rate_hz(0);
    for (const std::size_t c : channels) raw.channels.push_back(header.signals.at(c).label);
  }

  static std::size_t samples_in(const EdfFile& file) {
    return file.header().records * file.header().signals.at(0).samples_per_record;
  }

  [[nodiscard]] std::size_t samples() const {
    std::size_t total = 0;
    for (const EdfFile& file : files) total += samples_in(file);
    return total;
  }

  /// A step that several signals have counts once.
  [[nodiscard]] std::vector<Choice<Step>> steps() const {
    std::vector<Choice<Step>> distinct;
    std::set<std::string> seen;
    const Json signals = config.signals.to_json();
    for (const Json::Member& signal : signals.members()) {
      for (const Choice<Step>& step : read_choices<Step>(signal.second)) {
        if (seen.insert(step.spec().dump()).second) distinct.push_back(step);
      }
    }
    return distinct;
  }

  /// The first samples of the first file.
  [[nodiscard]] Matrix start(std::size_t count) const {
    Matrix block;
    files.front().read(channels, 0, count, EdfFile::Unit::microvolts, block);
    return block;
  }

  Config config = load_config(variable("PRODROME_FLOOR_CONFIG"));
  std::list<EdfFile> files;
  std::vector<std::size_t> channels;
  SignalShape raw;
};

void floor_decoding(benchmark::State& state) {
  const Job job;
  Matrix block;
  while (state.KeepRunning()) {
    for (const EdfFile& file : job.files) {
      for (std::size_t t = 0, end = Job::samples_in(file); t < end; t += kBlock) {
        file.read(job.channels, t, std::min(kBlock, end - t), EdfFile::Unit::microvolts, block);
      }
    }
  }
}
BENCHMARK(floor_decoding);

bool is_fir(const Choice<Step>& step) {
  return dynamic_cast<const dsp::ConvolutionStep*>(&*step) != nullptr;
}

/// The segments that overlap-save takes for every FIR filter.
std::size_t filter_segments(const Job& job) {
  std::size_t segments = 0;
  for (const Choice<Step>& step : job.steps()) {
    if (!is_fir(step)) continue;
    const Reach reach = step->reach(job.raw);
    const double overlap = (reach.before_s + reach.after_s) * job.raw.rate_hz;
    segments += job.channels.size() * job.samples() /
                (kSegment - std::min(static_cast<std::size_t>(overlap), kMostOverlap));
  }
  return segments;
}

void floor_filters(benchmark::State& state) {
  const std::size_t segments = filter_segments(Job());
  dsp::Correlator correlator(kSegment);
  const dsp::FloatBuffer gains = correlator.spectrum_of({1});
  dsp::FloatBuffer spectrum(correlator.size());
  std::vector<float> series(kSegment);
  while (state.KeepRunning()) {
    for (std::size_t i = 0; i < segments; ++i) {
      correlator.forward({series}, spectrum.data());
      correlator.correlate(spectrum.data(), gains.data(), {series.data(), kSegment - kMostOverlap});
    }
  }
}
BENCHMARK(floor_filters);

/// Each on stretches that are short enough for the cache.
void floor_other_steps(benchmark::State& state) {
  const Job job;
  std::vector<Choice<Step>> steps = job.steps();
  std::erase_if(steps, is_fir);
  const Matrix stretch = job.start(kSegment);
  const dsp::SpoolRecycling recycling;
  Discard output;
  while (state.KeepRunning()) {
    for (const Choice<Step>& step : steps) {
      for (std::size_t done = 0, end = job.samples(); done < end; done += kSegment) {
        const auto input = step->open(job.raw, output);
        input->push(stretch.view());
        input->finish();
      }
    }
  }
}
BENCHMARK(floor_other_steps);

/// The features of one signal on its first batch of windows, which lie ready in their lanes.
class ReadyBatch : public SignalSink {
 public:
  ReadyBatch(const SignalShape& shape, const WindowGrid& grid)
      : windows_({shape.channels.size() / (shape.analytic ? 2 : 1), grid.samples(shape.rate_hz),
                  shape.rate_hz, grid.step.seconds, shape.analytic},
                 schedule_),
        grid_(grid),
        input_(shape.channels.size()) {}

  void add(const Choice<Feature>& feature) { windows_.columns(feature); }
  void push(MatrixView block) override { input_.append(block); }

  void finish() override {
    const bool visits = std::ranges::any_of(schedule_, &dsp::Work::visits_channels);
    channels_.assign(visits ? windows_.channels : 0, dsp::lane_buffer(windows_.samples));
    for (std::size_t c = 0; c < channels_.size(); ++c) arrange(c, channels_[c]);
  }

  /// As much as a batch has, but all from one channel.
  void arrange_all() {
    for (std::size_t c = 0; c < channels_.size(); ++c) arrange(0, windows_.values);
  }

  /// Work that takes single windows gets the first one each time.
  void compute() {
    const MatrixView window = input_.view(0).slice_columns(0, windows_.samples);
    for (std::size_t lane = 0; lane < windows_.lanes; ++lane) {
      for (const auto& work : schedule_) work->on_window(window, lane);
    }
    for (std::size_t c = 0; c < channels_.size(); ++c) {
      std::swap(windows_.values, channels_[c]);
      for (const auto& work : schedule_) work->on_channel(c);
      std::swap(windows_.values, channels_[c]);
    }
    for (const auto& work : schedule_) work->on_batch(windows_.lanes);
  }

 private:
  void arrange(std::size_t c, dsp::FloatBuffer& lanes) const {
    std::array<const float*, dsp::kMaxLanes> rows{};
    for (std::size_t lane = 0; lane < windows_.lanes; ++lane)
      rows[lane] = input_.at(c, grid_.first_sample(lane, windows_.rate_hz));
    dsp::interleave(rows.data(), windows_.samples, lanes.data());
  }

  dsp::Schedule schedule_;
  dsp::Windows windows_;
  WindowGrid grid_;
  dsp::SampleQueue input_;
  std::vector<dsp::FloatBuffer> channels_;
};

template <class Use>
void over_batches(benchmark::State& state, const Job& job, Use use) {
  const WindowGrid& grid = job.config.windows;
  std::map<std::string, ReadyBatch> batches;
  std::vector<SignalTap> taps;
  for (const Choice<Feature>& feature : job.config.features) {
    const std::string& name = feature->signal();
    const auto [entry, is_new] =
        batches.try_emplace(name, job.config.signals.shape(name, job.raw), grid);
    if (is_new) taps.push_back({name, &entry->second});
    entry->second.add(feature);
  }
  const Matrix start =
      job.start(static_cast<std::size_t>(grid.end_s(dsp::kMaxLanes) * job.raw.rate_hz));
  const auto signals = job.config.signals.open(job.raw, taps);
  signals->push(start.view());
  signals->finish();

  std::size_t windows = 0;
  for (const EdfFile& file : job.files)
    windows += grid.count(static_cast<double>(Job::samples_in(file)) / job.raw.rate_hz);
  while (state.KeepRunning()) {
    for (auto& [name, batch] : batches) {
      for (std::size_t done = 0; done < windows; done += dsp::lane_count()) use(batch);
    }
  }
}

void floor_features(benchmark::State& state) {
  over_batches(state, Job(), [](ReadyBatch& batch) { batch.compute(); });
}
BENCHMARK(floor_features);

/// The features take their series side by side in lanes, and signals have them one after another.
void floor_lanes(benchmark::State& state) {
  over_batches(state, Job(), [](ReadyBatch& batch) { batch.arrange_all(); });
}
BENCHMARK(floor_lanes);

}  // namespace
}  // namespace prodrome
