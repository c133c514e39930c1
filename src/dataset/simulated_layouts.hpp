// How a simulated subject is saved in each dataset's layout.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "dataset/synthetic_eeg.hpp"

namespace prodrome {

struct SimulatedFile {
  Interval span;
  /// In seconds from the file's start.
  std::vector<Seizure> seizures;
  /// Whether a real break comes before it.
  bool after_break = false;
  /// For a clip: its class, and its place in its hour, from 1.
  ClipClass clip = ClipClass::none;
  int sequence = 0;
};

struct SimulatedSubject {
  int number = 1;
  double zero_clock_s = 0;
  std::vector<SimulatedFile> files;
  std::vector<Seizure> seizures;
};

/// Where a subject's files go. Paths start at the cohort's folder.
struct SimulatedNames {
  /// For each of its files: one path, or one for each channel.
  std::vector<std::vector<std::filesystem::path>> recordings;
  /// Its own lists of seizures, with their text.
  std::map<std::filesystem::path, std::string> lists;
  /// Its rows of the cohort's seizure table.
  std::string table_rows;
};

SimulatedNames name_files(const SimulationOptions& options, const SimulatedSubject& subject);

/// The file name and header of the cohort's seizure table; empty if the layout has none.
std::pair<std::string, std::string> seizure_table_of(SimulatedLayout layout);

void write_recording(const SimulationOptions& options, const SimulatedSubject& subject,
                     const SimulatedFile& file, const std::vector<std::filesystem::path>& paths,
                     SyntheticEeg& eeg);

/// How many channels the layout can name.
std::size_t most_channels(SimulatedLayout layout);

}  // namespace prodrome
