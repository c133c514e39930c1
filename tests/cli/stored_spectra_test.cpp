// Spectra that were stored without a taper are never taken for tapered ones.

#include "support/small_cohort.hpp"

namespace prodrome {
namespace {

using test::exits;

class StoredSpectra : public test::SmallCohort {
 protected:
  static std::string features(const std::string& method) {
    const std::string options = R"("bands": {"alpha": [8, 13]})" + method + "}";
    return R"(--set=features=[{"type": "band_intensity", )" + options +
           R"(, {"type": "maacd", "source": {"type": "relative_intensity", )" + options + "}]";
  }
};

TEST_F(StoredSpectra, IntensitiesWithoutAMethodAreUntapered) {
  const std::string untapered = features(R"(, "method": "periodogram")");
  ok({"features", "c.json", "--data", "data", "--out", "f", untapered});
  // An earlier release stored neither key.
  for (const char* file : {"f/features.json", "f/sim01/index.json", "f/sim02/index.json"}) {
    Json document = json(file);
    Json::Array& stored = document["config"]["features"].items();
    for (Json* feature : {&stored.at(0), &stored.at(1)["source"]}) {
      feature->erase("method");
      feature->erase("segment");
    }
    folder.write(file, document.pretty());
  }

  EXPECT_TRUE(exits(run({"train", "c.json", "--data", "f", "--out", "o", features("")}), 2,
                    {R"(features.0.method is "periodogram" there, and "hann" in the config)"}));
  ok({"train", "c.json", "--data", "f", "--out", "o", untapered});
  ok({"predict", "o", "--data", "f", "--out", "stored"});
  ok({"predict", "o", "--data", "data", "--out", "computed"});
  EXPECT_EQ(read("stored/scores.csv"), read("computed/scores.csv"));
}

}  // namespace
}  // namespace prodrome
