#include "prodrome/features/extraction.hpp"

#include <fmt/core.h>

#include <cmath>
#include <limits>
#include <set>

#include "features/windows.hpp"
#include "prodrome/core/text.hpp"
#include "signal/buffers.hpp"

namespace prodrome {
namespace {

using dsp::Columns;

dsp::WindowShape window_shape(const SignalShape& signal, const WindowGrid& grid) {
  return {signal.channels.size() / (signal.analytic ? 2 : 1), grid.samples(signal.rate_hz),
          signal.rate_hz, grid.step.seconds, signal.analytic};
}

std::vector<std::string> place_names(dsp::Scope scope, std::span<const std::string> channels) {
  if (scope == dsp::Scope::all) return {"all"};
  if (scope == dsp::Scope::channel) return {channels.begin(), channels.end()};
  std::vector<std::string> names;
  for (std::size_t a = 0; a < channels.size(); ++a) {
    for (std::size_t b = a + 1; b < channels.size(); ++b) {
      names.push_back(channels[a] + "~" + channels[b]);
    }
  }
  return names;
}

/// Features define their own values for flat signal. This catches overflow from absurd amplitudes.
float finite_float(double value) {
  constexpr double kLargest = std::numeric_limits<float>::max();
  return std::isnan(value) ? 0 : static_cast<float>(std::clamp(value, -kLargest, kLargest));
}

/// Cuts one signal into batches of windows, and fills in the columns of its features.
class SignalExtraction : public SignalSink {
 public:
  SignalExtraction(const SignalShape& shape, const WindowGrid& grid, Matrix& result)
      : grid_(grid),
        result_(result),
        windows_(window_shape(shape, grid), schedule_),
        input_(shape.channels.size()) {}

  const Columns& add(const Choice<Feature>& feature, std::size_t first_column) {
    windows_.require_samples(1);
    features_.push_back(feature);
    return *outputs_.emplace_back(&windows_.columns(feature), first_column).first;
  }
  [[nodiscard]] std::size_t channels() const { return windows_.channels; }

  void push(MatrixView block) override {
    dsp::for_each_slice(block, [&](MatrixView slice) {
      input_.append(slice);
      while (done_ < result_.rows()) {
        const std::size_t count = std::min(windows_.lanes, result_.rows() - done_);
        if (start(done_ + count - 1) + windows_.samples > input_.end()) break;
        compute_batch(count);
      }
      input_.release_before(done_ < result_.rows() ? start(done_) : input_.end());
    });
  }

  void finish() override {
    if (done_ < result_.rows()) throw Error("the signal ended before its last window");
  }

 private:
  [[nodiscard]] std::size_t start(std::size_t window) const {
    return grid_.first_sample(window, windows_.rate_hz);
  }

  void load(std::size_t channel, std::size_t count, dsp::FloatBuffer& lanes) const {
    std::array<const float*, dsp::kMaxLanes> rows{};
    for (std::size_t lane = 0; lane < windows_.lanes; ++lane) {
      rows[lane] = input_.at(channel, start(done_ + std::min(lane, count - 1)));
    }
    dsp::interleave(rows.data(), windows_.samples, lanes.data());
  }

  void compute_batch(std::size_t count) {
    for (std::size_t c = 0; c < windows_.channels; ++c) {
      load(c, count, windows_.values);
      if (windows_.analytic) load(windows_.channels + c, count, windows_.imaginary);
      for (const auto& work : schedule_) work->on_channel(c);
    }
    for (const auto& work : schedule_) work->on_batch(count);
    for (const auto& [columns, first_column] : outputs_) {
      for (std::size_t lane = 0; lane < count; ++lane) {
        float* out = &result_(done_ + lane, first_column);
        for (const dsp::Lanes& column : columns->values) *out++ = finite_float(column[lane]);
      }
    }
    done_ += count;
  }

  WindowGrid grid_;
  Matrix& result_;
  /// The work reads their options, and may outlive the plan.
  std::vector<Choice<Feature>> features_;
  dsp::Schedule schedule_;
  dsp::Windows windows_;
  dsp::SampleQueue input_;
  std::vector<std::pair<const Columns*, std::size_t>> outputs_;
  std::size_t done_ = 0;
};

class Extraction : public StretchExtraction {
 public:
  Extraction(const WindowGrid& grid, std::size_t windows, std::size_t columns)
      : grid_(grid), result_(windows, columns) {}

  SignalExtraction& signal(const std::string& name, const SignalShape& shape) {
    auto& extraction = signals_[name];
    if (!extraction) extraction = std::make_unique<SignalExtraction>(shape, grid_, result_);
    return *extraction;
  }

  std::vector<SignalTap> taps() override {
    std::vector<SignalTap> result;
    result.reserve(signals_.size());
    for (const auto& [name, extraction] : signals_) result.push_back({name, extraction.get()});
    return result;
  }

  Matrix take() override {
    for (const auto& signal : signals_) signal.second->finish();
    return std::move(result_);
  }

 private:
  WindowGrid grid_;
  Matrix result_;
  std::map<std::string, std::unique_ptr<SignalExtraction>> signals_;
};

}  // namespace

struct FeaturePlan::Layout {
  struct Entry {
    Choice<Feature> feature;
    SignalShape shape;
    std::size_t first_column;
  };

  WindowGrid grid;
  std::vector<Entry> entries;
  std::vector<std::string> columns;
  Reach reach;
};

// The work is set up once on no windows, so that the code that computes a feature is also the code
// that checks and names it.
FeaturePlan::FeaturePlan(const std::vector<Choice<Feature>>& features, const SignalSet& signals,
                         const WindowGrid& grid, const SignalShape& raw) {
  auto layout = std::make_shared<Layout>();
  layout->grid = grid;
  Extraction trial(grid, 0, 0);
  std::set<std::string> taken;
  for (const Choice<Feature>& feature : features) {
    const std::string key = fmt::format("features[{}]", layout->entries.size());
    const std::string& signal = feature->signal();
    at_key(key + ".signal", [&] { signals.check_name(signal); });
    const SignalShape shape = signals.shape(signal, raw);
    layout->entries.push_back({feature, shape, layout->columns.size()});
    at_key(key, [&] {
      SignalExtraction& extraction = trial.signal(signal, shape);
      const Columns& columns = extraction.add(feature, 0);
      const auto places =
          place_names(columns.scope, {shape.channels.data(), extraction.channels()});
      for (const std::string& label : columns.labels) {
        for (const std::string& place : places) {
          layout->columns.push_back(fmt::format("{}/{}/{}", signal, label, place));
          if (taken.insert(layout->columns.back()).second) continue;
          throw UsageError(fmt::format("the column {} occurs twice", quote(layout->columns.back())),
                           R"(Give one of the features a "name".)");
        }
      }
      const Reach reach = signals.reach(signal, raw);
      Reach& total = layout->reach;
      total = {std::max(total.before_s, reach.before_s + columns.history_s),
               std::max(total.after_s, reach.after_s), total.whole_stretch || reach.whole_stretch};
    });
  }
  layout_ = std::move(layout);
}

const std::vector<std::string>& FeaturePlan::columns() const { return layout_->columns; }

Reach FeaturePlan::reach() const { return layout_->reach; }

std::unique_ptr<StretchExtraction> FeaturePlan::open(std::size_t windows) const {
  auto extraction = std::make_unique<Extraction>(layout_->grid, windows, layout_->columns.size());
  for (const Layout::Entry& entry : layout_->entries) {
    extraction->signal(entry.feature->signal(), entry.shape).add(entry.feature, entry.first_column);
  }
  return extraction;
}

}  // namespace prodrome
