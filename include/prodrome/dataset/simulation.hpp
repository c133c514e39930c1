#pragma once

#include <filesystem>
#include <string_view>

#include "prodrome/core/options.hpp"

namespace prodrome {

/// Stands in the header of every simulated file, from where "synthetic" reaches every output.
inline constexpr std::string_view kSimulatorName = "prodrome-synthetic";

/// A synthetic cohort. The signal resembles EEG in its spectrum and its nuisances only: it tests a
/// pipeline, and says nothing about real seizures.
struct SimulationOptions {
  std::int64_t seed = 1;
  int subjects = 2;
  Duration duration = hours(16);
  int seizures = 5;
  int channels = 4;
  int rate_hz = 256;
  Duration file_length = hours(1);
  double effect = 1;
  Duration preictal = minutes(30);
  double drift = 0.2;
  double day_night = 0.3;
  double artifacts_per_hour = 6;

  void declare(Options& options);
};

/// Writes <out>/sim01/sim01_01.edf and so on, seizures.csv, and simulation.json with the options.
void simulate(const SimulationOptions& options, const std::filesystem::path& out);

}  // namespace prodrome
