#include "prodrome/features/extraction.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "features/channel/channel_feature.hpp"
#include "features/window_batch.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

using dsp::Columns;
using dsp::Packing;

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

/// Cuts one signal into full batches of windows, and fills in the columns of its features.
class SignalExtraction : public SignalSink {
 public:
  SignalExtraction(const SignalShape& shape, const WindowGrid& grid, Matrix& result)
      : batch_(shape, grid, Packing::windows), result_(result), input_(shape.channels.size()) {}

  const Columns& add(const Choice<Feature>& feature, std::size_t first_column) {
    const Columns& columns = batch_.add(feature, first_column);
    input_.expect(batch_.most_needed(result_.rows()));
    return columns;
  }

  [[nodiscard]] std::size_t channels() const { return batch_.channels(); }

  MatrixSpan room(std::size_t samples) override { return input_.room(samples); }

  void push(MatrixView block) override {
    dsp::for_each_slice(block, [&](MatrixView slice) {
      input_.append(slice);
      while (done_ < result_.rows() && batch_.end(batch_.taken()) <= input_.end()) {
        batch_.take(input_);
        if (batch_.is_full() || batch_.taken() == result_.rows())
          batch_.finish(input_, result_, std::exchange(done_, batch_.taken()));
      }
      input_.release_before(done_ < result_.rows() ? batch_.needed() : input_.end());
    });
  }

  void finish() override {
    if (done_ < result_.rows()) throw Error("the signal ended before its last window");
  }

 private:
  dsp::WindowBatch batch_;
  Matrix& result_;
  dsp::SampleQueue input_;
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

/// Keeps one signal until its windows are asked for, which is often one at a time.
class LiveSignal : public SignalSink {
 public:
  LiveSignal(const SignalShape& shape, const WindowGrid& grid)
      : per_channel_(shape, grid, Packing::channels),
        others_(shape, grid, Packing::windows),
        input_(shape.channels.size()) {}

  void add(const Choice<Feature>& feature, std::size_t first_column) {
    const bool is_per_channel = dynamic_cast<const dsp::ChannelFeature*>(&*feature) != nullptr;
    (is_per_channel ? per_channel_ : others_).add(feature, first_column);
  }

  void push(MatrixView block) override { input_.append(block); }
  void finish() override {}

  [[nodiscard]] bool has(std::size_t window) const { return others_.end(window) <= input_.end(); }

  /// Fills in its columns of `rows`, for the next windows, and forgets those windows.
  void compute(Matrix& rows) {
    for (dsp::WindowBatch* batch : {&per_channel_, &others_}) {
      for (std::size_t row = 0; row < rows.rows(); ++row) batch->take(input_);
      batch->finish(input_, rows, 0);
    }
    input_.release_before(others_.needed());
  }

 private:
  dsp::WindowBatch per_channel_;
  dsp::WindowBatch others_;
  dsp::SampleQueue input_;
};

class Live : public LiveExtraction {
 public:
  Live(const WindowGrid& grid, std::size_t columns) : grid_(grid), rows_(0, columns) {}

  void add(const Choice<Feature>& feature, const SignalShape& shape, std::size_t first_column) {
    signals_.try_emplace(feature->signal(), shape, grid_).first->second.add(feature, first_column);
  }

  std::vector<SignalTap> taps() override {
    std::vector<SignalTap> result;
    result.reserve(signals_.size());
    for (auto& [name, signal] : signals_) result.push_back({name, &signal});
    return result;
  }

  MatrixView next(std::size_t most) override {
    std::size_t count = std::min(most, dsp::lane_count());
    for (const auto& [name, signal] : signals_) {
      while (count > 0 && !signal.has(done_ + count - 1)) --count;
    }
    rows_.reshape(count, rows_.columns());
    for (auto& [name, signal] : signals_) signal.compute(rows_);
    done_ += count;
    return rows_.view();
  }

 private:
  WindowGrid grid_;
  Matrix rows_;
  std::map<std::string, LiveSignal> signals_;
  std::size_t done_ = 0;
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
  if (features.empty())
    throw UsageError("features", "the list is empty", "Add one, or leave it out.");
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

std::unique_ptr<LiveExtraction> FeaturePlan::open_live() const {
  auto extraction = std::make_unique<Live>(layout_->grid, layout_->columns.size());
  for (const Layout::Entry& entry : layout_->entries) {
    extraction->add(entry.feature, entry.shape, entry.first_column);
  }
  return extraction;
}

}  // namespace prodrome
