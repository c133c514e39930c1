// Context tables, from their rows to the subjects' columns.

#include <fmt/core.h>

#include "pipeline/store/context/cohort_context.hpp"
#include "prodrome/core/text.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

using test::contains;
using test::fails_with;

constexpr double kTenAm = 1616580000;  // of 2021-03-24

class Context : public ::testing::Test {
 protected:
  /// Each subject has scores for its first 100 s.
  CohortContext read(const std::vector<std::string>& texts, const std::string& zone = "") const {
    std::vector<std::filesystem::path> files;
    files.reserve(texts.size());
    for (const std::string& text : texts)
      files.push_back(folder.write(fmt::format("c{}.csv", files.size() + 1), text));
    std::vector<ContextSubject> scored;
    scored.reserve(subjects.size());
    for (const Subject& subject : subjects) scored.push_back({&subject, TimeSet({{0, 100}})});
    return context_of(read_context_tables(files), scored, elsewhere, zone);
  }

  /// One subject's columns, as in "sleep: 0-30 W, 30-100 R".
  std::string shown(const std::vector<std::string>& texts, std::size_t subject = 0,
                    const std::string& zone = "") const {
    const CohortContext context = read(texts, zone);
    std::string text;
    for (const ContextColumn& column : context.columns.at(subject)) {
      text += (text.empty() ? "" : "; ") + column.name + ":";
      for (const ContextSpan& span : column.spans) {
        text += fmt::format(" {}-{} {}", format_number(span.start_s), format_number(span.end_s),
                            column.states.empty()
                                ? "=" + format_number(span.value)
                                : column.states.at(static_cast<std::size_t>(span.value)));
      }
    }
    return text;
  }

  ::testing::AssertionResult refused(const std::vector<std::string>& texts,
                                     std::initializer_list<std::string_view> parts) const {
    return fails_with([&] { read(texts); }, parts);
  }
  std::string warnings(const std::vector<std::string>& texts) const {
    return join(read(texts).warnings, "\n");
  }

  void give_recordings() {
    subjects[0].recordings = {{"one", {}, RecordingFormat::edf, "", {}, {{0, 40}}, kTenAm},
                              {"two", {}, RecordingFormat::edf, "", {}, {{50, 100}}, kTenAm + 50}};
  }

  test::TempFolder folder;
  std::vector<Subject> subjects = {{"p1", "p1"}};
  std::vector<std::string> elsewhere;
};

TEST_F(Context, ReadsWordsAndNumbersInAnyOrder) {
  EXPECT_EQ(shown({"subject,start,end,sleep,level\np1,60,100, Awake ,NA\nP1,0,30,asleep,1.5\n"
                   "sub-p1,30,50,ASLEEP,2\np1,50,60,awake,\np1,10,20,asleep,1.50\n"}),
            "sleep: 0-50 asleep 50-100 awake; level: 0-30 =1.5 30-50 =2");
}

TEST_F(Context, ReadsAHypnogramWithDurationsAndNoSubject) {
  EXPECT_EQ(shown({";Onset (s);Duration;Stage\n0;0;30;W\n1;30;30,5;1\n2;60,5;39,5;1,0\n"}),
            "Stage: 0-30 W 30-100 1");
  subjects.push_back({"p2", "p2"});
  EXPECT_TRUE(refused({"onset,duration,stage\n0,30,W\n"}, {"c1.csv", "Add a subject column"}));
}

TEST_F(Context, MergesFilesAndGivesASubjectOnlyItsColumns) {
  subjects.push_back({"p2", "p2"});
  const std::vector<std::string> files = {
      "subject,start,end,sleep,drug\np1,0,50,W,\np1,50,100,N2,\np2,0,60,,TRUE\n",
      "patient,from,to,Sleep\np2,0,70,w\np2,70,100,R\n"};
  EXPECT_EQ(shown(files, 0), "sleep: 0-50 w 50-100 N2");
  EXPECT_EQ(shown(files, 1), "sleep: 0-70 w 70-100 R; drug: 0-60 TRUE");
  EXPECT_EQ(read(files).columns[0][0].states, (std::vector<std::string>{"N2", "R", "w"}));
}

TEST_F(Context, RowsThatDisagreeNameBothLines) {
  EXPECT_TRUE(refused({"start,end,sleep\n0,90,W\n10,20,W\n\n80,100,R\n"},
                      {"c1.csv: line 5", "\"R\"", "\"W\"", "c1.csv: line 2", "End each row"}));
  EXPECT_TRUE(refused({"start,end,level\n0,90,1\n", "start,end,level\n50,100,2\n"},
                      {"c2.csv: line 2", "c1.csv: line 2"}));
  EXPECT_EQ(shown({"start,end,a,b\n0,90,1,\n50,100,,2\n"}), "a: 0-90 =1; b: 50-100 =2");
}

