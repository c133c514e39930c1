// Every command trains through the cache, and scores what it has trained without reading it back.

#include <sys/inotify.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <set>

#include "support/external_cohort.hpp"

namespace prodrome::test {
namespace {

namespace fs = std::filesystem;

/// The names of the files in `root` and its present folders that are read during `work`.
std::set<std::string> files_read(const fs::path& root, const std::function<void()>& work) {
  const int watcher = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
  EXPECT_GE(inotify_add_watch(watcher, root.c_str(), IN_ACCESS), 0);
  for (const auto& entry : fs::recursive_directory_iterator(root)) {
    if (entry.is_directory()) inotify_add_watch(watcher, entry.path().c_str(), IN_ACCESS);
  }
  work();
  std::set<std::string> names;
  std::array<char, 65536> events{};
  for (ssize_t size = 0; (size = ::read(watcher, events.data(), events.size())) > 0;) {
    for (std::size_t at = 0; std::cmp_less(at, size);) {
      inotify_event event{};
      std::memcpy(&event, &events[at], sizeof event);
      EXPECT_EQ(event.mask & IN_Q_OVERFLOW, 0U);
      if (event.len > 0) names.insert(&events[at + sizeof event]);
      at += sizeof event + event.len;
    }
  }
  close(watcher);
  return names;
}

class OnePath : public ExternalCohort {
 protected:
  [[nodiscard]] std::size_t count_fits() const {
    return std::ranges::count(take_calls(), Json("fit"),
                              [](const Json& call) { return call.at("request").at("call"); });
  }
};

TEST_F(OnePath, NoCommandReadsBackTheScoresThatItHasWritten) {
  folder.write("r.json", R"({"citation": "a test", "source": "plain", "config": "c.json",
      "columns": [{"title": "AUC", "value": "window_auc"}],
      "tables": [{"name": "first", "caption": "Table 1. First",
                  "figures": [{"name": "scores", "caption": "Scores", "kind": "scores"}]}]})");
  const std::vector<Words> commands = {
      {"run", "c.json", "--set", "alarms.target_false_alarms_per_hour=1"},
      {"sweep", "c.json", "--grid", "model.trees=3,4", "--grid", "alarms.threshold=0.3,0.6"},
      {"audit", "c.json", "--draws", "1"},
      {"tables", "r.json"}};
  for (Words words : commands) {
    const std::string out = words[0];
    words.insert(words.end(), {"--data", "data", "--out", out});
    // The first time makes the folders that are to be watched.
    ok(words);
    const std::set<std::string> names = files_read(folder / out, [&] { ok(words); });
    EXPECT_TRUE(names.contains("index.json")) << out;
    EXPECT_FALSE(names.contains("scores.csv") || names.contains("inner_scores.csv")) << out;
  }
}

TEST_F(OnePath, ScoresInMemoryGiveWhatTheirFileGives) {
  for (const char* protocol : {"validation=prospective", "validation=leave_one_subject_out"}) {
    const Words settings = {"--set",  protocol,
                            "--set",  "alarms.target_false_alarms_per_hour=1",
                            "--set",  "artifacts.factor=3",
                            "--set",  "validation.runs=2",
                            "--force"};
    Words words = {"run", "c.json", "--data", "data", "--out", "o"};
    words.insert(words.end(), settings.begin(), settings.end());
    ok(words);
    const auto outputs = [&] {
      return read("o/results.json") + read("o/alarms.csv") + read("o/report.html");
    };
    const std::string in_memory = outputs();
    words[0] = "evaluate";
    words[3] = "o/scores.csv";
    ok(words);
    ok({"report", "o", "--out", "o"});
    EXPECT_TRUE(outputs() == in_memory) << protocol;
  }
}

TEST_F(OnePath, ASecondAuditFitsNothingAndAFurtherDrawOnlyItself) {
  folder.write("code", "1");
  const auto audit = [&](const char* draws) {
    ok(with("audit", "o", R"({"uses": "code"})", {"--draws", draws, "--force"}));
    return count_fits();
  };
  const std::size_t first = audit("1");
  const std::string findings = read("o/audit.json");
  EXPECT_EQ(audit("1"), 0U);
  EXPECT_TRUE(read("o/audit.json") == findings);
  const std::size_t further = audit("2");
  EXPECT_GT(further, 0U);
  EXPECT_LT(further, first);
}

TEST_F(OnePath, AnAuditThatFailedHalfWayKeepsItsFinishedFolds) {
  folder.write("code", "1");
  const char* options = R"({"uses": "code", "fits_until": "limit"})";
  const Words words = with("audit", "o", options, {"--draws", "1", "--threads", "1"});
  ok(with("audit", "whole", options, {"--draws", "1"}));
  const std::size_t whole = count_fits();
  // The eighth fit is among the ten shuffled folds.
  folder.write("limit", "7");
  EXPECT_TRUE(exits(run(words), 1, {"the limit of fits"}));
  fs::remove(folder / "limit");
  fs::remove(folder / "calls");
  ok(words);
  EXPECT_EQ(count_fits(), whole - 7);
  EXPECT_TRUE(read("o/audit.json") == read("whole/audit.json"));
}

TEST_F(OnePath, ASweepFitsAModelThatCannotBeCachedOnlyOnce) {
  ok(with("train", "alone", "{}", {"--set", "validation.final_model=false"}));
  const std::size_t folds = count_fits();
  ok(with("sweep", "grid", "{}",
          {"--grid", "model.options.c=0.01,1", "--grid", "alarms.threshold=0.3,0.6"}));
  EXPECT_EQ(count_fits(), 2 * folds);
}

}  // namespace
}  // namespace prodrome::test
