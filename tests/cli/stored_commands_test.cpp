// Stored files are data: no command that one of them holds may start without --allow-external.

#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"
#include "support/external_cohort.hpp"

namespace prodrome::test {
namespace {

namespace fs = std::filesystem;

/// Every place of a config that can hold a model, with `model` in it.
std::vector<Json> configs_holding(const Json& model) {
  const Json built_in = Json::object({{"type", "recursive_elimination"}, {"columns", 2}});
  Json ranked = built_in;
  ranked["model"] = model;
  const auto tuned = [&](const Json& selection, const char* key, const Json& value) {
    const Json grid = Json::object({{key, Json::Array(1, value)}});
    return Json::object(
        {{"selection", selection}, {"tuning", Json::object({{"selection", grid}})}});
  };
  return {Json::object({{"model", model}}), Json::object({{"selection", ranked}}),
          tuned(built_in, "model", model), tuned(ranked, "model.command", model.at("command"))};
}

/// Puts the sections into every `config` in `json`, however deep it stands.
void plant(Json& json, const Json& sections) {
  if (json.is_array()) {
    for (Json& item : json.items()) plant(item, sections);
  }
  if (!json.is_object()) return;
  for (const Json::Member& member : Json::Object(json.members())) {
    if (member.first != "config") {
      plant(json[member.first], sections);
      continue;
    }
    for (const auto& [name, section] : sections.members()) json["config"][name] = section;
  }
}

class StoredCommands : public ExternalCohort {
 protected:
  /// Edits a stored document. Anyone can work out a model's checksum again.
  static void edit(const fs::path& path, const std::function<void(Json&)>& change) {
    Json document = Json::parse(read_file(path));
    change(document);
    if (document.find("checksum") != nullptr) {
      std::string text;
      for (const char* key :
           {"flags", "config", "channels", "sample_rate", "columns", "fitted", "alarms"})
        text += document.at(key).dump();
      document["checksum"] = hash_bytes(text);
    }
    write_file(path, document.pretty());
  }

  /// Each command that reads the stored run in "out". Those that score with its model come first.
  [[nodiscard]] std::vector<Words> readers() const {
    folder.write("empty.json", "{}");
    folder.write("other.json", R"({"extends": "c.json", "model": "naive_bayes"})");
    std::vector<Words> all = {
        {"predict", "out", "--data", "data", "--subject", "sim01"},
        {"predict", "out/models/sim01.json", "--data", "out/features"},
        {"stream", "out/models/sim01.json", "--data", "data/sim01/sim01_01.edf"},
        {"inspect", "out/models/sim01.json"},
        {"inspect", "out"},
        {"compare", "out", "out"},
        {"report", "out"},
        {"evaluate", "empty.json", "--data", "out"},
        {"sweep", "empty.json", "--data", "out/scores.csv", "--grid", "alarms.threshold=0.3,0.6"},
        {"audit", "empty.json", "--data", "out/scores.csv"},
        {"run", "other.json", "--data", "out"}};
    for (Words& words : all) {
      if (words[0] != "stream" && words[0] != "inspect" && words[0] != "compare")
        words.insert(words.end(), {"--out", "new-" + words[0], "--force"});
    }
    return all;
  }

  void expect_refused_until_allowed() const {
    for (Words words : readers()) {
      const bool scores = words[0] == "predict" || words[0] == "stream";
      EXPECT_TRUE(scores ? exits(run(words), 2, {"external_model", "--allow-external"})
                         : exits(run(words), 0, {}));
      EXPECT_TRUE(take_calls().empty()) << words[0];
      if (!scores) continue;
      words.emplace_back("--allow-external");
      ok(words);
      EXPECT_FALSE(take_calls().empty()) << words[0];
    }
  }
};

TEST_F(StoredCommands, AFittedModelStartsOnlyIfItIsAllowed) {
  ok(with("run", "out"));
  EXPECT_FALSE(take_calls().empty());
  expect_refused_until_allowed();
  edit(folder / "out/models/sim01.json", [](Json& model) {
    model["config"]["model"] = Json::object({{"type", "logistic"}});
  });
  expect_refused_until_allowed();
}

TEST_F(StoredCommands, NoneStartsFromAnyPlaceOfAnyStoredConfig) {
  ok({"run", "c.json", "--data", "data", "--subject", "sim01", "--out", "clean"});
  for (const Json& sections : configs_holding(logging_model())) {
    SCOPED_TRACE(sections.dump());
    // The same sections do start the program if the call itself gives them.
    Json own = sections;
    own["extends"] = "c.json";
    folder.write("own.json", own.dump());
    const Json resolved = Json::parse(ok({"inspect", "own.json", "--json"})).at("config");
    Json planted = Json::object();
    for (const Json::Member& section : sections.members())
      planted[section.first] = resolved.at(section.first);
    ok({"train", "own.json", "--data", "clean", "--out", "own", "--force", "--dry-run"});
    EXPECT_TRUE(take_calls().empty());
    ok({"train", "own.json", "--data", "clean", "--out", "own", "--force"});
    EXPECT_FALSE(take_calls().empty());

    fs::remove_all(folder / "out");
    fs::copy(folder / "clean", folder / "out", fs::copy_options::recursive);
    for (const fs::path file : {"results.json", "scores.json", "folds.json", "models/sim01.json",
                                "features/features.json", "features/sim01/index.json"})
      edit(folder / "out" / file, [&](Json& document) { plant(document, planted); });
    for (const Words& words : readers()) {
      ok(words);
      EXPECT_TRUE(take_calls().empty()) << words[0];
    }
  }
}

}  // namespace
}  // namespace prodrome::test
