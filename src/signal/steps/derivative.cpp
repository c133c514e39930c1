#include "signal/buffers.hpp"
#include "signal/steps/steps.hpp"
#include "simd/rows.hpp"

namespace prodrome::dsp {
namespace {

class Differencer : public SignalSink {
 public:
  explicit Differencer(SignalSink& next) : next_(next) {}

  void push(MatrixView block) override {
    for_each_slice(block, [&](MatrixView slice) {
      const MatrixSpan output = room_for(next_, slice.rows, slice.columns, output_);
      for (std::size_t c = 0; c < slice.rows; ++c) {
        const auto x = slice.row(c);
        if (previous_.size() == c) previous_.push_back(x[0]);
        output.row(c)[0] = x[0] - previous_[c];
        subtract(x.subspan(1), x.data(), output.row(c) + 1);
        previous_[c] = x.back();
      }
      next_.push(output.view());
    });
  }
  void finish() override { next_.finish(); }

 private:
  SignalSink& next_;
  std::vector<float> previous_;
  Matrix output_;
};

class Derivative : public Step {
 public:
  [[nodiscard]] SignalShape output(const SignalShape& input) const override { return input; }
  [[nodiscard]] Reach reach(const SignalShape& input) const override { return {1 / input.rate_hz}; }
  [[nodiscard]] std::unique_ptr<SignalSink> open(const SignalShape& /*input*/,
                                                 SignalSink& next) const override {
    return std::make_unique<Differencer>(next);
  }
};

}  // namespace

CatalogEntry<Step> derivative_step() {
  return {"derivative",
          "The first difference x[t] - x[t - 1], and 0 at the start of a stretch. Always causal.",
          std::make_unique<Derivative>,
          {"differencing"}};
}

}  // namespace prodrome::dsp
