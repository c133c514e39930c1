#include "signal/iir.hpp"

#include <cmath>

#include "signal/buffers.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "signal/iir.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

constexpr std::size_t kTile = 64;

/// Direct form I on x - origin, in place; `state` has four entries for each section. A section
/// takes the whole tile at once, so that its state stays in registers.
void run_sections(std::span<const Biquad> sections, const Lanes& origin, double dc_gain,
                  bool backward, std::size_t samples, Lanes* state, float* lanes) {
  const auto time = [=](std::size_t i) { return backward ? samples - 1 - i : i; };
  const Doubles start = load(origin);
  Doubles tile[kTile];
  for (std::size_t i = 0; i < samples; ++i) tile[i] = load_wide(lanes, time(i)) - start;
  for (const Biquad s : sections) {
    Doubles x1 = load(state[0]), x2 = load(state[1]), y1 = load(state[2]), y2 = load(state[3]);
    _Pragma("GCC unroll 2") for (std::size_t i = 0; i < samples; ++i) {
      const Doubles x = tile[i];
      const Doubles fed = MulAdd(splat(s.b0), x, MulAdd(splat(s.b1), x1, splat(s.b2) * x2));
      const Doubles y = MulAdd(splat(-s.a1), y1, MulAdd(splat(-s.a2), y2, fed));
      tile[i].low = y.low;  // GCC would copy a whole struct in small pieces
      tile[i].high = y.high;
      x2 = x1;
      x1 = x;
      y2 = y1;
      y1 = y;
    }
    store(x1, *state++);
    store(x2, *state++);
    store(y1, *state++);
    store(y2, *state++);
  }
  const Doubles level = start * splat(dc_gain);
  for (std::size_t i = 0; i < samples; ++i) store(tile[i] + level, lanes, time(i));
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(run_sections);

namespace {

/// One pass over a stretch, with channels in lanes. It starts in the steady state of the first
/// sample that it sees.
class Cascade {
 public:
  Cascade(const std::vector<Biquad>& sections, bool backward)
      : sections_(sections), backward_(backward), lanes_(lane_buffer(kTile)) {
    for (const Biquad& section : sections) dc_gain_ *= section.response(1).real();
  }

  void run(MatrixView in, Matrix& out) {
    const std::size_t width = lane_count();
    if (groups_.empty() && in.columns > 0) start(in, width);
    out.reshape(in.rows, in.columns);
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      for (std::size_t done = 0; done < in.columns; done += kTile) {
        const std::size_t count = std::min(kTile, in.columns - done);
        const std::size_t first = backward_ ? in.columns - done - count : done;
        std::array<const float*, kMaxLanes> from{};
        std::array<float*, kMaxLanes> to{};
        for (std::size_t lane = 0; lane < width; ++lane) {
          const std::size_t channel = std::min(g * width + lane, in.rows - 1);
          from[lane] = &in.row(channel)[first];
          to[lane] = &out(channel, first);
        }
        interleave(from.data(), count, lanes_.data());
        Lanes* state = groups_[g].state.data();
        HWY_DYNAMIC_DISPATCH(run_sections)
        (sections_, groups_[g].origin, dc_gain_, backward_, count, state, lanes_.data());
        deinterleave(lanes_.data(), count, to.data());
      }
    }
  }

 private:
  static constexpr std::size_t kTile = HWY_NAMESPACE::kTile;

  struct Group {
    Lanes origin{};
    std::vector<Lanes> state;
  };

  void start(MatrixView in, std::size_t width) {
    groups_.assign((in.rows + width - 1) / width, {{}, std::vector<Lanes>(4 * sections_.size())});
    for (std::size_t c = 0; c < groups_.size() * width; ++c) {
      groups_[c / width].origin[c % width] =
          in(std::min(c, in.rows - 1), backward_ ? in.columns - 1 : 0);
    }
  }

  std::vector<Biquad> sections_;
  bool backward_;
  double dc_gain_ = 1;
  std::vector<Group> groups_;
  FloatBuffer lanes_;
};

class ForwardFilter : public SignalSink {
 public:
  ForwardFilter(const std::vector<Biquad>& sections, SignalSink& next)
      : next_(next), cascade_(sections, false) {}

  void push(MatrixView block) override {
    for_each_slice(block, [&](MatrixView slice) {
      cascade_.run(slice, output_);
      next_.push(output_.view());
    });
  }
  void finish() override { next_.finish(); }

 private:
  SignalSink& next_;
  Cascade cascade_;
  Matrix output_;
};

class ForwardBackwardFilter : public SignalSink {
 public:
  ForwardBackwardFilter(const std::vector<Biquad>& sections, std::size_t channels, SignalSink& next)
      : next_(next),
        channels_(channels),
        forward_(sections, false),
        backward_(sections, true),
        input_(channels),
        spool_(channels) {
    for (const Biquad& section : sections) padding_ += section.a2 == 0 && section.b2 == 0 ? 3 : 6;
  }

  void push(MatrixView block) override {
    for_each_slice(block, [&](MatrixView slice) {
      input_.append(slice);
      if (input_.end() > padding_) run_forward();
    });
  }

  void finish() override {
    if (input_.end() > 0) {
      padding_ = std::min(padding_, input_.end() - 1);
      run_forward();
      Matrix tail;
      forward_.run(reflection(input_.end() - 1).view(), tail);
      backward_.run(tail.view(), filtered_);
    }
    for (std::size_t s = (spool_.size() + kSliceSamples - 1) / kSliceSamples; s-- > 0;) {
      backward_.run(spool_.slice(s * kSliceSamples), filtered_);
      spool_.write(s * kSliceSamples, filtered_.view());
    }
    for (std::size_t first = 0; first < spool_.size(); first += kSliceSamples) {
      next_.push(spool_.slice(first));
    }
    next_.finish();
  }

 private:
  /// The odd extension before the first sample or after the last.
  [[nodiscard]] Matrix reflection(std::size_t pivot) const {
    Matrix result(channels_, padding_);
    for (std::size_t c = 0; c < channels_; ++c) {
      for (std::size_t i = 0; i < padding_; ++i) {
        const std::size_t mirrored = pivot == 0 ? padding_ - i : pivot - 1 - i;
        result(c, i) = 2 * *input_.at(c, pivot) - *input_.at(c, mirrored);
      }
    }
    return result;
  }

  void run_forward() {
    if (spool_.size() == 0) forward_.run(reflection(0).view(), filtered_);
    forward_.run(input_.view(spool_.size()), filtered_);
    spool_.append(filtered_.view());
    input_.release_before(input_.end() - 1 - padding_);
  }

  SignalSink& next_;
  std::size_t channels_;
  /// Three times the poles plus one, as in SciPy.
  std::size_t padding_ = 3;
  Cascade forward_;
  Cascade backward_;
  SampleQueue input_;
  Spool spool_;
  Matrix filtered_;
};

double largest_pole(const std::vector<Biquad>& sections) {
  double radius = 0;
  for (const Biquad& s : sections) {
    const std::complex<double> root = std::sqrt(std::complex(s.a1 * s.a1 - 4 * s.a2));
    radius = std::max({radius, std::abs(root - s.a1) / 2, std::abs(root + s.a1) / 2});
  }
  return radius;
}

}  // namespace

void IirStep::declare(Options& options) {
  options.add("causal", causal_, "Run forward only, instead of forward and then backward.");
}

SignalShape IirStep::output(const SignalShape& input) const {
  if (!(largest_pole(design(input.rate_hz)) < 1 - 1e-7)) {
    throw UsageError("the filter would not be stable",
                     "Widen it, or move it away from 0 Hz and the Nyquist frequency.");
  }
  return input;
}

Reach IirStep::reach(const SignalShape& input) const {
  const std::vector<Biquad> sections = design(input.rate_hz);
  const double decay = std::log(kForgotten) / std::log(largest_pole(sections));
  const double memory_s = (decay + 2 * static_cast<double>(sections.size())) / input.rate_hz;
  return {memory_s, causal_ ? 0 : memory_s};
}

std::unique_ptr<SignalSink> IirStep::open(const SignalShape& input, SignalSink& next) const {
  if (causal_) return std::make_unique<ForwardFilter>(design(input.rate_hz), next);
  return std::make_unique<ForwardBackwardFilter>(design(input.rate_hz), input.channels.size(),
                                                 next);
}

}  // namespace prodrome::dsp
#endif
