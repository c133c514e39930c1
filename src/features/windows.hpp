#pragma once

// Features are computed for a batch of consecutive windows at once, one in each SIMD lane. A batch
// is visited channel by channel, so that a channel stays in the cache while every feature reads it.
// Sums over all pairs of channels would not stay there, so they take one window at a time.

#include <map>
#include <memory>
#include <span>
#include <string>
#include <typeinfo>
#include <vector>

#include "prodrome/features/feature.hpp"
#include "simd/lanes.hpp"

namespace prodrome::dsp {

/// A piece of the computation: a feature, or something that several features share.
class Work {
 public:
  virtual ~Work() = default;
  /// The next window has come, and gets this lane. Its rows are the channels, and then those of a
  /// Hilbert transform.
  virtual void on_window(MatrixView /*window*/, std::size_t /*lane*/) {}
  /// If no work does, the samples are never put into lanes, nor kept until the batch is full.
  [[nodiscard]] virtual bool visits_channels() const { return true; }
  /// The samples of this channel are in place.
  virtual void on_channel(std::size_t /*channel*/) {}
  /// Every channel has been visited. The first `windows` lanes are real; the rest mean nothing.
  virtual void on_batch(std::size_t /*windows*/) {}
};

/// Work in the order of its creation, which puts each piece after those that it uses.
using Schedule = std::vector<std::unique_ptr<Work>>;

struct WindowShape {
  std::size_t channels = 0;
  std::size_t samples = 0;
  double rate_hz = 0;
  double step_s = 0;
  bool analytic = false;
};

/// The windows of one signal or wavelet sub-band, and the work that has been set up on them.
class Windows : public WindowShape {
 public:
  Windows(const WindowShape& shape, Schedule& work);

  const std::size_t lanes = lane_count();
  Schedule& schedule;
  /// The present channel's samples.
  FloatBuffer values;

  [[nodiscard]] const float* x() const { return values.data(); }
  [[nodiscard]] double count() const { return static_cast<double>(samples); }
  [[nodiscard]] std::size_t pairs() const { return channels * (channels - 1) / 2; }
  /// Throws UsageError if the windows are shorter.
  void require_samples(std::size_t least) const;

  /// The one T(*this, arguments...) with this key, which must tell the arguments apart.
  template <class T, class... Arguments>
  T& shared(const std::string& key = {}, const Arguments&... arguments) {
    Work*& work = shared_[typeid(T).name() + key];
    if (work == nullptr) work = add(std::make_unique<T>(*this, arguments...));
    return static_cast<T&>(*work);
  }
  /// A feature's columns, computed once however many others are derived from it.
  const Columns& columns(const Choice<Feature>& feature);

 private:
  Work* add(std::unique_ptr<Work> work) { return schedule.emplace_back(std::move(work)).get(); }

  std::map<std::string, Work*> shared_;
};

/// What a column belongs to. Pairs are in the order (0, 1), (0, 2), ..., (1, 2), ...
enum class Scope { channel, pair, all };

/// A feature's values for the present batch: for each label, one column for each place.
struct Columns : Work {
  Columns(const Windows& windows, Scope of, std::vector<std::string> names);

  Scope scope;
  std::size_t places;
  std::vector<std::string> labels;
  std::vector<Lanes> values;
  /// How long before its window a value's input begins.
  double history_s = 0;

  [[nodiscard]] std::span<Lanes> group(std::size_t label) {
    return {&values[label * places], places};
  }
  [[nodiscard]] std::span<const Lanes> group(std::size_t label) const {
    return {&values[label * places], places};
  }
};

/// "a_b", or whichever of them is not empty.
std::string join_labels(const std::string& a, const std::string& b);

/// a / b, or 0 where b is 0: the value of most ratios for a flat signal.
inline double ratio(double a, double b) { return b == 0 ? 0 : a / b; }

/// The least-squares slope through some points, or 0 for fewer than two.
class LineFit {
 public:
  void add(double x, double y) {
    ++count_;
    x_ += x;
    y_ += y;
    xx_ += x * x;
    xy_ += x * y;
  }
  [[nodiscard]] bool has_slope() const { return count_ > 1; }
  [[nodiscard]] double slope() const {
    return has_slope() ? (count_ * xy_ - x_ * y_) / (count_ * xx_ - x_ * x_) : 0;
  }

 private:
  double count_ = 0, x_ = 0, y_ = 0, xx_ = 0, xy_ = 0;
};

}  // namespace prodrome::dsp
