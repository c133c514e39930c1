#pragma once

#include "prodrome/models/model.hpp"

namespace prodrome {

/// A way to choose columns, as configured under `selection`.
class Selector : public Learner {
 public:
  static const Catalog<Selector>& catalog();

  /// At least one column, the best first.
  [[nodiscard]] virtual std::vector<std::size_t> select(const TrainingSet& data,
                                                        Random random) const = 0;
  /// Numbers of leading columns among which tuning is to choose, rising. Empty to keep them all.
  [[nodiscard]] virtual std::vector<int> sizes() const { return {}; }
  /// Whether it is to be given the test rows too, as in some published studies.
  [[nodiscard]] bool on_test() const { return on_test_; }

  void declare(Options& options) override;

 private:
  bool on_test_ = false;
};

/// A copy of the given columns, in the given order.
Matrix gather_columns(MatrixView source, std::span<const std::size_t> columns);
TrainingSet gather_columns(const TrainingSet& data, std::span<const std::size_t> columns);

}  // namespace prodrome
