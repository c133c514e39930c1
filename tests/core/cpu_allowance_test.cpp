#include "core/cpu_allowance.hpp"

#include <cstdlib>

#include "prodrome/core/parallel.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

TEST(CpuAllowance, TakesTheTightestVersion2QuotaAboveTheProcessAndRoundsUp) {
  const test::TempFolder root;
  EXPECT_EQ(cgroup_cpus(root.path()), std::nullopt);
  root.write("proc/self/mountinfo",
             "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
             "30 22 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n");
  root.write("proc/self/cgroup", "0::/jobs/job:7/step\n");
  root.write("sys/fs/cgroup/jobs/other/cpu.max", "100000 100000\n");
  root.write("sys/fs/cgroup/jobs/job:7/step/cpu.max", "max 100000\n");
  EXPECT_EQ(cgroup_cpus(root.path()), std::nullopt);
  root.write("sys/fs/cgroup/jobs/job:7/cpu.max", "800000 100000\n");
  EXPECT_EQ(cgroup_cpus(root.path()), 8);
  root.write("sys/fs/cgroup/cpu.max", "125000 50000\n");
  EXPECT_EQ(cgroup_cpus(root.path()), 3);
}

TEST(CpuAllowance, ReadsAContainersVersion1Quota) {
  const test::TempFolder root;
  root.write("proc/self/mountinfo",
             "40 30 0:30 /box/1 /sys/fs/cgroup/cpuset ro - cgroup cgroup rw,cpuset\n"
             "41 30 0:31 /box/1 /sys/fs/cgroup/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct\n");
  root.write("proc/self/cgroup", "5:cpuset:/\n4:cpu,cpuacct:/box/1\n0::/\n");
  root.write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  root.write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
  EXPECT_EQ(cgroup_cpus(root.path()), std::nullopt);
  root.write("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "50000\n");
  EXPECT_EQ(cgroup_cpus(root.path()), 1);
}

TEST(CpuAllowance, SlurmLimitsTheDefaultButNotAnExplicitCount) {
  set_thread_limit(2);
  const int two_if_possible = thread_limit();
  setenv("SLURM_CPUS_ON_NODE", "6", 1);
  setenv("SLURM_CPUS_PER_TASK", "many", 1);
  EXPECT_EQ(slurm_cpus(), 6);
  setenv("SLURM_CPUS_PER_TASK", "1", 1);
  set_thread_limit(0);
  EXPECT_EQ(thread_limit(), 1);
  set_thread_limit(2);
  EXPECT_EQ(thread_limit(), two_if_possible);
  unsetenv("SLURM_CPUS_PER_TASK");
  unsetenv("SLURM_CPUS_ON_NODE");
  set_thread_limit(0);
}

}  // namespace
}  // namespace prodrome
