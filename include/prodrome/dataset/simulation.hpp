#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "prodrome/core/options.hpp"

namespace prodrome {

/// Stands in the header of every simulated file, from where "synthetic" reaches every output.
inline constexpr std::string_view kSimulatorName = "prodrome-synthetic";

/// Stands in each folder of simulated recordings, for the formats that have no such header.
inline constexpr std::string_view kSimulationFile = "simulation.json";

enum class SimulatedLayout : std::uint8_t {
  plain,
  chb_mit,
  siena,
  freiburg,
  kaggle_aes,
  epilepsiae
};

/// A synthetic cohort. The signal resembles EEG in its spectrum and its nuisances only: it tests a
/// pipeline, and says nothing about real seizures.
struct SimulationOptions {
  std::int64_t seed = 1;
  SimulatedLayout layout = SimulatedLayout::plain;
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

/// The files and folders that `simulate` makes in its folder, kSimulationFile first.
std::vector<std::string> simulation_outputs(const SimulationOptions& options);

/// Writes the cohort, and kSimulationFile with the options. It removes an earlier simulation's
/// recordings from `out`, which would pass for part of this one.
void simulate(const SimulationOptions& options, const std::filesystem::path& out);

}  // namespace prodrome
