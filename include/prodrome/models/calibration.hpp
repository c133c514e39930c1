#pragma once

#include "prodrome/models/model.hpp"

namespace prodrome {

/// A way to turn scores into probabilities, as configured under `calibration`. It is a model whose
/// one column is another model's score, and it never reverses their order.
class Calibration : public Model {
 public:
  static const Catalog<Calibration>& catalog();

  /// Whether the two classes are to be given the same total weight.
  [[nodiscard]] bool balanced() const { return balanced_; }

  void declare(Options& options) override;

 private:
  bool balanced_ = false;
};

}  // namespace prodrome
