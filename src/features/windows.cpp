#include "features/windows.hpp"

#include <fmt/core.h>

namespace prodrome::dsp {

Windows::Windows(const WindowShape& shape, Schedule& work)
    : WindowShape(shape), schedule(work), values(lane_buffer(samples)) {}

void Windows::require_samples(std::size_t least) const {
  if (samples >= least) return;
  throw UsageError(fmt::format("a window of {} samples at {} Hz is too short for this feature",
                               samples, rate_hz),
                   fmt::format("It needs {} samples: lengthen windows.length.", least));
}

const Columns& Windows::columns(const Choice<Feature>& feature) {
  Json spec = feature.spec();
  spec.erase("signal");
  Work*& work = shared_[spec.dump()];
  if (work == nullptr) {
    work = add(feature->attach(*this, feature->name().empty() ? feature.type() : feature->name()));
  }
  return static_cast<const Columns&>(*work);
}

Columns::Columns(const Windows& windows, Scope of, std::vector<std::string> names)
    : scope(of), places(of == Scope::channel ? windows.channels : 1), labels(std::move(names)) {
  if (scope == Scope::pair) places = windows.pairs();
  if (places == 0) {
    throw UsageError("a feature of channel pairs needs at least two channels",
                     "Add channels or drop the feature.");
  }
  values.resize(labels.size() * places);
}

std::string join_labels(const std::string& a, const std::string& b) {
  return a.empty() || b.empty() ? a + b : a + "_" + b;
}

}  // namespace prodrome::dsp
