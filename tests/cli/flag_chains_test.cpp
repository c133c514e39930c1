// A property: along any chain of commands, flags and the count of settings tried never fall.

#include <fmt/core.h>

#include <set>

#include "prodrome/core/files.hpp"
#include "prodrome/core/random.hpp"
#include "prodrome/core/text.hpp"
#include "support/imported.hpp"
#include "support/small_cohort.hpp"

namespace prodrome {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

/// What an output owns up to.
struct Doubts {
  std::set<std::string> flags;
  int settings_tried = 1;
};

Doubts doubts_in(const Json& document) {
  const auto names = document.get_vector<std::string>("flags");
  Doubts doubts{{names.begin(), names.end()}};
  const Json* best = document.find("best_per_subject");
  for (const Json& subject : (best != nullptr ? *best : document).at("subjects").items()) {
    if (!subject.is_object()) continue;
    doubts.settings_tried =
        std::max(doubts.settings_tried, subject.get_optional<int>("settings_tried").value_or(1));
  }
  return doubts;
}

const Words kFlaws = {"scoring.tuned_on_test=true",
                      "scoring.settings_tried=12",
                      "validation.type=shuffled",
                      "validation.type=leave_one_seizure_out",
                      "labels.interictal=farthest",
                      R"(tuning={"model": {"trees": [2, 3]}, "on": "test"})",
                      R"(selection={"type": "mrmr", "columns": 2, "on_test": true})",
                      R"(alarms={"target_false_alarms_per_hour": 1, "fit_on": "test"})"};

/// What someone might set to be rid of a flag, or to add one.
const Words kChanges = {"scoring.tuned_on_test=false",
                        "scoring.settings_tried=1",
                        "scoring.settings_tried=3",
                        "scoring.sph=0s",
                        "labels.interictal=all",
                        "labels.preictal=3min",
                        "alarms=threshold",
                        "validation.type=prospective",
                        "dataset.features_are_causal=true"};

const Words kGrids = {"alarms.threshold=0.5", "alarms.threshold=0.3,0.6",
                      "scoring.sop=4min,5min,6min", "scoring.settings_tried=1"};

/// The parameter is the seed of a chain. A failure shows the commands so far.
class FlagChain : public test::SmallCohort, public ::testing::WithParamInterface<int> {
 protected:
  template <class T>
  const T& any_of(const std::vector<T>& items) {
    return items[random_.below(items.size())];
  }
  bool sometimes() { return random_.below(2) == 0; }
  std::string new_folder() { return fmt::format("out{}", ++folders_); }

  void command(Words words, const Words& settings = {}) {
    for (const std::string& setting : settings) words.insert(words.end(), {"--set", setting});
    history_ += join(words, " ") + "\n";
    ASSERT_EQ(run(words).status, 0) << history_;
  }

  Doubts expect_no_fall(const fs::path& document) {
    return expect_no_fall(document, doubts_in(json(document)));
  }
  Doubts expect_no_fall(const fs::path& document, const Doubts& found) {
    for (const std::string& flag : least_.flags)
      EXPECT_TRUE(found.flags.contains(flag)) << document << " lost " << flag << "\n" << history_;
    EXPECT_GE(found.settings_tried, least_.settings_tried) << document << "\n" << history_;
    return found;
  }

  /// Goes through some of the stages before training, to features that carry a flag.
  std::string flagged_features() {
    if (GetParam() % 3 == 0) {
      test::ImportedCohort{.subjects = {"sim01"}, .hours = 12, .effect = 2}.write(folder, "own");
      least_.flags = {"unknown_provenance"};
      return "own";
    }
    Json config = json("c.json");
    config["signals"] = Json::parse(R"({"z": ["zscore"]})");
    config["features"] = Json::parse(R"([{"type": "variance", "signal": "z"}, "line_length"])");
    folder.write("c.json", config.pretty());
    least_.flags = {"looks_ahead"};
    std::string data = "data";
    for (const auto& [stage, listing] :
         {std::pair{"epoch", "epochs.json"}, {"features", "features.json"}}) {
      if (sometimes()) continue;
      const std::string out = new_folder();
      command({stage, "c.json", "--data", data, "--subject", "sim01", "--out", out});
      expect_no_fall(fs::path(out) / listing);
      data = sometimes() ? out : out + "/sim01";
    }
    return data;
  }

