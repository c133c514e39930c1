#include <fmt/core.h>

#include "prodrome/core/text.hpp"
#include "signal/buffers.hpp"
#include "signal/steps/steps.hpp"
#include "simd/rows.hpp"

namespace prodrome::dsp {
namespace {

using ChannelPairs = std::vector<std::pair<std::size_t, std::size_t>>;

/// Without pairs, it subtracts the average.
class Referencer : public SignalSink {
 public:
  Referencer(ChannelPairs pairs, SignalSink& next) : next_(next), pairs_(std::move(pairs)) {}

  void push(MatrixView block) override {
    for_each_slice(block, [&](MatrixView slice) {
      output_.reshape(pairs_.empty() ? slice.rows : pairs_.size(), slice.columns);
      if (pairs_.empty()) subtract_average(slice);
      for (std::size_t p = 0; p < pairs_.size(); ++p) {
        subtract(slice.row(pairs_[p].first), slice.row(pairs_[p].second).data(),
                 output_.row(p).data());
      }
      next_.push(output_.view());
    });
  }
  void finish() override { next_.finish(); }

 private:
  void subtract_average(MatrixView slice) {
    average_.assign(slice.columns, 0);
    for (std::size_t c = 0; c < slice.rows; ++c) {
      for (std::size_t t = 0; t < slice.columns; ++t) average_[t] += slice(c, t);
    }
    for (double& sum : average_) sum /= static_cast<double>(slice.rows);
    for (std::size_t c = 0; c < slice.rows; ++c) {
      for (std::size_t t = 0; t < slice.columns; ++t) {
        output_(c, t) = static_cast<float>(slice(c, t) - average_[t]);
      }
    }
  }

  SignalSink& next_;
  ChannelPairs pairs_;
  std::vector<double> average_;
  Matrix output_;
};

class Reference : public Step {
 public:
  void declare(Options& options) override {
    options.add_enum("montage", montage_, {"average", "bipolar"},
                     "Subtract the mean of all channels, or one channel from another.");
    options.add("pairs", pairs_,
                R"(The bipolar channels, such as "F3-C3". Empty: each channel less the next.)");
    options.check([this] {
      if (montage_ == Montage::bipolar || pairs_.empty()) return;
      throw UsageError("an average reference has no pairs", R"(Set montage to "bipolar".)");
    });
  }
  [[nodiscard]] SignalShape output(const SignalShape& input) const override {
    if (input.channels.size() < 2) {
      throw UsageError("a reference needs at least two channels", "Add channels or drop the step.");
    }
    if (montage_ == Montage::average) return input;
    SignalShape shape{{}, input.rate_hz};
    for (const auto& pair : find_pairs(input)) shape.channels.push_back(label(input, pair));
    return shape;
  }
  [[nodiscard]] Reach reach(const SignalShape& /*input*/) const override { return {}; }
  [[nodiscard]] std::unique_ptr<SignalSink> open(const SignalShape& input,
                                                 SignalSink& next) const override {
    return std::make_unique<Referencer>(find_pairs(input), next);
  }

 private:
  enum class Montage { average, bipolar };

  static std::string label(const SignalShape& input, ChannelPairs::value_type pair) {
    return input.channels[pair.first] + "-" + input.channels[pair.second];
  }

  static ChannelPairs::value_type find_pair(const SignalShape& input, const std::string& name) {
    for (std::size_t a = 0; a < input.channels.size(); ++a) {
      for (std::size_t b = 0; b < input.channels.size(); ++b) {
        if (a != b && to_upper(label(input, {a, b})) == to_upper(name)) return {a, b};
      }
    }
    throw UsageError(fmt::format("{} is not the difference of two channels", quote(name)),
                     fmt::format("The channels are {}.", join(input.channels)));
  }

  [[nodiscard]] ChannelPairs find_pairs(const SignalShape& input) const {
    ChannelPairs found;
    for (const std::string& name : pairs_) found.push_back(find_pair(input, name));
    if (montage_ == Montage::bipolar && pairs_.empty()) {
      for (std::size_t c = 1; c < input.channels.size(); ++c) found.emplace_back(c - 1, c);
    }
    return found;
  }

  Montage montage_ = Montage::average;
  std::vector<std::string> pairs_;
};

}  // namespace

CatalogEntry<Step> reference_step() {
  return {"reference",
          "A common-average or bipolar montage. Always causal.",
          std::make_unique<Reference>,
          {"re-referencing"}};
}

}  // namespace prodrome::dsp