TEST_F(Context, PutsDatesOnTheDataClock) {
  const std::string dated =
      "start,end,s\n2021-03-24 10:00:10,2021-03-24 10:01:00,a\n"
      "2021-03-24 10:01:00,2021-03-24 10:02:00,b\n";
  const std::string with_offset = "start,duration,s\n2021-03-24T09:00:10Z,80,a\n";
  EXPECT_TRUE(refused({dated}, {"c1.csv: line 2", "no clock"}));
  subjects[0].zero_clock_s = kTenAm;
  EXPECT_EQ(shown({dated}), "s: 10-60 a 60-120 b");
  EXPECT_EQ(shown({with_offset}, 0, "Europe/Berlin"), "s: 10-90 a");
  EXPECT_TRUE(refused({with_offset}, {"dataset.time_zone"}));
  EXPECT_TRUE(refused({"start,end,s\n0,100,a\n"}, {"the data's times are dates"}));
  give_recordings();
  EXPECT_EQ(shown({dated}), "s: 10-60 a 60-120 b");
  EXPECT_EQ(shown({"date,start,end,s\n2021-03-23,22:00,10:01,a\n"}), "s: -43200-60 a");
  EXPECT_TRUE(refused({"start,duration,s\n10:00:00,30,a\n"}, {"could be times of day"}));
}

TEST_F(Context, CountsFromTheStartOfANamedFile) {
  give_recordings();
  subjects[0].joins_s = {45};
  subjects[0].excluded = {{"three", "it is damaged"}};
  EXPECT_EQ(shown({"file,start,end,s\none.edf,0,60,a\ntwo,0,30,b\nthree,0,30,c\n"}),
            "s: 0-40 a 50-80 b");
  EXPECT_TRUE(refused({"file,start,end,s\ntow,0,30,b\n"}, {"line 2", "no recording \"tow\""}));
  EXPECT_TRUE(refused({"start,end,s\n0,30,b\n"}, {"spacing", "file column"}));
}

TEST_F(Context, ATableThatMeetsNothingIsAnError) {
  const std::string good = "subject,start,end,s\np1,0,50,a\np1,50,100,b\n";
  EXPECT_TRUE(refused({good, "subject,start,end,t\nann,0,100,a\n"}, {"c2.csv", "no subject"}));
  EXPECT_TRUE(refused({"subject,start,end,s\nP_01,0,100,a\n"}, {"line 2", "Did you mean \"p1\""}));
  EXPECT_TRUE(refused({good, "subject,start,end,t\np1,0,100,\np1,5000,9000,a\n"},
                      {"c2.csv", "from 5000 to 9000 s", "from 0 to 100 s"}));
  EXPECT_TRUE(refused({"subject,start,end\np1,0,100\n"}, {"no column of context"}));
  EXPECT_TRUE(refused({"subject,start,end,s\np1,0,100,NA\n"}, {"no value"}));
  elsewhere = {"ann"};
  EXPECT_EQ(warnings({good, "subject,start,end,s\nann,0,100,a\n"}), "");
}

TEST_F(Context, WarnsOfWhatCanRuleLittleOut) {
  EXPECT_TRUE(contains(warnings({"start,end,s\n0,100,a\n100,200,b\n"}), {"never changes"}));
  EXPECT_TRUE(contains(warnings({"start,end,s\n0,50000,a\n50000,100000,b\n"}), {"far beyond"}));
  EXPECT_TRUE(contains(warnings({"start,end,s,Notes\n0,50,awake,\n50,100,awake.,tired\n"}),
                       {"are read as different states", "columns of remarks"}));
  EXPECT_EQ(warnings({"start,end,s\n0,30,+\n30,50,-\n50,70,-1\n70,100,1\n"}), "");
  subjects.push_back({"p2", "p2"});
  EXPECT_TRUE(contains(warnings({"subject,start,end,s\np1,0,12.5,a\nann,0,9,a\n"}),
                       {"p1 (12.5 %), p2 (0 %)", "the data lacks are unused: ann"}));
}

TEST_F(Context, RefusesWhatIsPastItsLimits) {
  const auto rows = [](int count, const char* prefix) {
    std::string text = "start,end,s\n";
    for (int i = 0; i < count; ++i) text += fmt::format("{},{},{}{}\n", i, i + 1, prefix, i);
    return text;
  };
  EXPECT_EQ(read({rows(50, "x")}).columns[0][0].states.size(), 50);
  EXPECT_TRUE(refused({rows(60, "x")}, {"line 52", "more than 50 states"}));
  EXPECT_EQ(read({rows(90, "")}).columns[0][0].spans.size(), 90);
  EXPECT_TRUE(refused({rows(90, "") + "90,91,<0.5\n"}, {"line 92", "\"<0.5\" is not a number"}));
  EXPECT_TRUE(
      contains(warnings({rows(20, "") + "20,99,low\n"}), {"line 22", "a state of its own"}));

  std::string header = "start,end";
  std::string row = "\n0,100";
  for (int c = 0; c < 32; ++c) {
    header += fmt::format(",c{}", c);
    row += ",1";
  }
  EXPECT_EQ(read({header + row}).columns[0].size(), 32);
  EXPECT_TRUE(refused({header + row, rows(1, "")}, {"c2.csv", "more than 32 columns"}));
}

}  // namespace
}  // namespace prodrome
