#include "report/page/settings.hpp"

#include "prodrome/features/feature.hpp"
#include "prodrome/models/model.hpp"
#include "prodrome/models/selection.hpp"
#include "prodrome/validation/protocol.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

template <class Kind>
std::string words_for(const char* spec) {
  return in_words<Kind>(Json::parse(spec));
}

TEST(Settings, AComponentHasItsCatalogsNameOrElseItsType) {
  EXPECT_EQ(words_for<Model>(R"({"type": "random_forest", "trees": 7})"),
            "a random forest (with 7 trees)");
  EXPECT_EQ(words_for<Feature>(R"({"type": "line_length"})"), "line length");
}

TEST(Settings, ANestedComponentIsNamedByItsOwnCatalog) {
  EXPECT_EQ(
      words_for<Selector>(R"({"type": "recursive_elimination", "model": {"type": "logistic"}})"),
      "recursive elimination (with model set to logistic regression)");
  EXPECT_EQ(words_for<Feature>(R"({"type": "maacd", "source": {"type": "rms"}})"),
            "MAACD (with source set to root mean square)");
}

TEST(Settings, EveryProtocolIsExplained) {
  EXPECT_EQ(words_for<Protocol>(R"({"type": "grouped", "folds": 3})"),
            "grouped (with 3 folds): whole groups of windows were dealt into folds");
  for (const auto& entry : Protocol::catalog())
    EXPECT_NE(entry.prose.explanation, "") << entry.type;
}

TEST(Settings, AnUnknownTypeIsGivenWithAllItsOptions) {
  EXPECT_EQ(words_for<Model>(R"({"type": "extra_trees", "trees": 7, "top_k": 2})"),
            "extra trees (with 7 trees and top k set to 2)");
}

}  // namespace
}  // namespace prodrome
