#include "features/catalog.hpp"

#include "signal/names.hpp"

namespace prodrome {

const Catalog<Feature>& Feature::catalog() {
  static const Catalog<Feature> entries = [] {
    Catalog<Feature> all;
    for (const auto family : {
             dsp::statistical_features,
             dsp::difference_features,
             dsp::autocorrelation_features,
             dsp::higuchi_features,
             dsp::dfa_features,
             dsp::band_features,
             dsp::spectral_features,
             dsp::correlation_features,
         }) {
      for (auto& entry : family()) all.push_back(std::move(entry));
    }
    return all;
  }();
  return entries;
}

void Feature::declare(Options& options) {
  options.add("signal", signal_, "The signal to compute it from: raw, or a name under `signals`.");
  options.add("name", name_, "Replaces the type in the names of its columns.");
  options.check([this] {
    if (!name_.empty()) at_key("name", [this] { dsp::check_plain_name(name_); });
  });
}

}  // namespace prodrome
