#pragma once

#include "prodrome/features/feature.hpp"

namespace prodrome::dsp {

Catalog<Feature> statistical_features();
Catalog<Feature> difference_features();
Catalog<Feature> autocorrelation_features();
Catalog<Feature> higuchi_features();
Catalog<Feature> dfa_features();
Catalog<Feature> hurst_features();
Catalog<Feature> lyapunov_features();
Catalog<Feature> template_entropy_features();
Catalog<Feature> embedding_entropy_features();
Catalog<Feature> band_features();
Catalog<Feature> spectral_features();
Catalog<Feature> wavelet_features();
Catalog<Feature> correlation_features();
Catalog<Feature> cross_correlation_features();
Catalog<Feature> phase_features();
Catalog<Feature> coherence_features();
Catalog<Feature> graph_features();
Catalog<Feature> trend_features();
Catalog<Feature> sample_features();

}  // namespace prodrome::dsp
