#include "models/svm/solver.hpp"

#include <algorithm>
#include <cmath>

#include "models/kernels.hpp"

namespace prodrome::models {
namespace {

constexpr std::size_t kWorkingRows = 384;
constexpr std::size_t kStepsPerRound = 20 * kWorkingRows;
/// With fewer columns than these, computing distances afresh is faster than reading them from
/// memory: whole rows of them, and the scattered ones between working rows.
constexpr std::size_t kColumnsToStore = 24;
constexpr std::size_t kColumnsToGather = 100;
/// Where LIBSVM, too, gives up.
constexpr std::size_t kMostSteps = 10'000'000;

/// The rows of the `count` least keys.
void keep_least(std::vector<std::pair<float, std::uint32_t>>& rows, std::size_t count) {
  if (rows.size() <= count) return;
  std::ranges::nth_element(rows, rows.begin() + static_cast<std::ptrdiff_t>(count));
  rows.resize(count);
}

}  // namespace

SvmSolver::SvmSolver(const TrainingSet& data)
    : labels_(data.labels),
      weights_(mean_weights(data)),
      points_(data.features),
      coefficients_(labels_.size()),
      residuals_(labels_.size()),
      ages_(labels_.size()) {
  if (labels_.size() > kMostRowsForDistances) return;
  if (!keeps_kernel() && data.features.columns() < kColumnsToStore) return;
  distances_ = points_.squared_distances(data.features.view());
  for (std::size_t i = 0; i < labels_.size(); ++i) distances_(i, i) = 0;
}

/// The last solution is scaled up by as much as pays and the new bounds allow.
void SvmSolver::start(double c, float gamma) {
  double linear = 0;
  double quadratic = 0;
  for (std::size_t i = 0; i < labels_.size(); ++i) {
    linear += std::abs(coefficients_[i]);
    quadratic += std::abs(coefficients_[i]) - coefficients_[i] * residuals_[i];
  }
  double scale = 0;
  if (gamma == gamma_ && c >= c_) scale = quadratic * c > linear * c_ ? linear / quadratic : c / c_;
  if (keeps_kernel() && gamma != gamma_) {
    kernel_.reset(labels_.size(), [this, gamma](std::size_t row, std::span<float> values) {
      gaussian_kernel(gamma, distances_.row(row), values);
    });
  }
  c_ = c;
  gamma_ = gamma;
  for (std::size_t i = 0; i < labels_.size(); ++i) {
    const double bound = upper(i) + lower(i);
    const double scaled = scale * coefficients_[i];
    coefficients_[i] = scaled / bound > 1 - 1e-14 ? bound : scaled;
    const double label = labels_[i] == 1 ? 1 : -1;
    residuals_[i] = label - scale * (label - residuals_[i]);
  }
  working_.clear();
  std::ranges::fill(ages_, 0);
}

SvmSolver::BiasRange SvmSolver::bias_range() const {
  BiasRange range{-HUGE_VAL, HUGE_VAL};
  for (std::size_t i = 0; i < labels_.size(); ++i) {
    range.least = std::max(range.least, can_rise(i) ? residuals_[i] : range.least);
    range.most = std::min(range.most, can_fall(i) ? residuals_[i] : range.most);
  }
  return range;
}

/// Some of the last round's rows that lie between their bounds stay, so that two sets of rows do
/// not undo each other's work in turn. The rest gain most from rising, or from falling.
void SvmSolver::choose_working_rows(const BiasRange& range) {
  using Ranked = std::vector<std::pair<float, std::uint32_t>>;
  Ranked kept;
  for (const std::size_t i : working_) {
    if (can_rise(i) && can_fall(i)) kept.emplace_back(ages_[i], i);
  }
  keep_least(kept, kWorkingRows / 2);
  std::vector<std::uint8_t> is_chosen(labels_.size());
  std::size_t room = kWorkingRows;
  const auto choose = [&](const Ranked& rows) {
    for (const auto& row : rows) is_chosen[row.second] = 1;
    room -= rows.size();
  };
  choose(kept);
  for (const bool rising : {true, false}) {
    Ranked rows;
    rows.reserve(labels_.size());
    for (std::size_t i = 0; i < labels_.size(); ++i) {
      if (is_chosen[i] == 0 && (rising ? can_rise(i) : can_fall(i)))
        rows.emplace_back(rising ? range.least - residuals_[i] : residuals_[i] - range.most, i);
    }
    keep_least(rows, rising ? room / 2 : room);
    choose(rows);
  }
  working_.clear();
  for (std::size_t i = 0; i < labels_.size(); ++i) {
    ages_[i] = is_chosen[i] * (ages_[i] + 1);
    if (is_chosen[i] != 0) working_.push_back(i);
  }
}

/// Residuals count from the middle of the range, where single precision suffices.
void SvmSolver::load_working_rows(const BiasRange& range) {
  const bool gathers =
      keeps_kernel() || (distances_.rows() > 0 && points_.rows().columns() >= kColumnsToGather);
  if (!gathers) {
    const Points chosen(gather_rows(points_.rows().view(), working_));
    chosen.squared_distances(chosen.rows().view(), 0, working_.size(), working_distances_);
  }
  smo_.reset(working_.size(), [this, gathers](std::size_t a, std::span<float> kernel) {
    if (gathers) {
      const float* all =
          keeps_kernel() ? kernel_.row(working_[a]) : distances_.row(working_[a]).data();
      std::ranges::transform(working_, kernel.begin(), [all](std::size_t b) { return all[b]; });
    }
    if (!keeps_kernel())
      gaussian_kernel(gamma_, gathers ? kernel : working_distances_.row(a), kernel);
    kernel[a] = 1;
  });
  for (std::size_t a = 0; a < working_.size(); ++a) {
    const std::size_t row = working_[a];
    smo_.set(a, coefficients_[row], lower(row), upper(row),
             residuals_[row] - (range.least + range.most) / 2);
  }
}

bool SvmSolver::take_working_rows() {
  std::vector<std::size_t> moved;
  std::vector<double> changes;
  for (std::size_t a = 0; a < working_.size(); ++a) {
    const double change =
        smo_.coefficient(a) - std::exchange(coefficients_[working_[a]], smo_.coefficient(a));
    if (change == 0) continue;
    moved.push_back(working_[a]);
    changes.push_back(change);
  }
  if (distances_.rows() > 0) {
    for (std::size_t k = 0; k < moved.size(); ++k) {
      if (keeps_kernel()) {
        subtract_scaled(changes[k], {kernel_.row(moved[k]), labels_.size()}, residuals_);
      } else {
        subtract_gaussians(gamma_, distances_.row(moved[k]), changes[k], residuals_);
      }
    }
    return !moved.empty();
  }
  if (moved.empty()) return false;
  constexpr std::size_t kBlock = 512;  // the distances stay in the cache
  const Matrix movers = gather_rows(points_.rows().view(), moved);
  for_each_block(labels_.size(), 8 * kBlock, [&](std::size_t start, std::size_t total) {
    Matrix distances;
    for (std::size_t first = start; first < start + total; first += kBlock) {
      const std::size_t count = std::min(kBlock, start + total - first);
      points_.squared_distances(movers.view(), first, count, distances);
      for (std::size_t k = 0; k < moved.size(); ++k) {
        if (moved[k] >= first && moved[k] < first + count) distances(k, moved[k] - first) = 0;
        subtract_gaussians(gamma_, distances.row(k), changes[k],
                           std::span(residuals_).subspan(first, count));
      }
    }
  });
  return true;
}

Solution SvmSolver::solve(double c, float gamma) {
  start(c, gamma);
  BiasRange range = bias_range();
  const std::size_t most_steps = std::max(kMostSteps, 100 * labels_.size());
  for (std::size_t steps = 0; range.least - range.most >= kSvmTolerance && steps < most_steps;) {
    choose_working_rows(range);
    load_working_rows(range);
    // The other rows would undo a more exact solution.
    const double tolerance =
        working_.size() == labels_.size() ? 0 : 0.1 * (range.least - range.most);
    steps += smo_.improve(std::max(tolerance, 0.9 * kSvmTolerance), kStepsPerRound);
    if (!take_working_rows()) break;
    range = bias_range();
  }

  Solution solution;
  double sum = 0;
  double on_margin = 0;
  for (std::size_t i = 0; i < labels_.size(); ++i) {
    solution.coefficients.push_back(static_cast<float>(coefficients_[i]));
    if (can_rise(i) && can_fall(i)) {
      sum += residuals_[i];
      ++on_margin;
    } else if (coefficients_[i] != 0) {
      solution.is_bounded = true;
    }
  }
  solution.bias =
      static_cast<float>(on_margin > 0 ? sum / on_margin : (range.least + range.most) / 2);
  return solution;
}

}  // namespace prodrome::models
