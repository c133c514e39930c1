#include "features/connectivity/graph.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/connectivity/graph.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

constexpr double kUnreachable = std::numeric_limits<double>::infinity();
/// Longer than any path, and shorter than a missing edge.
constexpr double kFarthest = 1e300;

HWY_INLINE Doubles inverse(Doubles value) { return splat(1.0) / value; }

/// Floyd and Warshall's algorithm on a symmetric matrix, of which it keeps the upper triangle.
void shorten_paths(std::size_t n, Lanes* lengths) {
  AlignedLanes via(n);
  for (std::size_t k = 0; k < n; ++k) {
    for (std::size_t i = 0; i < n; ++i) via[i] = lengths[HWY_MIN(i, k) * n + HWY_MAX(i, k)];
    for (std::size_t i = 0; i < n; ++i) {
      const Doubles to_k = load(via[i]);
      for (std::size_t j = i + 1; j < n; ++j) {
        store(Min(load(lengths[i * n + j]), to_k + load(via[j])), lengths[i * n + j]);
      }
    }
  }
}

/// For each node u, the sum over i < j of w[u, i] w[u, j] w[i, j].
void sum_triangles(std::size_t n, const Lanes* w, Lanes* out) {
  for (std::size_t u = 0; u < n; ++u) {
    Doubles total = splat(0.0);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = i + 1; j < n; ++j) {
        total = MulAdd(load(w[u * n + i]) * load(w[u * n + j]), load(w[i * n + j]), total);
      }
    }
    store(total, out[u]);
  }
}

/// For each node u, the sum over i < j of w[u, i] w[u, j] / (the shortest path from i to j among
/// the neighbours of u), with edges of length 1 / w.
void sum_detours(std::size_t n, const Lanes* w, Lanes* out) {
  AlignedLanes lengths(n * n);
  AlignedLanes paths(n * n);
  AlignedLanes barred(n);
  for (std::size_t i = 0; i < n * n; ++i) store(inverse(load(w[i])), lengths[i]);
  for (std::size_t u = 0; u < n; ++u) {
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t lane = 0; lane < kLanes; ++lane)
        barred[i][lane] = w[u * n + i][lane] > 0 ? 0 : kUnreachable;
    }
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = i; j < n; ++j) {
        store(load(lengths[i * n + j]) + load(barred[i]) + load(barred[j]), paths[i * n + j]);
      }
    }
    shorten_paths(n, paths.data());
    Doubles total = splat(0.0);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = i + 1; j < n; ++j) {
        total =
            MulAdd(load(w[u * n + i]) * load(w[u * n + j]), inverse(load(paths[i * n + j])), total);
      }
    }
    store(total, out[u]);
  }
}

/// `count` where a way of this length is a shortest one, to within the rounding of sums, else 0.
HWY_INLINE Doubles if_shortest(Doubles length, Doubles distance, Doubles count) {
  const Doubles limit = distance * splat(1 + 1e-13);
  return {IfThenElseZero(length.low <= limit.low, count.low),
          IfThenElseZero(length.high <= limit.high, count.high)};
}

/// For each node k, the sum over i and j of the share of their shortest paths that pass through k.
/// The paths are counted as Floyd and Warshall find them, with one more node allowed at a time.
void sum_passages(std::size_t n, const Lanes* w, const Lanes* distances, Lanes* out) {
  AlignedLanes paths(n * n);
  for (std::size_t i = 0; i < n * n; ++i) {
    const Doubles reached = Min(load(distances[i]), splat(kFarthest));
    store(if_shortest(inverse(load(w[i])), reached, splat(1.0)), paths[i]);
  }
  const auto through = [&](std::size_t k, std::size_t i, std::size_t j) PRODROME_INLINED {
    return if_shortest(load(distances[k * n + i]) + load(distances[k * n + j]),
                       load(distances[i * n + j]), load(paths[k * n + i]) * load(paths[k * n + j]));
  };
  for (std::size_t k = 0; k < n; ++k) {
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = i + 1; j < n; ++j) {
        store(load(paths[i * n + j]) + through(k, i, j), paths[i * n + j]);
        paths[j * n + i] = paths[i * n + j];
      }
    }
  }
  for (std::size_t k = 0; k < n; ++k) {
    Doubles total = splat(0.0);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = i + 1; j < n; ++j)
        total = total + through(k, i, j) / Max(load(paths[i * n + j]), splat(1.0));
    }
    store(total + total, out[k]);
  }
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(shorten_paths);
HWY_EXPORT(sum_triangles);
HWY_EXPORT(sum_detours);
HWY_EXPORT(sum_passages);

