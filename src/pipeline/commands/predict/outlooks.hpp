// What a saved forecast says of the coming period.
#pragma once

#include <filesystem>
#include <optional>

#include "pipeline/store/model_file.hpp"
#include "prodrome/core/files.hpp"

namespace prodrome {

/// Writes forecasts.csv, and gathers each subject's last row of it as its outlook.
class Outlooks {
 public:
  /// `is_time_given` says whether the user has chosen the time of the forecasts.
  Outlooks(const std::filesystem::path& folder, bool is_time_given);

  /// `scores` are those of `model`, which is a forecast and was `trained` with that config.
  void add(const SubjectFeatures& rows, std::span<const Score> scores, const SavedModel& model,
           const Config& trained, Provenance& provenance);
  /// Returns the members that scores.json gets.
  Json commit();

 private:
  std::filesystem::path path_;
  bool is_time_given_;
  std::optional<OutputFile> file_;
  Json::Array outlooks_;
};

}  // namespace prodrome
