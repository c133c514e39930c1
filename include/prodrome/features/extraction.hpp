#pragma once

#include <memory>
#include <string>
#include <vector>

#include "prodrome/core/catalog.hpp"
#include "prodrome/features/feature.hpp"
#include "prodrome/signal/signals.hpp"
#include "prodrome/signal/window_grid.hpp"

namespace prodrome {

/// Computes the features of one continuous stretch as its signals arrive.
class StretchExtraction {
 public:
  virtual ~StretchExtraction() = default;
  /// One tap for each signal that the features use. Feed and finish them all, in any order.
  [[nodiscard]] virtual std::vector<SignalTap> taps() = 0;
  /// After every tap has finished: windows by columns, all finite.
  [[nodiscard]] virtual Matrix take() = 0;
};

/// The same for a stretch of unknown length, whose rows are wanted as soon as they can be had.
class LiveExtraction {
 public:
  virtual ~LiveExtraction() = default;
  /// One tap for each signal that the features use. They keep what `next` has not used yet.
  [[nodiscard]] virtual std::vector<SignalTap> taps() = 0;
  /// The rows of the next windows, bit for bit those of a StretchExtraction: up to `most`, and none
  /// only if the taps lack samples for the first. They are valid until the next call.
  [[nodiscard]] virtual MatrixView next(std::size_t most) = 0;
};

/// A config's features, laid out for recordings of one shape. Threads may share it.
class FeaturePlan {
 public:
  /// Throws UsageError for an unknown signal, a band above Nyquist, a window that is too short for
  /// a feature, or two equal columns.
  FeaturePlan(const std::vector<Choice<Feature>>& features, const SignalSet& signals,
              const WindowGrid& grid, const SignalShape& raw);

  /// "<signal>/<feature>/<channel>", in the config's order.
  [[nodiscard]] const std::vector<std::string>& columns() const;
  /// How far beyond its window a row depends on the raw signal, through filters and trends.
  [[nodiscard]] Reach reach() const;
  /// Starts on a stretch that holds `windows` windows.
  [[nodiscard]] std::unique_ptr<StretchExtraction> open(std::size_t windows) const;
  [[nodiscard]] std::unique_ptr<LiveExtraction> open_live() const;

 private:
  struct Layout;
  std::shared_ptr<const Layout> layout_;
};

}  // namespace prodrome
