#include "features/derived_feature.hpp"

#include <fmt/core.h>

#include "prodrome/core/text.hpp"
#include "prodrome/signal/signals.hpp"

namespace prodrome::dsp {

void DerivedFeature::declare(Options& options) {
  Feature::declare(options);
  add_choice(options, "source", source_, "The feature to derive it from, with its options.")
      .required();
  options.check([this] {
    if (!source_) throw UsageError("the source is null", "Give a feature as the source.");
    if (signal() == kRawSignal) set_signal(source_->signal());
    if (source_->signal() == kRawSignal || source_->signal() == signal()) return;
    throw UsageError(fmt::format("the feature is on the signal {} but its source on {}",
                                 quote(signal()), quote(source_->signal())),
                     "Name the signal once.");
  });
}

const Columns& DerivedFeature::source(Windows& windows) const {
  return *at_key("source", [&] { return &windows.columns(source_); });
}

std::vector<std::string> DerivedFeature::derived_labels(const Columns& source,
                                                        const std::string& label) {
  std::vector<std::string> labels = source.labels;
  for (std::string& name : labels) name = join_labels(name, label);
  return labels;
}

}  // namespace prodrome::dsp
