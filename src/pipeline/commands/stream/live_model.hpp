#pragma once

#include "pipeline/store/model_file.hpp"
#include "prodrome/features/extraction.hpp"

namespace prodrome {

/// A saved model that needs nothing from after a window's end.
struct LiveModel {
  SavedModel saved;
  Config config;
  FeaturePlan plan;
};

/// Throws UsageError, with the reason, for a model that cannot run live.
LiveModel read_live_model(const std::filesystem::path& path,
                          const std::vector<std::string>& settings, bool allow_external);

}  // namespace prodrome
