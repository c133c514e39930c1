#include "report/statistics/tsne.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace prodrome {
namespace {

constexpr int kIterations = 500;
constexpr int kEarlyIterations = 125;
constexpr float kExaggeration = 12;
/// Sums are kept in this many parts, which lets the compiler use vectors without reordering them.
constexpr std::size_t kLanes = 4;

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
    for (std::size_t j = 0; j < row.size(); ++j) {
      const double exponent = precision * (row[j] - nearest);
      // Beyond this a weight is nothing, and as a float it would be denormal, and slow.
      weights[j] = j == self || exponent > 40 ? 0 : std::exp(-exponent);
      total += weights[j];
      energy += weights[j] * exponent;
    }
    const double excess = std::log(total) + energy / total - std::log(perplexity);
    if (std::abs(excess) < 1e-5) break;
    (excess > 0 ? low : high) = precision;
    precision = std::isinf(high) ? 2 * precision : (low + high) / 2;
  }
  for (std::size_t j = 0; j < row.size(); ++j) row[j] = static_cast<float>(weights[j] / total);
}

/// The two halves of the gradient at one point (equation 5), and its part of the normaliser.
struct Forces {
  std::array<float, 2> attraction{};
  std::array<float, 2> repulsion{};
  float normaliser = 0;
};

/// `map` has a row for each coordinate. It and `p` are padded to whole lanes.
Forces forces_on(std::size_t i, const Matrix& map, std::span<const float> p) {
  using Lanes = std::array<float, kLanes>;
  const float* x = map.row(0).data();
  const float* y = map.row(1).data();
  Lanes pull_x{};
  Lanes pull_y{};
  Lanes push_x{};
  Lanes push_y{};
  Lanes kernels{};
  for (std::size_t j = 0; j < p.size(); j += kLanes) {
    for (std::size_t k = 0; k < kLanes; ++k) {
      const float dx = x[i] - x[j + k];
      const float dy = y[i] - y[j + k];
      const float kernel = 1 / (1 + dx * dx + dy * dy);
      pull_x[k] += p[j + k] * kernel * dx;
      pull_y[k] += p[j + k] * kernel * dy;
      push_x[k] += kernel * kernel * dx;
      push_y[k] += kernel * kernel * dy;
      kernels[k] += kernel;
    }
  }
  const auto sum = [](const Lanes& lanes) { return lanes[0] + lanes[1] + lanes[2] + lanes[3]; };
  // Less the point's kernel with itself.
  return {{sum(pull_x), sum(pull_y)}, {sum(push_x), sum(push_y)}, sum(kernels) - 1};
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
  const std::size_t padded = (count + kLanes - 1) / kLanes * kLanes;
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
  std::vector<Forces> forces(count);
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    const bool early = iteration < kEarlyIterations;
    float normaliser = std::numeric_limits<float>::epsilon();
    for (std::size_t i = 0; i < count; ++i) {
      forces[i] = forces_on(i, map, p.row(i));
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
