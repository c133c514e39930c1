#pragma once

#include "pipeline/store/score_file.hpp"

namespace prodrome {

/// Results that have just been written, with the scores that they are about.
struct Evaluation {
  /// results.json, or the plan of a dry run.
  Json document;
  std::filesystem::path scores_path;
  CohortScores scores;
};

/// `report`, of the one run in `options`, whose scores need not be found and read.
Json report_of(Evaluation evaluation, const ReportOptions& options, const OutputOptions& output);

}  // namespace prodrome
