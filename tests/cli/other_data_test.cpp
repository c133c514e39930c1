// An output folder keeps its results from other data at the same path.

#include <map>

#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"
#include "support/imported.hpp"
#include "support/program.hpp"

namespace prodrome {
namespace {

namespace fs = std::filesystem;
using test::exits;
using Words = std::vector<std::string>;

class OtherData : public test::Program {
 protected:
  void SetUp() override {
    ok({"simulate", "--out=data", "--set=duration=2h", "--set=file_length=20min",
        "--set=channels=1", "--set=rate_hz=64", "--set=preictal=5min"});
    folder.write("c.json", R"({"features": ["variance"], "model": "naive_bayes",
      "labels": {"preictal": "4min", "margin_before": "2min", "margin_after": "1min"},
      "scoring": {"sph": "30s", "sop": "5min", "lead_gap": "5min"}})");
  }

  [[nodiscard]] std::map<fs::path, std::string> contents(const fs::path& out) const {
    std::map<fs::path, std::string> hashes;
    for (const auto& entry : fs::recursive_directory_iterator(folder / out)) {
      if (entry.is_regular_file()) hashes[entry.path()] = hash_file(entry.path());
    }
    return hashes;
  }

  /// The command can be repeated on a fresh copy of `file`, but not once that holds `other`.
  void expect_to_notice(Words words, const std::string& file, const std::string& other,
                        const std::string& part) const {
    SCOPED_TRACE(words.front() + " with another " + file);
    fs::remove_all(folder / "o");
    words.emplace_back("--out=o");
    ok(words);
    const std::string original = read(file);
    write_file(folder / file, original);
    ok(words);
    const auto before = contents("o");
    write_file(folder / file, other);
    EXPECT_TRUE(exits(run(words), 2, {"data differs", part, "--force"}));
    EXPECT_EQ(contents("o"), before);
    words.emplace_back("--force");
    ok(words);
    words.pop_back();
    ok(words);
    write_file(folder / file, original);
  }

  /// With the lowest bit of its last float changed.
  [[nodiscard]] std::string altered(const std::string& file) const {
    std::string bytes = read(file);
    bytes[bytes.size() - sizeof(float)] ^= 1;
    return bytes;
  }

  [[nodiscard]] std::string without_last_line(const std::string& file) const {
    const std::string text = read(file);
    return text.substr(0, text.rfind('\n', text.size() - 2) + 1);
  }
};

TEST_F(OtherData, EveryCommandNoticesOtherRecordingsAndSeizures) {
  ok({"train", "c.json", "--data=data", "--out=t"});
  folder.write("r.json", R"({"citation": "a test", "source": "plain", "config": "c.json",
    "columns": [{"title": "AUC", "value": "window_auc"}], "tables": [{"name": "t", "caption": "T"}]})");
  // The header has three blocks. One sample changes, in the last third of 1200 records.
  std::string edited = read("data/sim02/sim02_02.edf");
  const std::size_t record_bytes = (edited.size() - 3 * 256) / 1200;
  edited[3 * 256 + 800 * record_bytes] ^= 1;
  for (Words words : {Words{"ingest"},
                      {"epoch", "c.json"},
                      {"features", "c.json"},
                      {"train", "c.json"},
                      {"run", "c.json"},
                      {"predict", "t"},
                      {"audit", "c.json", "--draws=1"},
                      {"sweep", "c.json", "--grid=alarms.threshold=0.4,0.6"},
                      {"tables", "r.json", "--no-twins"}}) {
    words.emplace_back("--data=data");
    expect_to_notice(words, "data/sim02/sim02_02.edf", edited, "sim02");
    expect_to_notice(words, "data/seizures.csv", without_last_line("data/seizures.csv"), "sim02");
  }
}

