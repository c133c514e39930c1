// Every result on clips whose hours are not known says so.

#include <fmt/core.h>

#include <algorithm>

#include "prodrome/core/files.hpp"
#include "prodrome/core/random.hpp"
#include "support/clips.hpp"
#include "support/program.hpp"

namespace prodrome {
namespace {

class GuessedHours : public test::Program {
 protected:
  GuessedHours() {
    folder.write("c.json", R"({"windows": {"length": "1s"}, "features": ["variance"],
      "validation": {"type": "grouped", "folds": 2}, "model": "logistic"})");
  }

  Matrix noise() {
    Matrix samples(2, 800);
    for (float& value : samples.values()) value = static_cast<float>(random_.normal());
    return samples;
  }

  /// A MAT file of version 5 with one variable: `data`, 800 by 2 singles.
  std::string bare_clip() {
    std::string bytes = std::string(124, ' ') + std::string("\0\1IM", 4);
    const std::vector<std::uint32_t> tags = {14, 48 + 6400, 6, 8,       7,          0, 5,
                                             8,  800,       2, 0x40001, 0x61746164, 7, 6400};
    const Matrix samples = noise();
    return bytes.append(bytes_of(std::span(tags))).append(bytes_of(samples.values()));
  }

  [[nodiscard]] bool has_flag(const std::string& document, const char* flag) const {
    return std::ranges::count(json(document).get_vector<std::string>("flags"), flag) > 0;
  }

 private:
  Random random_{1};
};

TEST_F(GuessedHours, HoursFromTheClipsNumbersAreFlaggedAtEveryStage) {
  for (int clip = 0; clip < 48; ++clip)
    folder.write(fmt::format("d/Pat1Train_{}_{}.mat", clip / 2 + 1, clip % 2), bare_clip());
  ok({"ingest", "--data", "d", "--out", "m"});
  ok({"features", "c.json", "--data", "m", "--out", "f"});
  ok({"evaluate", "c.json", "--data", "f", "--out", "e"});
  for (const char* document :
       {"m/manifest.json", "f/features.json", "e/models/Pat1.json", "e/results.json"})
    EXPECT_TRUE(has_flag(document, "assumed_order")) << document;

  // An earlier release stored the note without the flag.
  for (const char* file : {"f/features.json", "f/Pat1/index.json"}) {
    Json document = json(file);
    document["flags"] = Json::Array();
    folder.write(file, document.pretty());
  }
  for (const char* data : {"f", "f/Pat1"}) {
    ok({"train", "c.json", "--data", data, "--out", "t", "--force"});
    EXPECT_TRUE(has_flag("t/scores.json", "assumed_order")) << data;
  }
}

TEST_F(GuessedHours, OnlyClipsWithoutTheirHoursAreFlagged) {
  for (int clip = 0; clip < 48; ++clip) {
    test::write_clip(folder / fmt::format("d/1_{}_{}.mat", clip / 2 + 1, clip % 2),
                     {.melbourne = true, .sequence = clip / 2 % 6 + 1}, noise());
  }
  ok({"train", "c.json", "--data", "d", "--out", "known"});
  EXPECT_EQ(json("known/scores.json").at("flags").dump(), R"(["trains_on_future"])");

  test::write_clip(folder / "d/1_1.mat", {.melbourne = true}, noise());
  folder.write("d/train_and_test_data_labels_safe.csv", "image,class,safe\n1_1.mat,1,1\n");
  ok({"train", "c.json", "--data", "d", "--out", "loose"});
  EXPECT_TRUE(has_flag("loose/scores.json", "shuffled_windows"));
}

}  // namespace
}  // namespace prodrome
