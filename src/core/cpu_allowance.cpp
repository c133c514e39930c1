#include "core/cpu_allowance.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <string>
#include <vector>

#include "prodrome/core/text.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

constexpr double kMostCpus = 1e6;

/// None if the file cannot be read. Files under /proc have no size, so InputFile does not serve.
std::vector<std::string> lines_of(const fs::path& path) {
  std::vector<std::string> lines;
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) lines.push_back(line);
  return lines;
}

bool has_cpu(std::string_view controllers) {
  return std::ranges::count(split(controllers, ','), "cpu") > 0;
}

/// Without a quota, version 1 gives -1 and version 2 "max".
std::optional<int> quota_in(const fs::path& group, bool is_version_2) {
  double quota = 0;
  double period = 0;
  if (is_version_2) {
    std::ifstream(group / "cpu.max") >> quota >> period;
  } else {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  if (quota <= 0 || period <= 0) return std::nullopt;
  return static_cast<int>(std::min(std::ceil(quota / period), kMostCpus));
}

/// From lines of "number:controllers:path", where version 2 names no controllers.
std::optional<fs::path> own_group(const fs::path& root, bool is_version_2) {
  for (const std::string& line : lines_of(root / "proc/self/cgroup")) {
    const auto fields = split(line, ':');
    if (fields.size() < 3 || !(is_version_2 ? fields[1].empty() : has_cpu(fields[1]))) continue;
    return line.substr(fields[0].size() + fields[1].size() + 2);
  }
  return std::nullopt;
}

}  // namespace

std::optional<int> cgroup_cpus(const fs::path& root) {
  std::optional<int> tightest;
  // See proc(5): "id parent device root mount-point options [tags] - type source super-options".
  for (const std::string& line : lines_of(root / "proc/self/mountinfo")) {
    const auto fields = split(line, ' ');
    if (fields.size() < 10) continue;
    const std::string_view type = fields[fields.size() - 3];
    const bool is_version_2 = type == "cgroup2";
    if (!is_version_2 && (type != "cgroup" || !has_cpu(fields.back()))) continue;
    const auto own = own_group(root, is_version_2);
    if (!own) continue;
    // A container mounts only its own part of the hierarchy.
    const fs::path below = own->lexically_relative(fields[3]);
    if (below.empty() || *below.begin() == "..") continue;
    fs::path group = root / fs::path(fields[4]).relative_path();
    for (const fs::path& step : "." / below) {
      group /= step;
      if (const auto cpus = quota_in(group, is_version_2))
        tightest = std::min(*cpus, tightest.value_or(*cpus));
    }
  }
  return tightest;
}

std::optional<int> slurm_cpus() {
  for (const char* name : {"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"}) {
    const char* text = std::getenv(name);
    const auto cpus = text != nullptr ? parse_integer(text) : std::nullopt;
    if (cpus && *cpus > 0) return static_cast<int>(std::min(static_cast<double>(*cpus), kMostCpus));
  }
  return std::nullopt;
}

}  // namespace prodrome
