#pragma once

#include "features/windows.hpp"

namespace prodrome::dsp {

/// A feature of another feature's columns. Either of the two may name the signal.
class DerivedFeature : public Feature {
 public:
  void declare(Options& options) override;

 protected:
  [[nodiscard]] const Columns& source(Windows& windows) const;
  /// "<source>_<label>" for each of the source's labels.
  static std::vector<std::string> derived_labels(const Columns& source, const std::string& label);

 private:
  Choice<Feature> source_;
};

}  // namespace prodrome::dsp
