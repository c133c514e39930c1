#pragma once

#include <memory>
#include <string>

#include "prodrome/core/catalog.hpp"

namespace prodrome {

namespace dsp {
struct Columns;
class Windows;
}  // namespace dsp

/// One entry of a config's `features`. FeaturePlan computes them.
class Feature : public Component {
 public:
  static const Catalog<Feature>& catalog();

  /// The keys that every feature has: `signal` and `name`.
  void declare(Options& options) override;

  /// The signal that it is computed from.
  [[nodiscard]] const std::string& signal() const { return signal_; }
  /// What replaces the type in its columns' names, or empty.
  [[nodiscard]] const std::string& name() const { return name_; }

  /// Internal: sets up the work on `windows`. Throws UsageError if they do not suit it.
  [[nodiscard]] virtual std::unique_ptr<dsp::Columns> attach(dsp::Windows& windows,
                                                             const std::string& label) const = 0;

 protected:
  void set_signal(const std::string& signal) { signal_ = signal; }

 private:
  std::string signal_ = "raw";
  std::string name_;
};

}  // namespace prodrome