namespace {

/// Folds each row of a matrix with `fold(so_far, entry)`, from 0.
template <class Fold>
void fold_rows(const LaneMatrix& matrix, std::span<Lanes> out, Fold fold) {
  for (std::size_t i = 0; i < out.size(); ++i) {
    out[i].fill(0);
    for (std::size_t j = 0; j < out.size(); ++j) {
      for (std::size_t lane = 0; lane < kMaxLanes; ++lane)
        out[i][lane] = fold(out[i][lane], matrix[i * out.size() + j][lane]);
    }
  }
}

/// Divides each node's value by its number of pairs of neighbours.
void per_neighbour_pair(const Graph& graph, std::span<Lanes> values) {
  std::vector<Lanes> degrees(values.size());
  graph.degree(degrees);
  for (std::size_t u = 0; u < values.size(); ++u) {
    for (std::size_t lane = 0; lane < kMaxLanes; ++lane) {
      values[u][lane] = ratio(2 * values[u][lane], degrees[u][lane] * (degrees[u][lane] - 1));
    }
  }
}

bool is_path(double distance) { return distance > 0 && std::isfinite(distance); }

}  // namespace

Graph::Graph(const Windows& windows, std::span<const Lanes> pairs, double threshold)
    : nodes_(windows.channels), pairs_(pairs), threshold_(threshold), weights_(nodes_ * nodes_) {}

void Graph::on_batch(std::size_t windows) {
  lanes_ = windows;
  distances_.clear();
  cube_roots_.clear();
  auto pair = pairs_.begin();
  for (std::size_t a = 0; a < nodes_; ++a) {
    for (std::size_t b = a + 1; b < nodes_; ++b, ++pair) {
      Lanes weight = *pair;
      for (double& value : weight) value = std::abs(value) > threshold_ ? std::abs(value) : 0;
      weights_[a * nodes_ + b] = weights_[b * nodes_ + a] = weight;
    }
  }
}

const LaneMatrix& Graph::distances() const {
  if (!distances_.empty()) return distances_;
  distances_ = weights_;
  for (Lanes& lengths : distances_) {
    for (double& length : lengths) length = 1 / length;
  }
  HWY_DYNAMIC_DISPATCH(shorten_paths)(nodes_, distances_.data());
  for (std::size_t a = 0; a < nodes_; ++a) {
    distances_[a * nodes_ + a].fill(0);
    for (std::size_t b = 0; b < a; ++b) distances_[a * nodes_ + b] = distances_[b * nodes_ + a];
  }
  return distances_;
}

const LaneMatrix& Graph::cube_roots() const {
  if (!cube_roots_.empty()) return cube_roots_;
  cube_roots_ = weights_;
  for (std::size_t a = 0; a < nodes_; ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      for (double& weight : cube_roots_[a * nodes_ + b]) weight = std::cbrt(weight);
      cube_roots_[b * nodes_ + a] = cube_roots_[a * nodes_ + b];
    }
  }
  return cube_roots_;
}

void Graph::degree(std::span<Lanes> out) const {
  fold_rows(weights_, out,
            [](double count, double weight) { return count + (weight > 0 ? 1 : 0); });
}

void Graph::strength(std::span<Lanes> out) const { fold_rows(weights_, out, std::plus()); }

void Graph::clustering(std::span<Lanes> out) const {
  HWY_DYNAMIC_DISPATCH(sum_triangles)(nodes_, cube_roots().data(), out.data());
  per_neighbour_pair(*this, out);
}

void Graph::local_efficiency(std::span<Lanes> out) const {
  HWY_DYNAMIC_DISPATCH(sum_detours)(nodes_, cube_roots().data(), out.data());
  per_neighbour_pair(*this, out);
}

void Graph::betweenness(std::span<Lanes> out) const {
  HWY_DYNAMIC_DISPATCH(sum_passages)(nodes_, weights_.data(), distances().data(), out.data());
}

void Graph::eccentricity(std::span<Lanes> out) const {
  fold_rows(distances(), out,
            [](double longest, double d) { return is_path(d) ? std::max(longest, d) : longest; });
}

void Graph::global_efficiency(std::span<Lanes> out) const {
  const auto pairs = static_cast<double>(nodes_ * (nodes_ - 1));
  out[0].fill(0);
  for (const Lanes& distance : distances()) {
    for (std::size_t lane = 0; lane < lanes_; ++lane)
      out[0][lane] += ratio(1, distance[lane] * pairs);
  }
}

void Graph::path_length(std::span<Lanes> out) const {
  for (std::size_t lane = 0; lane < lanes_; ++lane) {
    double total = 0;
    double count = 0;
    for (const Lanes& distance : distances()) {
      if (!is_path(distance[lane])) continue;
      total += distance[lane];
      ++count;
    }
    out[0][lane] = ratio(total, count);
  }
}

void Graph::diameter(std::span<Lanes> out) const {
  std::vector<Lanes> farthest(nodes_);
  eccentricity(farthest);
  out[0].fill(0);
  for (const Lanes& node : farthest) {
    for (std::size_t lane = 0; lane < lanes_; ++lane)
      out[0][lane] = std::max(out[0][lane], node[lane]);
  }
}

void Graph::radius(std::span<Lanes> out) const {
  std::vector<Lanes> farthest(nodes_);
  eccentricity(farthest);
  diameter(out);
  for (const Lanes& node : farthest) {
    for (std::size_t lane = 0; lane < lanes_; ++lane) {
      if (node[lane] > 0) out[0][lane] = std::min(out[0][lane], node[lane]);
    }
  }
}

}  // namespace prodrome::dsp
#endif
