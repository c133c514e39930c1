#pragma once

#include <filesystem>
#include <string>

#include "pipeline/store/feature_source.hpp"

namespace prodrome {

/// The file that a Kaggle competition takes: a score for each test clip.
class Submission {
 public:
  /// Adds the subject's test clips, if it has any. `scores` has one for each window.
  void add(const SubjectFeatures& features, const std::vector<float>& scores, ClipScore rule,
           Provenance& provenance);
  /// Writes nothing if there were no test clips. `source` is the dataset's layout.
  void write(const std::filesystem::path& path, const std::string& source) const;

 private:
  std::string rows_;
};

}  // namespace prodrome
