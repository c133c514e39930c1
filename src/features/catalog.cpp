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
             dsp::hurst_features,
             dsp::lyapunov_features,
             dsp::template_entropy_features,
             dsp::embedding_entropy_features,
             dsp::band_features,
             dsp::spectral_features,
             dsp::wavelet_features,
             dsp::correlation_features,
             dsp::cross_correlation_features,
             dsp::phase_features,
             dsp::coherence_features,
             dsp::graph_features,
             dsp::trend_features,
             dsp::sample_features,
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
