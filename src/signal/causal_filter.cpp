// The newest samples meet their taps directly. In a long filter, the older ones meet theirs by
// transforms of whole past blocks (Gardner 1995, "Efficient convolution without input-output
// delay").

#include "signal/causal_filter.hpp"

#include <bit>
#include <deque>

#include "signal/buffers.hpp"
#include "simd/correlator.hpp"
#include "simd/rows.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "signal/causal_filter.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

/// out[t] = level + sum of taps[k] x[t + k], in whole blocks of eight vectors. Taps that are a
/// vector apart meet the same samples, so four are applied to each load. The order of the sum is
/// the same for every t, which makes the result independent of where the blocks begin.
void correlate(std::span<const float> taps, const float* x, std::size_t count, float level,
               float* out) {
  constexpr std::size_t kSums = 8;
  constexpr std::size_t kTaps = 4;
  for (std::size_t t = 0; t < count; t += kSums * kLanes) {
    Floats sums[kSums];
    PRODROME_UNROLL
    for (Floats& sum : sums) sum = zeros();
    for (std::size_t group = 0; group < taps.size(); group += kTaps * kLanes) {
      for (std::size_t k = group; k < group + kLanes; ++k) {
        PRODROME_UNROLL
        for (std::size_t v = 0; v < kSums + kTaps - 1; ++v) {
          const Floats samples = load(x + t + k, v);
          PRODROME_UNROLL
          for (std::size_t j = 0; j < kTaps; ++j) {
            if (v < j || v - j >= kSums) continue;
            sums[v - j] = MulAdd(splat(taps[k + j * kLanes]), samples, sums[v - j]);
          }
        }
      }
    }
    PRODROME_UNROLL
    for (std::size_t v = 0; v < kSums; ++v) store(sums[v] + splat(level), out + t, v);
  }
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(correlate);

namespace {

/// What the taps from `block` to before `end` add to each output. Blocks start at fixed positions
/// in the stretch, so the rounding does not depend on how the input is cut.
class Tail {
 public:
  Tail(const Convolution& filter, std::size_t block, std::size_t end,
       std::span<const float> origins)
      : block_(block),
        taps_(filter.taps.size()),
        dc_gain_(filter.dc_gain()),
        origins_(origins.begin(), origins.end()),
        last_(origins_),
        unchanged_(origins.size(), taps_),
        correlator_(2 * block),
        recent_(origins.size(), 2 * block),
        pending_(origins.size(), block),
        spectra_(origins.size()) {
    for (std::size_t c = 0; c < origins.size(); ++c) std::ranges::fill(recent_.row(c), origins[c]);
    for (std::size_t first = block; first < end; first += block) {
      std::vector<double> reversed(block + 1);
      for (std::size_t k = first; k < std::min(first + block, end); ++k)
        reversed[first + block - k] = filter.taps[k];
      gains_.push_back(correlator_.spectrum_of(reversed));
      for (auto& spectra : spectra_) spectra.emplace_back(correlator_.size());
    }
  }

  /// Adds to the rows of `output` from `first_row` on.
  void add(MatrixView input, Matrix& output, std::size_t first_row) {
    for (std::size_t done = 0; done < input.columns;) {
      const std::size_t count = std::min(input.columns - done, block_ - filled_);
      for (std::size_t c = 0; c < input.rows; ++c)
        add_to_channel(c, input.row(c).subspan(done, count), &output(first_row + c, done));
      done += count;
      filled_ += count;
      if (filled_ == block_) start_block();
    }
  }

 private:
  void add_to_channel(std::size_t c, std::span<const float> x, float* out) {
    std::ranges::copy(x, &recent_(c, block_ + filled_));
    // The transforms' rounding would make noise of a dropout, so that gets its exact value.
    const auto run_from = [](const auto& first, const auto& end, float value) {
      return static_cast<std::size_t>(
          std::find_if(first, end, [&](float each) { return each != value; }) - first);
    };
    const std::size_t leading = run_from(x.begin(), x.end(), last_[c]);
    add_rows({out, x.size()}, &pending_(c, filled_), out);
    for (std::size_t t = taps_ - std::min(taps_, unchanged_[c] + 1); t < leading; ++t)
      out[t] = static_cast<float>(last_[c] * dc_gain_);
    unchanged_[c] =
        leading == x.size() ? unchanged_[c] + leading : run_from(x.rbegin(), x.rend(), x.back());
    last_[c] = x.back();
  }

  void start_block() {
    for (std::size_t c = 0; c < spectra_.size(); ++c) {
      std::vector<FloatBuffer>& spectra = spectra_[c];
      std::rotate(spectra.begin(), spectra.end() - 1, spectra.end());
      correlator_.forward({recent_.row(c), origins_[c]}, spectra.front().data());
      correlator_.sum_correlations(spectra, gains_, pending_.row(c));
      std::copy_n(&recent_(c, block_), block_, &recent_(c, 0));
    }
    filled_ = 0;
  }

  std::size_t block_;
  std::size_t taps_;
  double dc_gain_;
  std::vector<float> origins_;
  /// For each channel, its last sample and how many in a row have had that value.
  std::vector<float> last_;
  std::vector<std::size_t> unchanged_;
  Correlator correlator_;
  /// The last whole block of input, and the `filled_` samples since.
  Matrix recent_;
  std::size_t filled_ = 0;
  /// What is to be added to the present block.
  Matrix pending_;
  /// For each channel, the spectra of each two blocks in a row, the newest first.
  std::vector<std::vector<FloatBuffer>> spectra_;
  /// The taps that each of those meets.
  std::vector<FloatBuffer> gains_;
};

/// The tap at which the direct sum ends, and then each tail. A tail's cost grows with the number of
/// its blocks.
std::vector<std::size_t> ends_of_parts(std::size_t taps) {
  constexpr std::size_t kDirect = 256;
  if (taps < 8 * kDirect) return {taps};
  if (taps <= 32 * kDirect) return {kDirect, taps};
  return {kDirect, std::bit_floor(taps / 8), taps};
}

class CausalFilter : public SignalSink {
 public:
  CausalFilter(const Convolution& filter, std::size_t channels, SignalSink& next)
      : next_(next),
        filter_(filter),
        half_(filter.taps.size() / 2),
        ends_(ends_of_parts(filter.taps.size())),
        dc_gain_(filter.dc_gain()),
        reversed_(round_up(ends_[0], 4 * kMaxLanes)),
        history_(std::max(reversed_.size() - 1, filter.with_input ? half_ : 0)),
        shifted_(reversed_.size() + kSliceSamples),
        input_(channels),
        output_(filter.with_input ? 2 * channels : channels, kSliceSamples) {
    std::transform(filter.taps.data(), filter.taps.data() + ends_[0], reversed_.rbegin(),
                   [](double tap) { return static_cast<float>(tap); });
  }

  void push(MatrixView block) override {
    for_each_slice(block, [&](MatrixView slice) {
      if (origins_.empty()) start(slice);
      const std::size_t first = input_.end();
      const std::size_t before = reversed_.size() - 1;
      const std::size_t first_row = output_.rows() - slice.rows;
      input_.release_before(first - history_);
      input_.append(slice);
      for (std::size_t c = 0; c < slice.rows; ++c) {
        shift_and_scale({input_.at(c, first - before), before + slice.columns}, origins_[c], 1,
                        shifted_.data());
        const auto level = static_cast<float>(origins_[c] * dc_gain_);
        float* out = output_.row(first_row + c).data();
        HWY_DYNAMIC_DISPATCH(correlate)(reversed_, shifted_.data(), slice.columns, level, out);
        if (filter_.with_input)
          std::copy_n(input_.at(c, first - half_), slice.columns, output_.row(c).data());
      }
      for (Tail& tail : tails_) tail.add(slice, output_, first_row);
      next_.push(output_.view().slice_columns(0, slice.columns));
    });
  }

  void finish() override { next_.finish(); }

 private:
  void start(MatrixView slice) {
    Matrix past(slice.rows, history_);
    for (std::size_t c = 0; c < slice.rows; ++c) {
      origins_.push_back(slice(c, 0));
      std::ranges::fill(past.row(c), slice(c, 0));
    }
    input_.append(past.view());
    for (std::size_t i = 1; i < ends_.size(); ++i)
      tails_.emplace_back(filter_, ends_[i - 1], ends_[i], origins_);
  }

  SignalSink& next_;
  Convolution filter_;
  std::size_t half_;
  std::vector<std::size_t> ends_;
  double dc_gain_;
  std::vector<float> reversed_;
  std::size_t history_;
  std::vector<float> shifted_;
  std::vector<float> origins_;
  SampleQueue input_;
  Matrix output_;
  std::deque<Tail> tails_;
};

}  // namespace

std::unique_ptr<SignalSink> open_causal_filter(const Convolution& filter, std::size_t channels,
                                               SignalSink& next) {
  return std::make_unique<CausalFilter>(filter, channels, next);
}

}  // namespace prodrome::dsp
#endif
