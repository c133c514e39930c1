#pragma once

#include "prodrome/features/feature.hpp"

namespace prodrome::dsp {

Catalog<Feature> statistical_features();
Catalog<Feature> difference_features();
Catalog<Feature> autocorrelation_features();
Catalog<Feature> higuchi_features();
Catalog<Feature> dfa_features();
Catalog<Feature> band_features();
Catalog<Feature> spectral_features();
Catalog<Feature> correlation_features();

}  // namespace prodrome::dsp
