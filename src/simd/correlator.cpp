#include "simd/correlator.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

#include "simd/radices.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/correlator.cpp"
#include <hwy/foreach_target.h>

#include "simd/butterflies-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

using Stage = Correlator::Stage;
using Stages = std::span<const Stage>;

enum class Way { split, join };

/// One stage, or its inverse times the radix, on the numbers from `first` to `end`. It takes number
/// k from read(k) and hands it to write(k, number).
template <Way kWay, std::size_t kRadix, class Read, class Write>
HWY_INLINE void run_radix(const Stage& stage, std::size_t first, std::size_t end, Read read,
                          Write write) {
  const std::size_t part = stage.size / kRadix;
  const float* w = &stage.twiddles[2 * kRadix * (first / stage.size)];
  for (std::size_t block = first; block < end; block += kRadix * part, w += 2 * kRadix) {
    Complex turns[kRadix];  // read once, since a store might change them for all that GCC knows
    PRODROME_UNROLL
    for (std::size_t r = 1; r < kRadix; ++r) turns[r] = constant(w + 2 * r);
    for (std::size_t k = block; k < block + part; ++k) {
      Complex z[kRadix];
      PRODROME_UNROLL
      for (std::size_t r = 0; r < kRadix; ++r) {
        z[r] = read(k + r * part);
        if (kWay == Way::split && r > 0) z[r] = z[r] * turns[r];
      }
      butterfly(z);
      PRODROME_UNROLL
      for (std::size_t r = 0; r < kRadix; ++r) {
        const bool as_is = kWay == Way::split || r == 0;
        write(k + r * part, as_is ? z[r] : times_conjugate(z[kRadix - r], turns[r]));
      }
    }
  }
}

template <Way kWay, class Read, class Write>
HWY_INLINE void run(const Stage& stage, std::size_t first, std::size_t end, Read read,
                    Write write) {
  with_radix(stage.radix, [&](auto radix) PRODROME_INLINED {
    run_radix<kWay, radix>(stage, first, end, read, write);
  });
}

auto reader(const float* z) {
  return [z](std::size_t k) PRODROME_INLINED { return get(z, k); };
}
auto writer(float* z) {
  return [z](std::size_t k, Complex value) PRODROME_INLINED { put(value, z, k); };
}

template <Way kWay>
HWY_NOINLINE void run_in_place(const Stage& stage, std::size_t first, std::size_t end, float* z) {
  run<kWay>(stage, first, end, reader(z), writer(z));
}

/// Each block of the first stage goes through all the others while it is in the cache.
void split_blocks(Stages stages, std::size_t first, float* z) {
  for (const Stage& stage : stages.subspan(1))
    run_in_place<Way::split>(stage, first, first + stages[1].size, z);
}

void spectrum_of(Stages stages, const Correlator::Series& series, float* z) {
  const std::size_t m = stages[0].size;
  const Floats origin = narrow(load(series.origin));
  const Floats scale = narrow(load(series.scale));
  const auto sample = [&, x = series.x, count = series.count](std::size_t t) PRODROME_INLINED {
    return t < count ? (load(x, t) - origin) * scale : zeros();
  };
  const auto folded = [&](std::size_t k) PRODROME_INLINED {
    return Complex{sample(k), sample(k + m)};
  };
  run<Way::split>(stages[0], 0, m, folded, writer(z));
  for (std::size_t first = 0; first < m; first += stages[1].size) split_blocks(stages, first, z);
}

/// Undoes all stages but the first for one of its blocks, on the spectrum that `product` gives.
template <class Product>
HWY_INLINE void join_blocks(Stages stages, std::size_t first, Product product, float* z) {
  const std::size_t end = first + stages[1].size;
  run<Way::join>(stages.back(), first, end, product, writer(z));
  for (std::size_t s = stages.size() - 2; s > 0; --s)
    run_in_place<Way::join>(stages[s], first, end, z);
}

