#include <algorithm>
#include <cmath>
#include <limits>

#include "features/catalog.hpp"
#include "features/derived_feature.hpp"
#include "signal/buffers.hpp"

namespace prodrome::dsp {
namespace {

/// Detti et al. (2019), equation 4. The minimum over a sliding span costs three comparisons per
/// value (van Herk 1992): time is cut into blocks of that span, and a span is the tail of one
/// block and the head of the next.
class MaacdColumns : public Columns {
 public:
  MaacdColumns(const Windows& windows, const Columns& source, std::vector<std::string> names,
               int average, int lookback)
      : Columns(windows, source.scope, std::move(names)),
        source_(source),
        weight_(2.0 / (average + 1)),
        span_(lookback + 1),
        trends_(values.size()),
        heads_(values.size()),
        blocks_(values.size() * (span_ + 1), kNone) {
    const double fading = average == 1 ? 0 : std::ceil(std::log(kForgotten) / std::log1p(-weight_));
    history_s = source.history_s + (lookback + fading) * windows.step_s;
  }

  [[nodiscard]] bool visits_channels() const override { return false; }

  void on_batch(std::size_t windows) override {
    for (std::size_t column = 0; column < values.size(); ++column) {
      // Before `slot`, this block's trends; from it on, the minima of the last block's tails.
      double* block = &blocks_[column * (span_ + 1)];
      double trend = seen_ == 0 ? source_.values[column][0] : trends_[column];
      double head = heads_[column];
      for (std::size_t lane = 0, slot = seen_ % span_; lane < windows; ++lane) {
        trend += weight_ * (source_.values[column][lane] - trend);
        head = slot == 0 ? trend : std::min(head, trend);
        block[slot] = trend;
        values[column][lane] = trend - std::min(head, block[++slot]);
        if (slot < span_) continue;
        for (; slot > 0; --slot) block[slot - 1] = std::min(block[slot - 1], block[slot]);
      }
      trends_[column] = trend;
      heads_[column] = head;
    }
    seen_ += windows;
  }

 private:
  static constexpr double kNone = std::numeric_limits<double>::infinity();

  const Columns& source_;
  double weight_;
  std::size_t span_;
  std::size_t seen_ = 0;
  std::vector<double> trends_;
  std::vector<double> heads_;
  std::vector<double> blocks_;
};

class Maacd : public DerivedFeature {
  void declare(Options& options) override {
    DerivedFeature::declare(options);
    options.add("average", average_, "w: the newest window has the weight 2 / (w + 1).")
        .at_least(1)
        .at_most(10000);
    options.add("lookback", lookback_, "p: the minimum is over this window and the p before it.")
        .at_least(1)
        .at_most(10000);
  }

  std::unique_ptr<Columns> attach(Windows& windows, const std::string& label) const override {
    const Columns& input = source(windows);
    return std::make_unique<MaacdColumns>(windows, input, derived_labels(input, label), average_,
                                          lookback_);
  }

  int average_ = 7;
  int lookback_ = 27;
};

}  // namespace

Catalog<Feature> trend_features() {
  return {{"maacd",
           "For each column of any feature: its exponential moving average over the windows, less "
           "the recent minimum of that average. It starts afresh with each stretch. Unit: the "
           "source's. For a constant source: 0.",
           std::make_unique<Maacd>,
           {"MAACD"}}};
}

}  // namespace prodrome::dsp
