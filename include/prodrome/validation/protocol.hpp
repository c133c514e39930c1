#pragma once

#include <optional>
#include <string>
#include <vector>

#include "prodrome/core/catalog.hpp"
#include "prodrome/core/flags.hpp"
#include "prodrome/core/random.hpp"
#include "prodrome/validation/labels.hpp"

namespace prodrome {

/// Row numbers in ascending order.
struct Fold {
  std::vector<std::size_t> training;
  std::vector<std::size_t> test;
};

/// The windows dealt into blocks, each of which is tested in turn.
struct Split {
  /// -1 for a window that takes no part.
  std::vector<int> block_of;
  /// Blocks before this one are only trained on.
  int first_tested = 0;
  /// Whether a block's model learns from earlier blocks only, or from all others.
  bool past_only = false;
  /// Whether training rows that share a sample with a test row are dropped.
  bool purge = true;
  /// Whether that counts the samples before a test row's window, which its filters and trends read.
  bool purge_history = true;

  /// The blocks that are tested and hold windows, in order.
  [[nodiscard]] std::vector<int> tested_blocks() const;
  [[nodiscard]] Fold fold(int block, const LabelledWindows& windows) const;
};

enum class Balance { undersample, class_weights, none };

/// A way to keep test data from training, as configured under `validation`.
class Protocol : public Component {
 public:
  static const Catalog<Protocol>& catalog();

  int min_seizures = 2;
  Balance balance = Balance::undersample;
  int runs = 1;
  bool final_model = true;
  bool without_features = true;

  void declare(Options& options) override;

  /// Why the subject cannot be evaluated in this way, if it cannot.
  [[nodiscard]] virtual std::optional<std::string> objection(const LabelledWindows& windows) const;
  [[nodiscard]] virtual Split split(const LabelledWindows& windows, Random random) const = 0;
  /// One for each run. There are fewer than `runs` if no more can differ.
  [[nodiscard]] virtual std::vector<Split> splits(const LabelledWindows& windows,
                                                  Random random) const;
  /// Whether it is to be given all subjects' windows together.
  [[nodiscard]] virtual bool pools_subjects() const { return false; }
  [[nodiscard]] virtual Flags flags(const LabelledWindows& windows) const;
};

}  // namespace prodrome
