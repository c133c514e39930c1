#include "pipeline/output_folder.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/formats/edf.hpp"

namespace prodrome {
namespace fs = std::filesystem;

void simulate_cohort(const SimulationOptions& options, const OutputOptions& output) {
  SimulationOptions resolved = options;
  claim_output(output, "simulate", options_of(resolved).write(),
               {"simulation.json", "seizures.csv", "sim01"});
  // Files of a longer or larger simulation would otherwise pass for part of this one.
  for (const fs::path& folder : list_folder(output.folder)) {
    const std::string name = folder.filename().string();
    if (!name.starts_with("sim") || !fs::is_directory(folder)) continue;
    for (const fs::path& file : list_folder(folder)) {
      if (file.filename().string().starts_with(name + "_") && file.extension() == ".edf" &&
          EdfFile(file).header().recording.find(kSimulatorName) != std::string::npos) {
        fs::remove(file);
      }
    }
  }
  simulate(options, output.folder);
}

}  // namespace prodrome