void join_spectra(Stages stages, const float* a, const float* b, float* z) {
  const auto product = [=](std::size_t k)
                           PRODROME_INLINED { return times_conjugate(get(a, k), get(b, k)); };
  for (std::size_t first = 0; first < stages[0].size; first += stages[1].size)
    join_blocks(stages, first, product, z);
}

/// `z` holds sample k in the real part of number k and sample k + m in its imaginary part, and the
/// result likewise. A block goes there and back while it is in the cache.
void filter_folded(Stages stages, const Correlator::Rows& rows, const float* gains, float* z) {
  const std::size_t m = stages[0].size;
  const Floats origin = narrow(load(rows.origin));
  const auto shifted = [=, count = rows.count](std::size_t k) PRODROME_INLINED {
    const Complex x = get(z, k);
    return Complex{k < count ? x.re - origin : zeros(), k + m < count ? x.im - origin : zeros()};
  };
  run<Way::split>(stages[0], 0, m, shifted, writer(z));
  const auto product = [=](std::size_t k) PRODROME_INLINED {
    return times_conjugate(get(z, k), constant(gains + 2 * k));
  };
  for (std::size_t first = 0; first < m; first += stages[1].size) {
    split_blocks(stages, first, z);
    join_blocks(stages, first, product, z);
  }
  const Floats level = narrow(load(rows.level));
  const Floats scale = splat(1 / static_cast<float>(m));
  run<Way::join>(stages[0], 0, m, reader(z), [=](std::size_t k, Complex value) PRODROME_INLINED {
    put({MulAdd(value.re, scale, level), MulAdd(value.im, scale, level)}, z, k);
  });
}

/// Several at a time, so that the sums are loaded and stored less often.
void join_sum_with_gains(Stages stages, std::span<const FloatBuffer> spectra,
                         std::span<const std::vector<float>> gains, float* z) {
  constexpr std::size_t kTogether = 4;
  for (std::size_t first = 0; first < spectra.size(); first += kTogether) {
    const std::size_t end = HWY_MIN(first + kTogether, spectra.size());
    for (std::size_t k = 0; k < stages[0].size; ++k) {
      Complex sum = first == 0 ? Complex{zeros(), zeros()} : get(z, k);
      for (std::size_t i = first; i < end; ++i)
        sum = sum + times_conjugate(get(spectra[i].data(), k), constant(&gains[i][2 * k]));
      put(sum, z, k);
    }
  }
  for (std::size_t first = 0; first < stages[0].size; first += stages[1].size) {
    for (std::size_t s = stages.size() - 1; s > 0; --s)
      run_in_place<Way::join>(stages[s], first, first + stages[1].size, z);
  }
}

/// The last join gives lag k in its real part, and lag k + m in its imaginary part.
void finish_sums(const Stage& stage, const float* z, float* sums) {
  const std::size_t m = stage.size;
  const Floats scale = splat(1 / static_cast<float>(m));
  run<Way::join>(stage, 0, m, reader(z), [&](std::size_t k, Complex value) PRODROME_INLINED {
    store(value.re * scale, sums, k);
    store(value.im * scale, sums, k + m);
  });
}

