#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "prodrome/pipeline/stages.hpp"

namespace prodrome {

/// The values to try for one config key.
struct GridAxis {
  std::string key;
  Json::Array values;
  /// What the outputs show for each value: itself, unless it has a name.
  Json::Array labels;

  /// `listed` is a list, an object of named values, or text: "1,2,5", or "first:last:step" with
  /// numbers or durations. Throws UsageError.
  GridAxis(std::string key_path, const Json& listed);
  /// From "key=values".
  static GridAxis parse(const std::string& text);
};

/// What makes one setting better than another. docs/sweep.md defines each.
enum class Criterion : std::uint8_t { gain, corner, per_window, window_auc };
const std::vector<std::string>& criterion_names();
Criterion criterion_named(const std::string& name);

struct SweepOptions {
  std::vector<GridAxis> grid;
  Criterion criterion = Criterion::gain;
};

/// Runs every combination, each stage once for the settings that agree on it. Writes sweep.csv,
/// characteristic.csv and sweep.json, which it returns.
Json sweep(const Config& asked, const DataOptions& data, const OutputOptions& output,
           const SweepOptions& options);

}  // namespace prodrome
