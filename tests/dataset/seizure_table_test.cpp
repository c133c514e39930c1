// Seizure lists as a ward keeps them.

#include "dataset/dataset_folder.hpp"
#include "support/workbook_builder.hpp"

namespace prodrome {
namespace {

using test::contains;
using test::number_cell;
using test::sheet_data;

/// Ten minutes of P01, from 10:00 on 4 March 2021.
class WardList : public test::DatasetFolder {
 protected:
  WardList() { add("P01/a.edf", edf("2021-03-04T10:00:00", 600)); }

  Subject with(const std::string& list, const std::string& path = "") {
    options.seizures = folder.write("list", list);
    return read(path);
  }

  ::testing::AssertionResult refuses_list(const std::string& list,
                                          std::initializer_list<std::string_view> parts) {
    return test::fails_with([&] { with(list); }, parts);
  }
};

TEST_F(WardList, EveryUsualFormGivesTheSameSeizure) {
  for (const char* list : {
           "subject,date,onset,end\nP01,2021-03-04,10:02:00,10:03:00",
           "Patient No;Datum;Beginn;Ende\nP01;04.03.21;10.02.00;10.03.00\n",
           "Date,Time,Duration (min)\n4 March 2021,10:02 AM,1",
           "date,onset,end\n44259,0.418055555556,0.41875",
           "onset,duration\n04/03/2021 10:02,60",
           "onset,duration\n3/4/21 10:02:00 AM,1 min",
           "onset,end\n2021-03-04 10:02,10:03",
           "onset,end\n44259.4180555556,44259.41875",
           "file,onset,duration (mm:ss)\na.edf,10:02:00,1:00",
           "file,onset,end\na.edf,0:02:00,0:03:00",
           "onset_ms,end_ms\n120000,180000",
           "Seizure onset,EEG onset,Clinical onset,EEG end,Clinical end\n130,120,,170,180",
           "start,end,EEG onset,EEG end\n0,600,120,180",
           "onset,end,Seizure type\n120,180,FBTC with postictal paresis\n300,360,postictal",
           "onset,duration,eventType\n5,8,impd\n13,17,bckg\n120,60,sz_foc_ia",
           "onset,trial_type\n3,eyes closed\n120,seizure onset\n150,nurse\n180,seizure end",
           "onset,end,Seizure type\n120,180,hypermotor\n300,360,PNES",
           "onset,duration\n120,1:00",
           "onset,end,Onset type,EEG\n120,180,spikes,spikes",
           "onset,end,State\n0,120,preictal\n120,180,ictal\n180,600,interictal",
           "Time,Event,Marker\n30,spike,start\n120,seizure,start\n180,seizure,end",
           "sz_on,EEG duration (h),Seizure duration\n120,24,60",
           "患者,结束,开始\nP01,2021/3/4 10:03,2021/3/4 10:02",
           "onset,end\n0 days 00:02:00,0 days 00:03:00",
           "t_start,length\n20210304T100200,PT1M",
           "EEG start,Onset,End,Time to generalisation\n0,120,180,20",
           "onset,end,Reviewer\n10:02:00,10:03:00,AM",
           "onset,duration\n738219.418055555556,60",
           "onset,end,Duration\n120,180,1",
           "onset,end\n0.00138888888888889,0.00208333333333333",
           "onset,duration\n120,0.000694444444444444",
           "Year,Month,Day,Hour,Minute,dur_min,dur_sec\n2021,3,4,10,2,1,0",
           "date,onset,AM/PM,end\n2021-03-04,10:02,am,10:03",
           "onset,length,unit\n2021-03-04 10:02,1,min",
           "Datum;Beginn;Ende\n4.3.2021;10,02;10,03",
           "date,onset,end\n20210304,1002,1003",
           "Start date,Start time,End date,End time\n2021-03-04,10:02,2021-03-04,10:03",
           "eeg_onset,eeg_offset,eeg_onset_secs\n2021-03-04 10:02,2021-03-04 10:03,120",
           "File,Start,End,Seizure start,Seizure end\na.edf,0,600,120,180",
           "onset,duration,description\n30,5,BAD_muscle\n120,60,seizure\n480,1,spike",
           "Time\tTitle\n10:00:00\tReview\n10:02:00\tSeizure onset\n10:03:00\tSeizure end",
           "onset,end,is_seizure\n10,20,FALSE\n120,180,TRUE",
           "onset,end,Onset zone,Notes,Video,Age\n120,180,left,artifact at onset,no,115",
           "Seizures by onset\nPatient,onset,end\nP01,120,160\nP01,150,180\nP02,300,360\nP03,,",
       }) {
    EXPECT_EQ(seizures(with(list)), "120-180") << list;
  }
}

TEST_F(WardList, ASingleFileFindsItsRowsAsItsFolderDoes) {
  add("P02/007.edf", edf("2021-03-04T10:00:00", 600));
  for (const char* path : {"P02", "P02/007.edf"})
    EXPECT_EQ(seizures(with("file,onset,end\n7,120,180", path)), "120-180") << path;
}

TEST_F(WardList, SecondsOnTheTimelineSayWhereTheyCountFromIfAFileIsLost) {
  const auto warns = [&](const char* list) {
    return static_cast<bool>(contains(join(with(list).notes), {"counted from the start of a"}));
  };
  EXPECT_FALSE(warns("onset,end\n120,180"));
  folder.write("P01/earlier.edf", "damaged");
  options.dataset.exclude = {"earlier"};
  EXPECT_TRUE(warns("onset,end\n120,180"));
  EXPECT_FALSE(warns("file,onset,end\na,120,180"));
}

TEST_F(WardList, AStrayEndMarkDoesNotStretchASeizureThatHasItsLength) {
  EXPECT_TRUE(refuses_list("onset,duration,trial_type\n10,60,seizure\n590,0,seizure end",
                           {"line 3", "none before it marks its onset"}));
}

TEST_F(WardList, ASeizureMayCrossMidnight) {
  add("P01/a.edf", edf("2021-03-04T23:55:00", 600));
  EXPECT_EQ(seizures(with("date,EEG onset,clinical onset,end\n2021-03-04,23:59:50,0:00:05,0:01")),
            "290-360");
}

TEST_F(WardList, WhatNothingSettlesIsRefusedUntilAKeyDoes) {
  add("P01/b.edf", edf("2021-04-03T10:00:00", 600));
  const std::string list = "onset,duration\n04/03/2021 10:02,60\n";
  EXPECT_TRUE(refuses_list(list, {"line 2", "ambiguous", "date_order"}));
  EXPECT_EQ(seizures(with(list + "24/03/2021 10:00,1")), "120-180, 1728000-1728001");
  options.dataset.seizure_table.date_order = DateOrder::month_first;
  EXPECT_EQ(seizures(with(list)), "2592120-2592180");

  EXPECT_TRUE(refuses_list("onset,end\n10:02,10:03", {"ambiguous", "seizure_table.times"}));
  EXPECT_TRUE(refuses_list("onset,end\n10:02 am,10:03 am", {"more than one day"}));
  EXPECT_TRUE(refuses_list("onset,duration\n120,0:30", {"ambiguous", "mm:ss"}));
  EXPECT_TRUE(refuses_list("onset,duration\n2021-03-04,60", {"no time of day"}));
  EXPECT_TRUE(refuses_list("onset,end\n40000.41,40000.42", {"spreadsheet's dates"}));
  EXPECT_TRUE(refuses_list("onset_sample,end_sample\n1,2", {"not samples"}));
  options.dataset.seizure_table = {.onset = "发作", .end = "bis", .type = "Art", .types = {"a"}};
  EXPECT_EQ(seizures(with("发作,bis,Art,onset\n120,180,A,1\n300,360,B,2")), "120-180");
}

TEST_F(WardList, WhatIsAssumedOrIgnoredIsAWarning) {
  for (const auto& [list, warning] : std::vector<std::pair<std::string, std::string>>{
           {"subject,onset\nP01,120", "no end or duration"},
           {"onset,end\n0,600", "its whole file"},
           {"onset,duration,event\n120,60,seizure\n300,0,nurse", R"("nurse" (1) are of unknown)"},
           {"onset,duration\n120,60000", "check the unit"},
           {"onset,end\n2,3\n4,5\n8,9", "another unit"},
           {"onset,end\n10:02:00,10:03:00", "times of day"}}) {
    EXPECT_TRUE(contains(join(with(list).warnings), {warning})) << list;
  }
  EXPECT_EQ(join(with("subject,onset,end,onset zone\nP01,120,180,left").warnings), "");
}

TEST_F(WardList, AColumnThatCouldChangeASeizureStopsItUntilAKeySettlesIt) {
  for (const auto& [list, doubt] : std::vector<std::pair<std::string, std::string>>{
           {"onset,end,X\n2021-03-04 10:02,2021-03-04 10:03,10:01:40", "an earlier onset"},
           {"onset,end,X\n120,180,2021-03-04 10:00:30", "an earlier onset"},
           {"onset,end,X\n120,180,\n,,10:06:00", "the row has no onset"},
           {"onset,end,X\n120,180,PNES", "may be no seizure"}}) {
    options.dataset.seizure_table.ignore.clear();
    EXPECT_TRUE(refuses_list(list, {"X", doubt, R"(ignore=["X"])"})) << list;
    options.dataset.seizure_table.ignore = {"X"};
    EXPECT_EQ(seizures(with(list)), "120-180") << list;
  }
  EXPECT_TRUE(refuses_list("onset,end,Z\n0,120,a\n120,180,b", {R"(event_type="Z")"}));
  EXPECT_TRUE(refuses_list("onset,end,Class\n120,180,1\n300,360,0", {"line 3", "Class"}));
  EXPECT_TRUE(refuses_list("Onset 1,End 1,Onset 2,End 2\n1,2,3,4", {"both give the onset"}));
  EXPECT_TRUE(refuses_list("onset,end,Reviewer\n10:02:00,10:03:00,PM", {"Reviewer", "unclear"}));
  EXPECT_TRUE(refuses_list("onset,end,Event\n120,180,tonic seizure ended by a drug",
                           {"could be seizures"}));
  EXPECT_TRUE(
      refuses_list("onset,end,Label\n120,180,1\n300,360,2", {"Label", "could be seizures"}));
  EXPECT_TRUE(refuses_list("onset,Y\n120,60", {"could be the duration", R"(duration="Y")"}));
  EXPECT_TRUE(refuses_list("onset,end,Exclude?\n120,180,yes", {"line 2", "Exclude?"}));
  EXPECT_TRUE(refuses_list("onset,end,duration\n120,180,400", {"is not the time from the onset"}));
  EXPECT_TRUE(refuses_list("EEG onset,Clinical onset,end\n2,5000,60", {"is far from"}));
  EXPECT_TRUE(
      refuses_list("Action,Onset\nFocal seizure,120\nHeadache,300", {"Action", "Headache"}));
}

TEST_F(WardList, AnyColumnThatNamesTheRecordingIsUsedOrStopsTheSubject) {
  add("P01/b_2.edf", edf("2021-03-05T10:00:00", 600));
  for (const char* list :
       {"Entry,onset,end\nb_2,120,180", "Recording,onset,end\n2,120,180",
        "Recording start,onset,end\n2021-03-05 10:00:00,120,180", "onset,end,Run\n86520,86580,2"})
    EXPECT_EQ(seizures(with(list)), "86520-86580") << list;
  EXPECT_TRUE(refuses_list("Session,onset,end\n2,120,180", {"Session", R"(file="Session")"}));
  EXPECT_TRUE(refuses_list("Q,onset,end\n2,120,180\n2,300,360", {R"(file="Q")"}));
  EXPECT_TRUE(refuses_list("Q,onset,end\nI001_D01,1,2\nI001_D02,3,4", {R"(file="Q")"}));
  EXPECT_TRUE(refuses_list("Recording date,onset,end\n2021-03-05,120,180", {"a later recording"}));
  EXPECT_TRUE(refuses_list("date,onset,end\n2021-03-05,120,180", {"is not the date of"}));
  EXPECT_EQ(seizures(with("No,onset,end\n1,120,180\n2,300,360")), "120-180, 300-360");
}

TEST_F(WardList, TwoReadingsThatBothFitAreRefused) {
  add("P01/a.edf", edf("2021-03-04T00:01:00", 600));
  const std::string list = "onset,end\n0:03:00,0:04:00";
  EXPECT_TRUE(refuses_list(list, {"both fit", R"(times="elapsed")"}));
  options.dataset.seizure_table.times = ListedTimes::elapsed;
  EXPECT_EQ(seizures(with(list)), "180-240");
  options.dataset.seizure_table.times = ListedTimes::time_of_day;
  EXPECT_EQ(seizures(with(list)), "120-180");
}

TEST_F(WardList, AnOffsetFromUtcNeedsTheZoneOfTheRecordingsClock) {
  for (const char* list :
       {"onset,duration\n2021-03-04T09:02:00Z,60", "onset,duration\n2021-03-04 04:02-05:00,60",
        "date,Onset (UTC),duration\n2021-03-04,9:02,60",
        "onset,zone,duration\n2021-03-04 09:02,UTC,60"}) {
    options.dataset.time_zone.clear();
    EXPECT_TRUE(refuses_list(list, {"offset from UTC", "time_zone"})) << list;
    options.dataset.time_zone = "Europe/Berlin";
    EXPECT_EQ(seizures(with(list)), "120-180") << list;
  }
}

TEST_F(WardList, ATimeInThePauseOfAFileIsCountedWithoutThePause) {
  test::EdfBuilder paused = edf("2021-03-04T10:00:00", 120);
  paused.reserved = "EDF+D";
  for (int second = 0; second < 120; ++second)
    paused.annotations.push_back(test::stamp(std::to_string(second < 60 ? second : second + 1000)));
  add("P01/a.edf", paused);
  EXPECT_EQ(seizures(with("onset,duration\n1090,10")), "1090-1100");
  EXPECT_EQ(seizures(with("onset,duration\n90,10")), "1090-1100");
  EXPECT_TRUE(contains(join(read().warnings), {"without its file's pauses"}));
  options.dataset.seizure_table.times = ListedTimes::elapsed;
  EXPECT_TRUE(contains(join(read().warnings), {"at 90 s is in a pause of a"}));
}

TEST_F(WardList, AnotherPatientsSeizuresAreNeverAttached) {
  EXPECT_EQ(seizures(with("Pat. Nr.,onset,end\nP01,120,180\nP02,300,360", "P01")), "120-180");
  EXPECT_EQ(seizures(with("subject,onset,end\nP01,120,180\nP02,300,360", "P01/a.edf")), "120-180");
  EXPECT_EQ(seizures(with("Who,onset,end\nP01,120,180\nP02,300,360")), "120-180");
  EXPECT_EQ(seizures(with("file,onset,end\na.edf,120,180\nP02_a.edf,300,360")), "120-180");
  EXPECT_TRUE(refuses_list("Who,onset,end\nP02,300,360", {"no subject \"P02\""}));
  EXPECT_TRUE(refuses_list("ID,onset,end\n4711,120,180\n815,300,360", {"ID", "several subjects"}));
  EXPECT_TRUE(test::fails_with([&] { with("subject,onset,end\nP02,300,360", "P01"); },
                               {"no subject \"P02\""}));
}

TEST_F(WardList, ASubjectMayBeNamedLikeAMissingValue) {
  add("NA/null.edf", edf("2021-03-04T10:00:00", 600));
  EXPECT_EQ(seizures(with("subject,file,onset,end\nNA,null,120,180\nP01,a,1,2", "NA")), "120-180");
}

TEST_F(WardList, ABadRowStopsOnlyItsSubject) {
  for (const char* name : {"P02", "P03", "P04", "007"})
    add(std::string(name) + "/a.edf", edf("2021-03-04T10:00:00", 600));
  folder.write("seizures.csv",
               "subject,onset,end\nP02,soon,2\nP03,1,5,2,5\nP4,1,2\nP01,1,2\n7,3,4");
  const Dataset dataset = read_dataset(folder.path());
  ASSERT_EQ(dataset.subjects.size(), 2);
  EXPECT_EQ(seizures(dataset.subjects[0]) + " " + seizures(dataset.subjects[1]), "3-4 1-2");
  EXPECT_TRUE(contains(to_json(dataset.failed).dump(), {"line 2", "line 3", "Did you mean"}));
}

TEST_F(WardList, AWorkbookMayHaveATitleAndASheetForEachPatient) {
  const std::vector<std::string> header = {"Date", "EEG onset", "Duration"};
  const auto sheet = [&](const char* time) {
    return sheet_data({{"Seizures, ward 3"},
                       {},
                       header,
                       {number_cell("44259", 2), number_cell(time, 3), number_cell("60")}});
  };
  test::WorkbookBuilder book{{{"Notes", sheet_data({{"Kept by the ward"}})},
                              {"P02", sheet("0.42")},
                              {"P01", sheet("0.418055555555556")}}};
  folder.write("Seizures.xlsx", book.bytes());
  EXPECT_EQ(seizures(read()), "120-180");

  const std::string rows = sheet_data({{"patient", "onset", "end"}, {"P01", "120", "180"}});
  book.sheets = {{"old", rows}, {"new", rows}};
  EXPECT_TRUE(refuses_list(book.bytes(), {"both list", "seizure_table.sheet"}));
  options.dataset.seizure_table.sheet = "New";
  EXPECT_EQ(seizures(with(book.bytes())), "120-180");
}

}  // namespace
}  // namespace prodrome
