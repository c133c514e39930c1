// Which stored model scores which subjects.
#pragma once

#include <filesystem>

#include "pipeline/job/provenance.hpp"

namespace prodrome {

/// A model, and the subjects that it scores.
struct Assignment {
  std::filesystem::path file;
  std::vector<std::string> subjects;
  /// What is known of the model before any is scored. They can be large, so each is read again.
  Json config;
  bool marks_artifacts = false;
};

Assignment assign(const std::filesystem::path& file, std::vector<std::string> subjects,
                  const std::vector<std::string>& settings, bool allow_external);

/// Records the sections in which the models agree. Returns whether that is all of them.
bool record_configs(const std::vector<Assignment>& assignments, Provenance& provenance);

}  // namespace prodrome
