#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "prodrome/signal/step.hpp"

namespace prodrome {

/// The signal that always exists and has no steps.
inline constexpr std::string_view kRawSignal = "raw";

/// A sink that wants one named signal.
struct SignalTap {
  std::string signal;
  SignalSink* sink = nullptr;
};

/// The `signals` section of a config: named lists of steps, each of which starts from `raw`.
class SignalSet {
 public:
  /// Throws UsageError for a bad step, or for a name that is `raw` or unfit for a file name.
  static SignalSet from_json(const Json& section);
  [[nodiscard]] Json to_json() const;

  /// The configured names, in order, without `raw`.
  [[nodiscard]] std::vector<std::string> names() const;
  /// Throws UsageError, with the nearest name, unless `name` is `raw` or configured.
  void check_name(std::string_view name) const;
  /// Throws UsageError if a step cannot work on its input.
  [[nodiscard]] SignalShape shape(std::string_view name, const SignalShape& raw) const;
  [[nodiscard]] Reach reach(std::string_view name, const SignalShape& raw) const;

  /// A source that knows its samples to be finite spares them the check.
  enum class Samples { any, finite };
  /// A sink for one stretch of raw signal that feeds and finishes every tap. Signals that begin
  /// with the same steps share them. The taps' sinks must outlive it. A sample that is not
  /// finite is taken as 0.
  [[nodiscard]] std::unique_ptr<SignalSink> open(const SignalShape& raw,
                                                 const std::vector<SignalTap>& taps,
                                                 Samples samples = Samples::any) const;

 private:
  struct Named {
    std::string name;
    std::vector<Choice<Step>> steps;
  };
  [[nodiscard]] const std::vector<Choice<Step>>& steps(std::string_view name) const;

  std::vector<Named> signals_;
};

}  // namespace prodrome
