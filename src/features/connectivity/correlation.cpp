#include <algorithm>
#include <cmath>

#include "features/catalog.hpp"
#include "features/connectivity/pairs.hpp"
#include "features/shared/eigenvalues.hpp"
#include "simd/rows.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/connectivity/correlation.cpp"
#include <hwy/foreach_target.h>

#include "features/connectivity/pair_sums-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

void dot_pairs(const PairedRows& rows, std::size_t n, double* dots) {
  const auto add = [](const float* u, const float* v, std::size_t t, Floats* sum)
                       PRODROME_INLINED { *sum = MulAdd(load_once(u, t), load_once(v, t), *sum); };
  constexpr std::size_t kSide = kLanes == 16 ? 4 : 3;
  sum_over_pairs<kSide, kSide, 1>(rows, n, add, dots);
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(dot_pairs);

namespace {

/// Writes the samples less their mean, with a sum of squares of 1. A flat row gives zeros.
void write_unit_length(std::span<const float> row, float* out) {
  const PowerSums sums = power_sums(row, row[0]);
  const double offset = sums.values / static_cast<double>(row.size());
  const double length = std::sqrt(sums.squares - sums.values * offset);
  shift_and_scale(row, row[0] + offset, ratio(1, length), out);
}

struct Correlations : Work {
  explicit Correlations(const Windows& input)
      : rows(input.channels, input.samples), values(input.pairs()) {
    input.require_samples(2);
  }

  [[nodiscard]] bool visits_channels() const override { return false; }

  void on_window(MatrixView window, std::size_t lane) override {
    for (std::size_t c = 0; c < rows.channels(); ++c) write_unit_length(window.row(c), rows[c]);
    dots.assign(values.size(), 0);
    HWY_DYNAMIC_DISPATCH(dot_pairs)(rows, window.columns, dots.data());
    for (std::size_t pair = 0; pair < values.size(); ++pair)
      values[pair][lane] = std::clamp(dots[pair], -1.0, 1.0);
  }

  PairedRows rows;
  std::vector<double> dots;
  std::vector<Lanes> values;
};

class Correlation : public Feature {
  std::unique_ptr<Columns> attach(Windows& windows, const std::string& label) const override {
    return pair_columns(windows, label, windows.shared<Correlations>().values);
  }
};

class EigenvalueColumns : public Columns {
 public:
  EigenvalueColumns(Windows& windows, std::vector<std::string> names)
      : Columns(windows, Scope::all, std::move(names)),
        correlations_(windows.shared<Correlations>()) {}

  [[nodiscard]] bool visits_channels() const override { return false; }

  void on_batch(std::size_t windows) override {
    const std::size_t n = labels.size();
    std::vector<double> matrix(n * n, 1.0);
    for (std::size_t lane = 0; lane < windows; ++lane) {
      for (std::size_t a = 0; a < n; ++a) {
        for (std::size_t b = a + 1; b < n; ++b) {
          matrix[a * n + b] = matrix[b * n + a] = correlations_.values[pair_index(a, b, n)][lane];
        }
      }
      const std::vector<double> found = eigenvalues(matrix, n);
      for (std::size_t i = 0; i < n; ++i) values[i][lane] = found[i];
    }
  }

 private:
  const Correlations& correlations_;
};

class CorrelationEigenvalues : public Feature {
  std::unique_ptr<Columns> attach(Windows& windows, const std::string& label) const override {
    std::vector<std::string> names;
    for (std::size_t i = 1; i <= windows.channels; ++i)
      names.push_back(join_labels(label, std::to_string(i)));
    return std::make_unique<EigenvalueColumns>(windows, std::move(names));
  }
};

}  // namespace

Catalog<Feature> correlation_features() {
  return {
      {"correlation",
       "Pearson's correlation of each pair of channels. No unit. With a flat channel: 0.",
       std::make_unique<Correlation>},
      {"correlation_eigenvalues",
       "The eigenvalues of the channels' correlation matrix, largest first (columns _1, _2, ...). "
       "No "
       "unit. A flat channel adds an eigenvalue of 1.",
       std::make_unique<CorrelationEigenvalues>},
  };
}

}  // namespace prodrome::dsp
#endif
