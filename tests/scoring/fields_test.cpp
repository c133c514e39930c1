#include "scoring/metrics.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

TEST(Fields, CombineRunsAsTheirTableSays) {
  std::vector<Metrics> runs(3);
  runs[0].per_window = {.mean_lead_seconds = 10, .min_lead_seconds = 4, .max_lead_seconds = 20};
  runs[2].per_window = {.mean_lead_seconds = 30, .min_lead_seconds = 6, .max_lead_seconds = 50};
  runs[0].not_scorable_onsets = {7, 9};
  runs[1].not_scorable_onsets = {3, 9};
  runs[1].predicted = 6;
  const auto mean = mean_of<Metrics>(runs);
  EXPECT_EQ(mean.predicted, 2);
  EXPECT_EQ(mean.per_window->mean_lead_seconds, 20);
  EXPECT_EQ(mean.per_window->min_lead_seconds, 4);
  EXPECT_EQ(mean.per_window->max_lead_seconds, 50);
  EXPECT_EQ(mean.not_scorable_onsets, (std::vector<double>{3, 7, 9}));
  EXPECT_FALSE(mean.sensitivity);
}

TEST(Fields, GoToJsonAndBack) {
  SubjectMetrics subject{.subject = "a", .runs = {{.run = 2}}, .excluded = {{"b", "why"}}};
  subject.sensitivity_interval = {0.1, 0.9};
  subject.level_2 = {.predicted = 3};
  const Json json = to_json(subject, kInSubject);
  EXPECT_EQ(json.at("sensitivity_interval").at("high"), 0.9);
  EXPECT_EQ(json.at("level_2").at("predicted"), 3);
  EXPECT_EQ(json.at("runs").items().at(0).find("level_2"), nullptr);
  EXPECT_EQ(to_json(from_json<SubjectMetrics>(json, kInSubject), kInSubject), json);
}

TEST(Fields, NameWhatIsMissingUnlessItCanBeUndefined) {
  Json json = to_json(SubjectMetrics{.runs = {{}}}, kInSubject);
  json.erase("sensitivity");
  EXPECT_FALSE(from_json<SubjectMetrics>(json, kInSubject).sensitivity);
  json["runs"].items()[0].erase("predicted");
  EXPECT_TRUE(test::fails_with([&] { from_json<SubjectMetrics>(json, kInSubject); },
                               {"runs", "predicted", "missing"}));
}

}  // namespace
}  // namespace prodrome
