// The cache, and jobs that are killed, run out of disk or run at once.

#include <fmt/core.h>
#include <sys/wait.h>

#include <chrono>
#include <cstdlib>
#include <fstream>
#include <map>

#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/random.hpp"
#include "support/program.hpp"

namespace prodrome {
namespace {

namespace fs = std::filesystem;
using test::contains;
using test::exits;

class Resume : public test::Program {
 protected:
  void SetUp() override {
    ok({"simulate", "--out", "data", "--set", "duration=2h", "--set", "file_length=20min", "--set",
        "channels=2", "--set", "rate_hz=128", "--set", "preictal=5min"});
    folder.write("c.json", R"({
      "signals": {"clean": [{"type": "fir", "low_hz": 1, "high_hz": 20, "causal": true}]},
      "features": [{"type": "higuchi_fd", "signal": "clean"}, "variance"], "model": {"trees": 10},
      "labels": {"preictal": "4min", "margin_before": "2min", "margin_after": "1min"},
      "scoring": {"sph": "30s", "sop": "5min", "lead_gap": "5min"}})");
  }

  /// Runs a shell command in the folder, in which $P is the program. Returns its exit status.
  int shell(const std::string& command) const {
    const fs::path program = fs::read_symlink("/proc/self/exe").parent_path() / "../bin/prodrome";
    // NOLINTNEXTLINE(bugprone-command-processor)
    const int status = std::system(fmt::format("cd '{}' && P='{}' && {{ {}; }} >.out 2>.err",
                                               folder.path().string(), program.string(), command)
                                       .c_str());
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  }

  /// What it logs.
  std::string experiment(const std::string& out, const std::vector<std::string>& more = {}) const {
    std::vector<std::string> words = {"run", "c.json", "--data", "data", "--out", out, "--force"};
    words.insert(words.end(), more.begin(), more.end());
    ok(words);
    return read(".err");
  }

  /// The hash of each file outside the cache.
  std::map<fs::path, std::string> contents(const fs::path& out) const {
    std::map<fs::path, std::string> hashes;
    for (const auto& entry : fs::recursive_directory_iterator(folder / out)) {
      const fs::path name = entry.path().lexically_relative(folder / out);
      if (entry.is_regular_file() && *name.begin() != ".cache")
        hashes[name] = hash_file(entry.path());
    }
    return hashes;
  }