TEST_F(OtherData, AnEarlierStagesOutputAndAModelAreDataToo) {
  ok({"epoch", "c.json", "--data=data", "--out=e"});
  ok({"run", "c.json", "--data=data", "--out=t"});
  const std::string signal = "e/sim01/sim01_01.raw.npy";
  expect_to_notice({"features", "c.json", "--data=e"}, signal, altered(signal), "sim01");
  const std::string matrix = "t/features/sim01/sim01_01.npy";
  expect_to_notice({"train", "c.json", "--data=t"}, matrix, altered(matrix), "sim01");
  expect_to_notice({"evaluate", "c.json", "--data=t"}, "t/scores.csv",
                   without_last_line("t/scores.csv"), "the scores");
  expect_to_notice({"predict", "t/models/sim01.json", "--data=data"}, "t/models/sim01.json",
                   read("t/models/sim02.json"), "the model");
  ok({"evaluate", "c.json", "--data=t", "--out=u", "--set=alarms.threshold=0.9"});
  expect_to_notice({"report", "t"}, "t/results.json", read("u/results.json"), "results.json");
}

TEST_F(OtherData, ImportedFeaturesAndKeysAreNoticed) {
  test::ImportedCohort().write(folder, "i");
  const Words words = {"run", "c.json", "--data=i"};
  std::string other = read("i/features.csv");
  other[other.size() - 2] ^= 1;
  expect_to_notice(words, "i/features.csv", other, "the features");
  expect_to_notice(words, "i/seizures.csv", without_last_line("i/seizures.csv"), "seizure table");
  for (int repeat = 0; repeat < 2; ++repeat) ok({"evaluate", "c.json", "--data=i", "--out=i"});

  const std::string clip = "\nDog_1_test_segment_000";
  folder.write("s.csv", "clip,preictal" + clip + "1.mat,0.2" + clip + "2.mat,0.7\n");
  folder.write("k.csv", "clip,preictal" + clip + "1.mat,0" + clip + "2.mat,1\n");
  expect_to_notice({"evaluate", "baseline", "--data=s.csv", "--key=k.csv"}, "k.csv",
                   "clip,preictal" + clip + "1.mat,1" + clip + "2.mat,0\n", "the key");
}

TEST_F(OtherData, FilesThatPlayNoPartMayChange) {
  const Words words = {"run",          "c.json",          "--data=data",
                       "--out=data/o", "--subject=sim01", "--cache=data/cache"};
  ok(words);
  const std::string claim = read("data/o/.prodrome-evaluate");
  folder.write("data/README.txt", "Recorded on the ward.");
  folder.write("data/seizures.csv", without_last_line("data/seizures.csv"));
  fs::remove(folder / "data/sim02/sim02_06.edf");
  ok(words);
  EXPECT_EQ(read("data/o/.prodrome-evaluate"), claim);
}

TEST_F(OtherData, InputThatGaveNoResultsCanBeMended) {
  const Words words = {"run", "c.json", "--data=data", "--out=o"};
  const std::string seizures = read("data/seizures.csv");
  folder.write("data/seizures.csv", "subject,onset,duration\nsim01,900,10\nsim02,900,10\n");
  EXPECT_TRUE(exits(run(words), 1, {"no subject could be evaluated"}));
  folder.write("data/seizures.csv", seizures);
  const std::string recording = read("data/sim02/sim02_02.edf");
  folder.write("data/sim02/sim02_02.edf", recording.substr(0, 5000));
  EXPECT_TRUE(exits(run(words), 1, {"cut off"}));
  folder.write("data/sim02/sim02_02.edf", recording);
  ok(words);
  EXPECT_EQ(json("o/results.json").at("subjects").items().size(), 2);

  // A job that is killed has not written the document that lists its results.
  ok({"features", "c.json", "--data=data", "--out=f"});
  fs::remove(folder / "f/features.json");
  folder.write("data/seizures.csv", without_last_line("data/seizures.csv"));
  ok({"features", "c.json", "--data=data", "--out=f"});
}

TEST_F(OtherData, AFolderThatDoesNotRecordItsDataNeedsForce) {
  const Words words = {"ingest", "--data=data", "--out=o"};
  ok(words);
  const std::string claim = read("o/.prodrome-ingest");
  folder.write("o/.prodrome-ingest", claim.substr(0, claim.find('\n') + 1));
  EXPECT_TRUE(exits(run(words), 2, {"earlier version", "--force"}));
}

}  // namespace
}  // namespace prodrome
