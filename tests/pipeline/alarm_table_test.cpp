// Tables of alarms, as the scores that stand for them.

#include <fmt/core.h>

#include "pipeline/store/score_file.hpp"
#include "scoring/event_scorer.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

using test::fails_with;
using Times = std::vector<double>;

class AlarmTable : public ::testing::Test {
 protected:
  CohortScores read(const std::string& alarms) const {
    return read_scores(folder.write("alarms.csv", alarms),
                       {.seizures = folder.write("seizures.csv", seizures),
                        .scored = folder.write("spans.csv", spans)},
                       Config());
  }

  ::testing::AssertionResult refused(const std::string& alarms,
                                     std::initializer_list<std::string_view> parts) const {
    return fails_with([&] { read(alarms); }, parts);
  }

  static Times alarms_of(const SubjectScores& scores, std::size_t run = 0) {
    Times times_s;
    for (const Score& score : scores.runs.at(run).scores) {
      if (score.value == 1) times_s.push_back(score.time_s);
    }
    return times_s;
  }

  /// The starts and ends of the time that scoring takes as covered.
  static Times covered_by(const SubjectScores& scores) {
    const EventScorer scorer =
        event_scorer_for(scores.subject, scores.runs.at(0).scores, scores.timing.step_s, {});
    Times times_s;
    for (const Interval& span : scorer.covered().intervals())
      times_s.insert(times_s.end(), {span.start_s, span.end_s});
    return times_s;
  }

  test::TempFolder folder;
  std::string spans = "subject,start,end\na,2000,3001.5\na,100,1000\nb,0,500\na,1000,1500\n";
  std::string seizures = "subject,onset,duration\na,3500,60\nb,400,10\n";
};

TEST_F(AlarmTable, ScoresCoverTheSpansExactly) {
  const CohortScores cohort = read("subject,time\na,3001.5\na,220\na,777.25\n");
  ASSERT_EQ(cohort.subjects.size(), 2);
  EXPECT_EQ(cohort.subjects[0].origin, ScoreOrigin::alarms);
  EXPECT_EQ(cohort.subjects[0].timing.step_s, 60);
  EXPECT_EQ(alarms_of(cohort.subjects[0]), (Times{220, 777.25, 3001.5}));
  EXPECT_EQ(covered_by(cohort.subjects[0]), (Times{100, 1500, 2000, 3001.5}));
  EXPECT_EQ(alarms_of(cohort.subjects[1]), Times{});
  EXPECT_EQ(covered_by(cohort.subjects[1]), (Times{0, 500}));
}

TEST_F(AlarmTable, TheStepShrinksForAShortSpanOrAnEarlyAlarm) {
  spans += "b,700,720\n";
  const CohortScores cohort = read("subject,time\na,2007\n");
  EXPECT_EQ(covered_by(cohort.subjects.at(0)), (Times{100, 1500, 2000, 3001.5}));
  EXPECT_EQ(covered_by(cohort.subjects.at(1)), (Times{0, 500, 700, 720}));
  EXPECT_EQ(covered_by(read("subject,time\na,2000\n").subjects.at(0)),
            (Times{100, 1500, 1999, 3001.5}));
}

TEST_F(AlarmTable, DatesCountFromTheFirstSpan) {
  spans = "subject,start,duration\na,2021-03-24T10:00:00+01:00,3600\n";
  seizures = "subject,onset,duration\na,2021-03-24T10:50:00+01:00,60\n";
  const SubjectScores scores = read("subject,time\na,2021-03-24T09:30:00Z\n").subjects.at(0);
  EXPECT_EQ(alarms_of(scores), Times{1800});
  EXPECT_EQ(covered_by(scores), (Times{0, 3600}));
  EXPECT_EQ(scores.subject.seizures.at(0).onset_s, 3000);
  EXPECT_TRUE(refused("subject,time\na,1800\n", {"line 2", "in the same way"}));
}

TEST_F(AlarmTable, EverySubjectHasEveryRepeat) {
  const CohortScores cohort = read("subject,time,repeat\na,300,1\na,300,2\nb,200,2\n");
  EXPECT_EQ(alarms_of(cohort.subjects.at(0), 1), Times{300});
  EXPECT_EQ(alarms_of(cohort.subjects.at(1), 0), Times{});
  EXPECT_EQ(alarms_of(cohort.subjects.at(1), 1), Times{200});
}

TEST_F(AlarmTable, RefusesAlarmsThatCannotBeRight) {
  EXPECT_TRUE(refused("subject,time\na,300\na,1501\n", {"alarms.csv: line 3", "in none of"}));
  EXPECT_TRUE(refused("subject,time\na,300\nb,300\nA,300\n", {"line 4", "twice"}));
  EXPECT_TRUE(refused("subject,time\nc,300\n", {"line 2", "no subject \"c\""}));
  spans += "a,2900,3100\n";
  EXPECT_TRUE(refused("subject,time\n", {"spans.csv: line 6", "overlaps"}));
  spans = "subject,start,end\na,0,9e9\n";
  EXPECT_TRUE(refused("subject,time\n", {"count seconds"}));
}

TEST_F(AlarmTable, ScoresAreNotTakenForAlarms) {
  EXPECT_TRUE(refused("subject,time,probability\na,300,0.1\n", {"Leave --scored out"}));
  std::string windows = "subject,time,output\n";
  for (int t = 10; t <= 500; t += 10) windows += fmt::format("b,{},0\n", t);
  EXPECT_TRUE(refused(windows, {"seem to be windows", "output"}));
  EXPECT_TRUE(fails_with(
      [&] { read_scores(folder.write("alarms.csv", "subject,time\na,300\n"), {}, Config()); },
      {"alarms.csv", "--scored"}));
}

}  // namespace
}  // namespace prodrome
