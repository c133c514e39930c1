#include "models/svm/dense_solver.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "models/kernels.hpp"
#include "models/products.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/svm/dense_solver.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::models::HWY_NAMESPACE {
namespace {

using namespace dsp::HWY_NAMESPACE;  // NOLINT(google-build-using-namespace)

/// The largest of the values that it is shown, a vector at a time, and the first row that has it.
struct Largest {
  Floats values;
  Floats rows;

  HWY_INLINE void show(Floats candidates, Floats their_rows) {
    rows = IfThenElse(candidates > values, their_rows, rows);
    values = Max(values, candidates);
  }
  [[nodiscard]] HWY_INLINE float value() const { return GetLane(MaxOfLanes(kFloats, values)); }
  [[nodiscard]] HWY_INLINE std::size_t row() const {
    const Floats tied = IfThenElse(values == splat(value()), rows, splat(HUGE_VALF));
    return static_cast<std::size_t>(GetLane(MinOfLanes(kFloats, tied)));
  }
};

/// Brings the residuals up to date with a `step` between the rows of the last pair, and chooses the
/// next: the row that gains most from rising, and the one with which it would gain most.
DenseSolver::Pair next_pair(DenseSolver::Part& part, const DenseSolver::Pair& last, float step) {
  const MatrixView kernel = part.kernel.view();
  const std::size_t n = kernel.columns;
  float* residuals = part.residuals.data();
  const float* cannot_rise = part.cannot_rise.data();
  const float* cannot_fall = part.cannot_fall.data();

  const float* risen = kernel.row(last.rising).data();
  const float* fallen = kernel.row(last.falling).data();
  Largest rising{splat(-HUGE_VALF), zeros()};
  Floats rows = Iota(kFloats, 0);
  for (std::size_t t = 0; t < n; t += kLanes, rows = rows + splat(float{kLanes})) {
    const Floats residual =
        MulAdd(splat(step), load(fallen + t) - load(risen + t), load(residuals + t));
    store(residual, residuals + t);
    rising.show(residual - load(cannot_rise + t), rows);
  }

  const std::size_t chosen = rising.row();
  const float* similarity = kernel.row(chosen).data();
  const Floats highest = splat(rising.value());
  Floats lowest = splat(HUGE_VALF);
  Largest falling{zeros(), zeros()};
  rows = Iota(kFloats, 0);
  for (std::size_t t = 0; t < n; t += kLanes, rows = rows + splat(float{kLanes})) {
    const Floats residual = load(residuals + t) + load(cannot_fall + t);
    const Floats slope = Max(highest - residual, zeros());
    const Floats curvature = Max(splat(1.0F) - load(similarity + t), splat(1e-12F));
    lowest = Min(lowest, residual);
    falling.show(slope * slope / curvature, rows);
  }
  return {chosen, falling.row(), rising.value(), GetLane(MinOfLanes(kFloats, lowest))};
}

void subtract_row(double factor, std::span<const float> row, double* sums) {
  const hn::Rebind<float, DoubleTag> half;
  for (std::size_t t = 0; t < row.size(); t += kDoubleLanes) {
    const auto value = PromoteTo(kDoubles, LoadU(half, &row[t]));
    StoreU(NegMulAdd(Set(kDoubles, factor), value, LoadU(kDoubles, sums + t)), kDoubles, sums + t);
  }
}

}  // namespace
}  // namespace prodrome::models::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::models {

HWY_EXPORT(next_pair);
HWY_EXPORT(subtract_row);

void DenseSolver::Part::reset(std::vector<std::size_t> chosen) {
  rows = std::move(chosen);
  const std::size_t padded = (rows.size() + dsp::kMaxLanes - 1) / dsp::kMaxLanes * dsp::kMaxLanes;
  kernel.reshape(rows.size(), padded);
  residuals.assign(padded, 0);
  cannot_rise.assign(padded, HUGE_VALF);
  cannot_fall.assign(padded, HUGE_VALF);
}

DenseSolver::DenseSolver(const TrainingSet& data)
    : labels_(data.labels),
      weights_(mean_weights(data)),
      distances_(Points(data.features).squared_distances(data.features.view())),
      coefficients_(labels_.size()) {
  std::vector<std::size_t> rows(labels_.size());
  std::iota(rows.begin(), rows.end(), 0);
  for (const std::size_t row : rows) distances_(row, row) = 0;
  all_.reset(std::move(rows));
}

void DenseSolver::set_coefficient(Part& part, std::size_t k, double value) {
  const std::size_t row = part.rows[k];
  // What is within rounding of a bound is at it.
  const double rounding = 1e-14 * (upper(row) - lower(row));
  const bool at_upper = upper(row) - value <= (labels_[row] == 1 ? rounding : 0);
  const bool at_lower = value - lower(row) <= (labels_[row] == 0 ? rounding : 0);
  coefficients_[row] = at_upper ? upper(row) : at_lower ? lower(row) : value;
  part.cannot_rise[k] = at_upper ? HUGE_VALF : 0;
  part.cannot_fall[k] = at_lower ? HUGE_VALF : 0;
}