  /// Changes one byte in the middle, and leaves the size and the date as they were.
  static void damage(const fs::path& path) {
    const auto date = fs::last_write_time(path);
    const std::string bytes = read_file(path);
    std::fstream(path, std::ios::in | std::ios::out | std::ios::binary)
        .seekp(std::ssize(bytes) / 2)
        .put(static_cast<char>(bytes[bytes.size() / 2] ^ 1));
    fs::last_write_time(path, date);
  }
};

TEST_F(Resume, OnlyWhatAChangeAffectsIsComputedAgain) {
  EXPECT_TRUE(contains(experiment("o"), {"12 recordings computed", "sim01: training on"}));
  const auto first = contents("o");
  EXPECT_TRUE(contains(experiment("o"), {"0 recordings computed", "sim01: training is from",
                                         "sim02: training is from"}));
  EXPECT_EQ(contents("o"), first);
  EXPECT_TRUE(contains(experiment("o", {"--set", "alarms.threshold=0.7"}),
                       {"0 recordings computed", "sim01: training is from"}));
  EXPECT_EQ(json("o/models/sim01.json").at("alarms").get<double>("threshold"), 0.7);
  EXPECT_TRUE(contains(experiment("o", {"--set", "model.trees=11"}),
                       {"0 recordings computed", "sim01: training on"}));
  EXPECT_TRUE(contains(experiment("o", {"--set", "seed=2"}),
                       {"0 recordings computed", "sim01: training on"}));
  EXPECT_TRUE(
      contains(experiment("o", {"--set", "features[0].k_max=5"}), {"12 recordings computed"}));

  damage(folder / "data/sim02/sim02_03.edf");
  EXPECT_TRUE(contains(experiment("o"), {"1 recordings computed", "sim01: training is from"}));
  std::string table = read("data/seizures.csv");
  folder.write("data/seizures.csv", table.erase(table.rfind("sim02,")));
  EXPECT_TRUE(contains(experiment("o"),
                       {"0 recordings computed", "sim01: training is from", "sim02: training on"}));
  experiment("fresh/o");
  EXPECT_EQ(contents("o"), contents("fresh/o"));
}

TEST_F(Resume, ADryRunWritesNothingAndKnowsWhatIsCached) {
  const std::vector<std::string> words = {"run",   "c.json", "--data",   "data",
                                          "--out", "o",      "--dry-run"};
  EXPECT_TRUE(contains(
      ok(words), {"sim01    features           6             0", "training           1", "MB"}));
  EXPECT_FALSE(fs::exists(folder / "o"));
  experiment("o");
  EXPECT_TRUE(contains(ok(words), {"sim02    features           0             6",
                                   "sim02    training           0             1"}));
}

TEST_F(Resume, ADamagedEntryIsNeverReadAsData) {
  experiment("a/o", {"--cache", "cache"});
  const auto whole = contents("a/o");
  for (const bool of_matrices : {true, false}) {
    for (const auto& entry : fs::recursive_directory_iterator(folder / "cache")) {
      if (entry.is_regular_file() && entry.path().has_extension() == of_matrices)
        damage(entry.path());
    }
    EXPECT_TRUE(contains(experiment("b/o", {"--cache", "cache"}),
                         {"is damaged", "12 recordings computed"}));
    EXPECT_EQ(contents("b/o"), whole);
  }
}

TEST_F(Resume, FiftyKilledRunsAllResumeToTheSameBytes) {
  const auto started = std::chrono::steady_clock::now();
  experiment("whole/o");
  const double length_s =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  const auto whole = contents("whole/o");
  Random random(1);
  int killed = 0;
  for (int attempt = 0; killed < 50 && attempt < 1000; ++attempt) {
    fs::remove_all(folder / "o");
    if (shell(fmt::format("timeout -s KILL {:.4f} \"$P\" run c.json --data data --out o",
                          random.uniform(0.001, length_s))) == 0)
      continue;
    ++killed;
    ok({"run", "c.json", "--data", "data", "--out", "o"});
    ASSERT_EQ(contents("o"), whole) << attempt;
  }
  EXPECT_EQ(killed, 50);
}

TEST_F(Resume, AHalfWrittenFileIsClearedFromEveryFolder) {
  experiment("o");
  const auto whole = contents("o");
  for (const auto& [file, hash] : whole)
    folder.write("o" / file.parent_path() / ".partial-0123456789abcdef", "half");
  experiment("o");
  EXPECT_EQ(contents("o"), whole);
}

TEST_F(Resume, ATrainingKilledHalfWayKeepsEveryFinishedFold) {
  const std::string command =
      R"("$P" run c.json --data data --subject sim01 --threads 1 --set model.trees=1500 )"
      R"(--set validation.type=shuffled --set validation.final_model=false --out)";
  // The job is stopped while its journal is counted, so that the count is that of its death.
  ASSERT_EQ(shell(command + R"sh( o & job=$!
      finished() { find o -name '*.journal' -exec cat {} + 2>/dev/null | grep -ac '^checkpoint '; }
      while kill -STOP $job && [ "$(finished)" -lt 5 ]; do kill -CONT $job; sleep 0.002; done
      finished >count; kill -KILL $job; wait; true)sh"),
            0);
  const int finished = std::stoi(read("count"));
  ASSERT_GE(finished, 5);
  ASSERT_EQ(shell(command + " o"), 0);
  EXPECT_TRUE(contains(read(".err"), {fmt::format("{} of 10 folds were finished", finished)}));
  ASSERT_EQ(shell(command + " whole/o"), 0);
  EXPECT_EQ(contents("o"), contents("whole/o"));
}

TEST_F(Resume, JobsShareACacheButNotAFolder) {
  experiment("whole/o");
  ASSERT_EQ(
      shell(
          R"(job() { "$P" run c.json --data data --cache cache --out "$1/o"; }; job a & job b && wait $!)"),
      0)
      << read(".err");
  EXPECT_EQ(contents("a/o"), contents("whole/o"));
  EXPECT_EQ(contents("b/o"), contents("whole/o"));
  EXPECT_EQ(shell(R"(flock a/o/.prodrome-lock "$P" run c.json --data data --out a/o)"), 1);
  EXPECT_TRUE(contains(read(".err"), {"another job"}));
}

TEST_F(Resume, AFullDiskIsAnErrorAndCostsNothingLater) {
  experiment("whole/o");
  for (const int blocks : {4, 40}) {
    EXPECT_EQ(
        shell(fmt::format(
            R"(trap '' XFSZ; ulimit -f {}; "$P" run c.json --data data --out o --quiet)", blocks)),
        1);
    EXPECT_TRUE(contains(read(".err"), {"cannot write"}));
  }
  ok({"run", "c.json", "--data", "data", "--out", "o"});
  EXPECT_EQ(contents("o"), contents("whole/o"));
}

TEST_F(Resume, ASimulationLeavesTheCohortsBelowItsFolder) {
  const auto before = contents("data");
  ok({"simulate", "--out", ".", "--set", "duration=1h", "--set", "channels=1"});
  EXPECT_EQ(contents("data"), before);
}

TEST_F(Resume, NotEvenForceWritesIntoAnInput) {
  const auto before = contents("data");
  EXPECT_TRUE(exits(run({"features", "c.json", "--data", "data", "--out", "data", "--force"}), 2,
                    {"would change the input"}));
  EXPECT_EQ(contents("data"), before);
  folder.write("o/alarms.csv", read("data/seizures.csv"));
  EXPECT_TRUE(exits(run({"run", "c.json", "--data", "data", "--seizures", "o/alarms.csv", "--out",
                         "o", "--force"}),
                    2, {"would change the input"}));
}

}  // namespace
}  // namespace prodrome
