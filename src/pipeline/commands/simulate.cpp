#include "pipeline/job/output_folder.hpp"

namespace prodrome {

void simulate_cohort(const SimulationOptions& options, const OutputOptions& output) {
  SimulationOptions resolved = options;
  const OutputClaim claim(output, "simulate", {options_of(resolved).write()},
                          simulation_outputs(options));
  simulate(options, output.folder);
}

}  // namespace prodrome