/// The last solution is scaled up by as much as pays and the new bounds allow.
void DenseSolver::start(double c, float gamma) {
  double linear = 0;
  double quadratic = 0;
  for (std::size_t i = 0; i < labels_.size(); ++i) {
    linear += std::abs(coefficients_[i]);
    quadratic += std::abs(coefficients_[i]) - coefficients_[i] * all_.residuals[i];
  }
  double scale = 0;
  if (gamma == gamma_ && c >= c_) scale = quadratic * c > linear * c_ ? linear / quadratic : c / c_;
  for (std::size_t i = 0; gamma != gamma_ && i < labels_.size(); ++i) {
    gaussian_kernel(gamma, distances_.row(i), all_.kernel.row(i).first(labels_.size()));
  }
  c_ = c;
  gamma_ = gamma;
  for (std::size_t i = 0; i < labels_.size(); ++i) coefficients_[i] *= scale;
}

/// Steps gather rounding error and pass over some rows, so all are judged anew from the
/// coefficients.
DenseSolver::Pair DenseSolver::refresh() {
  std::vector<double> exact(all_.residuals.size());
  for (const std::size_t i : all_.rows) exact[i] = labels_[i] == 1 ? 1 : -1;
  for (const std::size_t i : all_.rows) {
    set_coefficient(all_, i, coefficients_[i]);
    if (coefficients_[i] == 0) continue;
    HWY_DYNAMIC_DISPATCH(subtract_row)(coefficients_[i], all_.kernel.row(i), exact.data());
  }
  std::ranges::transform(exact, all_.residuals.begin(),
                         [](double value) { return static_cast<float>(value); });
  return HWY_DYNAMIC_DISPATCH(next_pair)(all_, {}, 0);
}

/// Without the rows that every possible bias would leave at their bound, if they are many.
DenseSolver::Part& DenseSolver::shrink(const Pair& pair) {
  std::vector<std::size_t> rows = all_.rows;
  std::erase_if(rows, [&](std::size_t i) {
    return (all_.cannot_rise[i] > 0 && all_.residuals[i] > pair.least_bias) ||
           (all_.cannot_fall[i] > 0 && all_.residuals[i] < pair.most_bias);
  });
  if (3 * rows.size() > 2 * all_.rows.size()) return all_;
  undecided_.reset(rows);
  for (std::size_t a = 0; a < rows.size(); ++a) {
    undecided_.residuals[a] = all_.residuals[rows[a]];
    set_coefficient(undecided_, a, coefficients_[rows[a]]);
    std::ranges::transform(rows, undecided_.kernel.row(a).begin(),
                           [whole = all_.kernel.row(rows[a])](std::size_t b) { return whole[b]; });
  }
  return undecided_;
}

void DenseSolver::improve(Part& part, std::size_t steps) {
  Pair pair{};
  for (double step = 0; steps > 0; --steps) {
    pair = HWY_DYNAMIC_DISPATCH(next_pair)(part, pair, static_cast<float>(step));
    if (!pair.can_improve()) return;
    const std::size_t i = part.rows[pair.rising];
    const std::size_t j = part.rows[pair.falling];
    const double slope = part.residuals[pair.rising] - part.residuals[pair.falling];
    const double curvature = std::max(2 * (1.0 - part.kernel(pair.rising, pair.falling)), 1e-12);
    step = std::min({slope / curvature, upper(i) - coefficients_[i], coefficients_[j] - lower(j)});
    set_coefficient(part, pair.rising, coefficients_[i] + step);
    set_coefficient(part, pair.falling, coefficients_[j] - step);
  }
}

Solution DenseSolver::solve(double c, float gamma) {
  start(c, gamma);
  // A round takes about as long as two steps for each row on all rows. LIBSVM, too, gives up after
  // ten million steps.
  const std::size_t n = labels_.size();
  Pair pair = refresh();
  for (std::size_t round = 0; pair.can_improve() && 2 * n * round < 10'000'000; ++round) {
    Part& part = round == 0 ? all_ : shrink(pair);
    improve(part, 2 * n * n / part.rows.size());
    pair = refresh();
  }

  Solution solution;
  double sum = 0;
  double on_margin = 0;
  for (std::size_t i = 0; i < labels_.size(); ++i) {
    solution.coefficients.push_back(static_cast<float>(coefficients_[i]));
    if (all_.cannot_rise[i] == 0 && all_.cannot_fall[i] == 0) {
      sum += all_.residuals[i];
      ++on_margin;
    } else if (coefficients_[i] != 0) {
      solution.is_bounded = true;
    }
  }
  solution.bias =
      on_margin > 0 ? static_cast<float>(sum / on_margin) : (pair.least_bias + pair.most_bias) / 2;
  return solution;
}

}  // namespace prodrome::models
#endif