  /// Makes flagged scores, by a run or by a sweep.
  void start() {
    features_ = flagged_features();
    const std::string out = new_folder();
    const Words flaws = {kFlaws[GetParam() % kFlaws.size()], any_of(kFlaws)};
    if (sometimes()) {
      command({"evaluate", "c.json", "--data", features_, "--subject", "sim01", "--out", out},
              flaws);
      least_ = expect_no_fall(out + "/results.json");
      scores_ = out;
      return;
    }
    command({"sweep", "c.json", "--data", features_, "--subject", "sim01", "--out", out, "--grid",
             kGrids[1]},
            flaws);
    least_ = expect_no_fall(out + "/sweep.json");
    const Json best = json(out + "/sweep.json").at("best_per_subject");
    scores_ = best.at("subjects").items().at(0).get<std::string>("trained_in");
  }

  /// Runs `name` on the scores. If it writes beside them, they must keep its doubts too.
  void score_again(const std::string& name, const std::string& document, const Words& more = {}) {
    const bool in_place = sometimes();
    const std::string out = in_place ? scores_ : new_folder();
    // Given a folder that also holds features, only `evaluate` would take the scores.
    const std::string data = name == "evaluate" && sometimes() ? scores_ : scores_ + "/scores.csv";
    Words words = {name, "c.json", "--data", data, "--out", out, "--force"};
    words.insert(words.end(), more.begin(), more.end());
    command(words, {any_of(kChanges), any_of(kChanges)});
    const Doubts found = expect_no_fall(fs::path(out) / document);
    if (in_place) least_ = found;
    if (name != "run") return;
    const std::string page = read(fs::path(out) / "report.html");
    for (const std::string& flag : found.flags) EXPECT_TRUE(test::contains(page, {flag}));
  }

  void audit() {
    const std::string out = new_folder();
    command({"audit", "c.json", "--data", scores_ + "/scores.csv", "--out", out},
            {any_of(kChanges)});
    // It records the declared count, which its p-values multiply by that of the training.
    const Json document = json(out + "/audit.json");
    expect_no_fall(
        out + "/audit.json",
        {doubts_in(document).flags, document.at("config").at("scoring").get<int>("settings_tried") *
                                        doubts_in(json(scores_ + "/scores.json")).settings_tried});
  }

  void step() {
    switch (random_.below(7)) {
      case 0:
        return score_again("evaluate", "results.json");
      case 1:
        return audit();
      case 2:
        return score_again("run", "results.json");
      case 3:
      case 4:
        return score_again("sweep", "sweep.json", {"--grid", any_of(kGrids)});
      case 5: {
        const std::string out = new_folder();
        history_ += fmt::format("copy {} to {}\n", scores_, out);
        fs::copy(folder / scores_, folder / out, fs::copy_options::recursive);
        scores_ = out;
        return;
      }
      default:
        history_ += "edit scores.csv\n";
        folder.write(scores_ + "/scores.csv", read(scores_ + "/scores.csv") + "\n");
        least_.flags.insert("unknown_provenance");
    }
  }

  /// Goes on with the scores of the final model, which owes nothing to the folds.
  void predict() {
    if (!fs::exists(folder / scores_ / "models/sim01.json")) return;
    const Json model = json(scores_ + "/models/sim01.json");
    const auto flags = model.get_vector<std::string>("flags");
    const std::string out = new_folder();
    command({"predict", scores_, "--data", features_, "--subject", "sim01", "--out", out});
    least_ = {{flags.begin(), flags.end()},
              model.at("config").at("scoring").get<int>("settings_tried")};
    least_.flags.insert("scored_training_data");
    scores_ = out;
  }

 private:
  Random random_{static_cast<std::uint64_t>(GetParam())};
  Doubts least_;
  std::string features_;
  std::string scores_;
  std::string history_;
  int folders_ = 0;
};

TEST_P(FlagChain, NothingFalls) {
  start();
  for (int i = 0; i < 12 && !HasFailure(); ++i) {
    if (i == 8) predict();
    step();
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, FlagChain, ::testing::Range(0, 16));

}  // namespace
}  // namespace prodrome
