#pragma once

#include "features/windows.hpp"

namespace prodrome::dsp {

struct Moments;

/// The present channel's mean in double precision, and its samples less that. Those are exactly 0
/// for a flat window.
struct Centred : Work {
  /// `values` is followed by this many zeros.
  static constexpr std::size_t kPadding = 8;

  explicit Centred(const Windows& input)
      : windows(input), values(lane_buffer(input.samples + kPadding)) {}
  void on_channel(std::size_t channel) override;

  const Windows& windows;
  FloatBuffer values;
  Lanes mean{};
  /// If a feature wants them, they are measured in the same pass.
  Moments* moments = nullptr;
};

/// The present channel's extremes, and its population moments in double precision.
struct Moments : Work {
  explicit Moments(Windows& input)
      : windows(input),
        centred(input.shared<Centred>().values),
        mean(input.shared<Centred>().mean) {
    input.shared<Centred>().moments = this;
  }

  const Windows& windows;
  const FloatBuffer& centred;
  const Lanes& mean;
  Lanes minimum{}, maximum{}, variance{}, third{}, fourth{};

  [[nodiscard]] double mean_square(std::size_t lane) const {
    return variance[lane] + mean[lane] * mean[lane];
  }
};

/// One over the root of the centred samples' sum of squares, or 0 for a flat window.
Lanes unit_scale(const Moments& moments);
/// The sum of a[t] b[t] in double precision.
Lanes sum_of_products(const float* a, const float* b, std::size_t samples);

}  // namespace prodrome::dsp
