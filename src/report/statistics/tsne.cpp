#include "report/statistics/tsne.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "report/statistics/tsne.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

/// The two halves of the gradient at point i (equation 5): attraction in x and y, then repulsion.
/// Last comes its part of the normaliser. The points and `p` are padded to whole vectors.
std::array<float, 5> forces_on(std::size_t i, const float* x, const float* y,
                               std::span<const float> p) {
  Floats pull_x = zeros();
  Floats pull_y = zeros();
  Floats push_x = zeros();
  Floats push_y = zeros();
  Floats kernels = zeros();
  for (std::size_t j = 0; j < p.size(); j += kLanes) {
    const Floats dx = splat(x[i]) - load(x + j);
    const Floats dy = splat(y[i]) - load(y + j);
    const Floats kernel = splat(1.0F) / MulAdd(dx, dx, MulAdd(dy, dy, splat(1.0F)));
    pull_x = MulAdd(load(&p[j]) * kernel, dx, pull_x);
    pull_y = MulAdd(load(&p[j]) * kernel, dy, pull_y);
    push_x = MulAdd(kernel * kernel, dx, push_x);
    push_y = MulAdd(kernel * kernel, dy, push_y);
    kernels = kernels + kernel;
  }
  const auto total = [](Floats parts)
                         PRODROME_INLINED { return GetLane(SumOfLanes(kFloats, parts)); };
  // Less the point's kernel with itself.
  return {total(pull_x), total(pull_y), total(push_x), total(push_y), total(kernels) - 1};
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {
namespace {

HWY_EXPORT(forces_on);

struct Forces {
  std::array<float, 2> attraction{};
  std::array<float, 2> repulsion{};
  float normaliser = 0;
};

/// `map` has a row for each coordinate.
Forces tsne_forces(std::size_t i, const Matrix& map, std::span<const float> p) {
  const auto sums = HWY_DYNAMIC_DISPATCH(forces_on)(i, map.row(0).data(), map.row(1).data(), p);
  return {{sums[0], sums[1]}, {sums[2], sums[3]}, sums[4]};
}

}  // namespace
}  // namespace prodrome::dsp

namespace prodrome {
namespace {

constexpr int kIterations = 500;
constexpr int kEarlyIterations = 125;
constexpr float kExaggeration = 12;

Matrix squared_distances(MatrixView rows) {
  Matrix distances(rows.rows, rows.rows);
  for (std::size_t i = 0; i < rows.rows; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      float sum = 0;
      for (std::size_t c = 0; c < rows.columns; ++c)
        sum += (rows(i, c) - rows(j, c)) * (rows(i, c) - rows(j, c));
      distances(i, j) = distances(j, i) = sum;
    }
  }
  return distances;
}

/// Turns one row's squared distances into a Gaussian's probabilities, of the given perplexity.
void to_probabilities(std::span<float> row, std::size_t self, double perplexity) {
  row[self] = std::numeric_limits<float>::max();
  const float nearest = *std::min_element(row.begin(), row.end());
  std::vector<double> weights(row.size());
  double low = 0;
  double high = std::numeric_limits<double>::infinity();
  double precision = 1;
  double total = 0;
  for (int attempt = 0; attempt < 64; ++attempt) {
    total = 0;
    double energy = 0;
    double squares = 0;
    for (std::size_t j = 0; j < row.size(); ++j) {
      const double exponent = precision * (row[j] - nearest);
      // Beyond this a weight is nothing, and as a float it would be denormal, and slow.
      weights[j] = j == self || exponent > 40 ? 0 : std::exp(-exponent);
      total += weights[j];
      energy += weights[j] * exponent;
      squares += weights[j] * exponent * exponent;
    }
    const double excess = std::log(total) + energy / total - std::log(perplexity);
    if (std::abs(excess) < 1e-5) break;
    (excess > 0 ? low : high) = precision;
    // Newton's step, if it stays in bounds. Against log precision, the entropy's slope is minus the
    // exponents' variance.
    const double variance = squares / total - (energy / total) * (energy / total);
    const double next = precision * std::exp(std::clamp(excess / variance, -2.0, 2.0));
    const double halfway = std::isinf(high) ? 2 * precision : (low + high) / 2;
    precision = next > low && next < high ? next : halfway;
  }
  for (std::size_t j = 0; j < row.size(); ++j) row[j] = static_cast<float>(weights[j] / total);
}

}  // namespace

Matrix neighbour_probabilities(MatrixView rows, double perplexity) {
  Matrix p = squared_distances(rows);
  for (std::size_t i = 0; i < rows.rows; ++i) to_probabilities(p.row(i), i, perplexity);
  for (std::size_t i = 0; i < rows.rows; ++i) {
    for (std::size_t j = 0; j < i; ++j)
      p(i, j) = p(j, i) = (p(i, j) + p(j, i)) / static_cast<float>(2 * rows.rows);
  }
  return p;
}

Matrix embed_tsne(MatrixView rows, double perplexity, Random random) {
  const std::size_t count = rows.rows;
  const std::size_t padded = dsp::round_up(count, dsp::kMaxLanes);
  const Matrix unpadded = neighbour_probabilities(rows, perplexity);
  Matrix p(count, padded);
  for (std::size_t i = 0; i < count; ++i) std::ranges::copy(unpadded.row(i), p.row(i).begin());

  // The padding lies too far away to exert a force.
  Matrix map(2, padded);
  for (std::size_t d = 0; d < 2; ++d) {
    for (std::size_t i = 0; i < padded; ++i)
      map(d, i) = i < count ? static_cast<float>(1e-4 * random.normal()) : 1e8F;
  }
  Matrix velocity(2, count);
  Matrix gain(2, count);
  std::ranges::fill(gain.values(), 1.0F);
  const float rate = std::max(static_cast<float>(count) / kExaggeration / 4, 50.0F);
  std::vector<dsp::Forces> forces(count);
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    const bool early = iteration < kEarlyIterations;
    float normaliser = std::numeric_limits<float>::epsilon();
    for (std::size_t i = 0; i < count; ++i) {
      forces[i] = dsp::tsne_forces(i, map, p.row(i));
      normaliser += forces[i].normaliser;
    }
    for (std::size_t d = 0; d < 2; ++d) {
      for (std::size_t i = 0; i < count; ++i) {
        const float gradient = 4 * ((early ? kExaggeration : 1) * forces[i].attraction[d] -
                                    forces[i].repulsion[d] / normaliser);
        gain(d, i) =
            gradient * velocity(d, i) < 0 ? gain(d, i) + 0.2F : std::max(gain(d, i) * 0.8F, 0.01F);
        velocity(d, i) = (early ? 0.5F : 0.8F) * velocity(d, i) - rate * gain(d, i) * gradient;
        map(d, i) += velocity(d, i);
      }
    }
  }
  Matrix points;
  transpose(map.view().slice_columns(0, count), points);
  return points;
}

}  // namespace prodrome
#endif