/// Lag k + m is lag k - m, but for its sign.
Lanes finish_largest(const Stage& stage, const float* z, std::size_t lags) {
  const std::size_t m = stage.size;
  Floats largest = zeros();
  if (lags >= m) {
    run<Way::join>(stage, 0, m, reader(z), [&](std::size_t /*k*/, Complex value) PRODROME_INLINED {
      largest = Max(largest, greater_magnitude(value.re, value.im));
    });
  } else {
    run<Way::join>(stage, 0, m, reader(z), [&](std::size_t k, Complex value) PRODROME_INLINED {
      if (k <= lags) largest = Max(largest, Abs(value.re));
      if (k >= m - lags) largest = Max(largest, Abs(value.im));
    });
  }
  Lanes result{};
  store(widen(largest) / splat(static_cast<double>(m)), result);
  return result;
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(spectrum_of);
HWY_EXPORT(join_spectra);
HWY_EXPORT(filter_folded);
HWY_EXPORT(join_sum_with_gains);
HWY_EXPORT(finish_sums);
HWY_EXPORT(finish_largest);

Correlator::Correlator(std::size_t least_size) {
  const bool with_eights = lane_count() == 16;  // they need AVX-512's 32 registers
  std::size_t length = (least_size + 1) / 2;
  while (radices(length, with_eights).size() < 2) ++length;
  work_ = lane_buffer(2 * length);
  std::vector<std::size_t> order = radices(length, with_eights);
  std::rotate(order.begin(), order.end() - 1, order.end());  // the smallest blocks after one stage

  std::vector<double> moduli = {0.25};  // the angle of each block's w^radix, in turns
  for (const std::size_t radix : order) {
    Stage& stage = stages_.emplace_back(Stage{radix, length / moduli.size(), {}});
    std::vector<double> factors;
    for (const double modulus : moduli) {
      for (std::size_t r = 0; r < radix; ++r) {
        const double share = static_cast<double>(r) / static_cast<double>(radix);
        stage.twiddles.push_back(
            static_cast<float>(std::cos(2 * std::numbers::pi * modulus * share)));
        stage.twiddles.push_back(
            static_cast<float>(std::sin(2 * std::numbers::pi * modulus * share)));
        factors.push_back(modulus / static_cast<double>(radix) - share);
      }
    }
    moduli = std::move(factors);
  }
}

void Correlator::forward(const Series& series, float* spectrum) const {
  HWY_DYNAMIC_DISPATCH(spectrum_of)(stages_, series, spectrum);
}

void Correlator::correlate(const float* a, const float* b, float* sums) {
  HWY_DYNAMIC_DISPATCH(join_spectra)(stages_, a, b, work_.data());
  HWY_DYNAMIC_DISPATCH(finish_sums)(stages_[0], work_.data(), sums);
}

Lanes Correlator::largest_magnitude(const float* a, const float* b, std::size_t lags) {
  HWY_DYNAMIC_DISPATCH(join_spectra)(stages_, a, b, work_.data());
  return HWY_DYNAMIC_DISPATCH(finish_largest)(stages_[0], work_.data(), lags);
}

std::vector<float> Correlator::gains(const std::vector<double>& taps) {
  const std::size_t lanes = lane_count();
  FloatBuffer series = lane_buffer(taps.size());
  for (std::size_t t = 0; t < taps.size(); ++t) {
    series.data()[t * lanes] = static_cast<float>(taps[t]);
  }
  forward({series.data(), taps.size()}, work_.data());
  std::vector<float> first_lane(size());
  for (std::size_t k = 0; k < first_lane.size(); ++k) first_lane[k] = work_.data()[k * lanes];
  return first_lane;
}

void Correlator::filter(Rows rows, const std::vector<float>& gains) {
  const std::size_t m = size() / 2;
  float* const real = work_.data();
  float* const imaginary = real + lane_count();
  interleave(rows.from.data(), std::min(rows.count, m), real, 2);
  if (rows.count > m) {
    for (const float*& row : std::span(rows.from).first(lane_count())) row += m;
    interleave(rows.from.data(), rows.count - m, imaginary, 2);
  }
  HWY_DYNAMIC_DISPATCH(filter_folded)(stages_, rows, gains.data(), work_.data());
  deinterleave(real, std::min(rows.kept, m), rows.to.data(), 2);
  if (rows.kept > m) {
    for (float*& row : std::span(rows.to).first(lane_count())) row += m;
    deinterleave(imaginary, rows.kept - m, rows.to.data(), 2);
  }
}

void Correlator::sum_of_filters(std::span<const FloatBuffer> spectra,
                                std::span<const std::vector<float>> gains, float* out) {
  HWY_DYNAMIC_DISPATCH(join_sum_with_gains)(stages_, spectra, gains, work_.data());
  HWY_DYNAMIC_DISPATCH(finish_sums)(stages_[0], work_.data(), out);
}

}  // namespace prodrome::dsp
#endif
