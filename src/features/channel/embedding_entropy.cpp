// Entropies of the delay embedding, whose rows are x[t], x[t + delay], ..., `order` samples each.

#include <cmath>
#include <numeric>

#include "features/catalog.hpp"
#include "features/channel/channel_feature.hpp"
#include "features/shared/eigenvalues.hpp"
#include "features/shared/moments.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/channel/embedding_entropy.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

/// Numbers each row's ordinal pattern by its Lehmer code. Of equal samples the earlier is the less.
void number_patterns(const float* x, std::size_t rows, std::size_t order, std::size_t delay,
                     float* codes) {
  for (std::size_t t = 0; t < rows; ++t) {
    Floats code = zeros();
    for (std::size_t a = 0; a + 1 < order; ++a) {
      code = code * splat(static_cast<float>(order - a));
      for (std::size_t b = a + 1; b < order; ++b) {
        code = code + IfThenElseZero(load(x, t + b * delay) < load(x, t + a * delay), splat(1.0F));
      }
    }
    store(code, codes, t);
  }
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(number_patterns);

namespace {

class EmbeddingEntropy : public TimeFeature {
 public:
  explicit EmbeddingEntropy(int highest_order) : highest_order_(highest_order) {}

  void declare(Options& options) override {
    TimeFeature::declare(options);
    options.add("order", order_, "The embedding dimension.").at_least(2).at_most(highest_order_);
    options.add("delay", delay_, "The embedding delay, in samples.").at_least(1).at_most(10000);
    options.add("normalize", normalize_, "Divide by the largest possible value.");
  }

 protected:
  [[nodiscard]] std::size_t order() const { return order_; }
  [[nodiscard]] std::size_t delay() const { return delay_; }
  [[nodiscard]] std::size_t rows(const Windows& windows) const {
    windows.require_samples((order() - 1) * delay() + order());
    return windows.samples - (order() - 1) * delay();
  }

  [[nodiscard]] double entropy(const std::vector<double>& weights) const {
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    double nats = 0;
    for (const double weight : weights) {
      if (weight > 0) nats -= weight / total * std::log(weight / total);
    }
    return nats / std::log(normalize_ ? static_cast<double>(weights.size()) : 2);
  }

 private:
  int highest_order_;
  int order_ = 3;
  int delay_ = 1;
  bool normalize_ = false;
};

class PermutationEntropy : public EmbeddingEntropy {
 public:
  PermutationEntropy() : EmbeddingEntropy(8) {}

 private:
  [[nodiscard]] Measure measure(Windows& windows) const override {
    const std::size_t count = rows(windows);
    std::size_t patterns = 1;
    for (std::size_t k = 2; k <= order(); ++k) patterns *= k;
    return {[this, &windows, count, patterns,
             codes = lane_buffer(count)](std::span<Lanes> out) mutable {
      HWY_DYNAMIC_DISPATCH(number_patterns)(windows.x(), count, order(), delay(), codes.data());
      for (std::size_t lane = 0; lane < windows.lanes; ++lane) {
        std::vector<double> seen(patterns);
        for (std::size_t t = 0; t < count; ++t)
          ++seen[static_cast<int>(codes.data()[t * windows.lanes + lane])];
        out[0][lane] = entropy(seen);
      }
    }};
  }
};

/// The singular values are the roots of the eigenvalues of the columns' products.
class SvdEntropy : public EmbeddingEntropy {
 public:
  SvdEntropy() : EmbeddingEntropy(64) {}

 private:
  [[nodiscard]] Measure measure(Windows& windows) const override {
    return {[this, &windows, count = rows(windows),
             &moments = windows.shared<Moments>()](std::span<Lanes> out) {
      const std::size_t n = order();
      const auto column = [&](std::size_t a) { return windows.x() + a * delay() * windows.lanes; };
      std::vector<Lanes> products(n * n);
      for (std::size_t b = 0; b < n; ++b) {
        products[b] = products[b * n] = sum_of_products(column(0), column(b), count);
      }
      // Along a diagonal, the sums differ only by the terms at their ends.
      const std::size_t beyond = count * windows.lanes;
      for (std::size_t a = 0; a + 1 < n; ++a) {
        for (std::size_t b = a; b + 1 < n; ++b) {
          const Lanes lost = sum_of_products(column(a), column(b), delay());
          Lanes next = sum_of_products(column(a) + beyond, column(b) + beyond, delay());
          for (std::size_t lane = 0; lane < windows.lanes; ++lane)
            next[lane] += products[a * n + b][lane] - lost[lane];
          products[(a + 1) * n + b + 1] = products[(b + 1) * n + a + 1] = next;
        }
      }
      std::vector<double> matrix(n * n);
      for (std::size_t lane = 0; lane < windows.lanes; ++lane) {
        for (std::size_t i = 0; i < n * n; ++i) matrix[i] = products[i][lane];
        std::vector<double> values = eigenvalues(matrix, n);
        for (double& value : values) value = std::sqrt(value);
        out[0][lane] = moments.variance[lane] > 0 ? entropy(values) : 0;
      }
    }};
  }
};

}  // namespace

Catalog<Feature> embedding_entropy_features() {
  return {
      {"svd_entropy",
       "-sum(p log2 p), where p are the singular values of the delay embedding over their sum. The "
       "mean is not removed. Unit: bits. Flat: 0.",
       std::make_unique<SvdEntropy>,
       {"SVD entropy"}},
      {"permutation_entropy",
       "-sum(p log2 p), where p are the shares of the ordinal patterns in the delay embedding. Of "
       "equal samples the earlier ranks lower. Unit: bits. Flat: 0.",
       std::make_unique<PermutationEntropy>},
  };
}

}  // namespace prodrome::dsp
#endif
