#include "validation/protocols/protocols.hpp"

namespace prodrome {
namespace {

class Shuffled final : public Protocol {
 public:
  void declare(Options& options) override {
    Protocol::declare(options);
    options.add("folds", folds_, "How many folds.").at_least(2).at_most(1e5);
  }

  [[nodiscard]] Split split(const LabelledWindows& windows, Random random) const override {
    Split split{.block_of = std::vector<int>(windows.labels.size()), .purge = false};
    std::size_t dealt = 0;
    for (const Label label : {Label::preictal, Label::interictal, Label::neither}) {
      std::vector<std::size_t> rows = windows.rows_with(label);
      random.shuffle(rows);
      for (const std::size_t row : rows) split.block_of[row] = static_cast<int>(dealt++ % folds_);
    }
    return split;
  }

  [[nodiscard]] Flags flags(const LabelledWindows& /*windows*/) const override {
    return {Flag::shuffled_windows, Flag::trains_on_future};
  }

 private:
  int folds_ = 10;
};

}  // namespace

std::unique_ptr<Protocol> make_shuffled() { return std::make_unique<Shuffled>(); }

}  // namespace prodrome
