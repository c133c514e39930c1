#pragma once

#include <filesystem>
#include <optional>

namespace prodrome {

/// The CPUs that the tightest quota on this process's control group, or on one above it, pays for,
/// rounded up. It reads versions 1 and 2 under `root`, which only tests change.
std::optional<int> cgroup_cpus(const std::filesystem::path& root = "/");

/// The CPUs that Slurm gave this task, or else this job on this node. Slurm binds a job to its CPUs
/// only where the site has set that up.
std::optional<int> slurm_cpus();

}  // namespace prodrome
